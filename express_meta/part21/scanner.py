"""Indexes and reads faultless records quickly, in pure Python. It stops at anything unusual.

The accelerator has a compiled counterpart. The two need not stop at the same records, since the parser
gives the same result for whatever either leaves to it.
"""

import re
from functools import cache
from typing import TYPE_CHECKING, Any

from express_meta.accelerator import COMPILED
from express_meta.part21.files.code_pages import CodePage
from express_meta.part21.index import Index
from express_meta.part21.limits import Limits
from express_meta.part21.literals import binary_value
from express_meta.part21.records import Part
from express_meta.part21.tokens import COMMENT
from express_meta.values import DERIVED, EnumerationItem, Reference, TypedParameter

__all__ = ["Scanner", "parameter_starts", "read_parts"]

_DEPTH = 5
_SPACE = rb"[\x00-\x20]*+"
_KEYWORD = rb"[A-Z_][A-Z0-9_]*+"
_ID = rb"[1-9]\d{0,17}+"
_STRING = (
    rb"'(?>[^'\\]++|''|\\(?:\\(?!X[24])|X\\[0-9A-F]{2}|S\\[ -~](?<!')"
    rb"|X2\\(?>(?!D[89A-F])[0-9A-F]{4})++\\X0\\))*+'"
)
_ATOM = (
    rb"#%b|[+-]?\d{1,18}+(?:\.\d*+(?:E(?:-\d++|\+?0*\d\d?+(?!\d)))?)?|[$*]|%b|\.[A-Z_][A-Z0-9_]*+\."
    rb'|"(?:[0-3][0-9A-F]++|0)"' % (_ID, _STRING)
)


def _list_of(parameter: bytes) -> bytes:
    return rb"\(%b(?>(?:%b)%b(?:,%b(?!\))|(?=\))))*+\)" % (_SPACE, parameter, _SPACE, _SPACE)


@cache
def _record() -> re.Pattern[bytes]:
    typed = rb"%b%b\(%b(?:%b)%b\)" % (_KEYWORD, _SPACE, _SPACE, _ATOM, _SPACE)
    parameters = _list_of(_ATOM)
    for level in range(_DEPTH - 2):
        parameters = _list_of(rb"%b|%b" % (_ATOM, parameters) + (b"|" + typed) * bool(level))
    # One part, or with a bracket before it, any number of them.
    return re.compile(
        rb"%b(?>%b%b)*+#(%b)%b=%b(?>(\(%b)?)(?>(%b)%b%b%b(?(2)|(?=;)))++(?(2)\)%b);"
        % (_SPACE, COMMENT, _SPACE, _ID, _SPACE, _SPACE, _SPACE, _KEYWORD, _SPACE, parameters, _SPACE, _SPACE)
    )


@cache
def _references() -> re.Pattern[bytes]:
    return re.compile(rb"#(\d++)|'[^']*+'")


@cache
def _tokens() -> re.Pattern[bytes]:
    return re.compile(rb"%b|%b|[()]|[^\x00-\x20'(),;=/]++" % (_STRING, COMMENT))


class Scanner:
    def __init__(self, data: bytes, index: Index, limits: Limits) -> None:
        self._data, self._index, self._limits = data, index, limits

    def run(self, position: int) -> int:
        """Index the faultless records from `position` on, and return where they end."""
        if self._limits.nesting < _DEPTH:
            return position
        data, index, longest = self._data, self._index, self._limits.token_length
        record, ids_in = _record().match, _references().findall
        ids, starts, ends, kinds = index.ids, index.starts, index.ends, index.kinds
        references, fences, numbers = index.references, index.fences, index.kind_numbers
        while (match := record(data, position)) and (end := match.end()) - position <= longest:
            start, position, (id, is_complex, key) = match.start(1) - 1, end, match.groups()
            if is_complex:
                keywords = (part.keyword for part in read_parts(data, start, end, CodePage()))
                key = " ".join(["(", *keywords]).encode()
            ids.append(int(id))
            starts.append(start)
            ends.append(end)
            kinds.append(numbers[key] if key in numbers else index.kind_number(key))
            if data.find(b"#", start + 1, end) >= 0:
                references.extend(map(int, filter(None, ids_in(data, start + 1, end))))
            fences.append(len(references))
        return position


def read_parts(data: bytes, start: int, end: int, page: CodePage) -> list[Part]:
    """The parts of a record that a scanner took."""
    values: list[Any] = []
    outer: list[tuple[list[Any], str]] = []
    keyword = ""
    for token in _tokens().findall(data, start, end)[1:]:
        first = token[0]
        if first == 35:  # #
            values.append(Reference(int(token[1:])))
        elif first == 40:  # (
            outer.append((values, keyword))
            values, keyword = [], ""
        elif first == 41:  # )
            inner, (values, name) = values, outer.pop()
            if not name:
                values.append(inner)
            elif not outer or (len(outer) == 1 and not outer[0][1]):
                values.append(Part(name, inner))
            else:
                values.append(TypedParameter(name, inner[0]))
        elif first == 36:  # $
            values.append(None)
        elif first == 39:  # '
            values.append(page.string(token[1:-1]))
        elif first == 46:  # .
            values.append(EnumerationItem(token[1:-1].decode()))
        elif first >= 65:
            keyword = token.decode()
        elif first == 42:  # *
            values.append(DERIVED)
        elif first == 34:  # "
            values.append(binary_value(token[1:-1].decode(), lambda code, message: None))
        elif first != 47:  # / starts a comment.
            values.append(float(token) if 46 in token else int(token))
    return values if isinstance(values[0], Part) else values[0]


def parameter_starts(data: bytes, start: int, end: int, external: bool) -> list[list[int]]:
    """Where each parameter of each part starts, in a record that a scanner took."""
    starts: list[list[int]] = []
    depth, level, after_keyword = 0, 1 + external, False
    for token in _tokens().finditer(data, start, end):
        first = data[token.start()]
        if first == 47:  # / starts a comment.
            continue
        if first == 41:  # )
            depth -= 1
        elif depth == level and not after_keyword:
            starts[-1].append(token.start())
        if first == 40:  # (
            depth += 1
            if depth == level:
                starts.append([])
        after_keyword = first >= 65
    return starts


if COMPILED and not TYPE_CHECKING:
    from express_meta.part21.batches import Scanner
