"""Whether the units of two IFC projects agree, and which of them a model's values depend on."""

import math
from dataclasses import dataclass

from express_meta.binding.instance import Instance
from express_meta.diagnostics import InvalidValueError
from express_meta.dictionary import Layout
from express_meta.ifc.measures import SI_BASES, kind_measured_by, type_names, unit_of
from express_meta.model.model import Model
from express_meta.traversal.navigation import stored, targets

# Exporters round the factor of a degree to as few as four digits. Two kinds of foot differ in the seventh.
_TOLERANCES = {"PLANEANGLEUNIT": 1e-3, "LENGTHUNIT": 1e-7}
_TOLERANCE = 1e-4
# Geometry depends on these even through plain numbers, such as the parameters that trim a circle.
_GEOMETRIC = ("LENGTHUNIT", "PLANEANGLEUNIT")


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


def meaning_of(instance: Instance | None) -> Meaning:
    """What a unit means. One that is faulty, or has no relation to SI, is known only by its name."""
    if instance is None:
        return Meaning()
    try:
        unit = unit_of(instance)
    except InvalidValueError:
        return Meaning(names=(str(stored(instance, "Name")).upper(),))
    names = (f"{base.upper()}^{power}" for base, power in unit.dimensions if base not in SI_BASES)
    return Meaning(unit.scale, unit.offset, tuple(sorted(names)))


def kinds_in_use(model: Model) -> set[str]:
    """The kinds of unit that some value of the model takes from its project."""
    declared: dict[Layout, list[list[str]]] = {}
    names: set[str] = set()
    classes: set[type] = set()
    for instance in model:
        layout = instance._layout
        if layout not in declared:
            declared[layout] = [list(type_names(slot.attribute.type)) for slot in layout.slots]
        if not any(targets(instance, own_unit) for own_unit in ("Unit", "UnitComponent")):
            for value, types in zip(instance._values, declared[layout], strict=False):
                if value is not None:
                    names.update(types)
                    classes.update(map(type, value if isinstance(value, list) else ()), [type(value)])
    names.update(base.__name__ for each in classes for base in each.__mro__)
    return {*_GEOMETRIC, *filter(None, map(kind_measured_by, names))}
