"""Checks the operands of operators and intervals, and gives their results (ISO 10303-11, 12.1 to 12.6)."""

from express_meta.checker.expectations import expect, expect_element, expect_like, refuse
from express_meta.checker.scope import Scope
from express_meta.checker.values import UNKNOWN, Value
from express_meta.diagnostics.schema_codes import OPERAND_TYPE
from express_meta.dictionary import inference
from express_meta.dictionary.inference import ANY_AGGREGATE, ANY_ENTITY, LOGICAL, NUMBER, STRING
from express_meta.express.expressions import AggregateInitializer

# The type that both operands of an operator must have.
_OPERAND_TYPES: dict[str, inference.Static] = {
    **dict.fromkeys(("AND", "OR", "XOR"), LOGICAL),
    **dict.fromkeys(("/", "DIV", "MOD", "**"), NUMBER),
    "LIKE": STRING,
    "||": ANY_ENTITY,
}
_ORDERED = frozenset(("number", "string", "binary", "logical", "enumeration"))
_USES = {
    "+": "two numbers, two strings, two binaries, or an aggregate and more elements for it",
    "-": "two numbers, or an aggregate and elements that it can have",
    "*": "two numbers, or two aggregates that can share an element",
}


def check_unary(operator: str, operand: Value, scope: Scope) -> Value:
    wanted = LOGICAL if operator == "NOT" else NUMBER
    if not expect(operand, wanted, f"after {operator}", OPERAND_TYPE, scope):
        return UNKNOWN
    if operator == "NOT":
        return Value(LOGICAL)
    number, sign = operand.literal, -1 if operator == "-" else 1
    return Value(
        inference.signed_type(operand.type), literal=sign * number if isinstance(number, float) else None
    )


def check_binary(operator: str, left: Value, right: Value, scope: Scope) -> Value:
    """The result is unknown after a fault, so that one slip is reported once."""
    if operator in _USES:
        return _overloaded(operator, left, right, scope)
    if wanted := _OPERAND_TYPES.get(operator):
        if not all(expect(each, wanted, f"beside {operator}", OPERAND_TYPE, scope) for each in (left, right)):
            return UNKNOWN
        if wanted is NUMBER:
            return Value(inference.number_type(operator, left.type, right.type) or NUMBER)
        return Value(ANY_ENTITY if operator == "||" else LOGICAL)
    if operator == "IN":
        _membership(left, right, scope)
    elif not scope.findings.types.overlap(left.type, right.type):
        refuse(
            right, f"{operator} cannot compare {left} with {right}: no value is of both", OPERAND_TYPE, scope
        )
    elif operator in ("<", ">", "<=", ">="):
        # Between aggregates, <= and >= mean subset and superset.
        _ordered(left, right, operator, _ORDERED | {"aggregate"} if "=" in operator else _ORDERED, scope)
    return Value(LOGICAL)


def check_interval(low: Value, item: Value, high: Value, scope: Scope) -> Value:
    for bound in (low, high):
        if not expect_like(bound, item, "as a bound of this interval", OPERAND_TYPE, scope):
            break
        if not _ordered(bound, item, "an interval", _ORDERED, scope):
            break
    if isinstance(low.literal, float) and isinstance(high.literal, float) and low.literal > high.literal:
        refuse(low, f"no value lies between {low.literal:g} and {high.literal:g}", OPERAND_TYPE, scope)
    return Value(LOGICAL)


def _ordered(left: Value, right: Value, user: str, allowed: frozenset[str], scope: Scope) -> bool:
    kinds = scope.findings.types.kinds
    if kinds(left.type) & kinds(right.type) & allowed:
        return True
    culprit = right if kinds(left.type) & allowed else left
    refuse(culprit, f"{user} needs values that have an order, found {culprit}", OPERAND_TYPE, scope)
    return False


def _membership(item: Value, aggregate: Value, scope: Scope) -> None:
    if isinstance(aggregate.node, AggregateInitializer):
        for member in aggregate.members:
            if not expect_like(member, item, "in the aggregate after IN", OPERAND_TYPE, scope):
                break
    elif expect(aggregate, ANY_AGGREGATE, "after IN", OPERAND_TYPE, scope):
        expect_element(item, aggregate, "before IN", OPERAND_TYPE, scope)


def _overloaded(operator: str, left: Value, right: Value, scope: Scope) -> Value:
    """`+`, `-` and `*`, which serve numbers and aggregates alike."""
    if not _accepts(operator, left, right, scope):
        message = f"{operator} cannot take {left} and {right}; it takes {_USES[operator]}"
        refuse(right, message, OPERAND_TYPE, scope)
        return UNKNOWN
    result = inference.operation_type(operator, left.type, right.type)
    if not inference.as_aggregate(result):
        return Value(result)
    if operator == "-":
        return Value(inference.aggregate_of(inference.element_of(left.type)))
    if operator == "*":
        return Value(result)
    members = (*_contribution(left, right, scope), *_contribution(right, left, scope))
    return Value(inference.aggregate_of(inference.common([each.type for each in members])), members=members)


def _accepts(operator: str, left: Value, right: Value, scope: Scope) -> bool:
    types = scope.findings.types
    shared = types.kinds(left.type) & types.kinds(right.type)
    if shared & ({"number", "string", "binary"} if operator == "+" else {"number"}):
        return True
    ours, theirs = types.elements(left.type), types.elements(right.type)
    if operator == "*":
        return any(types.overlap(one, other) for one in ours for other in theirs)
    pairs = [(one, other) for one in ours for other in (*theirs, right.type)]
    if operator == "-":
        return any(types.overlap(*pair) for pair in pairs)
    # A union may gather unrelated entities for a select, and an initializer takes its type from its place.
    pairs += [(left.type, other) for other in theirs]
    return any(types.kinds(one) & types.kinds(other) for one, other in pairs)


def _contribution(operand: Value, other: Value, scope: Scope) -> tuple[Value, ...]:
    """What an operand puts into a union."""
    if "aggregate" not in scope.findings.types.kinds(operand.type):
        return (operand,)
    if any(
        "aggregate" in scope.findings.types.kinds(each) for each in scope.findings.types.elements(other.type)
    ):
        return (UNKNOWN,)  # It may be one element of the other.
    return operand.members or (Value(inference.element_of(operand.type), node=operand.node),)
