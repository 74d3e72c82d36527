"""Tells remarks and strings from the rest of the text (7.1.6, 7.5.4), which no regular grammar token can."""

import re
from collections.abc import Iterator

_OPENING = re.compile(r"""'[^']*'|"[^"\n]*"|--[^\n]*|\(\*""")
# A string may run over lines, so one stray quote turns all the text after it inside out. After a fault it is
# a better guess that no string goes on after a line that ends in a semicolon, or holds a declaration's end.
_WARY_OPENING = re.compile(
    r"""'[^'\n]*+'|'(?>(?!;[ \t]*+\n|END_(?:ENTITY|TYPE|FUNCTION|PROCEDURE|RULE|CONSTANT)\b)[^'])*+'"""
    r"""|"[^"\n]*"|--[^\n]*|\(\*|['"]""",
    re.IGNORECASE,
)
_PUNCTUATION = re.compile(_OPENING.pattern + r"|:=:|:<>:|[][(){};:]")
_REMARK_MARK = re.compile(r"\(\*|\*\)")
# Word processors leave no-break spaces, and joining files leaves byte-order marks.
_ODD_SPACES = "\t\r\f\v\xa0\ufeff"

# Splits masked text as the grammar does.
TOKEN = re.compile(
    r"""[A-Za-z_]\w*|(?:'[^']*')+|"[^"]*"|[0-9]+(?:\.[0-9]*(?:[Ee][-+]?[0-9]+)?)?|%[01]+"""
    r"""|:=:|:<>:|:=|<[*=>]|>=|\*\*|\|\||[^ \n]"""
)


class UnclosedRemarkError(Exception):
    """The text ends inside the remark that opens at `offset`."""

    def __init__(self, offset: int) -> None:
        self.offset = offset


def _end_of_remark(text: str, start: int) -> int:
    """The offset after the embedded remark that opens at `start`. Remarks nest."""
    depth = 0
    for mark in _REMARK_MARK.finditer(text, start):
        depth += 1 if mark[0] == "(*" else -1
        if depth == 0:
            return mark.end()
    raise UnclosedRemarkError(start)


def next_stop(text: str, offset: int, stops: str = ";") -> int:
    """The offset of the first of `stops` outside any string, remark or bracket opened on the way.

    Given where a construct of a parsed text starts, this finds where it ends.
    """
    depth = 0
    while found := _PUNCTUATION.search(text, offset):
        mark, offset = found[0], found.end()
        if mark == "(*":
            offset = _end_of_remark(text, found.start())
        elif depth == 0 and mark in stops:
            return found.start()
        elif len(mark) == 1:
            depth += (mark in "([{") - (mark in ")]}")
    return len(text)


def _remarks_and_strings(text: str, opening: re.Pattern[str]) -> Iterator[tuple[int, int]]:
    end = 0
    while match := opening.search(text, end):
        start, end = match.span()
        if text[start] == "(":
            end = _end_of_remark(text, start)
        yield start, end


def remarks(text: str) -> list[tuple[int, int]]:
    """The spans of the embedded and tail remarks of a valid text. A nested one is part of the outer."""
    return [(start, end) for start, end in _remarks_and_strings(text, _OPENING) if text[start] in "(-"]


def mask(text: str, *, wary: bool = False) -> tuple[str, int | None]:
    """Blank out remarks and the contents of strings, keeping every offset.

    Returns the masked text, and the offset of a remark that is never closed, if any. The masked text stops
    there. With `wary`, a string that seems to lack its closing quote does not run on.
    """
    pieces: list[str] = []
    done = 0
    unclosed = None
    try:
        for start, end in _remarks_and_strings(text, _WARY_OPENING if wary else _OPENING):
            if end - start == 1:
                # Replace a stray quote with a character that no rule matches, so it cannot open a string.
                pieces += (text[done:start], "\0")
                done = end
                continue
            quote = text[start] in "'\""
            pieces += (text[done : start + quote], " " * (end - start - 2 * quote))
            done = end - quote
    except UnclosedRemarkError as error:
        unclosed = error.offset
    masked = "".join(pieces) + text[done:unclosed]
    for space in _ODD_SPACES:
        masked = masked.replace(space, " ")
    return masked, unclosed
