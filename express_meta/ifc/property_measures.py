"""Turns a `Measure` that is given to `set_property` into a number in the unit that the property will have."""

from typing import Any

from express_meta.answers.inquiry import Inquiry, required
from express_meta.answers.units import Measure, Unit
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.ifc.measures import ProjectUnits, kind_measured_by, kinds_of
from express_meta.ifc.property_building import VALUE_ATTRIBUTES, built, misfit
from express_meta.traversal.navigation import is_a, stored

# By `Unit.kind`. Other dimensions do not tell the type: a torque has those of an energy.
_TYPES = {
    "length": "IfcLengthMeasure",
    "area": "IfcAreaMeasure",
    "volume": "IfcVolumeMeasure",
    "angle": "IfcPlaneAngleMeasure",
    "solid angle": "IfcSolidAngleMeasure",
    "mass": "IfcMassMeasure",
    "density": "IfcMassDensityMeasure",
    "time": "IfcTimeMeasure",
    "temperature": "IfcThermodynamicTemperatureMeasure",
    "force": "IfcForceMeasure",
    "pressure": "IfcPressureMeasure",
}


def measures_in(value: Any) -> list[Measure]:
    """The measures, if `value` is one or a list of nothing else."""
    listed = list(value) if isinstance(value, list | tuple) else [value]
    return listed if all(isinstance(each, Measure) for each in listed) else []


def built_from_measures(inquiry: Inquiry, group: Instance, name: str, value: Any, old: Any) -> Any:
    """As `built`. The unit and the type are those of `old`, or if it measures nothing, the project's."""
    project, registry, measures = ProjectUnits(inquiry), inquiry.model.registry, measures_in(value)
    unit, typed = _unit_of(project, old), None
    if unit is None and not _kinds_of(old) and (type_name := _TYPES.get(measures[0].unit.kind or "")):
        unit, typed = project.of_kind(kind_measured_by(type_name) or ""), registry[type_name]
    numbers = [_number_in(unit, each, name) for each in measures]
    numbers = list(map(typed, numbers)) if typed else numbers
    new = built(registry, group, name, numbers[0] if isinstance(value, Measure) else numbers, old)
    if _unit_of(project, new) != unit:  # A fraction does not fit an integer type, whose unit goes with it.
        raise misfit(f"{measures[0]} does not fit the type of {name}; give a typed value")
    return new


def number_for_attribute(inquiry: Inquiry, group: Instance, name: str, measure: Measure) -> float:
    """The number for an attribute of a predefined set."""
    kinds = kinds_of(meta(group).attribute(name).entry.type)
    return _number_in(ProjectUnits(inquiry).of_kinds(kinds), measure, name)


def _unit_of(project: ProjectUnits, item: Any) -> Unit | None:
    """The unit of a property or a quantity: its own, or else the project's."""
    holder = stored(item, "EnumerationReference") or item
    if stored(holder, "Unit") is not None:
        return project.of(required(holder, "Unit"))
    return project.of_kinds(_kinds_of(item))


def _kinds_of(item: Any) -> tuple[str, ...]:
    if is_a(item, "IfcPhysicalSimpleQuantity") and len(attributes := meta(item).attributes) > 3:
        return kinds_of(attributes[3].entry.type)
    value = next((stored(item, x) for entity, x in VALUE_ATTRIBUTES.items() if is_a(item, entity)), None)
    if isinstance(value, list) and not is_a(item, "IfcPropertySingleValue"):
        value = next(iter(value), None)
    return kinds_of(getattr(value, "_type", None))


def _number_in(unit: Unit | None, measure: Measure, name: str) -> float:
    if unit is None:
        raise misfit(f"no unit is known for {name} to convert {measure} to; give a number or a typed value")
    if unit.dimensions != measure.unit.dimensions:
        raise misfit(f"expected a measure that converts to {unit.symbol} for {name}, found {measure}")
    if (unit.scale, unit.offset) == (measure.unit.scale, measure.unit.offset):
        return measure.value
    number = (measure.value * measure.unit.scale + (measure.unit.offset - unit.offset)) / unit.scale
    return float(f"{number:.15g}")  # So that 0.35 m is 350 mm and not 349.99999999999994.
