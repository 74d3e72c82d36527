"""One unit, one measure, or the unit that a representation's context gives to a kind of quantity."""

from typing import Any

from express_meta.answers.inquiry import fault, number, required, text
from express_meta.answers.unit_chains import chained_unit
from express_meta.answers.units import RATIO, Measure, Unit, converted_unit, derived_unit, si_unit
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.diagnostics import InvalidValueError
from express_meta.traversal.navigation import is_a, stored, targets
from express_meta.values import Aggregate

_DEEPEST = 32
UNIT_ENTITIES = {
    "length": "length_unit",
    "angle": "plane_angle_unit",
    "solid angle": "solid_angle_unit",
    "mass": "mass_unit",
}


def unit(instance: Instance) -> Unit:
    """Interpret a `named_unit` or a `derived_unit`.

    Args:
        instance: The unit.

    Returns:
        Its name and its scale to SI, worked out from the factors in the file.

    Raises:
        InvalidValueError: It is no unit, is damaged, is defined by itself, or has no relation to SI.
    """
    return _unit(instance, (), {})


def measure(instance: Instance) -> Measure:
    """Interpret a `measure_with_unit`, simple or complex.

    Args:
        instance: The measure.

    Returns:
        Its number, in its own unit. That need not be the unit of the geometry.

    Raises:
        InvalidValueError: It has no number, or its unit cannot be interpreted.
    """
    return Measure(number(instance, "value_component"), unit(required(instance, "unit_component")))


def context_unit(context: Instance, kind: str) -> Unit | None:
    """The unit of one of `UNIT_ENTITIES` that a context assigns, if any. Raises if it is damaged."""
    found = []
    for each in targets(context, "units"):
        if is_a(each, UNIT_ENTITIES[kind]):
            found.append(declared := unit(each))
            if declared.kind != kind:
                raise fault(each, f"expected a unit of {kind}, found {declared.name}")
        elif not any(is_a(each, entity) for entity in UNIT_ENTITIES.values()):
            try:
                found += [bare] if (bare := unit(each)).kind == kind else []
            except InvalidValueError:
                continue  # Nothing says that it is of this kind, and `units` reports it.
    if len({each.scale for each in found}) > 1:
        raise fault(context, f"expected one unit of {kind}, found {' and '.join(map(str, found))}")
    return found[0] if found else None


def length_unit(representation: Instance) -> Unit:
    """The unit of a representation's coordinates. Raises if there is none."""
    context = required(representation, "context_of_items")
    if (found := context_unit(context, "length")) is None:
        raise fault(context, "it assigns no unit of length")
    return found


def _unit(instance: Instance, within: tuple[Instance, ...], known: dict[Instance, Unit]) -> Unit:
    return chained_unit(_built, _DEEPEST, instance, within, known)


def _built(instance: Instance, within: tuple[Instance, ...], known: dict[Instance, Unit]) -> Unit:
    entities = meta(instance).entities
    if "conversion_based_unit" in entities:
        factor = required(instance, "conversion_factor")
        base = _unit(required(factor, "unit_component"), within, known)
        name = text(instance, "conversion_based_unit.name")
        return converted_unit(name, number(factor, "value_component"), base)
    if "si_unit" in entities:
        prefix = stored(instance, "prefix")
        return si_unit(None if prefix is None else str(prefix), text(instance, "si_unit.name"))
    if "derived_unit" in entities:
        elements: Any = stored(instance, "elements")
        if (
            not isinstance(elements, Aggregate)
            or not elements
            or not all(is_a(each, "derived_unit_element") for each in elements)
        ):
            raise fault(instance, "expected only derived_unit_element in its elements, and at least one")
        return derived_unit(
            [(_unit(required(each, "unit"), within, known), number(each, "exponent")) for each in elements]
        )
    if "ratio_unit" in entities:
        return RATIO
    if "context_dependent_unit" in entities and not any(_exponents(instance)):
        name = text(instance, "name")  # A count, such as "parts".
        return Unit(name, 1.0, name, ())
    raise fault(instance, "expected a unit that is SI, or is converted or derived from SI")


def _exponents(instance: Instance) -> tuple[Any, ...]:
    return tuple(meta(required(instance, "dimensions", "dimensional_exponents")).values)
