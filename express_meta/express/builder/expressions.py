"""The builders of expressions, one for each rule of the grammar."""

import re
import sys
from collections.abc import Callable, Sequence
from typing import Any

from express_meta.express import expressions as tree
from express_meta.express.builder.dispatch import BuildError, Parts, builds, builds_token
from express_meta.express.nodes import Name, Node

# 12.1. What is not listed is a relational operator, the loosest of all.
_PRECEDENCE = {
    "**": 3,
    **dict.fromkeys(("*", "/", "DIV", "MOD", "AND", "||"), 2),
    **dict.fromkeys(("+", "-", "OR", "XOR"), 1),
}
# Clauses 15 and 16.
_BUILT_IN = re.compile(
    "ABS|ACOS|ASIN|ATAN|BLENGTH|COS|EXISTS|EXP|FORMAT|HIBOUND|HIINDEX|LENGTH|LOBOUND|LOINDEX|LOG|LOG2|LOG10|NVL"
    "|ODD|ROLESOF|SIN|SIZEOF|SQRT|TAN|TYPEOF|USEDIN|VALUE|VALUE_IN|VALUE_UNIQUE|INSERT|REMOVE",
    re.IGNORECASE,
)
_ENCODED = re.compile('"(?:00(?:0[0-9A-F]|10)[0-9A-F]{4})*"', re.IGNORECASE)


def group(
    values: Sequence[Any],
    precedence: dict[str, int],
    join: Callable[[tuple[Any, ...], tuple[str, ...]], Node],
) -> Any:
    """Build the tree for alternating operands and operators, splitting at the lowest precedence first."""
    if len(values) == 1:
        return values[0]
    levels = [precedence.get(operator, 0) for operator in values[1::2]]
    loosest = min(levels)
    cuts = [2 * index + 1 for index, level in enumerate(levels) if level == loosest]
    spans = zip([-1, *cuts], [*cuts, len(values)], strict=True)
    operands = [group(values[before + 1 : after], precedence, join) for before, after in spans]
    return join(tuple(operands), tuple([values[cut] for cut in cuts]))


def called_name(name: Name) -> str:
    return name.text.upper() if _BUILT_IN.fullmatch(name.text) else name.text


def _operation(operands: tuple[tree.Expression, ...], operators: tuple[str, ...]) -> tree.Operation:
    if operators[0] == "**" and len(operators) > 1:
        raise BuildError(operands[1].offset, "'**' cannot be chained; put one of the powers in parentheses")
    return tree.Operation(operands, operators, offset=operands[0].offset)


@builds("Expression", "SimpleExpression")
def _expression(parts: Parts) -> Any:
    if len(parts.values) == 1:
        return parts.values[0]
    operation = group(parts.values, _PRECEDENCE, _operation)
    if len(operation.operands) > 2 and operation.operators[0] not in _PRECEDENCE:
        parts.chains.append(operation.operands[2].offset)
    return operation


@builds_token("Literal", "StringLiteral", "PlainBound")
def _literal(text: str, offset: int) -> tree.Expression:
    if text[0] == '"' and not _ENCODED.fullmatch(text):
        raise BuildError(
            offset,
            "expected an encoded string, with eight hexadecimal digits for each Unicode character; "
            "plain text goes between single quotes",
        )
    if text[0] in "'\"":
        return tree.StringLiteral(text, offset=offset)
    if text[0] == "%":
        return tree.BinaryLiteral(text[1:], offset=offset)
    if text == "?":
        return tree.BuiltInConstant(text, offset=offset)
    if "." in text:
        return tree.RealLiteral(text, offset=offset)
    if 0 < (most := sys.get_int_max_str_digits()) < len(text):
        raise BuildError(offset, f"expected an integer of at most {most} digits, found {len(text)}")
    return tree.IntegerLiteral(text, offset=offset)


@builds_token("BuiltInConstant")
def _constant(text: str, offset: int) -> tree.BuiltInConstant:
    return tree.BuiltInConstant(text.upper(), offset=offset)


@builds("Reference", "GeneralReference")
def _reference(parts: Parts) -> Any:
    base = parts.values[0]
    if "Arguments" in parts:
        base = tree.Call(called_name(base), parts.values[1], offset=parts.offset)
    if "Qualifier" not in parts:
        return base
    return tree.Qualified(base, parts.all("Qualifier"), offset=parts.offset)


@builds("Arguments")
def _arguments(parts: Parts) -> tuple[Any, ...]:
    return tuple(parts.values)


@builds("Qualifier")
def _qualifier(parts: Parts) -> tree.Qualifier:
    if "QualifierMark" not in parts:
        return tree.IndexQualifier(*parts.values, offset=parts.offset)
    name: Name = parts.values[1]
    kind = tree.AttributeQualifier if parts.values[0] == "." else tree.GroupQualifier
    return kind(name.text, offset=name.offset)


@builds("UnaryOperation")
def _unary(parts: Parts) -> tree.UnaryOperation:
    return tree.UnaryOperation(*parts.values, offset=parts.offset)


@builds("Parenthesized")
def _parenthesized(parts: Parts) -> tree.Parenthesized:
    return tree.Parenthesized(*parts.values, offset=parts.offset)


@builds("AggregateInitializer")
def _aggregate(parts: Parts) -> tree.AggregateInitializer:
    return tree.AggregateInitializer(tuple(parts.values), offset=parts.offset)


@builds("Element")
def _element(parts: Parts) -> tree.Element:
    return tree.Element(*parts.values, offset=parts.offset)


@builds("Interval")
def _interval(parts: Parts) -> tree.Interval:
    return tree.Interval(*parts.values, offset=parts.offset)


@builds("Query")
def _query(parts: Parts) -> tree.Query:
    return tree.Query(*parts.values[1:], offset=parts.offset)
