"""Geometric tolerances (§6.9). One is often a complex instance, with an entity for each of its traits."""

from dataclasses import dataclass, field
from typing import Any

from express_meta.answers.inquiry import required, text
from express_meta.answers.units import Unit
from express_meta.binding.instance import Instance
from express_meta.step.tolerancing.amounts import Amount, amount_in, numeral, optional_amount_in
from express_meta.step.tolerancing.features import definition_of, feature_in, geometry_of, members
from express_meta.step.tolerancing.items import Item
from express_meta.step.tolerancing.links import Links, item_name, words
from express_meta.step.tolerancing.references import DatumReference, modifiers_of, read_frame
from express_meta.step.tolerancing.symbols import (
    CHARACTERISTICS,
    ZONE_FORMS,
    in_written_order,
    modifier_symbol,
)
from express_meta.step.tolerancing.zones import Indicator, UnitBasis, read_unit_basis, read_zones
from express_meta.traversal.navigation import is_a, stored

_SYNONYMS = {
    "circularity": "roundness",
    "profile_of_a_line": "line_profile",
    "profile_of_a_surface": "surface_profile",
}
_RELATIONSHIP = "geometric_tolerance_relationship"
_UPPER, _LOWER = "relating_geometric_tolerance", "related_geometric_tolerance"
_COMPOSITE = ("composite", "composite tolerance")
_FURTHER_LENGTHS = {
    "displacement": ("unequally_disposed_geometric_tolerance", "displacement"),
    "maximum": ("geometric_tolerance_with_maximum_tolerance", "maximum_upper_tolerance"),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Tolerance(Item):
    """One row of a feature control frame. The rows of a composite frame are separate tolerances.

    Attributes:
        kind: Its entity without "_tolerance", such as "position" or "surface_profile"; or "unknown".
        value: The width of the zone, in `unit`, or None.
        unit: Its own unit, which need not be that of the geometry, or None.
        datums: The label in each datum compartment, such as `("A", "B-C")`.
        modifiers: The schema's names, such as "maximum_material_requirement" or "free_state".
        references: The datum compartments in full, with their modifiers.
        name: The file's name for it, which is often empty or repeated.
        description: The file's description, which may hold text from beside the frame.
        digits: The decimal places of the value, or None.
        zone: The form of the zone, such as "cylindrical or circular" or "spherical", or None.
        non_uniform: Whether the width of the zone varies.
        zone_geometry: What bounds or orients the zone.
        projected: The length of a projected zone, or None.
        projection_offset: How far from its end the projection starts, or None.
        projection_end: The geometry that the zone is projected from.
        runout_angle: The angle at which runout is measured, or None.
        indicators: Orientation planes, intersection planes and direction features.
        unit_basis: The length or area of a tolerance per unit, or None.
        displacement: The number after Ⓤ in an unequally disposed tolerance, or None.
        maximum: The most that a material modifier may widen the zone to, or None.
        all_around: Whether it applies all around an outline.
        all_over: Whether it applies to the whole part.
        between: The names of the features that it applies between, or None.
        between_geometry: The geometry of those two.
        above: The instance of the segment above it in a composite frame, or None.
        below: That of the segment below it, or None.
        related: Its other relationships, each as a name such as "simultaneity" and the other instance.
        feature: The instance that it is on: a shape aspect, a dimension or the shape of the part.
    """

    kind: str
    value: float | None
    unit: Unit | None
    datums: tuple[str, ...]
    modifiers: tuple[str, ...]
    references: tuple[DatumReference, ...] = field(repr=False)
    name: str = field(repr=False)
    description: str = field(repr=False)
    digits: int | None = field(repr=False)
    zone: str | None = field(default=None, repr=False)
    non_uniform: bool = field(default=False, repr=False)
    zone_geometry: tuple[Any, ...] = field(repr=False)
    projected: Amount | None = field(default=None, repr=False)
    projection_offset: Amount | None = field(default=None, repr=False)
    projection_end: tuple[Any, ...] = field(default=(), repr=False)
    runout_angle: Amount | None = field(default=None, repr=False)
    indicators: tuple[Indicator, ...] = field(repr=False)
    unit_basis: UnitBasis | None = field(repr=False)
    displacement: Amount | None = field(default=None, repr=False)
    maximum: Amount | None = field(default=None, repr=False)
    all_around: bool = field(repr=False)
    all_over: bool = field(repr=False)
    between: tuple[str, ...] | None = field(default=None, repr=False)
    between_geometry: tuple[tuple[Any, ...], ...] = field(default=(), repr=False)
    above: Any = field(default=None, repr=False)
    below: Any = field(default=None, repr=False)
    related: tuple[tuple[str, Any], ...] = field(repr=False)
    feature: Any = field(repr=False)

    def __str__(self) -> str:
        datums = (each.beside(self.unit) for each in self.references)
        frame = " | ".join([CHARACTERISTICS.get(self.kind, "?"), self._zone_cell(), *datums])
        extent = ["(ALL AROUND)"] * self.all_around + ["(ALL OVER)"] * self.all_over
        extent += [f"({' ↔ '.join(self.between)})"] if self.between else []
        return " ".join([frame, *map(str, self.indicators), *extent])

    def _zone_cell(self) -> str:
        form, unit = ZONE_FORMS.get(self.zone or "", ""), self.unit
        if self.value is None:
            cell = ["NON-UNIFORM" if self.non_uniform else f"{form}?"]
        else:
            cell = [form + numeral(self.value, unit, self.digits)]
        if self.unit_basis:
            cell += ["/", self.unit_basis.beside(unit)]
        if displacement := self._shown("displacement"):
            cell += ["Ⓤ", displacement]
        cell += map(modifier_symbol, self.modifiers)
        if projected := self._shown("projected"):
            cell += ["Ⓟ", "-".join(filter(None, [projected, self._shown("projection_offset")]))]
        if maximum := self._shown("maximum"):
            cell += [form + maximum, "MAX"]
        return " ".join(cell)

    def _shown(self, name: str) -> str:
        amount: Amount | None = getattr(self, name)
        return amount.beside(self.unit) if amount else "?" * (name in self.lost)


def read_tolerance(links: Links, instance: Instance) -> Tolerance:
    faults, zones = links.faults, read_zones(links, instance)
    magnitude = (optional_amount_in if zones.get("non_uniform") else amount_in)(links, instance, "magnitude")
    has_datums = is_a(instance, "geometric_tolerance_with_datum_reference") or stored(
        instance, "datum_system"
    )
    references = read_frame(links, instance, "datum_system") if has_datums else ()
    feature = feature_in(links, instance, "toleranced_shape_aspect")
    modifiers, _ = modifiers_of(links, instance)
    for link in links.to(instance, "geometric_tolerance_auxiliary_classification", "described_item"):
        with links.reading(link):
            modifiers.append(item_name(link, stored(link, "attribute_value")))
    stated: dict[str, Any] = zones | {
        name: amount_in(links, instance, attribute)
        for name, (entity, attribute) in _FURTHER_LENGTHS.items()
        if is_a(instance, entity)
    }
    return Tolerance(
        kind=_kind(links, instance),
        value=magnitude.value if magnitude else None,
        unit=magnitude.unit if magnitude else None,
        datums=tuple(each.label for each in references),
        modifiers=in_written_order([each for each in modifiers if each != "all_over"]),
        references=references,
        name=text(instance, "geometric_tolerance.name"),
        description=text(instance, "geometric_tolerance.description"),
        digits=magnitude.digits if magnitude else None,
        **stated,
        lost=tuple(name for name, value in stated.items() if value is None),
        unit_basis=read_unit_basis(links, instance),
        all_around=is_a(feature, "all_around_shape_aspect"),
        all_over=is_a(feature, "product_definition_shape") or "all_over" in modifiers,
        **_between(links, feature),
        **_relationships(links, instance),
        feature=feature,
        instance=instance,
        geometry=geometry_of(links, [feature]),
        definition=definition_of(links, feature),
        complete=links.faults == faults,
    )


def _kind(links: Links, instance: Instance) -> str:
    for kind in CHARACTERISTICS:
        if is_a(instance, f"{kind}_tolerance"):
            return kind
    # Early editions of AP214 have no entity for each characteristic, and use the name.
    name = words(instance, "geometric_tolerance.name").removesuffix(" tolerance").replace(" ", "_")
    if (kind := _SYNONYMS.get(name, name)) in CHARACTERISTICS:
        return kind
    links.report(instance, "neither its entities nor its name give a characteristic such as position")
    return "unknown"


def _between(links: Links, feature: Any) -> dict[str, Any]:
    if not is_a(feature, "between_shape_aspect"):
        return {}
    named = dict(members(links, feature))
    limits = [named.get(f"{end} feature") for end in ("start", "end")]
    if None in limits:
        links.report(feature, "expected relationships named 'start feature' and 'end feature'")
    names = (
        text(each, "shape_aspect.name") or end for each, end in zip(limits, ("start", "end"), strict=True)
    )
    return {"between": tuple(names), "between_geometry": tuple(geometry_of(links, [each]) for each in limits)}


def _relationships(links: Links, instance: Instance) -> dict[str, Any]:
    found: dict[str, Any] = {"related": ()}
    for place, near, far in ("above", _LOWER, _UPPER), ("below", _UPPER, _LOWER):
        for link in links.to(instance, _RELATIONSHIP, near):
            with links.reading(link):
                name, other = words(link, "name"), required(link, far, "geometric_tolerance")
                if name in _COMPOSITE and place not in found:
                    found[place] = other
                else:
                    found["related"] += ((name, other),)
    return found
