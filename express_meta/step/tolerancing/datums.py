"""Datums and datum targets (§6.5, §6.6)."""

from dataclasses import dataclass, field
from typing import Any

from express_meta.answers.inquiry import fault, numbers, required, text
from express_meta.answers.units import Unit
from express_meta.binding.instance import Instance
from express_meta.step.measures import length_unit
from express_meta.step.tolerancing.amounts import Amount, amount
from express_meta.step.tolerancing.features import (
    RELATED,
    RELATING,
    RELATIONSHIP,
    definition_of,
    feature_in,
    geometry_of,
    own_geometry,
)
from express_meta.step.tolerancing.items import Item
from express_meta.step.tolerancing.links import Links, words
from express_meta.traversal.navigation import is_a

_OF_DATUMS = ("datum", "datum_feature", "datum_target")
_SIZES = {"target diameter": "diameter", "target length": "length", "target width": "width"}
_NEEDED = {
    "circle": ["diameter"],
    "circular curve": ["diameter"],
    "line": ["length"],
    "rectangle": ["length", "width"],
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Datum(Item):
    """A datum. Its `geometry` is that of its datum features, or else of its targets or its members.

    Attributes:
        label: Its letter.
        targets: The labels of its targets, such as `("A1", "A2")`.
        members: The labels of the datums that make it up, if it is a `common_datum`.
        features: The instances of its datum features.
    """

    label: str
    targets: tuple[str, ...]
    members: tuple[str, ...]
    features: tuple[Any, ...] = field(repr=False)

    def __str__(self) -> str:
        return self.label


@dataclass(frozen=True, eq=False, kw_only=True)
class DatumTarget(Item):
    """A point, a line or an area that establishes a datum.

    Attributes:
        label: Such as "A1".
        datum: The letter of its datum.
        shape: "point", "line", "rectangle", "circle", "circular curve", "area" or "curve".
        diameter: That of a circle or a circular curve, or None.
        length: That of a line or a rectangle, or None.
        width: That of a rectangle, or None.
        location: The coordinates of a placed target, in `location_unit`, or None.
        location_unit: The unit of the geometry that it is placed in, or None.
        placement: The instance that holds its location and axes, or None.
        movable: The direction in which a movable target moves, or None.
    """

    label: str
    datum: str
    shape: str
    diameter: Amount | None = None
    length: Amount | None = None
    width: Amount | None = None
    location: tuple[float, ...] | None = field(default=None, repr=False)
    location_unit: Unit | None = field(default=None, repr=False)
    placement: Any = field(default=None, repr=False)
    movable: tuple[float, ...] | None = field(default=None, repr=False)

    @property
    def unit(self) -> Unit | None:
        """The unit of its size, if it has one."""
        return next((each.unit for each in (self.diameter, self.length, self.width) if each), None)

    def __str__(self) -> str:
        lengths = " X ".join(each.beside(self.unit) for each in (self.length, self.width) if each)
        size = f"⌀{self.diameter}" if self.diameter else lengths
        about = ", ".join(filter(None, [f"{self.shape} {size}".strip(), "movable" if self.movable else ""]))
        return f"{self.label} ({about})"


def read_datum(links: Links, instance: Instance) -> Datum:
    faults, label = links.faults, label_of(links, instance)
    neighbours = _neighbours(links, instance)
    targets = [each for each in neighbours if is_a(each, "datum_target")]
    others = [each for each in neighbours if not is_a(each, "datum_target") and not is_a(each, "datum")]
    features = [each for each in others if is_a(each, "datum_feature")] or others
    parts = components(links, instance)
    inherited = [each for part in parts for each in _neighbours(links, part) if is_a(each, "datum_feature")]
    geometry = (
        geometry_of(links, features)
        or own_geometry(links, instance)
        or [item for each in targets for item in _target_geometry(links, each)]
        or geometry_of(links, inherited)
    )
    return Datum(
        label=label,
        targets=tuple(_target_label(each, label) for each in targets),
        members=tuple(label_of(links, each) for each in parts),
        features=tuple(features),
        instance=instance,
        geometry=tuple(dict.fromkeys(geometry)),
        definition=definition_of(links, instance),
        complete=links.faults == faults,
    )


def read_target(links: Links, instance: Instance) -> DatumTarget:
    faults, neighbours = links.faults, _neighbours(links, instance)
    letters = [label_of(links, each) for each in neighbours if is_a(each, "datum")]
    if not letters:
        links.report(instance, "expected a shape_aspect_relationship that ties it to a datum, found none")
        letters = ["?"]
    shape = words(instance, "shape_aspect.description") or "area"
    stated = _parameters(links, instance)
    if is_a(instance, "placed_datum_target_feature"):
        for name in ["placement", *_NEEDED.get(shape, [])]:
            if name not in stated:
                links.report(instance, f"expected the {name} of this {shape}, found none")
    return DatumTarget(
        label=_target_label(instance, letters[0]),
        datum=letters[0],
        shape=shape,
        **stated,
        instance=instance,
        geometry=_target_geometry(links, instance),
        definition=definition_of(links, instance),
        complete=links.faults == faults,
    )


def label_of(links: Links, datum: Instance) -> str:
    label = text(datum, "identification").strip()
    label = label or "-".join(text(each, "identification") or "?" for each in components(links, datum))
    if not label:
        links.report(datum, "expected a letter as its identification, found nothing")
    return label or "?"


def components(links: Links, datum: Instance) -> list[Instance]:
    """The datums of a `common_datum`, which is how AP214 and AP203 write A-B."""
    relationships = links.to(datum, RELATIONSHIP, RELATING) if is_a(datum, "common_datum") else []
    return [each for link in relationships if is_a(each := feature_in(links, link, RELATED), "datum")]


def _neighbours(links: Links, aspect: Instance) -> list[Instance]:
    """The aspects that are related to one in either direction, as exporters differ on that."""
    found = [
        feature_in(links, link, far)
        for near, far in ((RELATED, RELATING), (RELATING, RELATED))
        for link in links.to(aspect, RELATIONSHIP, near)
        if not is_a(link, "dimensional_location")
    ]
    return [each for each in dict.fromkeys(found) if each is not None]


def _target_geometry(links: Links, target: Instance) -> tuple[Instance, ...]:
    """Its own area, and the faces that it lies on."""
    features = [
        each for each in _neighbours(links, target) if not any(is_a(each, kind) for kind in _OF_DATUMS)
    ]
    return tuple(dict.fromkeys([*own_geometry(links, target), *geometry_of(links, features)]))


def _target_label(target: Instance, letter: str) -> str:
    identifier = text(target, "target_id").strip()
    return identifier if identifier[:1].isalpha() else letter + identifier


def _parameters(links: Links, target: Instance) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for _, holder in links.representations(target):
        if is_a(holder, "shape_representation_with_parameters"):
            for item in links.members(holder, "items"):
                with links.reading(item):
                    name = words(item, "representation_item.name")
                    if is_a(item, "placement"):
                        found["placement"] = item
                        found["location"] = numbers(required(item, "location"), "coordinates")
                        found["location_unit"] = length_unit(holder)
                    elif is_a(item, "direction"):
                        found["movable"] = numbers(item, "direction_ratios")
                    elif name in _SIZES:
                        found[_SIZES[name]] = amount(links, item)
                    else:
                        raise fault(item, f"expected a target's placement, size or direction, found {name!r}")
    return found
