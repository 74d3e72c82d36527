"""What shapes a tolerance's zone: its form, projection, orientation and unit basis (§6.9.2, §6.9.6)."""

from dataclasses import dataclass
from typing import Any

from express_meta.answers.inquiry import fault, required
from express_meta.answers.results import Result
from express_meta.answers.units import Unit
from express_meta.binding.instance import Instance
from express_meta.step.tolerancing.amounts import Amount, amount_in, optional_amount_in
from express_meta.step.tolerancing.features import feature_in, geometry_of
from express_meta.step.tolerancing.links import Links, item_name, words
from express_meta.step.tolerancing.references import DatumReference, read_frame
from express_meta.step.tolerancing.symbols import RELATIONS
from express_meta.traversal.navigation import is_a, stored

_INDICATORS = {
    "oriented_tolerance_zone": ("orientation plane", "orientation"),
    "directed_tolerance_zone": ("intersection plane", "direction"),
    "direction_feature_tolerance_zone": ("direction feature", "width_direction"),
}


@dataclass(frozen=True, eq=False)
class UnitBasis(Result):
    """The length or the area that a tolerance applies to at a time, as in 0.1 / 25 X 25.

    Attributes:
        shape: "length", or that of the area: "square", "rectangular", "circular", "cylindrical" or
            "spherical".
        size: The length, the first side or the diameter. None if it is damaged.
        second_size: The second side, or None.
    """

    shape: str
    size: Amount | None
    second_size: Amount | None = None

    def beside(self, unit: Unit | None) -> str:
        """Return its text in a frame whose tolerance is in `unit`."""
        first = self.size.beside(unit) if self.size else "?"
        if self.shape == "circular":
            return f"⌀{first}"
        if self.second_size:
            return f"{first} X {self.second_size.beside(unit)}"
        return f"{first} X {first}" if self.shape == "square" else first


@dataclass(frozen=True, eq=False)
class Indicator(Result):
    """One of ISO 1101's indicators that follow a tolerance frame.

    Attributes:
        kind: "orientation plane", "intersection plane" or "direction feature".
        relation: To the datum, such as "parallel", "perpendicular" or "angular".
        references: The datum.
        angle: The angle to the datum, or None.
    """

    kind: str
    relation: str
    references: tuple[DatumReference, ...]
    angle: Amount | None

    def __str__(self) -> str:
        relation = f"{RELATIONS.get(self.relation, self.relation)} {self.angle or ''}".strip()
        cells = " | ".join([relation, *map(str, self.references)])
        return {"orientation plane": f"◁{cells}▷", "intersection plane": f"◁{cells}]"}.get(
            self.kind, f"←[{cells}]"
        )


def read_unit_basis(links: Links, tolerance: Instance) -> UnitBasis | None:
    if not is_a(tolerance, "geometric_tolerance_with_defined_unit"):
        return None
    shape = "length"
    if is_a(tolerance, "geometric_tolerance_with_defined_area_unit"):
        shape = "?"
        with links.reading(tolerance):
            shape = item_name(tolerance, stored(tolerance, "area_type"))
    second = optional_amount_in(links, tolerance, "second_unit_size")
    return UnitBasis(shape, amount_in(links, tolerance, "unit_size"), second)


def read_zones(links: Links, tolerance: Instance) -> dict[str, Any]:
    """The fields of a `Tolerance` that come from the zones that point at it. A lost number is None."""
    found: dict[str, Any] = {"indicators": (), "zone_geometry": ()}
    for zone in links.to(tolerance, "tolerance_zone", "defining_tolerance"):
        with links.reading(zone):
            form = words(required(zone, "form", "tolerance_zone_form"), "name")
            if form and found.setdefault("zone", form) != form:
                raise fault(zone, f"its tolerance already has the form {found['zone']!r}; this is {form!r}")
        found["zone_geometry"] += geometry_of(links, [zone])
        for entity, (kind, attribute) in _INDICATORS.items():
            if is_a(zone, entity):
                with links.reading(zone):
                    relation = item_name(zone, stored(zone, attribute))
                    datums = read_frame(links, zone, "datum_reference")
                    angle = optional_amount_in(links, zone, "angle")
                    found["indicators"] += (Indicator(kind, relation, datums, angle),)
        for definition in links.to(zone, "tolerance_zone_definition", "zone"):
            with links.reading(definition):
                found["zone_geometry"] += geometry_of(links, links.members(definition, "boundaries"))
                found |= _defined(links, definition)
    return found


def _defined(links: Links, definition: Instance) -> dict[str, Any]:
    if is_a(definition, "projected_zone_definition"):
        has_end = stored(definition, "projection_end") is not None  # Some exporters leave it unset.
        has_offset = stored(definition, "offset") is not None
        return {
            "projected": amount_in(links, definition, "projected_length"),
            **({"projection_offset": amount_in(links, definition, "offset")} if has_offset else {}),
            "projection_end": geometry_of(
                links, [feature_in(links, definition, "projection_end")] if has_end else []
            ),
        }
    # Open CASCADE gives each zone a runout definition, and leaves it empty.
    if is_a(definition, "runout_zone_definition") and stored(definition, "orientation") is not None:
        return {"runout_angle": amount_in(links, required(definition, "orientation"), "angle")}
    return {"non_uniform": True} if is_a(definition, "non_uniform_zone_definition") else {}
