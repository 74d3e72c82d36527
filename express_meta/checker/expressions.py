"""Resolves the names in an expression and checks its types, from the operands outwards."""

from collections.abc import Generator
from typing import TypeAlias

from express_meta.checker.calls import check_function_call
from express_meta.checker.expectations import expect, expect_count
from express_meta.checker.operators import check_binary, check_interval, check_unary
from express_meta.checker.qualifiers import attribute_of, element_of, group_of
from express_meta.checker.scope import Scope, Variable
from express_meta.checker.type_strings import check_string
from express_meta.checker.values import UNKNOWN, Value, declared, item_of
from express_meta.diagnostics.schema_codes import CONDITION_TYPE, OPERAND_TYPE, UNDEFINED_NAME
from express_meta.dictionary import inference
from express_meta.dictionary.algorithms import Constant, Function
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.types import EnumerationType, NamedType
from express_meta.express import expressions as syntax
from express_meta.express.nodes import Name

_PURPOSES = {"typeof": "type", "rolesof": "role"}
_PIECE = "piece"  # The purpose of a string that is a pattern, or only a part of a name.

# An expression, its scope, and what a string in its place would name.
_Part: TypeAlias = tuple[syntax.Expression, Scope, str | None]
# Yields each part that it needs, is sent that part's value, and returns its own.
_Visit: TypeAlias = Generator[_Part, Value, Value]


def check_expression(node: syntax.Expression | None, scope: Scope) -> Value:
    """Gives what is known of the expression's value."""
    if node is None:
        return UNKNOWN
    # Generators stand in for recursion, which would overflow on nesting that the parser accepts.
    visits = [(node, _visit(node, scope, None))]
    found: Value | None = None
    while visits:
        current, visit = visits[-1]
        try:
            part = next(visit) if found is None else visit.send(found)
        except StopIteration as done:
            found = done.value._replace(node=current)
            visits.pop()
        else:
            found = None
            visits.append((part[0], _visit(*part)))
    return found or UNKNOWN


def _visit(node: syntax.Expression, scope: Scope, purpose: str | None) -> _Visit:
    if (text := _constant_string(node)) is not None:
        if purpose != _PIECE:
            check_string(text, purpose, node, scope)
        return Value(inference.STRING, literal=text)
    match node:
        case Name():
            return _name(node, scope)
        case syntax.IntegerLiteral() | syntax.RealLiteral():
            # A float has room for any literal, whereas `int` refuses thousands of digits.
            type = inference.INTEGER if isinstance(node, syntax.IntegerLiteral) else inference.REAL
            return Value(type, literal=float(node.text))
        case syntax.BinaryLiteral():
            return Value(inference.BINARY)
        case syntax.BuiltInConstant("SELF"):
            if scope.subject is None:
                scope.report(UNDEFINED_NAME, "SELF has a meaning only inside an entity or a type", node)
            return declared(scope.subject)
        case syntax.BuiltInConstant(name):
            return Value(inference.CONSTANT_TYPES[name])
        case syntax.Call(name, arguments):
            values = []
            for position, argument in enumerate(arguments):
                is_role = (name.lower(), position) == ("usedin", 1)
                values.append((yield argument, scope, "role" if is_role else None))
            return check_function_call(name, values, node, scope)
        case syntax.Qualified():
            return (yield from _qualified(node, scope))
        case syntax.Parenthesized(operand):
            return (yield operand, scope, purpose)
        case syntax.UnaryOperation(operator, operand):
            return check_unary(operator, (yield operand, scope, None), scope)
        case syntax.Operation(_, operators):
            first, *others = _operands(node, scope)
            result = yield first
            for operator, other in zip(operators, others, strict=True):
                result = check_binary(operator, result, (yield other), scope)._replace(node=node)
            return result
        case syntax.AggregateInitializer():
            return (yield from _initializer(node, scope, purpose))
        case syntax.Interval(low, _, item, _, high):
            return check_interval(
                (yield low, scope, None), (yield item, scope, None), (yield high, scope, None), scope
            )
        case syntax.Query():
            return (yield from _query(node, scope))
    return UNKNOWN


