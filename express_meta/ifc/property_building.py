"""Makes the property or quantity for a Python value, and picks its IFC type."""

from contextlib import suppress
from copy import copy
from numbers import Integral, Real
from typing import Any

from express_meta.binding.display import describe
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.binding.registry import Registry
from express_meta.diagnostics import InvalidValueError, TypeMismatchError, file_codes, rule_codes
from express_meta.ifc.measures import kinds_of, type_names
from express_meta.traversal.navigation import is_a, stored, text_of
from express_meta.values import UNKNOWN, DefinedValue

_LONGEST_LABEL = 255
_QUANTITIES = {
    "IfcLengthMeasure": "IfcQuantityLength",
    "IfcAreaMeasure": "IfcQuantityArea",
    "IfcVolumeMeasure": "IfcQuantityVolume",
    "IfcMassMeasure": "IfcQuantityWeight",
    "IfcTimeMeasure": "IfcQuantityTime",
    "IfcCountMeasure": "IfcQuantityCount",
    "IfcNumericMeasure": "IfcQuantityNumber",
}
VALUE_ATTRIBUTES = {
    "IfcPropertySingleValue": "NominalValue",
    "IfcPropertyListValue": "ListValues",
    "IfcPropertyEnumeratedValue": "EnumerationValues",
}


def built(registry: Registry, group: Instance, name: str, value: Any, old: Any) -> Any:
    """A new member for `group`, in no model. It is like `old`, if there is one, in all but its value."""
    if is_a(group, "IfcElementQuantity"):
        return _quantity(registry, name, value, old)
    entity = next((each for each in VALUE_ATTRIBUTES if is_a(old, each)), None)
    if old is not None and entity is None:
        raise misfit(f"{name} is an {meta(old).name}; edit that instance, or remove the property first")
    before = stored(old, VALUE_ATTRIBUTES[entity]) if entity else None
    if isinstance(before, list | tuple) and entity == "IfcPropertySingleValue":
        with suppress(TypeMismatchError, InvalidValueError):  # A complex number or a compound angle.
            value = type(before)(value) if type(value) in (list, tuple) else value
    is_list = isinstance(value, list | tuple) and not isinstance(value, DefinedValue)
    if is_list and not value:
        raise misfit(f"expected at least one value for {name}; None removes a property")
    if isinstance(before, list) and entity != "IfcPropertySingleValue":
        before = next(iter(before), None)
    allowed = stored(old, "EnumerationReference", "EnumerationValues")
    values = _typed(registry, list(value) if is_list else [value], allowed[0] if allowed else before)
    if allowed and (strangers := [each for each in values if each not in allowed]):
        raise misfit(f"expected one of {', '.join(map(str, allowed))} for {name}, found {strangers[0]}")
    if entity is None or (is_list and entity == "IfcPropertySingleValue"):
        entity = "IfcPropertyListValue" if is_list else "IfcPropertySingleValue"
        new = registry.create(entity, Name=name, Unit=stored(old, "Unit"))
        if old is not None:  # IFC4X3 renames the description.
            meta(new).attributes[1].value = meta(old).values[1]
    else:
        new = copy(old)
    new[VALUE_ATTRIBUTES[entity]] = values[0] if entity == "IfcPropertySingleValue" else values
    if "Unit" in new and not _keeps_unit(before, values[0], new.Unit):
        new.Unit = None
    return new


def expect_rules_kept(new: Instance, old: Instance | None) -> None:
    """Refuse a property or quantity that breaks a WHERE rule which the one that it replaces did not."""
    broken = _broken_rules(new)
    excused = _broken_rules(old) if broken and old is not None else {}
    for rule, express in broken.items():
        if rule not in excused:
            message = f"this value of {text_of(new, 'Name')} would break {rule}: {express}"
            raise InvalidValueError(rule_codes.WHERE_RULE(message, rule=rule))


def _broken_rules(item: Instance) -> dict[str | None, str | None]:
    from express_meta.validation.validator import validate

    return {x.rule: x.express for x in validate(item).findings if x.code == "where-rule"}


def _keeps_unit(before: Any, value: Any, unit: Any) -> bool:
    """A number is in the unit of the one that it replaces, unless the two measure different things."""
    old, new = (set(kinds_of(getattr(each, "_type", None))) for each in (before, value))
    old = old or {text_of(unit, "UnitType")} - {"", "USERDEFINED"}
    return type(before) is type(value) or (
        isinstance(value, Real) and not (old and new and old.isdisjoint(new))
    )


def _quantity(registry: Registry, name: str, value: Any, old: Any) -> Any:
    names = type_names(getattr(value, "_type", None))
    entity = next((_QUANTITIES[each] for each in names if each in _QUANTITIES), None)
    if is_a(old, entity or "IfcPhysicalSimpleQuantity"):
        new = copy(old)
    elif entity is None:
        example = "model.registry.IfcLengthMeasure(2.5)"
        raise misfit(
            f"expected a measure such as {example} for the new quantity {name}, found {describe(value)}"
        )
    else:
        new = registry.create(entity, Name=name)
    meta(new).attributes[3].value = value
    return new


def _typed(registry: Registry, values: list[Any], before: Any) -> list[Any]:
    """The values in one IFC type: their own, that of `before` if they fit it, or the plainest that does."""
    own: Any = next((type(each) for each in values if isinstance(each, DefinedValue)), None)
    if own is not None:
        return [each if isinstance(each, DefinedValue) else own(each) for each in values]
    earlier: Any = type(before)
    if isinstance(before, DefinedValue):
        with suppress(TypeMismatchError):
            is_logical = "IfcLogical" in type_names(earlier._type)  # `properties` gives UNKNOWN as text.
            return [earlier(UNKNOWN if is_logical and each == "UNKNOWN" else each) for each in values]
    return [registry[_plainest(values)](each) for each in values]


def _plainest(values: list[Any]) -> str:
    if all(isinstance(each, str) for each in values):
        return "IfcText" if max(map(len, values)) > _LONGEST_LABEL else "IfcLabel"
    if all(isinstance(each, bool) or each is UNKNOWN for each in values):
        return "IfcLogical" if UNKNOWN in values else "IfcBoolean"
    if all(isinstance(each, Real) for each in values):
        return "IfcInteger" if all(isinstance(each, Integral) for each in values) else "IfcReal"
    found = describe(values if len(values) > 1 else values[0])
    raise misfit(f"expected a bool, int, float or str, or a list of one of them, found {found}")


def misfit(message: str) -> TypeMismatchError:
    return TypeMismatchError(file_codes.BAD_ARGUMENT(message))
