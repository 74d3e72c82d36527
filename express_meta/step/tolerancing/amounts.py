"""A number of a dimension or a tolerance: its unit, its qualifiers, and how a drawing writes it."""

import math
import re
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Context, Decimal

from express_meta.answers.inquiry import fault, number, required, text
from express_meta.answers.units import Measure, Unit
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.step.measures import measure
from express_meta.step.tolerancing.links import Links, words
from express_meta.traversal.navigation import is_a, stored

_FORMAT = re.compile(r"NR[25]S?\s*(?:\.\.)?\s*-?\d*\.(\d{1,2})", re.IGNORECASE)  # ISO 6093, §5.4
_EXACT = Context(prec=500, rounding=ROUND_HALF_EVEN)  # Room for any float, with 99 decimals.


@dataclass(frozen=True, eq=False)
class Amount(Measure):
    """A measure with the way to show it. `str` gives the number as a drawing has it, without its unit.

    Attributes:
        digits: How many decimal places to show, or None if the file does not say.
        qualifiers: Words such as "maximum" or "average".
    """

    digits: int | None = None
    qualifiers: tuple[str, ...] = ()

    def __str__(self) -> str:
        return numeral(self.value, self.unit, self.digits)

    def beside(self, unit: Unit | None) -> str:
        """Return the number as text, followed by its unit if that is not the one that a reader would assume.

        Args:
            unit: The unit of the dimension or the tolerance that it stands in, or None.

        Example:
            >>> inch = step.Unit("inch", 0.0254, "in", (("m", 1),))
            >>> millimetre = step.Unit("millimetre", 0.001, "mm", (("m", 1),))
            >>> amount = step.Amount(0.25, inch, digits=3)
            >>> amount.beside(inch), amount.beside(millimetre)
            ('.250', '.250 in')
        """
        is_implied = unit is None or self.unit.kind == "angle" or math.isclose(self.unit.scale, unit.scale)
        return str(self) if is_implied else f"{self} {self.unit.symbol}"


def numeral(value: float, unit: Unit | None, digits: int | None) -> str:
    """Write a number as ASME Y14.5 does: angles in degrees, and inches without a leading zero."""
    is_angle = unit is not None and unit.kind == "angle"
    if unit is not None and is_angle and unit.name != "degree":
        value, digits = math.degrees(unit.to_si(value)), None
    exact = Decimal(f"{value:.9g}") if abs(value) > 1e-12 else Decimal(0)  # Drops noise: 0.0500000000002.
    shown = exact if digits is None else exact.quantize(Decimal(1).scaleb(-digits), context=_EXACT)
    if digits is None or not shown:
        # Rounding must not turn a small tolerance into none at all.
        shown = Decimal(f"{value:.6g}") if exact and is_angle else exact or shown
    written = f"{shown:f}"
    if unit is not None and unit.name == "inch":
        written = re.sub(r"^(-?)0\.", r"\1.", written)
    return written + "°" * is_angle


def amount_in(links: Links, holder: Instance, attribute: str) -> Amount | None:
    """The measure in an attribute. If it is missing or damaged, that is reported."""
    with links.reading(holder):
        return amount(links, required(holder, attribute, "measure_with_unit"))
    return None


def optional_amount_in(links: Links, holder: Instance, attribute: str) -> Amount | None:
    return None if stored(holder, attribute) is None else amount_in(links, holder, attribute)


def amount(links: Links, instance: Instance) -> Amount:
    """Interpret a measure. Its qualifiers are its own, or those of a `measure_qualification`."""
    plain = measure(instance)
    holders = [instance] * is_a(instance, "qualified_representation_item")
    holders += links.to(instance, "measure_qualification", "qualified_measure")
    digits, qualifiers = None, []
    for qualifier in (each for holder in holders for each in links.members(holder, "qualifiers")):
        with links.reading(qualifier):
            if is_a(qualifier, "value_format_type_qualifier"):
                digits = _decimal_places(qualifier)
            elif is_a(qualifier, "type_qualifier"):
                qualifiers.append(words(qualifier, "name"))
            elif is_a(qualifier, "precision_qualifier"):
                qualifiers.append(f"precision {number(qualifier, 'precision_value'):g}")
            else:
                raise fault(qualifier, f"this kind of qualifier is not read; it is on #{meta(instance).id}")
    return Amount(plain.value, plain.unit, digits, tuple(filter(None, qualifiers)))


def _decimal_places(qualifier: Instance) -> int:
    stated = text(qualifier, "format_type").strip()
    if match := _FORMAT.fullmatch(stated):
        return int(match[1])
    if stated.upper().startswith("NR1"):
        return 0
    raise fault(qualifier, f"expected a format such as 'NR2 1.3', found {stated!r}")
