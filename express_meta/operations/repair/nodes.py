"""A parameter together with the place of each of its parts in the text."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from express_meta.part21.damaged_values import damaged_values
from express_meta.part21.parser import Parser
from express_meta.part21.records import Span, Statement
from express_meta.part21.tokens import BINARY, DAMAGED, END, STRING, WORD, Tokens
from express_meta.values import TypedParameter, Unreadable


@dataclass(slots=True)
class Node:
    """A literal, a list with its elements, or a typed parameter with its one value."""

    value: Any
    start: int
    end: int
    children: list["Node"] = field(default_factory=list)
    keyword_end: int = 0
    bracket: int = 0
    """Where the opening bracket of a list or a typed parameter lies."""
    comma: int = 0
    """Where the comma before an element lies."""
    bare_apostrophes: bool = False


class _MismatchError(Exception):
    """The tokens are not those of the value."""


def strings_with_apostrophes(parser: Parser, statement: Statement) -> dict[int, int]:
    """The start and end of each string of `statement` whose apostrophes are not doubled."""
    if not statement.mended:
        return {}
    found = damaged_values(
        parser.data, statement.opening, statement.end, parser.limits.nesting, external=statement.external
    )
    return {start: end for start, end in (found or {}).items() if start in statement.mended}


def node_of(data: bytes, span: Span, value: Any, bare: Mapping[int, int]) -> Node | None:
    """The node of the parameter `value`, which was read from `span`. None if any of it is unreadable."""
    for plain_strings in (False, True):  # As the parser does for a path such as 'C:\S\'.
        tokens = Tokens(data, *span, plain_strings=plain_strings, damaged=bare)
        try:
            node = _read(tokens, value)
            _take(tokens, END)
        except _MismatchError:
            continue
        return node
    return None


def _read(tokens: Tokens, value: Any) -> Node:
    node = Node(value, tokens.start, tokens.end, bare_apostrophes=tokens.kind == DAMAGED)
    if isinstance(value, Unreadable):
        raise _MismatchError
    if not isinstance(value, list | TypedParameter):
        _take(tokens, WORD, STRING, BINARY, DAMAGED)
        return node
    if isinstance(value, TypedParameter):
        node.keyword_end = tokens.end
        _take(tokens, WORD)
    node.bracket = _take(tokens, "(")
    for element in value if isinstance(value, list) else [value.value]:
        comma = _take(tokens, ",") if node.children else 0
        node.children.append(_read(tokens, element))
        node.children[-1].comma = comma
    node.end = _take(tokens, ")") + 1
    return node


def _take(tokens: Tokens, *kinds: str) -> int:
    start = tokens.start
    if tokens.kind not in kinds:
        raise _MismatchError
    tokens.advance()
    return start
