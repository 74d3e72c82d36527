"""The colour and the visibility of each part's bodies, and of the occurrences that differ from their part."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from express_meta.answers.inquiry import Inquiry
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.step.colouring import Styling, stylings
from express_meta.step.shapes import Shapes
from express_meta.step.styles import Rgba
from express_meta.step.visibility import invisible_items
from express_meta.traversal.navigation import is_a, targets


class Look(NamedTuple):
    """How some bodies appear. `ids` has those of a body and its shell, if an occurrence restyles them."""

    colour: Rgba | None
    visible: bool
    ids: tuple[int | None, ...] = ()


class Restyled(NamedTuple):
    """A style for the occurrences that have all of `usages`.

    With a `body`, it is only for the body or shell of that id, which `definition` has.
    """

    usages: tuple[Instance, ...]
    colour: Rgba | None
    visible: bool
    definition: Instance | None = None
    body: int | None = None


class Appearance:
    """Styles of single faces and edges play no part here."""

    def __init__(self, inquiry: Inquiry, shapes: Shapes) -> None:
        self._inquiry, self._shapes, self._invisible = inquiry, shapes, invisible_items(inquiry)
        self._stylings = list(stylings(inquiry, shapes))
        self._replaced = {
            (earlier, each.item, each.usages)
            for each in self._stylings
            for earlier in targets(each.instance, "over_ridden_style")
            if _surface(each)
        }
        self._restyled = {each.item for each in self._stylings if each.usages}
        self._styles: dict[Instance, list[Styling]] = defaultdict(list)
        for each in self._stylings:
            if not each.usages:
                self._styles[each.item].append(each)

    def looks(self, definition: Instance) -> tuple[Look, ...]:
        """Those of a definition's bodies, once each. If it has no body, that of its shape."""
        whole = next(filter(None, map(self._colour_of, self._shapes.of(definition))), None)
        found = (
            Look(
                self._colour_of(shell) or self._colour_of(body) or self._colour_of(shape) or whole,
                all(map(self._is_shown, (shell, body, shape))),
                tuple(meta(each).id for each in (body, shell) if each in self._restyled),
            )
            for body, shape in self._shapes.bodies(definition)
            for shell in _shells(body) or [body]
        )
        return tuple(dict.fromkeys(found)) or (Look(whole, True),)

    def is_hidden(self, definition: Instance) -> bool:
        """Whether its shape is hidden as a whole, with its components."""
        stated = self._shapes.stated.get(definition)
        return bool(stated) and not any(map(self._is_shown, stated or ()))

    def restyled(self, mapped_items: set[Instance]) -> Iterator[Restyled]:
        """`mapped_items` are those that place components: a style on one is a style of that occurrence."""
        bodies: dict[Instance | None, set[Instance]] = {None: set()}
        for each in self._stylings:
            visible = each.instance not in self._invisible
            colour = self._in_force(each) if visible else None  # Open CASCADE makes up white to hide a body.
            if each.item in mapped_items:
                yield Restyled((*each.usages, each.item), colour, visible)
            elif each.usages and (is_a(each.item, "representation") or is_a(each.item, "placement")):
                yield Restyled(each.usages, colour, visible)
            elif each.usages:
                owner = self._shapes.definition_of(each.item)
                if owner is not None and owner not in bodies:
                    own = [body for body, _ in self._shapes.bodies(owner)]
                    bodies[owner] = {*own, *(shell for body in own for shell in _shells(body))}
                if each.item in bodies[owner]:
                    yield Restyled(each.usages, colour, visible, owner, meta(each.item).id)
        yield from (Restyled((each,), None, False) for each in mapped_items & self._invisible)

    def _in_force(self, styling: Styling) -> Rgba | None:
        is_replaced = (styling.instance, styling.item, styling.usages) in self._replaced
        return None if is_replaced else _surface(styling)

    def _colour_of(self, item: Instance) -> Rgba | None:
        styles = [each for each in self._styles.get(item, ()) if self._in_force(each)]
        shown = [each for each in styles if each.instance not in self._invisible] or styles
        if len(set(map(_surface, shown))) > 1:
            self._inquiry.assume(
                item, "it has several colours and none overrides the rest; the last was taken"
            )
        return _surface(shown[-1]) if shown else None

    def _is_shown(self, item: Instance) -> bool:
        styles = self._styles.get(item)
        is_drawn = not styles or any(each.instance not in self._invisible for each in styles)
        return is_drawn and item not in self._invisible


def shared_colour(looks: Sequence[Look], inherited: Rgba | None = None) -> Rgba | None:
    """The colour that all the visible bodies have, if they do. One without a colour has `inherited`."""
    found = {each.colour or inherited for each in [each for each in looks if each.visible] or looks}
    return found.pop() if len(found) == 1 else None


def _surface(styling: Styling) -> Rgba | None:
    return next((paint.rgba for paint in styling.paints if paint.kind == "surface"), None)


def _shells(body: Instance) -> list[Instance]:
    return targets(body, "outer") or targets(body, "sbsm_boundary")
