"""The pieces that a printed construct is made of: tokens, what separates them, and groups of both."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import singledispatch

from express_meta.express.nodes import Node

INDENT = 2


class When(Enum):
    """When a separator becomes a line break."""

    NEVER = auto()
    LAST_RESORT = auto()
    NEXT_OVERFLOWS = auto()
    REST_FITS_BELOW = auto()
    GROUP_OVERFLOWS = auto()
    ALWAYS = auto()


@dataclass(frozen=True, eq=False)
class Separator:
    """What stands between two tokens: `text`, or a new line indented by `indent` more than its group."""

    text: str
    when: When
    indent: int = 0
    keeps_empty_line: bool = False
    needs_empty_line: bool = False


TIGHT = Separator("", When.NEVER)
TIE = Separator(" ", When.NEVER)
SPACE = Separator(" ", When.LAST_RESORT)
SEAM = Separator("", When.LAST_RESORT)
FILL = Separator(" ", When.NEXT_OVERFLOWS)
HANG = Separator(" ", When.REST_FITS_BELOW, INDENT)
LEVEL = Separator(" ", When.GROUP_OVERFLOWS)
INNER = Separator(" ", When.GROUP_OVERFLOWS, INDENT)
DEEPER = Separator(" ", When.GROUP_OVERFLOWS, 2 * INDENT)
PAST_BRACKET = Separator(" ", When.GROUP_OVERFLOWS, 1)
OPENING = Separator("", When.GROUP_OVERFLOWS, INDENT)
CLOSING = Separator("", When.GROUP_OVERFLOWS)
LINE = Separator("", When.ALWAYS)
INNER_LINE = Separator("", When.ALWAYS, INDENT)
NEXT_INTERFACE = Separator("", When.ALWAYS, keeps_empty_line=True)
NEXT_ITEM = Separator("", When.ALWAYS, INDENT, keeps_empty_line=True)
PARAGRAPH = Separator("", When.ALWAYS, keeps_empty_line=True, needs_empty_line=True)
INNER_PARAGRAPH = Separator("", When.ALWAYS, INDENT, keeps_empty_line=True, needs_empty_line=True)


class Group:
    """Pieces that stay on one line if they fit. Indents count from that of the line it starts on."""

    __slots__ = ("pieces",)

    def __init__(self, *pieces: "Piece") -> None:
        self.pieces = pieces


# A string is one token. None and False stand for nothing, so that an optional part reads `flag and "WORD"`.
Piece = str | Separator | Group | Node | tuple["Piece", ...] | bool | None


@singledispatch
def pieces_of(node: Node) -> Piece:
    """The pieces of `node`, in which the nodes below it stand for their own."""
    raise TypeError(f"cannot print {type(node).__name__}")


def expand(root: Piece) -> Iterator[str | Separator | Group | None]:
    """The tokens and separators of `root` in order. A group comes where it opens, None where it closes."""
    # A loop and not recursion, so that the depth of the tree does not matter.
    pending: list[Piece] = [root]
    while pending:
        piece = pending.pop()
        if isinstance(piece, str | Separator):
            yield piece
        elif isinstance(piece, tuple):
            pending += reversed(piece)
        elif isinstance(piece, Node):
            pending.append(pieces_of(piece))
        elif isinstance(piece, Group):
            yield piece
            pending += (True, piece.pieces)
        elif piece:
            yield None


def joined(items: Iterable[Piece], *between: Piece) -> tuple[Piece, ...]:
    return tuple([piece for item in items for piece in (between, item)][1:])


def bracketed(opening: str, inside: Piece, closing: str) -> Piece:
    """Brackets that get lines of their own if what they hold does not fit."""
    return Group(opening, OPENING, Group(inside), CLOSING, closing)


def indented(items: tuple[Piece, ...], first: Separator = INNER_LINE) -> Piece:
    """Each item on a line of its own, one level in."""
    return items and (first, joined(map(Group, items), NEXT_ITEM))
