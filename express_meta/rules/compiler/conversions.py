"""Converts a value to the type that its context needs: defined type, kind of aggregate and bounds."""

import ast
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from express_meta.dictionary import (
    AggregateType,
    Bound,
    DataType,
    EnumerationType,
    Formula,
    NamedType,
    inference,
)
from express_meta.dictionary.inference import Static
from express_meta.express.expressions import AggregateInitializer, Expression, Parenthesized
from express_meta.express.nodes import Name
from express_meta.rules.compiler import emit
from express_meta.rules.compiler.scope import Code, Scope, Variable, translate
from express_meta.rules.runtime.aggregates import shaped
from express_meta.rules.runtime.arithmetic import real
from express_meta.rules.runtime.type_names import is_forgotten


def bare(node: Expression) -> Expression:
    while isinstance(node, Parenthesized):
        node = node.operand
    return node


def value(node: Expression, scope: Scope, typed: bool = False) -> Code:
    """Compile an expression. With `typed`, the value keeps its defined type, for TYPEOF, a select or a
    generic.
    """
    code = translate(bare(node), scope, typed)
    if typed and not code.typed and code.type is not None and is_forgotten(code.type):
        return Code(emit.call(scope.unit.link("tag", _described(code.type)), code.node), code.type, True)
    return code


def _is_ambiguous(node: Expression, scope: Scope) -> bool:
    """Whether it is, or lists, a name that several enumerations have as an item."""
    match bare(node):
        case Name(name):
            return not scope.holds_value(name) and len(scope.home.schema.enumerations_with(name)) > 1
        case AggregateInitializer(elements):
            return any(_is_ambiguous(each.value, scope) for each in elements)
    return False


def value_like(node: Expression, scope: Scope, expected: Static, typed: bool = False) -> Code:
    """Compile an expression whose context suggests a type, to resolve ambiguous enumeration items."""
    return value(node, replace(scope, expected=expected) if _is_ambiguous(node, scope) else scope, typed)


def side_by_side(nodes: Sequence[Expression], scope: Scope) -> list[Code]:
    """Compile the operands of a comparison. One of known type resolves ambiguous items in the others."""
    sure = [None if _is_ambiguous(each, scope) else value(each, scope) for each in nodes]
    expected = next((code.type for code in sure if code and code.type), None)
    return [code or value_like(each, scope, expected) for each, code in zip(nodes, sure, strict=True)]


def _described(type: DataType) -> Any:
    return type.key if isinstance(type, NamedType) else (_described(type.referent or type),)


def glance(node: Expression, scope: Scope) -> Code:
    """Compile an operand that is only read and not kept, so that a variable's aggregate stays unshared."""
    node = bare(node)
    if isinstance(node, Name) and isinstance(variable := scope.names.get(node.text.lower()), Variable):
        return Code(emit.load(variable.identifier), variable.type)
    return value(node, scope)


def converted(node: Expression, scope: Scope, target: Static, declared_in: Scope | None) -> ast.expr:
    """The value of `node` as a `target`. Bounds that are expressions are evaluated `declared_in` a scope."""
    return conform(value_like(node, scope, target, inference.is_open(target)), target, scope, declared_in)


def conform(
    code: Code, target: Static, scope: Scope, declared_in: Scope | None, *, bounded: bool = True
) -> ast.expr:
    """Unless `bounded`, a list, bag or set keeps the bounds that it has, as it does in a parameter."""
    if target is None or _fits(code.type, target):
        return code.node
    fundamental = target.fundamental
    if isinstance(fundamental, EnumerationType):
        return emit.call(scope.unit.link("items", fundamental.key), code.node)
    if not isinstance(fundamental, AggregateType):
        return emit.call(real, code.node)
    if isinstance(target, NamedType):
        declared_in = Scope(scope.unit, target.parent or target.schema)
    each = emit.constant(None)
    source = inference.element_of(code.type)
    if inference.as_aggregate(fundamental.element) and not _fits(source, fundamental.element):
        identifier = scope.unit.identifier()
        inner = Code(emit.load(identifier), source)
        each = emit.closure(
            conform(inner, fundamental.element, scope, declared_in, bounded=bounded), identifier
        )
    keeps_bounds = not bounded and fundamental.kind != "ARRAY"
    limits = bounds(inference.aggregate_of(None) if keeps_bounds else fundamental, declared_in)
    return emit.call(shaped, code.node, emit.constant(fundamental.kind), *limits, each)


def bounds(type: AggregateType, declared_in: Scope | None) -> tuple[ast.expr, ast.expr]:
    def bound(limit: Bound) -> ast.expr:
        if not isinstance(limit, Formula):
            return emit.constant(limit)
        return emit.constant(None) if declared_in is None else value(limit.expression, declared_in).node

    return bound(type.lower), bound(type.upper)


def _fits(source: Static, target: DataType) -> bool:
    """Whether a value of type `source` needs no conversion to `target`."""
    have, want = source and source.fundamental, target.fundamental
    if isinstance(want, AggregateType):
        if want.kind == "AGGREGATE" and not inference.as_aggregate(want.element):
            return True
        return (
            isinstance(have, AggregateType)
            and (have.kind, have.lower, have.upper) == (want.kind, want.lower, want.upper)
            and not isinstance(want.lower, Formula)
            and (not inference.as_aggregate(want.element) or _fits(have.element, want.element))
        )
    if isinstance(want, EnumerationType):
        return have is want or not isinstance(have, EnumerationType)
    return inference.simple_kind(want) != "REAL" or inference.simple_kind(have) == "REAL"
