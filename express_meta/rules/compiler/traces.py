"""Finds the offenders of a global rule with a loop: the current element when its result became FALSE."""

import ast

from express_meta.dictionary import Function, Rule
from express_meta.express import expressions as tree
from express_meta.express import statements
from express_meta.express.nodes import Name, walk
from express_meta.rules.compiler import emit
from express_meta.rules.compiler.algorithms import body_of, definition
from express_meta.rules.compiler.assignments import changed_in_place
from express_meta.rules.compiler.conditions import holds
from express_meta.rules.compiler.conversions import bare, value
from express_meta.rules.compiler.scope import Scope, Unit
from express_meta.rules.runtime.arithmetic import accumulate

_FALSE = tree.BuiltInConstant("FALSE")


def traced_body(rule: Rule, verdict: tree.Expression, unit: Unit) -> tuple[list[ast.stmt], Scope, ast.expr]:
    """The rule's statements, their scope, and an expression for the offenders of its WHERE rule `verdict`."""
    blamed, nobody = unit.identifier(), emit.call("BagValue")
    nodes = list(walk(verdict))
    is_flag = not any(isinstance(each, tree.Call | tree.Query | tree.Qualified) for each in nodes)
    flags = {each.text.lower() for each in nodes if isinstance(each, Name) and is_flag}

    def watch(node: statements.Statement, scope: Scope, element: ast.expr | None) -> list[ast.stmt]:
        match node:
            case statements.Assignment(Name(target), assigned) if (
                scope.home is rule and target.lower() in flags
            ):
                more = emit.run(accumulate, emit.load(blamed), element) if element else emit.load(blamed)
                # `flag := flag AND ...` stays FALSE for all that come after the offender.
                if not isinstance(bare(assigned), tree.BuiltInConstant):
                    more = ast.IfExp(emit.load(blamed), emit.load(blamed), more)
                return [emit.assign(blamed, ast.IfExp(holds(verdict, scope, False), more, nobody))]
        return []

    unit.changed, unit.after = changed_in_place(rule.syntax), watch
    body, scope = body_of(rule, rule.syntax, Scope(unit, rule))
    unit.after = None
    call = bare(verdict)
    if isinstance(call, tree.Operation) and call.operators[-1] == "OR":
        call = bare(call.operands[-1])
    function = rule.lookup(call.name) if isinstance(call, tree.Call) else None
    if isinstance(call, tree.Call) and isinstance(function, Function) and not function.parent:
        identifier = unit.identifier()
        arguments = (value(each, scope, True).node for each in call.arguments)
        return (
            [_traced_function(identifier, function, unit), *body],
            scope,
            emit.run(emit.load(identifier), *arguments),
        )
    return [emit.assign(blamed, nobody), *body], scope, emit.load(blamed)


def _traced_function(identifier: str, function: Function, unit: Unit) -> ast.stmt:
    """A variant of `function` that returns the current element where a loop would return FALSE."""

    def watch(node: statements.Statement, scope: Scope, element: ast.expr | None) -> list[ast.stmt]:
        match node:
            case statements.Return(result) if (
                result and bare(result) == _FALSE and element and scope.home is function
            ):
                return [ast.Return(emit.call("Collection", emit.tuple_of([element])))]
        return []

    unit.changed, unit.before = unit.changed | changed_in_place(function.syntax), watch
    traced = definition(identifier, function, function.syntax, Scope(unit, function.schema))
    unit.before = None
    return traced