def _initializer(node: syntax.AggregateInitializer, scope: Scope, purpose: str | None) -> _Visit:
    members = []
    for element in node.elements:
        members.append((yield element.value, scope, purpose))
        if element.repetition:
            expect_count((yield element.repetition, scope, None), 0, "as a repetition", OPERAND_TYPE, scope)
    return Value(
        inference.aggregate_of(inference.common([each.type for each in members])), members=tuple(members)
    )


def _query(node: syntax.Query, scope: Scope) -> _Visit:
    source = yield node.source, scope, None
    fits = expect(source, inference.ANY_AGGREGATE, "as the source of QUERY", OPERAND_TYPE, scope)
    element = Value(inference.element_of(source.type), is_declared=source.is_declared)
    condition = yield node.condition, scope.including({node.variable.text: Variable(element)}), None
    expect(condition, inference.LOGICAL, "as the condition of QUERY", CONDITION_TYPE, scope)
    return Value(source.type, is_declared=source.is_declared) if fits else UNKNOWN


def _constant_string(node: syntax.Expression | None) -> str | None:
    """The value of a string, or of a sum of strings: long names are written in pieces."""
    pieces, pending = [], [node]
    while pending:
        match pending.pop():
            case syntax.StringLiteral() as literal:
                pieces.append(literal.value)
            case syntax.Parenthesized(operand):
                pending.append(operand)
            case syntax.Operation(operands, operators) if set(operators) == {"+"}:
                pending.extend(reversed(operands))
            case _:
                return None
    return "".join(pieces)


def _operands(node: syntax.Operation, scope: Scope) -> list[_Part]:
    purposes = (
        _PURPOSES.get(each.name.lower())
        for each in map(_bare, node.operands)
        if isinstance(each, syntax.Call)
    )
    purpose = next(filter(None, purposes), None)
    partial = "LIKE" in node.operators or ("+" in node.operators and purpose is None)
    return [
        (each, scope, _PIECE if partial and _constant_string(each) is not None else purpose)
        for each in node.operands
    ]


def _bare(node: syntax.Expression) -> syntax.Expression:
    while isinstance(node, syntax.Parenthesized):
        node = node.operand
    return node


def _name(node: Name, scope: Scope) -> Value:
    name = node.text
    if variable := scope.variable(name):
        return variable.value
    found = scope.container.lookup(name)
    if isinstance(found, Constant):
        return declared(found.type)
    if scope.has_item(name):
        return item_of(scope.schema.enumerations_with(name))
    if isinstance(found, Function):
        return check_function_call(name, [], node, scope)
    if scope.schema.may_have_lost(name) or (isinstance(scope.subject, Entity) and not scope.subject.complete):
        return UNKNOWN
    if found:
        scope.wrong_kind("value", name, found, node)
    else:
        hint = scope.hint(name, scope.value_names())
        scope.report(UNDEFINED_NAME, f"nothing in scope is named '{name}'{hint}", node)
    return UNKNOWN


def _qualified(node: syntax.Qualified, scope: Scope) -> _Visit:
    if item := _enumeration_item(node, scope):
        return item
    reported = scope.findings.errors
    found = yield node.base, scope, None
    for qualifier in node.qualifiers:
        match qualifier:
            case syntax.GroupQualifier():
                found = group_of(found, qualifier, scope)
            case syntax.IndexQualifier(index, last):
                indices = [(yield index, scope, None)]
                if last:
                    indices.append((yield last, scope, None))
                found = element_of(found, indices, qualifier, scope)
            # Past one fault, an attribute that seems to be missing is only its consequence.
            case syntax.AttributeQualifier() if found.type or scope.findings.errors == reported:
                found = attribute_of(found, qualifier, scope)
    return found


def _enumeration_item(node: syntax.Qualified, scope: Scope) -> Value | None:
    """The value of `node` if it is `type.item` (12.7.2). If the type has no such item, that is reported."""
    base, item = node.base, node.qualifiers[0]
    if not isinstance(base, Name) or not isinstance(item, syntax.AttributeQualifier):
        return None
    named = scope.container.lookup(base.text)
    if not isinstance(named, NamedType) or not isinstance(enumeration := named.fundamental, EnumerationType):
        return None
    if item.name.lower() not in map(str.lower, enumeration.items):
        if scope.variable(base.text):
            return None
        hint = scope.findings.hint(item.name, enumeration.items)
        scope.report(UNDEFINED_NAME, f"{named.name} has no item '{item.name}'{hint}", item)
    return Value(named)
