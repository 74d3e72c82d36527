"""Resolves the names in an expression, following declared types as far as they are known."""

from typing import TypeAlias

from express_meta.checker.calls import check_function_call
from express_meta.checker.qualifiers import attribute_of, element_of, group_of
from express_meta.checker.scope import Scope, Variable
from express_meta.checker.type_strings import check_string
from express_meta.diagnostics.schema_codes import UNDEFINED_NAME
from express_meta.dictionary.algorithms import Constant, Function
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.types import DataType, EnumerationType, NamedType
from express_meta.express import expressions as syntax
from express_meta.express.nodes import Name

_PURPOSES = {"typeof": "type", "rolesof": "role"}


# An expression, its scope, and what a string in its place would name.
_Part: TypeAlias = tuple[syntax.Expression | None, Scope, str | None]


def check_expression(node: syntax.Expression | None, scope: Scope) -> DataType | None:
    """Gives the expression's type, if that is known."""
    # Parts whose type does not matter wait in a list: recursing into all would overflow on deep nesting.
    later: list[_Part] = []
    found = _visit(node, scope, None, later)
    while later:
        _visit(*later.pop(), later)
    return found


def _visit(
    node: syntax.Expression | None, scope: Scope, purpose: str | None, later: list[_Part]
) -> DataType | None:
    if (text := _constant_string(node)) is not None and node:
        check_string(text, purpose, node, scope)
        return None
    match node:
        case Name():
            return _name(node, scope)
        case syntax.BuiltInConstant("SELF"):
            if scope.subject is None:
                scope.report(UNDEFINED_NAME, "SELF has a meaning only inside an entity or a type", node)
            return scope.subject
        case syntax.Call(name, arguments):
            for position, argument in enumerate(arguments):
                later.append((argument, scope, "role" if (name.lower(), position) == ("usedin", 1) else None))
            return check_function_call(name, len(arguments), node, scope)
        case syntax.Qualified():
            return _qualified(node, scope, later)
        case syntax.Parenthesized(operand):
            return _visit(operand, scope, purpose, later)
        case syntax.UnaryOperation(_, operand):
            later.append((operand, scope, None))
        case syntax.Operation():
            later += _operands(node, scope)
        case syntax.AggregateInitializer(elements):
            for element in elements:
                later += [(element.value, scope, purpose), (element.repetition, scope, None)]
        case syntax.Interval(low, _, item, _, high):
            later += [(operand, scope, None) for operand in (low, item, high)]
        case syntax.Query(variable, source, condition):
            found = _visit(source, scope, None, later)
            later.append((condition, scope.including({variable.text: Variable(element_of(found))}), None))
            return found
    return None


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
    # A string that is a pattern, or only one piece of a name, names nothing by itself.
    partial = "LIKE" in node.operators or ("+" in node.operators and purpose is None)
    return [(each, scope, purpose) for each in node.operands if not partial or _constant_string(each) is None]


def _bare(node: syntax.Expression) -> syntax.Expression:
    while isinstance(node, syntax.Parenthesized):
        node = node.operand
    return node


def _name(node: Name, scope: Scope) -> DataType | None:
    name = node.text
    if variable := scope.variable(name):
        return variable.type
    found = scope.container.lookup(name)
    if isinstance(found, Constant):
        return found.type
    if scope.has_item(name):
        return None
    if isinstance(found, Function):
        return check_function_call(name, 0, node, scope)
    if scope.schema.may_have_lost(name) or (isinstance(scope.subject, Entity) and not scope.subject.complete):
        return None
    if found:
        scope.wrong_kind("value", name, found, node)
    else:
        hint = scope.hint(name, scope.value_names())
        scope.report(UNDEFINED_NAME, f"nothing in scope is named '{name}'{hint}", node)
    return None


def _qualified(node: syntax.Qualified, scope: Scope, later: list[_Part]) -> DataType | None:
    if _is_enumeration_item(node, scope):
        return None
    reported = len(scope.findings.diagnostics)
    found = _visit(node.base, scope, None, later)
    for qualifier in node.qualifiers:
        match qualifier:
            case syntax.GroupQualifier():
                found = group_of(found, qualifier, scope)
            case syntax.IndexQualifier(index, last):
                later += [(index, scope, None), (last, scope, None)]
                found = element_of(found)
            # Past one fault, an attribute that seems to be missing is only its consequence.
            case syntax.AttributeQualifier() if found or len(scope.findings.diagnostics) == reported:
                found = attribute_of(found, qualifier, scope)
    return found


def _is_enumeration_item(node: syntax.Qualified, scope: Scope) -> bool:
    """Whether `node` is `type.item` (12.7.2). If the type has no such item, that is reported."""
    base, item = node.base, node.qualifiers[0]
    if not isinstance(base, Name) or not isinstance(item, syntax.AttributeQualifier):
        return False
    named = scope.container.lookup(base.text)
    if not isinstance(named, NamedType) or not isinstance(enumeration := named.fundamental, EnumerationType):
        return False
    if item.name.lower() not in map(str.lower, enumeration.items):
        if scope.variable(base.text):
            return False
        hint = scope.findings.hint(item.name, enumeration.items)
        scope.report(UNDEFINED_NAME, f"{named.name} has no item '{item.name}'{hint}", item)
    return True
