"""What the units of an IFC project mean, and which of them a model's values depend on."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from express_meta.binding.instance import Instance
from express_meta.dictionary import AggregateType, DefinedType, Layout
from express_meta.model.model import Model
from express_meta.traversal.navigation import is_a, stored, targets

CURRENCY = "currency"

_PREFIXES = {
    "EXA": 18,
    "PETA": 15,
    "TERA": 12,
    "GIGA": 9,
    "MEGA": 6,
    "KILO": 3,
    "HECTO": 2,
    "DECA": 1,
    "DECI": -1,
    "CENTI": -2,
    "MILLI": -3,
    "MICRO": -6,
    "NANO": -9,
    "PICO": -12,
    "FEMTO": -15,
    "ATTO": -18,
}
_POWERS = {"SQUARE_METRE": 2, "CUBIC_METRE": 3}
# Exporters round the factor of a degree to as few as four digits. Two kinds of foot differ in the seventh.
_TOLERANCES = {"PLANEANGLEUNIT": 1e-3, "LENGTHUNIT": 1e-7}
_TOLERANCE = 1e-4
_DEEPEST = 8
# Geometry depends on these even through plain numbers, such as the parameters that trim a circle.
_GEOMETRIC = ("LENGTHUNIT", "PLANEANGLEUNIT")
_IRREGULAR = {
    "MONETARY": CURRENCY,
    "SECTIONALAREAINTEGRAL": "SECTIONAREAINTEGRALUNIT",
    "THERMALCONDUCTIVITY": "THERMALCONDUCTANCEUNIT",
}


@dataclass(frozen=True)
class Meaning:
    """A unit as a multiple of the SI unit. `names` has what cannot be converted, such as a currency.

    The default is what a value means if its project gives no unit for it.
    """

    scale: float = 1.0
    offset: float = 0.0
    names: tuple[str, ...] = ()

    def agrees(self, other: "Meaning", kind: str) -> bool:
        tolerance = _TOLERANCES.get(kind, _TOLERANCE)
        pairs = ((self.scale, other.scale), (self.offset, other.offset))
        return self.names == other.names and all(math.isclose(*each, rel_tol=tolerance) for each in pairs)


def units_of(project: Instance) -> dict[str, Instance]:
    """The project's units by their kind, such as "LENGTHUNIT"."""
    return {
        str(stored(unit, "UserDefinedType") or stored(unit, "UnitType") or CURRENCY): unit
        for unit in targets(project, "UnitsInContext", "Units")
    }


def meaning_of(unit: Instance | None, depth: int = 0) -> Meaning:
    """What `unit` means. One that is faulty, or has no relation to SI, is known only by its name."""
    if unit is None:
        return Meaning()
    name = str(stored(unit, "Name") or stored(unit, "Currency")).upper()
    if is_a(unit, "IfcSIUnit"):
        exponent = _PREFIXES.get(str(stored(unit, "Prefix")).upper(), 0) * _POWERS.get(name, 1)
        return Meaning(10.0 ** (exponent - 3 * (name == "GRAM")), -273.15 * (name == "DEGREE_CELSIUS"))
    if depth < _DEEPEST and (converted := _converted(unit, depth) or _derived(unit, depth)):
        return converted
    return Meaning(names=(name,))


def _converted(unit: Instance, depth: int) -> Meaning | None:
    factor = _number(stored(unit, "ConversionFactor", "ValueComponent"))
    for base in targets(unit, "ConversionFactor", "UnitComponent") if factor else ():
        inner = meaning_of(base, depth + 1)
        offset = _number(stored(unit, "ConversionOffset")) + inner.offset / factor
        return Meaning(factor * inner.scale, offset, inner.names)
    return None


def _derived(unit: Instance, depth: int) -> Meaning | None:
    scale, names, elements = 1.0, [], targets(unit, "Elements")
    for element in elements:
        exponent = _number(stored(element, "Exponent"))
        for inner in (meaning_of(each, depth + 1) for each in targets(element, "Unit")):
            names += [f"{name}^{exponent}" for name in inner.names]
            try:
                scale *= math.pow(inner.scale, exponent)
            except (OverflowError, ValueError):
                names.append(f"{inner.scale}^{exponent}")
    return Meaning(scale, names=tuple(sorted(names))) if elements else None


def _number(value: Any) -> float:
    value = getattr(value, "value", value)  # A type that the schema lacks stays round its value.
    return float(value) if isinstance(value, int | float) and abs(value) < 1e300 else 0.0


def kinds_in_use(model: Model) -> set[str]:
    """The kinds of unit that some value of the model takes from its project."""
    declared: dict[Layout, list[list[str]]] = {}
    names: set[str] = set()
    classes: set[type] = set()
    for instance in model:
        layout = instance._layout
        if layout not in declared:
            declared[layout] = [list(_type_names(slot.attribute.type)) for slot in layout.slots]
        if not any(targets(instance, own_unit) for own_unit in ("Unit", "UnitComponent")):
            for value, types in zip(instance._values, declared[layout], strict=False):
                if value is not None:
                    names.update(types)
                    classes.update(map(type, value if isinstance(value, list) else ()), [type(value)])
    names.update(base.__name__ for each in classes for base in each.__mro__)
    return {*_GEOMETRIC, *filter(None, map(kind_measured_by, names))}


def kind_measured_by(type_name: str) -> str | None:
    """The kind of unit for a defined type: "MASSUNIT" for IfcMassMeasure."""
    name = type_name.upper()
    if not (name.startswith("IFC") and name.endswith("MEASURE")):
        return None
    stem = name.removeprefix("IFC").removesuffix("MEASURE")
    return _IRREGULAR.get(stem, f"{stem}UNIT")


def _type_names(declared: Any) -> Iterator[str]:
    seen = []
    while isinstance(declared, DefinedType | AggregateType) and declared not in seen:
        seen.append(declared)
        if isinstance(declared, DefinedType):
            yield declared.name
        declared = declared.referent
