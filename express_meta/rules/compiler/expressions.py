"""Literals, operators, aggregate initializers and intervals (ISO 10303-11, clause 12)."""

import ast
import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

from express_meta.dictionary import Entity, inference
from express_meta.dictionary.inference import INTEGER, REAL, STRING, VERDICT, Static
from express_meta.express import expressions as tree
from express_meta.rules.compiler import conditions, emit, queries  # noqa: F401 - it registers QUERY.
from express_meta.rules.compiler.calls import construction
from express_meta.rules.compiler.conversions import side_by_side, value, value_like
from express_meta.rules.compiler.scope import Code, Scope, translate
from express_meta.rules.runtime import aggregates, arithmetic
from express_meta.rules.runtime.attributes import kind_for
from express_meta.rules.runtime.comparison import interval
from express_meta.rules.runtime.logic import exclusive
from express_meta.rules.runtime.search_memo import asked_overlap

_STRETCH = 30
_CONSTANTS = {"TRUE": True, "FALSE": False, "PI": math.pi, "CONST_E": math.e, "?": None}
_ARITHMETIC: dict[str, tuple[Callable[..., Any], ast.operator | None]] = {
    "+": (arithmetic.add, ast.Add()),
    "-": (arithmetic.subtract, ast.Sub()),
    "*": (arithmetic.multiply, ast.Mult()),
    "/": (arithmetic.divide, ast.Div()),
    "DIV": (arithmetic.quotient, None),
    "MOD": (arithmetic.remainder, None),
    "**": (arithmetic.power, None),
}


@translate.register(tree.IntegerLiteral)
@translate.register(tree.RealLiteral)
@translate.register(tree.StringLiteral)
def _literal(
    node: tree.IntegerLiteral | tree.RealLiteral | tree.StringLiteral, scope: Scope, typed: bool
) -> Code:
    return Code(emit.constant(node.value), inference.LITERAL_TYPES[type(node.value)])


@translate.register
def _binary(node: tree.BinaryLiteral, scope: Scope, typed: bool) -> Code:
    return Code(scope.unit.link("binary", node.bits), inference.BINARY)


@translate.register
def _constant(node: tree.BuiltInConstant, scope: Scope, typed: bool) -> Code:
    if node.name == "UNKNOWN":
        return Code(emit.load("UNKNOWN"), VERDICT)
    if node.name != "SELF":
        return Code(emit.constant(_CONSTANTS[node.name]), inference.CONSTANT_TYPES[node.name])
    if scope.subject is None:
        return scope.fault(node, "SELF stands outside an entity or a type")
    return Code(emit.load(emit.SELF), scope.subject)


@translate.register
def _unary(node: tree.UnaryOperation, scope: Scope, typed: bool) -> Code:
    if node.operator == "NOT":
        return conditions.opposite(node.operand, scope)
    code, sign = value(node.operand, scope), -1 if node.operator == "-" else 1
    type = inference.signed_type(code.type)
    if isinstance(code.node, ast.Constant) and code.type in (INTEGER, REAL):
        number: Any = code.node.value
        return Code(emit.constant(sign * number), type)
    return Code(emit.call(arithmetic.signed, emit.constant(sign), code.node), type)


@translate.register
def _operation(node: tree.Operation, scope: Scope, typed: bool) -> Code:
    operator, operands = conditions.last_run(node)
    if operator in conditions.RELATIONS:
        return conditions.relation(operator, operands[0], operands[1], scope)
    if operator in ("AND", "OR"):
        return conditions.connected(operator, operands, scope)
    if operator == "XOR":
        nodes = [value(each, scope).node for each in operands]
        return Code(reduce(lambda left, right: emit.call(exclusive, left, right), nodes), VERDICT)
    if operator == "||":
        return _combination(operands, scope)
    if operator == "*" and (shared := _shared_types(operands, scope)):
        return shared
    if id(last := operands[-1]) in scope.unit.probed and isinstance(last, tree.Qualified):
        some, probed, its_set = (value(each, scope) for each in (operands[0], last.base, last))
        overlap = emit.run(asked_overlap, some.node, probed.node, its_set.node)
        return Code(overlap, inference.aggregate_of(inference.element_of(its_set.type)))
    if _ARITHMETIC.keys() >= set(node.operators):
        return _chain(node.operands, node.operators, scope, typed)
    return _chain(operands, [operator] * (len(operands) - 1), scope, typed)


