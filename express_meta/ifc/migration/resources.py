"""Styles, materials, properties and references whose form differs between the editions of IFC."""

from functools import partial
from typing import Any

from express_meta.dictionary import DefinedType, EnumerationType, SimpleType
from express_meta.traversal.migration.instances import MigratingInstance, key_of, unless_damaged
from express_meta.values import TypedParameter

_SIMPLE_TYPES = {
    "INTEGER": "IFCINTEGER",
    "BOOLEAN": "IFCBOOLEAN",
    "LOGICAL": "IFCLOGICAL",
    "STRING": "IFCLABEL",
}


@unless_damaged
def _assign_styles(item: MigratingInstance) -> None:
    if "IfcStyleAssignmentSelect" in item.workspace.target.types:
        return
    direct = [each for each in item["Styles"] if each.was("IfcPresentationStyle")]
    if direct and "IfcPresentationStyleAssignment" in item.workspace.target.entities:
        assignment = item.workspace.shared(
            ("styles", *direct), lambda: item.create("IfcPresentationStyleAssignment", Styles=direct)
        )
        item["Styles"] = [assignment, *(each for each in item["Styles"] if each not in direct)]


def _keep_the_transparency(shading: MigratingInstance) -> None:
    """In IFC2X3 only a rendering can be transparent."""
    if shading.values.get("transparency") and not shading.slot("Transparency"):
        shading.become("IfcSurfaceStyleRendering")


@unless_damaged
def _becomes_material_list(attribute: str, group: MigratingInstance) -> None:
    materials = list(dict.fromkeys(filter(None, (each["Material"] for each in group[attribute] or ()))))
    if materials:
        group.become("IfcMaterialList")
        group["Materials"] = materials
        del group[attribute]


def _as_properties(instance: MigratingInstance, kept: tuple[str, ...]) -> list[MigratingInstance]:
    """Move its simple values, apart from those of `kept`, into properties of the same names."""
    assert instance.source is not None
    layout, made = instance.source._layout, []
    for slot in layout.slots:
        name, type, key = slot.original.name, slot.original.type, key_of(layout, slot)
        if (value := instance.values.get(key)) is None or name in kept:
            continue
        if isinstance(type.fundamental, EnumerationType):
            value = TypedParameter("IFCLABEL", str(value))
        elif isinstance(type, DefinedType) and isinstance(type.fundamental, SimpleType):
            value = TypedParameter(type.name.upper(), value)
        elif isinstance(type, SimpleType):
            value = TypedParameter(_SIMPLE_TYPES.get(type.kind, "IFCREAL"), value)
        elif not isinstance(value, TypedParameter):
            continue
        made.append(instance.create("IfcPropertySingleValue", Name=name, NominalValue=value))
        del instance[key]
    return made


def _name_of(instance: MigratingInstance) -> str:
    assert instance.source is not None
    return instance.source._layout.name.removeprefix("Ifc")


def _to_extended(instance: MigratingInstance) -> None:
    """The fixed attributes that IFC2X3 has for materials and profiles are properties after it."""
    if "properties" in instance.values or instance.was("IfcExtendedMaterialProperties"):
        return
    if instance.slot("Properties") and (made := _as_properties(instance, ("ProfileName",))):
        instance["Properties"] = made
        if not instance.values.get("profilename"):
            instance["Name"] = _name_of(instance)


def _to_property_set(instance: MigratingInstance) -> None:
    if instance.layout is None and (made := _as_properties(instance, ("GlobalId", "Name", "Description"))):
        instance.become("IfcPropertySet")
        instance["HasProperties"] = made
        instance["Name"] = instance["Name"] or _name_of(instance)


def _to_project_properties(instance: MigratingInstance) -> None:
    """IFC2X3 has georeferencing only by convention, in ePSet_MapConversion and ePSet_ProjectedCRS."""
    projects = instance.workspace.model.by_type("IfcProject")
    name = "ePSet_MapConversion" if instance.was("IfcMapConversion") else "ePSet_ProjectedCRS"
    if projects and (made := _as_properties(instance, ())):
        instance.become("IfcPropertySet")
        instance["HasProperties"], instance["Name"] = made, name
        instance.create(
            "IfcRelDefinesByProperties", RelatedObjects=projects[:1], RelatingPropertyDefinition=instance
        )


@unless_damaged
def _split_sets(relationship: MigratingInstance) -> None:
    """IFC2X3 needs one relationship for each property set."""
    sets, types = relationship["RelatingPropertyDefinition"], relationship.workspace.target.types
    if isinstance(sets, TypedParameter) and "IfcPropertySetDefinitionSet" not in types:
        first, *others = sets.value
        relationship["RelatingPropertyDefinition"] = first
        for each in others:
            relationship.report(f"#{each.id} gets a relationship of its own", "RelatingPropertyDefinition")
            shared = {name: relationship[name] for name in ("OwnerHistory", "Name", "RelatedObjects")}
            relationship.create("IfcRelDefinesByProperties", RelatingPropertyDefinition=each, **shared)


@unless_damaged
def _associate_the_profile(relationship: MigratingInstance) -> None:
    """IFC4 gives a member its profile through a material, and IFC4X3 has a relationship for it."""
    if (profile := relationship["RelatingProfileProperties"]["ProfileDefinition"]) is None:
        return
    if "IfcRelAssociatesProfileDef" in relationship.workspace.target.entities:
        relationship.become("IfcRelAssociatesProfileDef")
        relationship["RelatingProfileDef"] = profile
    elif all(each.was("IfcStructuralMember") for each in relationship["RelatedObjects"]):
        profiles = [relationship.create("IfcMaterialProfile", Profile=profile)]
        relationship.become("IfcRelAssociatesMaterial")
        relationship["RelatingMaterial"] = relationship.create(
            "IfcMaterialProfileSet", MaterialProfiles=profiles
        )


