"""Finds where the damaged values of a record start and end, so that its other values can be read.

An apostrophe that is not doubled turns the rest of a record inside out, and only what follows it can tell
which apostrophe ends the string. So every way to divide the record into values has a cost, and the cheapest
that leads to the closing `);` is taken. Each offset is visited a bounded number of times.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum, auto
from heapq import heappop, heappush
from itertools import count, islice
from typing import NamedTuple

from express_meta.part21.literals import NoLiteralError, is_keyword, word_value
from express_meta.part21.tokens import BINARY, BLANK, STRING, WORD, Tokens, spread

# What a damaged value costs: with a quote at both ends, at neither, and at one.
_QUOTED, _BARE, _HALF_QUOTED = 200, 300, 400
# What it costs to take a comma or a bracket into one, by how much that looks like the record's own.
_UNLIKELY, _POSSIBLE, _LIKELY = 1, 150, 300
_VISITS = 8
_SEMICOLONS = 32

_DELIMITER = re.compile(rb"[,)]")
_NEXT_VALUE = re.compile(rb",\s*(?:['(]|(?:[$*]|#\d+|\.\w+\.)\s*[,)]|[A-Z_]\w*\s*\()")
_NEXT_PART = re.compile(rb"\)\s*(?:;|[A-Z_][A-Z0-9_]*\s*\()")
_QUOTATION = re.compile(rb"[ (]'\w[^']*'\Z")
_RECORD_END = re.compile(rb"\)\s*;")
_MARK = re.compile(rb";|%b" % spread(b"/*"))


class _Expect(IntEnum):
    PART = auto()
    VALUE_OR_BRACKET = auto()
    VALUE = auto()
    DELIMITER = auto()
    END_OF_QUOTED = auto()
    END_OF_BARE = auto()
    NOTHING = auto()


class _Damage(NamedTuple):
    start: int
    end: int
    earlier: "_Damage | None"


class _State(NamedTuple):
    """`brackets` has a letter for each that is open: c for a complex record, l a list, t a typed value."""

    offset: int
    expects: _Expect
    brackets: str
    damage: _Damage | None = None
    value_start: int = 0


_Steps = Iterator[tuple[int, _State]]


def damaged_values(data: bytes, start: int, stop: int, nesting: int, *, external: bool) -> dict[int, int]:
    """The start and end of each damaged value in the record whose first bracket ends at `start`.

    There are none if no choice of them makes the rest of the record sound.
    """
    stop = _search_limit(data, start, stop)
    if not _RECORD_END.search(data, start, stop):
        return {}
    search = _Search(data, stop)
    first = _State(start, _Expect.PART, "c") if external else _State(start, _Expect.VALUE_OR_BRACKET, "l")
    order, visits, seen = count(1), defaultdict[int, int](int), set[tuple[int, _Expect, str]]()
    queue = [(0, 0, first)]
    while queue:
        cost, _, state = heappop(queue)
        if state.expects is _Expect.NOTHING:
            found, damage = {}, state.damage
            while damage:
                found[damage.start], damage = damage.end, damage.earlier
            return found
        if state[:3] not in seen and visits[state.offset] < _VISITS and len(state.brackets) <= nesting + 1:
            seen.add(state[:3])
            visits[state.offset] += 1
            for price, following in search.steps(state):
                heappush(queue, (cost + price, -next(order), following))
    return {}


def _search_limit(data: bytes, start: int, stop: int) -> int:
    """A few statements or comments on at most, so that many damaged ones in a row take linear time."""
    marks = _MARK.finditer(data, start, stop)
    return next((mark.end() for mark in islice(marks, _SEMICOLONS, None)), stop)


class _Search:
    def __init__(self, data: bytes, stop: int) -> None:
        self.data, self.stop = data, stop

    def steps(self, state: _State) -> _Steps:
        """Each state that can follow, with the cost of the step."""
        if state.expects in (_Expect.END_OF_QUOTED, _Expect.END_OF_BARE):
            yield from self._within_damage(state)
            return
        tokens, brackets = Tokens(self.data, state.offset, self.stop), state.brackets
        if tokens.kind == ")" and brackets and state.expects is not _Expect.VALUE:
            expects = _Expect.PART if brackets[:-1] == "c" else _Expect.DELIMITER
            yield 0, _State(tokens.end, expects, brackets[:-1], state.damage)
        elif state.expects is _Expect.PART:
            if _opens_part(tokens):
                yield 0, _State(tokens.end, _Expect.VALUE_OR_BRACKET, "cl", state.damage)
        elif state.expects is not _Expect.DELIMITER:
            yield from self._value(state, tokens)
        elif tokens.kind == "," and brackets:
            price = _BARE if brackets[-1] == "t" else 0
            yield price, _State(tokens.end, _Expect.VALUE, brackets[:-1] + "l", state.damage)
        elif tokens.kind == ";" and not brackets:
            yield 0, state._replace(expects=_Expect.NOTHING)

    def _value(self, state: _State, tokens: Tokens) -> _Steps:
        start, brackets, damage = tokens.start, state.brackets, state.damage
        if tokens.kind == "(":
            yield 0, _State(tokens.end, _Expect.VALUE_OR_BRACKET, brackets + "l", damage)
            return
        if tokens.kind in (",", ")"):
            yield _BARE, _State(start, _Expect.DELIMITER, brackets, damage)
            return
        quoted = self.data[start : start + 1] == b"'"
        inside = _State(
            start, _Expect.END_OF_QUOTED if quoted else _Expect.END_OF_BARE, brackets, damage, start
        )
        yield from self._to_next_delimiter(inside, _QUOTED if quoted else _BARE)
        if tokens.kind in (STRING, BINARY) or (tokens.kind == WORD and _is_literal(tokens.text)):
            yield 0, _State(tokens.end, _Expect.DELIMITER, brackets, damage)
        elif _opens_part(tokens):
            yield 0, _State(tokens.end, _Expect.VALUE, brackets + "t", damage)

    def _within_damage(self, state: _State) -> _Steps:
        """At a comma or a bracket, which either ends the damaged value or is part of it."""
        data, at, start = self.data, state.offset, state.value_start
        end = at
        while data[end - 1] in BLANK:
            end -= 1
        closed, comma = data[end - 1] == ord("'") and end - start > 1, data[at] == ord(",")
        ended = _State(at, _Expect.DELIMITER, state.brackets, _Damage(start, end, state.damage))
        next_part = _NEXT_PART.match(data, at, self.stop)
        if state.expects is _Expect.END_OF_BARE:
            if not comma and not next_part:
                yield from self._to_next_delimiter(state, _UNLIKELY)
            yield (_HALF_QUOTED - _BARE) * closed, ended
            return
        price = _POSSIBLE if closed and comma else _UNLIKELY
        after_quotation = closed and _QUOTATION.search(data, max(start, end - 80), end)
        if next_part or (_NEXT_VALUE.match(data, at, self.stop) and not after_quotation):
            price = _LIKELY
        yield from self._to_next_delimiter(state, price)
        yield 0 if closed else _HALF_QUOTED - _QUOTED, ended

    def _to_next_delimiter(self, state: _State, price: int) -> _Steps:
        if found := _DELIMITER.search(self.data, state.offset + 1, self.stop):
            yield price, state._replace(offset=found.start())


def _opens_part(tokens: Tokens) -> bool:
    """Whether the cursor is at a keyword and a bracket. It moves on to the bracket."""
    if tokens.kind != WORD or not is_keyword(tokens.text.decode("latin-1")):
        return False
    tokens.advance()
    return tokens.kind == "("


def _is_literal(word: bytes) -> bool:
    try:
        word_value(word.decode("latin-1"), lambda code, message: None)
    except NoLiteralError:
        return False
    return True
