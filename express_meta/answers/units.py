"""Units of measure, known by their factor to SI, and the ways in which STEP and IFC build them."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from express_meta.answers.results import Result

Dimensions = tuple[tuple[str, float], ...]


def _dimensions(spelling: str) -> Dimensions:
    pairs = (each.partition("^") for each in spelling.split())
    return tuple(sorted((base, float(power or 1)) for base, _, power in pairs))


_PREFIXES = {
    "exa": ("E", 18), "peta": ("P", 15), "tera": ("T", 12), "giga": ("G", 9), "mega": ("M", 6),
    "kilo": ("k", 3), "hecto": ("h", 2), "deca": ("da", 1), "": ("", 0), "deci": ("d", -1),
    "centi": ("c", -2), "milli": ("m", -3), "micro": ("µ", -6), "nano": ("n", -9), "pico": ("p", -12),
    "femto": ("f", -15), "atto": ("a", -18),
}  # fmt: skip
# Each name's symbol and dimensions. Angles count as dimensions, which tells a radian from a ratio.
_SI = {
    "metre": ("m", "m"), "gram": ("g", "kg"), "second": ("s", "s"), "ampere": ("A", "A"),
    "kelvin": ("K", "K"), "mole": ("mol", "mol"), "candela": ("cd", "cd"), "radian": ("rad", "rad"),
    "steradian": ("sr", "sr"), "hertz": ("Hz", "s^-1"), "newton": ("N", "kg m s^-2"),
    "pascal": ("Pa", "kg m^-1 s^-2"), "joule": ("J", "kg m^2 s^-2"), "watt": ("W", "kg m^2 s^-3"),
    "coulomb": ("C", "A s"), "volt": ("V", "kg m^2 s^-3 A^-1"), "farad": ("F", "kg^-1 m^-2 s^4 A^2"),
    "ohm": ("Ω", "kg m^2 s^-3 A^-2"), "siemens": ("S", "kg^-1 m^-2 s^3 A^2"),
    "weber": ("Wb", "kg m^2 s^-2 A^-1"), "tesla": ("T", "kg s^-2 A^-1"), "henry": ("H", "kg m^2 s^-2 A^-2"),
    "degree_celsius": ("°C", "K"), "lumen": ("lm", "cd sr"), "lux": ("lx", "cd sr m^-2"),
    "becquerel": ("Bq", "s^-1"), "gray": ("Gy", "m^2 s^-2"), "sievert": ("Sv", "m^2 s^-2"),
}  # fmt: skip
_POWERS_OF_METRE = {"square_metre": 2, "cubic_metre": 3}
_KINDS = {
    _dimensions(spelling): kind
    for kind, spelling in {
        "ratio": "", "length": "m", "area": "m^2", "volume": "m^3", "angle": "rad", "solid angle": "sr",
        "mass": "kg", "density": "kg m^-3", "time": "s", "temperature": "K", "force": "kg m s^-2",
        "pressure": "kg m^-1 s^-2",
    }.items()
}  # fmt: skip
# The name, symbol and scale of the units that files define by a factor.
_CUSTOMARY = {
    "length": (
        ("micrometre", "µm", 1e-6), ("millimetre", "mm", 1e-3), ("centimetre", "cm", 1e-2),
        ("metre", "m", 1.0), ("kilometre", "km", 1e3), ("mil", "mil", 2.54e-5), ("inch", "in", 0.0254),
        ("foot", "ft", 0.3048), ("yard", "yd", 0.9144), ("mile", "mi", 1609.344),
    ),
    "angle": (("radian", "rad", 1.0), ("degree", "°", math.pi / 180)),
    "mass": (("gram", "g", 1e-3), ("kilogram", "kg", 1.0), ("pound", "lb", 0.45359237)),
}  # fmt: skip
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True, eq=False)
class Unit(Result):
    """A unit of measure. A value in it is `value * scale + offset` in SI.

    Attributes:
        name: Such as "millimetre" or "kilogram/metre^3". A common unit is named by its factor, whatever the
            file calls it.
        scale: Its size in metres, kilograms, seconds, radians and so on.
        symbol: Such as "mm", "in", "°" or "kg/m³". Where none is known, the name.
        dimensions: Each SI base unit with its exponent, such as `(("kg", 1), ("m", -3))`.
        offset: Where its zero lies in SI, which matters for temperatures.
    """

    name: str
    scale: float
    symbol: str
    dimensions: Dimensions
    offset: float = 0.0

    @property
    def kind(self) -> str | None:
        """What it measures, such as "length", "angle", "area" or "density"; None for the less common."""
        return _KINDS.get(self.dimensions)

    def to_si(self, value: float) -> float:
        """Return `value`, which is in this unit, in SI units.

        Example:
            >>> step.Unit("inch", 0.0254, "in", (("m", 1),)).to_si(2)
            0.0508
        """
        return value * self.scale + self.offset

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True, eq=False)
class Measure(Result):
    """A number as the file states it, and its unit.

    Attributes:
        value: The number, in `unit`.
        unit: Its own unit, which need not be that of the geometry.

    Example:
        >>> length = step.Measure(2, step.Unit("inch", 0.0254, "in", (("m", 1),)))
        >>> str(length), length.si
        ('2 in', 0.0508)
    """

    value: float
    unit: Unit

    @property
    def si(self) -> float:
        """The value in SI units."""
        return self.unit.to_si(self.value)

    def __str__(self) -> str:
        return f"{self.value:.10g}{'' if self.unit.symbol == '°' else ' '}{self.unit.symbol}".rstrip()


RATIO = Unit("ratio", 1.0, "", ())


def si_unit(prefix: str | None, name: str) -> Unit:
    """An SI unit by the names that EXPRESS gives it, in any case.

    Raises:
        ValueError: There is no such prefix or name.
    """
    prefix, name = (prefix or "").lower(), name.lower()
    if name in _POWERS_OF_METRE:
        return derived_unit([(si_unit(prefix, "metre"), _POWERS_OF_METRE[name])])
    if prefix not in _PREFIXES or name not in _SI:
        raise ValueError(f"expected the prefix and name of an SI unit, found {prefix!r} and {name!r}")
    (letter, power), (symbol, dimensions) = _PREFIXES[prefix], _SI[name]
    scale = float(f"1e{power - 3 if name == 'gram' else power}")
    offset = 273.15 if name == "degree_celsius" else 0.0
    return Unit(prefix + name.replace("_", " "), scale, letter + symbol, _dimensions(dimensions), offset)


def converted_unit(name: str, factor: float, base: Unit) -> Unit:
    """A unit that is `factor` times `base`. `name` is used unless the size is that of a common unit.

    Raises:
        ValueError: The size is not a positive number.
    """
    scale = _checked(factor * base.scale)
    # A degree or a pound is written with as few as four digits, but two kinds of foot differ in the seventh.
    tolerance = 1e-6 if base.kind == "length" else 5e-4
    for known, symbol, size in _CUSTOMARY.get(base.kind or "", ()):
        if math.isclose(scale, size, rel_tol=tolerance):
            return Unit(known, scale, symbol, base.dimensions)
    name = name or f"{factor:g} {base.name}"
    return Unit(name, scale, name, base.dimensions)


def derived_unit(elements: Iterable[tuple[Unit, float]]) -> Unit:
    """A product of powers of units.

    Raises:
        ValueError: The size is too large or too small for a float.
    """
    powers = sorted(elements, key=lambda each: (each[1] < 0, each[0].name))
    exponents: dict[str, float] = defaultdict(float)
    for unit, power in powers:
        for base, exponent in unit.dimensions:
            exponents[base] += exponent * power
    try:
        scale = _checked(math.prod(unit.scale**power for unit, power in powers))
    except OverflowError:
        raise ValueError("its exponents are too large") from None
    name = _product([(unit.name, power) for unit, power in powers], raised=False)
    symbol = _product([(unit.symbol, power) for unit, power in powers], raised=True)
    return Unit(name, scale, symbol, tuple(sorted(each for each in exponents.items() if each[1])))


def _checked(scale: float) -> float:
    if not 0 < scale < math.inf:
        raise ValueError(f"expected a positive factor, found {scale:g}")
    return float(f"{scale:.15g}")  # So that 25.4 mm and 2.54 cm are the same float.


def _product(powers: list[tuple[str, float]], *, raised: bool) -> str:
    def term(word: str, power: float) -> str:
        if power == 1:
            return word
        digits = f"{power:g}"
        return word + (digits.translate(_SUPERSCRIPTS) if raised and digits.isdigit() else f"^{digits}")

    above = "·".join(term(word, power) for word, power in powers if power > 0) or "1"
    return "/".join([above, *(term(word, -power) for word, power in powers if power < 0)])