@unless_damaged
def _from_notation(notation: MigratingInstance) -> None:
    code = " ".join(each["NotationValue"] for each in notation["NotationFacets"])
    notation.become("IfcClassificationReference")
    notation["Identification"] = code
    del notation["NotationFacets"]


@unless_damaged
def _from_format(format: MigratingInstance) -> None:
    media_type = "/".join(filter(None, (format["MimeContentType"], format["MimeSubtype"])))
    format.replace_with(media_type or format["FileExtension"])


def _to_format(value: Any, holder: MigratingInstance) -> Any:
    if not isinstance(value, str):
        return value
    kind, slash, subtype = value.partition("/")
    if not slash:
        return holder.create("IfcDocumentElectronicFormat", FileExtension=value)
    return holder.create("IfcDocumentElectronicFormat", MimeContentType=kind, MimeSubtype=subtype)


def _to_repeat_factor(value: Any, holder: MigratingInstance) -> Any:
    if isinstance(value, list) and len(value) == 2:
        return holder.create(
            "IfcTwoDirectionRepeatFactor", RepeatFactor=value[0], SecondRepeatFactor=value[1]
        )
    is_vector = isinstance(value, MigratingInstance) and value.was("IfcVector")
    if is_vector and "IfcOneDirectionRepeatFactor" in holder.workspace.target.entities:
        return holder.create("IfcOneDirectionRepeatFactor", RepeatFactor=value)
    return value


def _keep_the_fraction(count: MigratingInstance) -> None:
    value = count["CountValue"]
    if isinstance(value, float) and value % 1 and "IfcQuantityNumber" in count.workspace.target.entities:
        count.become("IfcQuantityNumber")


def _keep_the_fractional_count(value: Any, holder: MigratingInstance) -> Any:
    """IFC4X3 counts in integers."""
    counts = holder.workspace.target.types["IfcCountMeasure"].fundamental
    match value:
        case TypedParameter("IFCCOUNTMEASURE", float(count)) if count % 1 and counts.description == "INTEGER":
            holder.report(f"the count {count} becomes an IfcNumericMeasure")
            return TypedParameter("IFCNUMERICMEASURE", count)
    return value


def _to_external(value: Any, holder: MigratingInstance) -> Any:
    items = getattr(holder.workspace.target.types["IfcInternalOrExternalEnum"], "items", ())
    if isinstance(value, str) and value.startswith("EXTERNAL_") and value not in items:
        holder.report(f".{value}. becomes .EXTERNAL.")
        return "EXTERNAL"
    return value


def _date_the_change(history: MigratingInstance) -> None:
    """From IFC4 on, a history that tells of a change must say when it was."""
    action, old = history["ChangeAction"], history.workspace.model.registry
    if (
        "IfcContext" in old.entities
        or history["LastModifiedDate"] is not None
        or action in (None, "NOCHANGE")
    ):
        return
    if action == "ADDED":
        history["LastModifiedDate"] = history["CreationDate"]
        history.report("$ becomes the CreationDate", "LastModifiedDate")
    else:
        history["ChangeAction"] = "NOTDEFINED"
        history.report(f".{action}. becomes .NOTDEFINED., as it has no LastModifiedDate", "ChangeAction")


CONVERSIONS = {
    "IfcInternalOrExternalEnum": _to_external,
    "IfcDocumentElectronicFormat": _to_format,
    "IfcOneDirectionRepeatFactor": _to_repeat_factor,
    "IfcHatchLineDistanceSelect": _to_repeat_factor,
    "IfcValue": _keep_the_fractional_count,
}
REMOVED: dict[str, Any] = {
    "IfcPresentationStyleAssignment": lambda assignment: assignment.replace_with(assignment["Styles"]),
    "IfcMaterialConstituentSet": partial(_becomes_material_list, "MaterialConstituents"),
    "IfcMaterialProfileSet": partial(_becomes_material_list, "MaterialProfiles"),
    "IfcMaterialProfileSetUsage": lambda usage: usage.replace_with(usage["ForProfileSet"]),
    "IfcMaterialConstituent": lambda constituent: constituent.replace_with(constituent["Material"]),
    "IfcMaterialProfile": lambda profile: profile.replace_with(profile["Material"]),
    "IfcMapConversion": _to_project_properties,
    "IfcProjectedCRS": _to_project_properties,
    "IfcRelAssociatesProfileProperties": _associate_the_profile,
    "IfcClassificationNotation": _from_notation,
    "IfcDocumentElectronicFormat": _from_format,
}
"""Hooks for entities that the target lacks."""
HOOKS: dict[str, Any] = {
    "IfcOwnerHistory": _date_the_change,
    "IfcStyledItem": _assign_styles,
    "IfcSurfaceStyleShading": _keep_the_transparency,
    "IfcMaterialProperties": _to_extended,
    "IfcProfileProperties": _to_extended,
    "IfcPropertySetDefinition": _to_property_set,
    "IfcRelDefinesByProperties": _split_sets,
    "IfcQuantityCount": _keep_the_fraction,
}
