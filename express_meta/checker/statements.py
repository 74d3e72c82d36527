"""Checks the names and types in statements (ISO 10303-11, clause 13)."""

from collections.abc import Iterable
from dataclasses import replace

from express_meta.checker.calls import check_procedure_call
from express_meta.checker.expectations import expect, expect_like
from express_meta.checker.expressions import check_expression
from express_meta.checker.scope import Scope, Variable
from express_meta.checker.values import UNKNOWN, Value
from express_meta.diagnostics.schema_codes import (
    ASSIGNMENT_TYPE,
    BAD_STATEMENT,
    BOUND_TYPE,
    CONDITION_TYPE,
    OPERAND_TYPE,
    RETURN_TYPE,
    WRONG_KIND,
)
from express_meta.dictionary.algorithms import Function, Rule
from express_meta.dictionary.inference import LOGICAL, NUMBER
from express_meta.express import statements as syntax
from express_meta.express.expressions import IndexQualifier, Qualified
from express_meta.express.nodes import Name


def check_statements(statements: Iterable[syntax.Statement | None], scope: Scope) -> None:
    for statement in statements:
        match statement:
            case syntax.Alias(variable, target, inner):
                alias = Variable(check_expression(target, scope), assignable=True)
                check_statements(inner, scope.including({variable.text: alias}))
            case syntax.Assignment(target, value):
                wanted, place = _target(target, scope), _place(target)
                expect(check_expression(value, scope), wanted.type, place, ASSIGNMENT_TYPE, scope)
            case syntax.Case(selector, actions, otherwise):
                chosen = check_expression(selector, scope)
                for label in (label for action in actions for label in action.labels):
                    expect_like(
                        check_expression(label, scope), chosen, "as a CASE label", OPERAND_TYPE, scope
                    )
                check_statements([*(action.statement for action in actions), otherwise], scope)
            case syntax.Compound(inner):
                check_statements(inner, scope)
            case syntax.If(condition, then, others):
                expect(check_expression(condition, scope), LOGICAL, "after IF", CONDITION_TYPE, scope)
                check_statements(then + others, scope)
            case syntax.ProcedureCall(name, arguments):
                check_procedure_call(
                    name, [check_expression(each, scope) for each in arguments], statement, scope
                )
            case syntax.Repeat():
                _repeat(statement, scope)
            case syntax.Return():
                _return(statement, scope)
            case syntax.Escape() | syntax.Skip() if not scope.in_loop:
                word = type(statement).__name__.upper()
                scope.report(BAD_STATEMENT, f"{word} can stand only inside a REPEAT", statement)


def _return(node: syntax.Return, scope: Scope) -> None:
    result = check_expression(node.value, scope)
    if isinstance(function := scope.container, Function):
        expect(result, function.return_type, f"as the result of {function.name}", RETURN_TYPE, scope)
    if isinstance(scope.container, Rule):
        scope.report(BAD_STATEMENT, "RETURN can stand only in a function or a procedure", node)
    elif isinstance(scope.container, Function) != (node.value is not None):
        kind, needs = ("procedure", "takes no") if node.value else ("function", "needs a")
        scope.report(BAD_STATEMENT, f"the RETURN of a {kind} {needs} value", node)


def _place(target: Name | Qualified) -> str:
    if isinstance(target, Name):
        return f"for '{target.text}'"
    last = target.qualifiers[-1]
    return "for this element" if isinstance(last, IndexQualifier) else f"for '{last.name}'"


def _target(target: Name | Qualified, scope: Scope) -> Value:
    base = target.base if isinstance(target, Qualified) else target
    assert isinstance(base, Name)
    if variable := scope.variable(base.text):
        refused = not variable.assignable
    else:
        refused = bool(scope.container.lookup(base.text)) or scope.has_item(base.text)
    if refused:
        scope.report(
            WRONG_KIND, f"'{base.text}' is no variable or parameter, and cannot be assigned to", base
        )
        return UNKNOWN
    return check_expression(target, scope)


def _repeat(node: syntax.Repeat, scope: Scope) -> None:
    if control := node.increment:
        for bound in (control.first, control.last, control.step):
            expect(check_expression(bound, scope), NUMBER, "as a bound or step of REPEAT", BOUND_TYPE, scope)
        scope = scope.including({control.variable.text: Variable(Value(NUMBER))})
    for word, condition in (("WHILE", node.while_condition), ("UNTIL", node.until_condition)):
        expect(check_expression(condition, scope), LOGICAL, f"after {word}", CONDITION_TYPE, scope)
    check_statements(node.statements, replace(scope, in_loop=True))
