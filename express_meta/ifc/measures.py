"""`units`: what an IFC unit means, and which unit a project gives to each kind of measure."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Unpack

from express_meta.answers.inquiry import Inquiry, fault, number, required, text
from express_meta.answers.results import Result
from express_meta.answers.unit_chains import chained_unit
from express_meta.answers.units import Unit, converted_unit, derived_unit, si_unit
from express_meta.binding.instance import Instance
from express_meta.diagnostics import Diagnostic, InvalidValueError
from express_meta.dictionary import AggregateType, DefinedType
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source
from express_meta.ifc.opening import inquire
from express_meta.traversal.navigation import extent, is_a, stored, targets

CURRENCY = "currency"

_DEEPEST = 16
_IRREGULAR = {
    "MONETARY": CURRENCY,
    "SECTIONALAREAINTEGRAL": "SECTIONAREAINTEGRALUNIT",
    "THERMALCONDUCTIVITY": "THERMALCONDUCTANCEUNIT",
}
# What a project means if it assigns no unit, in the order of the fields of `Units`.
_DEFAULTS = {
    "LENGTHUNIT": si_unit(None, "metre"),
    "AREAUNIT": si_unit(None, "square_metre"),
    "VOLUMEUNIT": si_unit(None, "cubic_metre"),
    "PLANEANGLEUNIT": si_unit(None, "radian"),
    "MASSUNIT": si_unit("kilo", "gram"),
    "TIMEUNIT": si_unit(None, "second"),
}
_BASE_NAMES = ("metre", "second", "ampere", "kelvin", "mole", "candela", "radian", "steradian")
SI_BASES = {each.symbol: each for each in (_DEFAULTS["MASSUNIT"], *(si_unit(None, x) for x in _BASE_NAMES))}


@dataclass(frozen=True, eq=False)
class Units(Result):
    """A project's units. Each of the first six is the SI unit if none is assigned, and None if it is damaged.

    Attributes:
        length: The unit of coordinates and lengths.
        area: The unit of areas, which need not be the square of `length`.
        volume: The unit of volumes.
        angle: The unit of plane angles.
        mass: The unit of mass.
        time: The unit of time.
        assigned: Every unit that the project assigns, as pairs such as `("POWERUNIT", unit)`.
        diagnostics: What could not be interpreted.
    """

    length: Unit | None
    area: Unit | None
    volume: Unit | None
    angle: Unit | None
    mass: Unit | None
    time: Unit | None
    assigned: tuple[tuple[str, Unit], ...] = field(repr=False)
    diagnostics: tuple[Diagnostic, ...] = ()


def units(source: Source, **reading: Unpack[ReadOptions]) -> Units:
    """The units of an IFC project.

    Args:
        source: A model, or a file to read.
        **reading: The options of `read`. `warn=False` also silences this reader's warning.

    Returns:
        The units, each with its name and its scale to SI.

    Raises:
        InvalidValueError: The schema is not IFC.

    Examples:
        >>> ifc.units(model).length.name  # doctest: +SKIP
        'metre'
    """
    inquiry = inquire(source, reading)
    project, found = ProjectUnits(inquiry), {}
    for kind in {**project.assigned, **_DEFAULTS}:
        try:
            found[kind] = project.of_kind(kind)
        except InvalidValueError as error:
            inquiry.add(error.diagnostic)
    assigned = tuple((kind, unit) for kind, unit in found.items() if unit and kind in project.assigned)
    length, area, volume, angle, mass, time = map(found.get, _DEFAULTS)
    return Units(length, area, volume, angle, mass, time, assigned, tuple(inquiry.finish()))


class ProjectUnits:
    """Interprets units as they are asked for, each once. Its methods raise if a unit is damaged."""

    def __init__(self, inquiry: Inquiry) -> None:
        self._inquiry = inquiry
        self._known: dict[Instance, Unit] = {}

    @cached_property
    def assigned(self) -> dict[str, Instance]:
        inquiry = self._inquiry
        projects = extent(inquiry.model, "IfcProject") or extent(inquiry.model, "IfcContext")
        if not projects:
            return {}
        project = projects[0]
        if len(projects) > 1:
            inquiry.assume(project, f"the model has {len(projects)} projects; this one's units were taken")
        listed = []
        if stored(project, "UnitsInContext") is not None:
            with inquiry.reading(project):
                listed = inquiry.members(required(project, "UnitsInContext"), "Units")
        found = units_of(project)
        for each in listed:
            if (kind := _kind_of(each)) in _DEFAULTS and found[kind] is not each:
                inquiry.assume(each, f"the project has another {kind} after this one, which was taken")
        if "LENGTHUNIT" not in found:
            inquiry.assume(project, "it assigns no unit of length; the metre was taken")
        return found

    def of_kind(self, kind: str) -> Unit | None:
        return self.of(self.assigned[kind]) if kind in self.assigned else _DEFAULTS.get(kind)

    def of_kinds(self, kinds: tuple[str, ...]) -> Unit | None:
        """The unit of the first of `kinds` that has one."""
        return next(filter(None, map(self.of_kind, kinds)), None)

    def of(self, instance: Instance) -> Unit:
        return _unit(instance, (), self._known)


def units_of(project: Instance) -> dict[str, Instance]:
    """The project's units by their kind, such as "LENGTHUNIT"."""
    return {_kind_of(unit): unit for unit in targets(project, "UnitsInContext", "Units")}


