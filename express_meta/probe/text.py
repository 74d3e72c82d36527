"""Makes styled lines. All text on the screen comes through here, so none is markup or terminal control."""

import unicodedata
from collections.abc import Sequence
from typing import Any

from rich.cells import chop_cells
from rich.text import Text

from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.validation.states import State
from express_meta.validation.wording import shown

DIM, HEADING, LINK, NAME = "#8b949e", "bold #79b8ff", "#56d4dd", "#d2a8ff"
GOOD, WARNING, ERROR = "#7ee787", "#e3b341", "#ff7b72"
STATE_STYLES = {
    State.NEW: HEADING,
    State.CHANGED: HEADING,
    State.INCOMPLETE: WARNING,
    State.FAULTY: ERROR,
    State.VALID: GOOD,
}

Piece = str | tuple[str, str] | Text
"""Plain text, text with its style, or a line that was made here."""

_PREVIEW_ELEMENTS = 4
_PREVIEW_LENGTH = 160
_MEASURED_LENGTH = 20_000


def visible(text: str) -> str:
    """`text` with line ends, controls and all else that does not print spelled out."""
    if text.isprintable():
        return text
    return "".join(
        each if each.isprintable() or unicodedata.category(each) == "Zs" else ascii(each)[1:-1]
        for each in text
    )


def line(*pieces: Piece) -> Text:
    made = Text(end="")
    for piece in pieces:
        if isinstance(piece, Text):
            made.append_text(piece)
        else:
            text, style = (piece, "") if isinstance(piece, str) else piece
            made.append(visible(text), style)
    return made


def joined(pieces: Sequence[Piece], separator: Piece = (", ", DIM)) -> Text:
    return line(*[each for piece in pieces for each in (separator, piece)][1:])


def chopped(text: str, width: int) -> list[str]:
    """`text` in lines of at most `width` cells, cut anywhere."""
    text, width = visible(text), max(width, 8)
    if not text.isascii():
        if len(text) <= _MEASURED_LENGTH:
            return chop_cells(text, width)
        width //= 2  # Measuring is slow, and no character is wider than two cells.
    return [text[start : start + width] for start in range(0, len(text) or 1, width)]


def wrapped(text: str, width: int) -> list[str]:
    """`text` in lines of at most `width` cells, cut between words where it can be."""
    lines: list[str] = []
    for word in visible(text).split(" "):
        if lines and len(chopped(f"{lines[-1]} {word}", width)) == 1:
            lines[-1] += f" {word}"
        else:
            lines += chopped(word, width)
    return lines


def state_of(state: State, *, checked: bool) -> Text:
    """Valid is green only once the rules have been run."""
    return joined(
        [(str(each), STATE_STYLES[each] if checked or each != State.VALID else DIM) for each in state]
    )


def summary(instance: Instance) -> Text:
    """Its entity, and as many of its values as a line can hold."""
    values: list[Text] = []
    for value in meta(instance).values:
        if value not in (None, "") and sum(map(len, values)) < _PREVIEW_LENGTH:
            values.append(_preview(value))
    return line((meta(instance).name, NAME), "  ", joined(values))


def link(instance: Instance) -> Text:
    return line((f"#{meta(instance).id}", LINK), " ", summary(instance))


def _preview(value: Any, depth: int = 0) -> Text:
    if isinstance(value, Instance):
        return line((f"#{meta(value).id}", DIM))
    if not isinstance(value, list):
        return line(shown(value))
    elements = [_preview(each, depth + 1) for each in value[: _PREVIEW_ELEMENTS * (depth < 2)]]
    return line(("[", DIM), joined([*elements, *[("…", DIM)] * (len(value) > len(elements))]), ("]", DIM))
