"""Resolves the names in statements (ISO 10303-11, clause 13)."""

from collections.abc import Iterable
from dataclasses import replace

from express_meta.checker.calls import check_procedure_call
from express_meta.checker.expressions import check_expression
from express_meta.checker.scope import Scope, Variable
from express_meta.diagnostics.schema_codes import BAD_STATEMENT, WRONG_KIND
from express_meta.dictionary.algorithms import Function, Rule
from express_meta.express import statements as syntax
from express_meta.express.expressions import Qualified
from express_meta.express.nodes import Name


def check_statements(statements: Iterable[syntax.Statement | None], scope: Scope) -> None:
    for statement in statements:
        match statement:
            case syntax.Alias(variable, target, inner):
                alias = Variable(check_expression(target, scope), assignable=True)
                check_statements(inner, scope.including({variable.text: alias}))
            case syntax.Assignment(target, value):
                _target(target, scope)
                check_expression(value, scope)
            case syntax.Case(selector, actions, otherwise):
                for expression in (selector, *(label for action in actions for label in action.labels)):
                    check_expression(expression, scope)
                check_statements([*(action.statement for action in actions), otherwise], scope)
            case syntax.Compound(inner):
                check_statements(inner, scope)
            case syntax.If(condition, then, others):
                check_expression(condition, scope)
                check_statements(then + others, scope)
            case syntax.ProcedureCall(name, arguments):
                for argument in arguments:
                    check_expression(argument, scope)
                check_procedure_call(name, len(arguments), statement, scope)
            case syntax.Repeat():
                _repeat(statement, scope)
            case syntax.Return(result):
                check_expression(result, scope)
                _return(statement, scope)
            case syntax.Escape() | syntax.Skip() if not scope.in_loop:
                word = type(statement).__name__.upper()
                scope.report(BAD_STATEMENT, f"{word} can stand only inside a REPEAT", statement)


def _return(node: syntax.Return, scope: Scope) -> None:
    if isinstance(scope.container, Rule):
        scope.report(BAD_STATEMENT, "RETURN can stand only in a function or a procedure", node)
    elif isinstance(scope.container, Function) != (node.value is not None):
        kind, needs = ("procedure", "takes no") if node.value else ("function", "needs a")
        scope.report(BAD_STATEMENT, f"the RETURN of a {kind} {needs} value", node)


def _target(target: Name | Qualified, scope: Scope) -> None:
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
    else:
        check_expression(target, scope)


def _repeat(node: syntax.Repeat, scope: Scope) -> None:
    if control := node.increment:
        for bound in (control.first, control.last, control.step):
            check_expression(bound, scope)
        scope = scope.including({control.variable.text: Variable(None)})
    check_expression(node.while_condition, scope)
    check_expression(node.until_condition, scope)
    check_statements(node.statements, replace(scope, in_loop=True))