def _kind_of(unit: Instance) -> str:
    kind = text(unit, "UnitType")
    return (text(unit, "UserDefinedType") if kind == "USERDEFINED" else "") or kind or CURRENCY


def kind_measured_by(type_name: str) -> str | None:
    """The kind of unit for a defined type: "MASSUNIT" for IfcMassMeasure."""
    name = type_name.upper()
    if not (name.startswith("IFC") and name.endswith("MEASURE")):
        return None
    stem = name.removeprefix("IFC").removesuffix("MEASURE")
    return _IRREGULAR.get(stem, f"{stem}UNIT")


def type_names(declared: Any) -> Iterator[str]:
    """The name of a defined type and of each that it is built on, through aggregates."""
    seen = []
    while isinstance(declared, DefinedType | AggregateType) and declared not in seen:
        seen.append(declared)
        if isinstance(declared, DefinedType):
            yield declared.name
        declared = declared.referent


def kinds_of(declared: Any) -> tuple[str, ...]:
    """The kinds of unit that a type may have: IfcPositiveLengthMeasure has that of IfcLengthMeasure."""
    return tuple(filter(None, map(kind_measured_by, type_names(declared))))


def unit_of(instance: Instance) -> Unit:
    """What a unit means. One with no relation to SI, such as a currency, is a dimension of its own."""
    return _unit(instance, (), {})


def in_si(unit: Unit) -> Unit:
    """The unit of what `unit.to_si` gives."""
    if unit.scale == 1 and not unit.offset:
        return unit
    return derived_unit((SI_BASES.get(base) or _named(base), power) for base, power in unit.dimensions)


def _unit(instance: Instance, within: tuple[Instance, ...], known: dict[Instance, Unit]) -> Unit:
    return chained_unit(_built, _DEEPEST, instance, within, known)


def _built(instance: Any, within: tuple[Instance, ...], known: dict[Instance, Unit]) -> Unit:
    if is_a(instance, "IfcSIUnit"):
        prefix = stored(instance, "Prefix")
        return si_unit(None if prefix is None else str(prefix), text(instance, "Name"))
    if "ConversionFactor" in instance:
        conversion = required(instance, "ConversionFactor")
        base = _unit(required(conversion, "UnitComponent"), within, known)
        factor = number(conversion, "ValueComponent")
        offset = 0.0 if stored(instance, "ConversionOffset") is None else number(instance, "ConversionOffset")
        if offset and math.isclose(factor, 1.8):
            factor = 1 / factor  # IFC4's example of Fahrenheit has the factor upside down. IFC4X3 mends it.
        unit = converted_unit(text(instance, "Name"), factor, base)
        return replace(unit, offset=base.offset - offset * unit.scale)
    if elements := targets(instance, "Elements"):
        if not isinstance(instance.Elements, list) or len(elements) != len(instance.Elements):
            raise fault(instance, "expected a set of instances as its Elements")
        return derived_unit(
            [(_unit(required(x, "Unit"), within, known), number(x, "Exponent")) for x in elements]
        )
    if "Currency" in instance or is_a(instance, "IfcContextDependentUnit"):
        return _named(text(instance, "Currency").upper() or text(instance, "Name"))
    raise fault(instance, "expected a unit that is SI, converted, derived, monetary or context-dependent")


def _named(name: str) -> Unit:
    return Unit(name, 1.0, name, ((name, 1.0),))
