"""Turns the syntax of a data type into its record."""

import re
from collections.abc import Callable

from express_meta.dictionary.records import Span, TypeRecord
from express_meta.express import declarations as syntax
from express_meta.express.expressions import BuiltInConstant, Expression, IntegerLiteral
from express_meta.express.lexical import next_stop
from express_meta.express.nodes import Body, Name

_NUMBER = re.compile(r"[-+]?[0-9]{1,30}")


def stand_in(name: str) -> TypeRecord:
    """The placeholder for a type that is undefined or cyclic."""
    return ("generic", False, name)


def type_record(node: syntax.DataType, text: str, resolve: Callable[[Name], int | None]) -> TypeRecord:
    match node:
        case Name():
            index = resolve(node)
            return stand_in(node.text) if index is None else index
        case syntax.SimpleType("REAL", precision):
            return ("simple", "REAL", None, False, _bound(precision, text))
        case syntax.SimpleType(keyword, width, fixed):
            return ("simple", keyword, _bound(width, text), fixed, None)
        case syntax.AggregationType(keyword, bounds, element, optional, unique):
            lower, upper = (
                (_bound(bounds.lower, text), _bound(bounds.upper, text)) if bounds else (None, None)
            )
            return ("aggregate", keyword, type_record(element, text, resolve), lower, upper, unique, optional)
        case syntax.AggregateType(_, element):
            return ("aggregate", "AGGREGATE", type_record(element, text, resolve), None, None, False, False)
        case syntax.GenericType(keyword):
            return ("generic", keyword == "GENERIC_ENTITY", None)


def span_of(node: Expression | Body, text: str, stops: str = ";") -> Span:
    return (
        (node.start, node.end)
        if isinstance(node, Body)
        else (node.offset, next_stop(text, node.offset, stops))
    )


def innermost(record: TypeRecord) -> int | None:
    """The declaration that a type names, itself or as its elements at any depth."""
    while isinstance(record, tuple) and record[0] == "aggregate":
        record = record[2]
    return record if isinstance(record, int) else None


def levels(record: TypeRecord) -> int:
    """The nesting depth of a type: 1, plus 1 for each level of aggregate."""
    count = 1
    while isinstance(record, tuple) and record[0] == "aggregate":
        record, count = record[2], count + 1
    return count


def _bound(node: Expression | Body | None, text: str) -> int | Span | None:
    if node is None or node == BuiltInConstant("?"):
        return None
    if isinstance(node, IntegerLiteral) and _NUMBER.fullmatch(node.text):
        return node.value
    start, end = span_of(node, text, ":])")
    written = "".join(text[start:end].split())
    if _NUMBER.fullmatch(written):
        return int(written)
    return None if written == "?" else (start, end)
