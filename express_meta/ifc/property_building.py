"""Makes the property or quantity for a Python value, and picks its IFC type."""

from contextlib import suppress
from copy import copy
from numbers import Integral, Real
from typing import Any

from express_meta.binding.display import describe
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.binding.registry import Registry
from express_meta.diagnostics import TypeMismatchError, file_codes
from express_meta.ifc.measures import kinds_of, type_names
from express_meta.traversal.navigation import is_a, stored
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
_VALUES = {
    "IfcPropertySingleValue": "NominalValue",
    "IfcPropertyListValue": "ListValues",
    "IfcPropertyEnumeratedValue": "EnumerationValues",
}


def built(registry: Registry, group: Instance, name: str, value: Any, old: Any) -> Any:
    """A new member for `group`, in no model. It is like `old`, if there is one, in all but its value."""
    if is_a(group, "IfcElementQuantity"):
        return _quantity(registry, name, value, old)
    entity = next((each for each in _VALUES if is_a(old, each)), None)
    if old is not None and entity is None:
        raise _misfit(f"{name} is an {meta(old).name}; edit that instance, or remove the property first")
    is_list = isinstance(value, list | tuple) and not isinstance(value, DefinedValue)
    if is_list and not value:
        raise _misfit(f"expected at least one value for {name}; None removes a property")
    before = stored(old, _VALUES[entity]) if entity else None
    if isinstance(before, list) and entity != "IfcPropertySingleValue":
        before = next(iter(before), None)
    allowed = stored(old, "EnumerationReference", "EnumerationValues")
    values = _typed(registry, list(value) if is_list else [value], allowed[0] if allowed else before)
    if allowed and (strangers := [each for each in values if each not in allowed]):
        raise _misfit(f"expected one of {', '.join(map(str, allowed))} for {name}, found {strangers[0]}")
    if entity is None or (is_list and entity == "IfcPropertySingleValue"):
        entity = "IfcPropertyListValue" if is_list else "IfcPropertySingleValue"
        new = registry.create(entity, Name=name, Unit=stored(old, "Unit"))
        if old is not None:  # IFC4X3 renames the description.
            meta(new).attributes[1].value = meta(old).values[1]
    else:
        new = copy(old)
    new[_VALUES[entity]] = values[0] if entity == "IfcPropertySingleValue" else values
    if "Unit" in new and not _keeps_unit(before, values[0]):
        new.Unit = None
    return new


def _keeps_unit(before: Any, value: Any) -> bool:
    """A number is in the unit of the one that it replaces, unless the two measure different things."""
    old, new = (set(kinds_of(getattr(each, "_type", None))) for each in (before, value))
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
        raise _misfit(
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
            return [earlier(each) for each in values]
    return [registry[_plainest(values)](each) for each in values]


def _plainest(values: list[Any]) -> str:
    if all(isinstance(each, str) for each in values):
        return "IfcText" if max(map(len, values)) > _LONGEST_LABEL else "IfcLabel"
    if all(isinstance(each, bool) or each is UNKNOWN for each in values):
        return "IfcLogical" if UNKNOWN in values else "IfcBoolean"
    if all(isinstance(each, Real) for each in values):
        return "IfcInteger" if all(isinstance(each, Integral) for each in values) else "IfcReal"
    found = describe(values if len(values) > 1 else values[0])
    raise _misfit(f"expected a bool, int, float or str, or a list of one of them, found {found}")


def _misfit(message: str) -> TypeMismatchError:
    return TypeMismatchError(file_codes.BAD_ARGUMENT(message))
