"""The one colour and the visibility of each part, and of the occurrences that differ from their part."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from express_meta.answers.inquiry import Inquiry
from express_meta.binding.instance import Instance
from express_meta.step.colouring import Styling, replaced_styles, stylings
from express_meta.step.shapes import Shapes
from express_meta.step.styles import Rgba
from express_meta.step.visibility import invisible_items
from express_meta.traversal.navigation import is_a, targets


class Restyled(NamedTuple):
    """A style for the occurrences that have all of `usages`; with a `definition`, only for those of it."""

    usages: tuple[Instance, ...]
    definition: Instance | None
    colour: Rgba | None
    visible: bool


class Appearance:
    """Styles of single faces and edges play no part here."""

    def __init__(self, inquiry: Inquiry, shapes: Shapes) -> None:
        self._shapes, self._invisible = shapes, invisible_items(inquiry)
        self._stylings = list(stylings(inquiry, shapes))
        replaced = replaced_styles(self._stylings)
        self._colours: dict[Instance, Rgba] = {}
        self._shown: dict[Instance, list[bool]] = defaultdict(list)
        for each in self._stylings:
            if not each.usages:
                self._shown[each.item].append(each.instance not in self._invisible)
                if (colour := _surface(each)) and (each.instance, each.item, "surface") not in replaced:
                    self._colours[each.item] = colour

    def of(self, definition: Instance) -> tuple[Rgba | None, bool]:
        """The colour that the definition's visible bodies share, if they do, and whether any is visible."""
        bodies = self._shapes.bodies(definition)
        shown = [(body, shape) for body, shape in bodies if self._is_shown(body) and self._is_shown(shape)]
        whole = next(filter(None, map(self._colours.get, self._shapes.of(definition))), None)
        found = {
            self._colours.get(shell) or self._colours.get(body) or self._colours.get(shape) or whole
            for body, shape in shown or bodies
            for shell in _shells(body) or [body]
        } or {whole}
        return found.pop() if len(found) == 1 else None, bool(shown) or not bodies

    def restyled(self, mapped_items: set[Instance]) -> Iterator[Restyled]:
        """`mapped_items` are those that place components: a style on one is a style of that occurrence."""
        bodies: dict[Instance | None, set[Instance]] = {None: set()}
        for each in self._stylings:
            colour, visible = _surface(each), each.instance not in self._invisible
            if each.item in mapped_items:
                yield Restyled((*each.usages, each.item), None, colour, visible)
            elif each.usages and (is_a(each.item, "representation") or is_a(each.item, "placement")):
                yield Restyled(each.usages, None, colour, visible)
            elif each.usages:
                owner = self._shapes.definition_of(each.item)
                if owner is not None and owner not in bodies:
                    own = [body for body, _ in self._shapes.bodies(owner)]
                    bodies[owner] = {*own, *(shell for body in own for shell in _shells(body))}
                if each.item in bodies[owner]:
                    yield Restyled(each.usages, owner, colour, visible)
        yield from (Restyled((each,), None, None, False) for each in mapped_items & self._invisible)

    def _is_shown(self, item: Instance) -> bool:
        return item not in self._invisible and any(self._shown.get(item, [True]))


def _surface(styling: Styling) -> Rgba | None:
    return next((paint.rgba for paint in styling.paints if paint.kind == "surface"), None)


def _shells(body: Instance) -> list[Instance]:
    return targets(body, "outer") or targets(body, "sbsm_boundary")
