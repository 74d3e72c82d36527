"""Sets the pieces of a tree in lines of a given width, and puts the source's remarks back among them.

The result depends only on the tokens, and on facts about the gaps that it leaves as they were. That is why
a second formatting changes nothing.
"""

from dataclasses import dataclass, field

from express_meta.express.printer import layout
from express_meta.express.printer.gaps import Gap, tokens_and_gaps
from express_meta.express.printer.layout import INDENT, Group, Piece, Separator, When

_NO_SPACE_AFTER = frozenset("([{.\\")
_CLOSERS = frozenset(")]},;")
_NO_SPACE_BEFORE = _CLOSERS | frozenset(".\\")
_CONTINUATION = 2 * INDENT
_ENDLESS = 1 << 60
_NO_GAP = Gap()


@dataclass(slots=True)
class _Span:
    """A group, by the number of its last token."""

    last: int = 0
    indent: int = 0
    overflows: bool = False


@dataclass(slots=True)
class _Token:
    """A token and the separator before it.

    `start`, `word_end` and `run_end` are columns, as if all the text were on one line. A word ends where a
    line break is allowed, and a run where one is preferred.
    """

    text: str
    separator: Separator
    owner: _Span
    gap: Gap
    opens: list[_Span] = field(default_factory=list)
    start: int = 0
    word_end: int = 0
    run_end: int = 0

    @property
    def starts_line(self) -> bool:
        return self.gap.ends_line or self.separator.when is When.ALWAYS

    @property
    def space(self) -> str:
        if self.gap.trailing and self.text not in _NO_SPACE_BEFORE:
            return " "
        return self.separator.text


def typeset(pieces: Piece, text: str, width: int) -> str:
    """Lay `pieces` out in lines. They must hold exactly the tokens of `text`, whose remarks are kept."""
    tokens = _tokens(pieces, text)
    _measure(tokens)
    return _Page(tokens, width).write()


def _tokens(pieces: Piece, text: str) -> list[_Token]:
    written, gaps = tokens_and_gaps(text)
    tokens: list[_Token] = []
    spans = [_Span()]
    opens: list[_Span] = []
    separator, owner, previous = None, spans[0], ""
    for piece in layout.expand((layout.LINE, pieces, layout.LINE, "")):
        if isinstance(piece, str):
            if piece.upper() != written[len(tokens)].upper():
                raise AssertionError(f"printing {piece!r} would change the token {written[len(tokens)]!r}")
            if separator is None:
                tight = previous in _NO_SPACE_AFTER or piece in _NO_SPACE_BEFORE
                separator = layout.TIGHT if tight else layout.SPACE
            tokens.append(_Token(piece, separator, owner, gaps.get(len(tokens), _NO_GAP), opens))
            separator, opens, previous = None, [], piece
        elif isinstance(piece, Separator):
            separator, owner = piece, spans[-1]
        elif isinstance(piece, Group):
            spans.append(_Span())
            opens.append(spans[-1])
        else:
            spans.pop().last = len(tokens) - 1
    return tokens


def _measure(tokens: list[_Token]) -> None:
    place = 0
    for token in tokens:
        place += _ENDLESS if token.starts_line else len(token.gap.trailing) + len(token.space)
        token.start = place
        place += len(token.text)
    word_end = run_end = None
    for token in reversed(tokens):
        end = token.start + len(token.text)
        token.word_end, token.run_end = word_end or end, run_end or end
        when = When.ALWAYS if token.gap.ends_line else token.separator.when
        word_end = token.word_end if when is When.NEVER else None
        run_end = token.run_end if when in (When.NEVER, When.LAST_RESORT) else None


class _Page:
    """The output so far. `indent` is that of its last line; `level` leaves out continuation indent."""

    def __init__(self, tokens: list[_Token], width: int) -> None:
        self.tokens = tokens
        self.width = width
        self.out: list[str] = []
        self.column = self.indent = self.level = 0

    def write(self) -> str:
        for token in self.tokens:
            if token.gap.trailing:
                # Two spaces set a remark at the end of a line off from the code.
                self._put(" " * token.starts_line + token.gap.trailing)
            if token.starts_line or self._breaks(token):
                self._start_line(token)
            else:
                self._put(token.space)
            for span in token.opens:
                span.indent = self.indent
                span.overflows = self.column + self.tokens[span.last].run_end - token.start > self.width
            self._put(token.text)
        return "".join(self.out).lstrip("\n")

    def _breaks(self, token: _Token) -> bool:
        when = token.separator.when
        if when is When.NEVER:
            return False
        if when is When.GROUP_OVERFLOWS:
            return token.owner.overflows
        here = self.column + len(token.space)
        if when is When.LAST_RESORT:
            return here > self.level + _CONTINUATION and here + token.word_end - token.start > self.width
        below = token.owner.indent + token.separator.indent
        if not token.owner.overflows or here <= below:
            return False
        rest = self.tokens[token.owner.last].run_end - token.start
        if when is When.REST_FITS_BELOW and below + rest <= self.width < here + rest:
            return True
        return here + token.run_end - token.start > self.width

    def _start_line(self, token: _Token) -> None:
        separator, gap, before = token.separator, token.gap, self.level
        if separator.when in (When.NEVER, When.LAST_RESORT):
            self.indent = self.level + (0 if token.text in _CLOSERS else _CONTINUATION)
        else:
            self.indent = self.level = token.owner.indent + separator.indent
        lacks_empty_line = separator.needs_empty_line and not (
            gap.after_empty_line or any(line.after_empty_line for line in gap.lines)
        )
        for line in gap.lines:
            if "\n" in line.text:
                column = line.column  # The remark's later lines cannot move, so its first does not.
            elif before > self.indent and (line.column > gap.column or token.text.startswith("END")):
                column = self.indent + INDENT  # It belongs to the block that ends here.
            else:
                column = self.indent
            self._new_line(column, line.after_empty_line or lacks_empty_line)
            self._put(line.text)
            lacks_empty_line = False
        keeps_empty_line = bool(gap.lines) or separator.keeps_empty_line
        empty = lacks_empty_line or (keeps_empty_line and gap.after_empty_line)
        self._new_line(self.indent, empty and bool(token.text))

    def _new_line(self, column: int, after_empty_line: bool) -> None:
        self.out.append("\n" * (1 + after_empty_line) + " " * column)
        self.column = column

    def _put(self, text: str) -> None:
        self.out.append(text)
        self.column = len(text) - text.rfind("\n") - 1 + (0 if "\n" in text else self.column)
