"""Dimensions of size and of location, with their deviations, limits and fits (§5)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from express_meta.answers.inquiry import fault, required, text
from express_meta.answers.units import Unit
from express_meta.binding.instance import Instance
from express_meta.step.tolerancing.amounts import Amount, amount, numeral
from express_meta.step.tolerancing.features import definition_of, ends, feature_in, geometry_of
from express_meta.step.tolerancing.items import Item
from express_meta.step.tolerancing.links import Links, item_name, words
from express_meta.step.tolerancing.patterns import count_features
from express_meta.step.tolerancing.symbols import DIMENSION_MODIFIERS
from express_meta.traversal.navigation import is_a, stored

_NOMINAL, _LOWER, _UPPER = "nominal value", "lower limit", "upper limit"
_BASIC, _REFERENCE = {"theoretical", "basic"}, {"auxiliary", "reference"}
_PREFIXES = {"spherical diameter": "S⌀", "spherical radius": "SR", "curve length": "⌒"}


@dataclass(frozen=True, eq=False, kw_only=True)
class Dimension(Item):
    """A size or a location. Every number is in `unit`.

    Attributes:
        kind: The file's name for it, such as "diameter", "radius", "thickness", "linear distance" or "angle".
        value: The nominal value, or None if the file has none.
        unit: Its own unit, which need not be that of the geometry. None if it has no number at all.
        lower: The signed lower deviation, or None.
        upper: The signed upper deviation, or None.
        limits: The lower and the upper limit, if the file states limits. One of them may be None.
        fit: An ISO 286 tolerance class such as "H7" or "g6", or None.
        modifiers: Such as "statistical", "controlled radius", "envelope requirement" or "maximum".
        basic: Whether it is theoretically exact.
        reference: Whether it is for information only.
        count: How many features it stands for, as in "4X". It is worked out from the faces.
        digits: The decimal places of the value and the limits, or None.
        deviation_digits: Those of the deviations, or None.
        notes: Any other text that the file attaches to the value.
        directed: Whether it is measured from the first of `sides`, its origin, to the second.
        angle: For an angle, which one is meant: "small", "large" or "equal".
        sides: `geometry` by feature: one group for a size, and two for a location.
        path: The geometry along which it is measured, if any.
        orientation: The placement whose x axis gives the direction of measurement, or None.
    """

    kind: str
    value: float | None
    unit: Unit | None
    lower: float | None
    upper: float | None
    limits: tuple[float | None, float | None] | None
    fit: str | None
    modifiers: tuple[str, ...]
    basic: bool = field(repr=False)
    reference: bool = field(repr=False)
    count: int = field(repr=False)
    digits: int | None = field(repr=False)
    deviation_digits: int | None = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    directed: bool = field(repr=False)
    angle: str | None = field(repr=False)
    sides: tuple[tuple[Any, ...], ...] = field(repr=False)
    path: tuple[Any, ...] = field(repr=False)
    orientation: Any = field(repr=False)

    @property
    def bounds(self) -> tuple[float | None, float | None] | None:
        """The least and the greatest value allowed, from the limits or else from the deviations."""
        if self.limits or self.value is None or self.lower is None or self.upper is None:
            return self.limits
        return self.value + self.lower, self.value + self.upper

    def __str__(self) -> str:
        marks = [DIMENSION_MODIFIERS[each] for each in self.modifiers if each in DIMENSION_MODIFIERS]
        shown = " ".join(filter(None, [self._size(), self._deviations(), *marks]))
        shown = f"[{shown}]" if self.basic else f"({shown})" if self.reference else shown
        return f"{self.count}X {shown}" if self.count > 1 else shown

    def _size(self) -> str:
        least, most = self.limits or (None, None)
        low, high, nominal = (
            each is not None and numeral(each, self.unit, self.digits) for each in (least, most, self.value)
        )
        span = f"{low}-{high}" if low and high else f"{low} MIN" if low else high and f"{high} MAX"
        if nominal and self.fit:
            return f"{self._prefix()}{nominal} {self.fit}" + (f" ({span})" if span else "")
        if span or nominal:
            return " ".join(filter(None, [f"{self._prefix()}{span or nominal}", self.fit]))
        return " ".join(filter(None, [self._prefix(), "no value" if self.complete else "?", self.fit]))

    def _prefix(self) -> str:
        if "square" in self.modifiers:
            return "□"
        if "controlled radius" in self.modifiers:
            return "CR"
        by_ending = "⌀" if self.kind.endswith("diameter") else "R" if self.kind.endswith("radius") else ""
        return _PREFIXES.get(self.kind, by_ending)

    def _deviations(self) -> str:
        if self.lower is None or self.upper is None:
            known = [each for each in (self.upper, self.lower) if each is not None]
            shown = "".join(
                "+" * (each > 0) + numeral(each, self.unit, self.deviation_digits) for each in known
            )
            if not shown:
                return "±?" * ("upper" in self.lost)
            return f"?/{shown}" if self.upper is None else f"{shown}/?"
        is_inch, digits = self.unit is not None and self.unit.name == "inch", self.deviation_digits
        if digits is None:  # ASME Y14.5 gives both the same places, and in inches no fewer than the value.
            plain = (numeral(each, self.unit, None).rstrip("°") for each in (self.lower, self.upper))
            digits = max(*(len(each.partition(".")[2]) for each in plain), (self.digits or 0) * is_inch)
        lower, upper = (numeral(abs(each), self.unit, digits) for each in (self.lower, self.upper))
        if lower == upper and self.lower < 0 < self.upper:
            return f"±{upper}"

        def signed(value: float, written: str, sign_of_zero: str) -> str:
            if written.strip("0.°"):
                return f"{'-' if value < 0 else '+'}{written}"
            return sign_of_zero + written if is_inch else numeral(0, self.unit, None)

        return f"{signed(self.upper, upper, '+')}/{signed(self.lower, lower, '-')}"


def read_dimension(links: Links, instance: Instance) -> Dimension:
    faults, is_size = links.faults, is_a(instance, "dimensional_size")
    kind = words(instance, "dimensional_size.name" if is_size else "shape_aspect_relationship.name")
    angle = None
    if is_a(instance, "angular_size") or is_a(instance, "angular_location"):
        kind = "angle"
        with links.reading(instance):
            angle = item_name(instance, stored(instance, "angle_selection"))
    kind = kind or ("size" if is_size else "linear distance")
    stated = _Statement(links, instance)
    features = ends(links, instance)
    sides = tuple(geometry_of(links, [each]) for each in features)
    has_path = is_a(instance, "dimensional_size_with_path") or is_a(
        instance, "dimensional_location_with_path"
    )
    least, most = stated.number(_LOWER), stated.number(_UPPER)
    return Dimension(
        kind=kind,
        value=stated.number(_NOMINAL),
        unit=stated.unit,
        lower=stated.number("lower_bound"),
        upper=stated.number("upper_bound"),
        limits=None if least is None and most is None else (least, most),
        fit=stated.fit,
        modifiers=tuple(each for each in dict.fromkeys(stated.modifiers) if each not in _BASIC | _REFERENCE),
        basic=not _BASIC.isdisjoint(stated.modifiers),
        reference=not _REFERENCE.isdisjoint(stated.modifiers),
        count=count_features(links, features[0], kind) if is_size and features[0] is not None else 1,
        digits=stated.digits(_NOMINAL, _LOWER, _UPPER),
        deviation_digits=stated.digits("lower_bound", "upper_bound"),
        notes=tuple(stated.notes),
        directed=is_a(instance, "directed_dimensional_location"),
        angle=angle,
        sides=sides,
        path=geometry_of(links, [feature_in(links, instance, "path")]) if has_path else (),
        orientation=stated.orientation,
        instance=instance,
        geometry=tuple(dict.fromkeys(item for side in sides for item in side)),
        definition=definition_of(links, instance),
        complete=links.faults == faults,
        lost=stated.lost(),
    )


class _Statement:
    """Gathers the numbers and words that a dimension's representations and tolerances state."""

    def __init__(self, links: Links, dimension: Instance) -> None:
        self._links = links
        self._amounts: dict[str, Amount] = {}
        self.modifiers: list[str] = []
        self.notes: list[str] = []
        self.fit: str | None = None
        self.orientation: Instance | None = None
        for link in links.to(dimension, "dimensional_characteristic_representation", "dimension"):
            with links.reading(link):
                self._take_representation(required(link, "representation", "representation"))
        self._tolerances = links.to(dimension, "plus_minus_tolerance", "toleranced_dimension")
        for link in self._tolerances:
            with links.reading(link):
                self._take_tolerance(required(link, "range", "tolerance_value", "limits_and_fits"))
        for low, high in (_LOWER, _UPPER), ("lower_bound", "upper_bound"):
            least, most = self.number(low), self.number(high)
            if least is not None and most is not None and least > most:
                links.assume(
                    dimension, f"its {low}, {least:g}, is above its {high}; both are given as written"
                )

    @property
    def unit(self) -> Unit | None:
        main = self._amounts.get(_NOMINAL) or next(iter(self._amounts.values()), None)
        return None if main is None else main.unit

    def number(self, role: str) -> float | None:
        found, unit = self._amounts.get(role), self.unit
        if found is None or unit is None:
            return None
        return found.value if found.unit.scale == unit.scale else found.si / unit.scale

    def lost(self) -> tuple[str, ...]:
        """The deviations that are missing although it has a tolerance, and that is no fit."""
        sides = ("lower", "upper") if self._tolerances and not self.fit else ()
        return tuple(each for each in sides if f"{each}_bound" not in self._amounts)

    def digits(self, *roles: str) -> int | None:
        """Decimal places that were stated for another unit mean nothing in this one."""
        found = (self._amounts[each] for each in roles if each in self._amounts)
        return max(
            (each.digits for each in found if each.digits is not None and each.unit == self.unit),
            default=None,
        )

    def _take_representation(self, representation: Instance) -> None:
        if (principle := words(representation, "name")) in ("envelope requirement", "independency"):
            self.modifiers.append(principle)
        for item in self._flattened(representation):
            with self._links.reading(item):
                if is_a(item, "measure_with_unit"):
                    name = words(item, "representation_item.name")
                    self._take_amount(name if name in (_LOWER, _UPPER) else _NOMINAL, item)
                elif is_a(item, "descriptive_representation_item"):
                    self._take_text(item)
                elif is_a(item, "placement"):
                    self.orientation = item
                else:
                    raise fault(item, "expected a measure, a note or a placement in a dimension")

    def _flattened(self, representation: Instance) -> Iterator[Instance]:
        """Modifiers come in a compound item, and in AP214 so may the two limits."""
        items = self._links.members(representation, "items")
        seen = set(items)
        for item in items:
            if is_a(item, "compound_representation_item"):
                inner = [each for each in self._links.one_or_many(item, "item_element") if each not in seen]
                seen.update(inner)
                items += inner
            else:
                yield item

    def _take_text(self, item: Instance) -> None:
        word = words(item, "description")
        if word in {*DIMENSION_MODIFIERS, *_BASIC, *_REFERENCE, "square", "controlled radius"}:
            self.modifiers.append(word)
        elif word:
            self.notes.append(text(item, "description"))

    def _take_amount(self, role: str, instance: Instance) -> None:
        found, unit = amount(self._links, instance), self.unit
        if unit is not None and found.unit.dimensions != unit.dimensions:
            raise fault(instance, f"expected a unit that converts to {unit}, found {found.unit}")
        if self._amounts.setdefault(role, found) != found:
            raise fault(
                instance, f"the dimension already has {self._amounts[role]} as its {role}; this is {found}"
            )
        self.modifiers += found.qualifiers

    def _take_tolerance(self, tolerance: Instance) -> None:
        self._links.followed.add(tolerance)
        if is_a(tolerance, "tolerance_value"):
            for bound in "lower_bound", "upper_bound":
                with self._links.reading(tolerance):
                    self._take_amount(bound, required(tolerance, bound, "measure_with_unit"))
        else:
            self.fit = _tolerance_class(tolerance)


def _tolerance_class(fit: Instance) -> str:
    """The grade is written apart, as '7' or 'IT7', or within the form variance, as in 'H7'."""
    deviation, grade = (
        text(fit, "form_variance").strip(),
        text(fit, "grade").strip().upper().removeprefix("IT"),
    )
    if not deviation:
        raise fault(fit, "expected a fundamental deviation such as 'H' as its form_variance, found nothing")
    if re.fullmatch(r"[A-Za-z]{1,2}\d*", deviation):  # ISO 286 has capitals for holes only.
        zone = words(fit, "zone_variance")
        deviation = (
            deviation.lower() if zone == "shaft" else deviation.upper() if zone == "hole" else deviation
        )
    return deviation if deviation[-1].isdigit() else deviation + grade.strip()
