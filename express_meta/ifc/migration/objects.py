"""Keeps in words what kind of thing an object is, where the target has no entity or item for that."""

from functools import partial
from typing import Any

from express_meta.diagnostics.migration_codes import VALUE_DEFAULTED
from express_meta.traversal.migration.instances import MigratingInstance

_KIND_ATTRIBUTES = ("PredefinedType", "ShapeType", "BarRole", "ProcedureType")
_TEXT_ATTRIBUTES = ("ObjectType", "ElementType", "ProcessType", "ResourceType")


def _lost_item(instance: MigratingInstance, names: tuple[str, ...]) -> str | None:
    """Its enumeration item, if the target has no place for it or lacks it."""
    item = next(filter(None, (instance.values.get(name.lower()) for name in names)), None)
    item = getattr(item, "value", item)
    if not isinstance(item, str) or item in ("NOTDEFINED", "USERDEFINED"):
        return None
    slot = next(filter(None, map(instance.slot, names)), None)
    return None if slot and item in getattr(slot.attribute.type.fundamental, "items", ()) else str(item)


def _fill(instance: MigratingInstance, attribute: str, text: str) -> None:
    if instance.slot(attribute) and instance[attribute] is None:
        instance[attribute] = text
        instance.notes += ((VALUE_DEFAULTED, f"'{text}' is given, to say what it was", attribute),)


def _describe(instance: MigratingInstance) -> None:
    assert instance.source is not None
    if instance.layout is None:
        return
    entity, item = instance.source._layout.name, _lost_item(instance, _KIND_ATTRIBUTES)
    kinds = [entity] if entity not in instance.workspace.target.entities else []
    kinds += [item] if item else []
    if not kinds and instance.values.get("predefinedtype", instance.values.get("shapetype")) == "USERDEFINED":
        # From IFC4 on, a rule demands the text.
        kinds = ["USERDEFINED"] * ("IfcContext" not in instance.workspace.model.registry.entities)
    if kinds and (attribute := next(filter(instance.slot, _TEXT_ATTRIBUTES), None)):
        _fill(instance, attribute, ".".join(kinds))
    if kinds and (instance.will_be("IfcBuildingElementProxy") or instance.will_be("IfcProxy")):
        _fill(instance, "Name", entity)


def _name_the_item(attribute: str, text_attribute: str, instance: MigratingInstance) -> None:
    if item := _lost_item(instance, (attribute,)):
        _fill(instance, text_attribute, item)


HOOKS: dict[str, Any] = {
    "IfcObjectDefinition": _describe,
    "IfcDerivedUnit": partial(_name_the_item, "UnitType", "UserDefinedType"),
    "IfcObjective": partial(_name_the_item, "ObjectiveQualifier", "UserDefinedQualifier"),
}
