"""The colours in one presentation style."""

from collections.abc import Iterator
from typing import NamedTuple, Self

from express_meta.answers.inquiry import Inquiry, fault, number, required, text
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.traversal.navigation import is_a, stored, targets

# The colours that ISO 10303-46 predefines.
_PREDEFINED = {
    "black": (0.0, 0.0, 0.0),
    "red": (1.0, 0.0, 0.0),
    "green": (0.0, 1.0, 0.0),
    "blue": (0.0, 0.0, 1.0),
    "yellow": (1.0, 1.0, 0.0),
    "magenta": (1.0, 0.0, 1.0),
    "cyan": (0.0, 1.0, 1.0),
    "white": (1.0, 1.0, 1.0),
}
# Each style that has one colour: what it colours, and the path to the colour.
_SIMPLE = (
    ("curve_style", "curve", ("curve_colour",)),
    ("point_style", "point", ("marker_colour",)),
    ("text_style", "text", ("character_appearance", "text_colour")),
    ("symbol_style", "symbol", ("style_of_symbol", "colour_of_symbol")),
)


class Rgba(NamedTuple):
    """Red, green, blue and opacity, from 0 to 1, as the file has them: sRGB in practice.

    Attributes:
        red: The share of red.
        green: The share of green.
        blue: The share of blue.
        alpha: The opacity, which is 1 minus the file's transparency.

    Example:
        >>> step.Rgba(1, 0.5, 0).hex, step.Rgba(1, 0.5, 0, alpha=0.25).hex
        ('#ff8000', '#ff800040')
    """

    red: float
    green: float
    blue: float
    alpha: float = 1.0

    @property
    def hex(self) -> str:
        """As CSS writes it: "#ff8000", with two more digits if it is not opaque."""
        return "#" + "".join(f"{round(each * 255):02x}" for each in self[: 3 if self.alpha == 1 else 4])

    @property
    def rgba(self) -> Self:
        """Itself, so that an occurrence's colour reads like a `Colour`."""
        return self


class Paint(NamedTuple):
    kind: str
    rgba: Rgba
    name: str


def paints(inquiry: Inquiry, style: Instance) -> Iterator[Paint]:
    """The colours of a member of a `presentation_style_assignment`. Raises if they cannot be read."""
    if is_a(style, "surface_style_usage"):
        kind = "back" if text(style, "side").lower() == "negative" else "surface"
        yield from _surface(inquiry, required(style, "style", "surface_side_style"), kind)
        return
    if is_a(style, "fill_area_style"):
        yield from (_paint("fill", colour) for colour in _fill_colours(inquiry, style))
        return
    for entity, kind, (*path, last) in _SIMPLE:
        if is_a(style, entity):
            holder = required(style, path[0]) if path else style
            if stored(holder, last) is not None and _is_specified(colour := required(holder, last)):
                yield _paint(kind, colour)
            return
    raise fault(style, "expected a style of a surface, a curve, a point, a fill, text or a symbol")


def _surface(inquiry: Inquiry, side: Instance, kind: str) -> Iterator[Paint]:
    filled, rendered, alpha = [], [], 1.0
    for element in inquiry.members(side, "styles"):
        if is_a(element, "surface_style_fill_area"):
            filled += _fill_colours(inquiry, required(element, "fill_area"))
        elif is_a(element, "surface_style_rendering"):
            if stored(element, "surface_colour") is not None:
                rendered.append(required(element, "surface_colour"))
            has_properties = is_a(element, "surface_style_rendering_with_properties")
            for each in inquiry.members(element, "properties") if has_properties else ():
                if is_a(each, "surface_style_transparent"):
                    alpha = 1 - _fraction(each, "transparency")
        elif not meta(element).name.lower().startswith("surface_style_"):
            raise fault(side, f"expected a surface style among its styles, found {meta(element).name}")
    for colour in (filled or list(filter(_is_specified, rendered)))[:1]:
        yield _paint(kind, colour, alpha)
    # Lines that are drawn on the surface come after its own colour.
    for curve in targets(side, "styles", "style_of_boundary"):
        yield from paints(inquiry, curve) if is_a(curve, "curve_style") else ()


def _fill_colours(inquiry: Inquiry, fill: Instance) -> list[Instance]:
    """Hatching and tiles are fill styles too, and have no colour of their own."""
    styles = inquiry.members(fill, "fill_styles")
    for each in styles:
        if not is_a(each, "fill_area_style_colour") and not is_a(each, "representation_item"):
            raise fault(fill, f"expected a colour, hatching or tiles as its style, found {meta(each).name}")
    colours = (required(each, "fill_colour") for each in styles if is_a(each, "fill_area_style_colour"))
    return list(filter(_is_specified, colours))


def _is_specified(colour: Instance) -> bool:
    """A bare `COLOUR()` leaves the choice to the viewer."""
    return meta(colour).name.lower() != "colour"


def _paint(kind: str, colour: Instance, alpha: float = 1.0) -> Paint:
    name = text(colour, "name")
    if is_a(colour, "colour_rgb"):
        red, green, blue = (_fraction(colour, each) for each in ("red", "green", "blue"))
        return Paint(kind, Rgba(red, green, blue, alpha), name)
    if is_a(colour, "pre_defined_colour") and name.lower() in _PREDEFINED:
        return Paint(kind, Rgba(*_PREDEFINED[name.lower()], alpha), name)
    raise fault(colour, f"expected colour_rgb or one of {', '.join(_PREDEFINED)}, found {name!r}")


def _fraction(instance: Instance, attribute: str) -> float:
    value = number(instance, attribute)
    if not -1e-6 <= value <= 1 + 1e-6:
        raise fault(instance, f"expected its {attribute} to be from 0 to 1, found {value:g}")
    return min(1.0, max(0.0, value))
