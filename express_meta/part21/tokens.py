"""The tokens of Part 21, read one at a time. Control characters mean nothing, even inside a token."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from express_meta.part21.strings import CONTROLS

BLANK = CONTROLS + b" "
_C = rb"[\x00-\x1f\x7f]*+"
COMMENT = rb"/%b\*(?>[^*]++|\*(?!%b/))*+\*%b/" % (_C, _C, _C)
_SKIPPED = rb"(?>[\x00-\x20\x7f]++|%b|\\%b[NF]%b\\)*+" % (COMMENT, _C, _C)
# Escapes matter here only because \S\ may take an apostrophe, and must be told from their ends.
_STRING = rb"'(?>[^'\\]++|'%b'|\\%b(?:S%b\\%b.|(?:X%b[024]?|P%b[A-I]|[NF])?%b\\)?)*+'" % ((_C,) * 7)
_PLAIN_STRING = rb"'(?>[^']++|'%b')*+'" % _C
_WORD = rb"""(?i:[+-]?nan\((?:ind|snan)\)\.?)|[^\x00-\x20\x7f'"(),;=/<>{}\\][^ '"(),;=/<>{}\\]*+"""

WORD, STRING, BINARY, RESOURCE, OTHER, END = "word", "string", "binary", "resource", "other", "end"
DAMAGED = "damaged"


def spread(keyword: bytes) -> bytes:
    """A pattern for `keyword` with control characters anywhere in it."""
    return _C.join(re.escape(bytes([byte])) for byte in keyword)


@cache
def _token(plain_strings: bool) -> re.Pattern[bytes]:
    return re.compile(
        rb"""%b(?:(?P<word>%b)|(?P<string>%b)|(?P<binary>"[^"(),;]*+")|(?P<resource><[^<>]*+>)"""
        rb"""|(?P<mark>[(),;={}])|(?P<unclosed>/%b\*.*+|'.*+)|(?P<other>.)|(?P<end>))"""
        % (_SKIPPED, _WORD, _PLAIN_STRING if plain_strings else _STRING, _C),
        re.DOTALL,
    )


class Tokens:
    """A cursor. `kind` is one of the names above, or the mark itself: "(", "," and so on.

    `damaged` has the start and end of stretches that are one token each, whatever is in them.
    """

    def __init__(
        self,
        data: bytes,
        start: int,
        stop: int,
        *,
        plain_strings: bool = False,
        damaged: Mapping[int, int] | None = None,
    ) -> None:
        self._damaged = damaged
        self.data = data
        self._stop = stop
        self._match = _token(plain_strings).match
        self.kind = OTHER
        self.start = self.end = self.previous_end = start
        self.advance()

    def advance(self) -> None:
        self.previous_end = end = self.end
        match: Any = self._match(self.data, end, self._stop)  # It always matches, and in a named group.
        kind = match.lastgroup
        start, end = match.span(kind)
        if self._damaged and start in self._damaged:
            kind, end = DAMAGED, self._damaged[start]
        elif kind == "mark":
            kind = chr(self.data[start])
        elif kind in (WORD, "unclosed"):
            while self.data[end - 1] in BLANK:
                end -= 1
        self.kind, self.start, self.end = kind, start, end

    @property
    def text(self) -> bytes:
        return self.data[self.start : self.end].translate(None, CONTROLS)

    def describe(self) -> str:
        if self.kind == END:
            return "the end of the file" if self._stop == len(self.data) else "the next record"
        if self.kind == "unclosed":
            return f"a {'string' if self.data[self.start] == ord(chr(39)) else 'comment'} that does not end"
        text = self.data[self.start : min(self.end, self.start + 30)].translate(None, CONTROLS)
        return f"`{text.decode('ascii', 'replace')}`"