def _chain(operands: Sequence[tree.Expression], operators: Sequence[str], scope: Scope, typed: bool) -> Code:
    """Compile a chain of operators from left to right, in pieces, as Python limits the depth of a tree."""
    result, stretches = value(operands[0], scope, typed), []
    for count, (operator, operand) in enumerate(zip(operators, operands[1:], strict=True), 1):
        result = _applied(operator, result, value_like(operand, scope, result.type, typed), scope)
        if count % _STRETCH == 0 and not isinstance(result.node, ast.Constant):
            first, again = scope.unit.twice(result.node)
            stretches.append(first)
            result = Code(again, result.type)
    node = emit.item(emit.tuple_of([*stretches, result.node]), -1) if stretches else result.node
    return Code(node, result.type, typed)


def _combination(operands: list[tree.Expression], scope: Scope) -> Code:
    calls = [each for each in operands if isinstance(each, tree.Call)]
    entities = [found for each in calls if isinstance(found := scope.home.lookup(each.name), Entity)]
    if len(entities) == len(operands):
        return construction(calls, entities, scope)
    parts = [conditions.partial(each, scope).node for each in operands]
    return Code(reduce(lambda left, right: emit.run(scope.unit.link("combine"), left, right), parts))


def _shared_types(operands: list[tree.Expression], scope: Scope) -> Code | None:
    """`['S.A', 'S.B'] * TYPEOF(x)`, which depends on the class of `x` alone."""
    for names, other in (operands, operands[::-1]) if len(operands) == 2 else ():
        subject = conditions.built_in(other, "TYPEOF")
        if (
            subject
            and isinstance(names, tree.AggregateInitializer)
            and (literal := value(names, scope).literal)
        ):
            found = emit.by_class(scope.unit.link("among", literal), value(subject, scope, True).node)
            return Code(found, inference.aggregate_of(STRING, "SET"))
    return None


def as_operand(code: Code, beside: Static) -> ast.expr:
    """Wrap an aggregate that is declared as one element of `beside`, so that it is not flattened."""
    return emit.call(aggregates.single, code.node) if inference.is_element(code.type, beside) else code.node


def _applied(operator: str, left: Code, right: Code, scope: Scope) -> Code:
    function, native = _ARITHMETIC[operator]
    literals = [each.node.value for each in (left, right) if isinstance(each.node, ast.Constant)]
    if operator == "+" and len(literals) == 2 and left.type is STRING and right.type is STRING:
        return Code(emit.constant("".join(map(str, literals))), STRING)
    type = inference.operation_type(operator, left.type, right.type)
    if native and not scope.unit.checked and kind_for(left.type) == kind_for(right.type) == "number":
        # Integers that can grow fast are left to the runtime, which sets them a limit.
        if operator == "/" or (literals and operator != "*"):
            return Code(ast.BinOp(left.node, native, right.node), type)
        if type is REAL:
            return Code(
                ast.BinOp(ast.BinOp(left.node, ast.Mult(), emit.constant(1.0)), native, right.node), type
            )
    return Code(emit.run(function, as_operand(left, right.type), as_operand(right, left.type)), type)


@translate.register
def _initializer(node: tree.AggregateInitializer, scope: Scope, typed: bool) -> Code:
    codes = [value(each.value, scope, typed) for each in node.elements]
    type = inference.aggregate_of(inference.common([code.type for code in codes]))
    if any(each.repetition for each in node.elements):
        counts = [value(each.repetition or tree.IntegerLiteral("1"), scope) for each in node.elements]
        pairs = [code.node for pair in zip(codes, counts, strict=True) for code in pair]
        return Code(emit.run(aggregates.initializer, *pairs), type, typed)
    literal = tuple(code.node.value for code in codes if isinstance(code.node, ast.Constant))
    if len(literal) == len(codes):
        return Code(scope.unit.link("aggregate", literal), type, typed, literal)
    return Code(emit.call("Collection", emit.tuple_of(code.node for code in codes)), type, typed)


@translate.register
def _interval(node: tree.Interval, scope: Scope, typed: bool) -> Code:
    codes = side_by_side((node.low, node.item, node.high), scope)
    low, item, high = (code.node for code in codes)
    is_literal = all(isinstance(code.node, ast.Constant) for code in codes[::2])
    if is_literal and not scope.unit.checked and all(kind_for(code.type) == "number" for code in codes):
        first, again = scope.unit.twice(item)
        operators: list[ast.cmpop] = [
            ast.Lt() if each == "<" else ast.LtE() for each in (node.low_operator, node.high_operator)
        ]
        within = ast.Compare(low, operators, [again, high])
        return Code(ast.IfExp(emit.is_(first, None), emit.load("UNKNOWN"), within), VERDICT)
    low_open, high_open = (emit.constant(each == "<") for each in (node.low_operator, node.high_operator))
    return Code(emit.run(interval, low, low_open, item, high_open, high), VERDICT)
