"""Functions, procedures, the bodies of rules, and their statements (ISO 10303-11, 9.5 and clause 13)."""

import ast
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from express_meta.dictionary import Algorithm, Function, Procedure, inference
from express_meta.express import declarations, statements
from express_meta.express.expressions import Expression, Qualified
from express_meta.express.nodes import Name, Node
from express_meta.rules.compiler import emit
from express_meta.rules.compiler.assignments import assign, assignment, frozen
from express_meta.rules.compiler.calls import invocation, miscounted
from express_meta.rules.compiler.conditions import built_in, compared, holds
from express_meta.rules.compiler.conversions import conform, converted, glance, value
from express_meta.rules.compiler.scope import Code, Nested, Scope, Variable
from express_meta.rules.runtime import aggregates
from express_meta.rules.runtime.arithmetic import counted
from express_meta.rules.runtime.calls import guarded

_BUILT_IN = {"INSERT": (aggregates.insert.__name__, 3), "REMOVE": (aggregates.remove.__name__, 2)}


class _Place(NamedTuple):
    """The context of a statement: the scopes and the loop that RETURN, ESCAPE and SKIP refer to.

    `element` is the current element of the outermost loop over an aggregate.
    """

    frame: Scope
    loop: tuple[statements.Repeat, Scope] | None = None
    element: ast.expr | None = None


def definition(
    identifier: str, algorithm: Algorithm, syntax: declarations.Algorithm, outer: Scope
) -> ast.stmt:
    """A function gives its result; a procedure, the last values of its VAR parameters."""
    scope, parameters = replace(outer, home=algorithm), []
    for parameter in algorithm.parameters:
        scope, name = scope.declare(parameter.name, parameter.type)
        parameters.append(name)
    visible = [each.identifier for each in outer.names.values() if isinstance(each, Variable)]
    body: list[ast.stmt] = [ast.Nonlocal(visible)] if visible else []
    for name, parameter in zip(parameters, algorithm.parameters, strict=True):
        given = Code(emit.load(name))
        if (conformed := conform(given, parameter.type, scope, scope, bounded=False)) is not given.node:
            body.append(emit.assign(name, conformed))
    block, scope = body_of(algorithm, syntax, scope)
    return emit.function(identifier, parameters, [*body, *block, _return(None, scope, _Place(scope))])


def body_of(
    algorithm: Algorithm, syntax: declarations.Algorithm, scope: Scope
) -> tuple[list[ast.stmt], Scope]:
    """Its nested algorithms, constants, variables and statements; and the scope that they are in."""
    block = syntax.body
    assert isinstance(block, declarations.Block)
    declared: list[tuple[str, declarations.DataType, Any]] = [
        *((each.name, each.type, each.value) for each in block.constants),
        *((name.text, each.type, each.initial) for each in block.locals for name in each.names),
    ]
    variables = [Variable(scope.unit.identifier(), algorithm.resolve_type(type)) for _, type, _ in declared]
    inner = [
        (Nested(scope.unit.identifier(), nested), each)
        for each in syntax.declarations
        if isinstance(each, declarations.Algorithm)
        and isinstance(nested := algorithm.lookup(each.name), Algorithm)
    ]
    scope = scope.with_names(
        {
            **{each.name: nested for nested, each in inner},
            **{name: variable for (name, _, _), variable in zip(declared, variables, strict=True)},
        }
    )
    body = [emit.assign(variable.identifier, emit.constant(None)) for variable in variables]
    for (identifier, nested), each in inner:
        body.append(definition(identifier, nested, each, scope))
        body.append(
            emit.assign(identifier, emit.call(guarded, emit.load(identifier), emit.constant(each.name)))
        )
    for (_, _, initial), (identifier, type) in zip(declared, variables, strict=True):
        if initial is not None:
            body.append(emit.assign(identifier, converted(initial, scope, type, scope)))
    return body + _block(block.statements, scope, _Place(scope)), scope


def _block(nodes: Iterable[statements.Statement], scope: Scope, place: _Place) -> list[ast.stmt]:
    return [each for node in nodes for each in _statement(node, scope, place)]


def _statement(node: statements.Statement, scope: Scope, place: _Place) -> list[ast.stmt]:
    before, after = (
        watch(node, scope, place.element) if watch else [] for watch in (scope.unit.before, scope.unit.after)
    )
    return before + _translated(node, scope, place) + after


def _translated(node: statements.Statement, scope: Scope, place: _Place) -> list[ast.stmt]:
    match node:
        case statements.Assignment():
            return assignment(node, scope)
        case statements.If(condition, then, otherwise):
            return [
                emit.when(
                    holds(condition, scope), _block(then, scope, place), _block(otherwise, scope, place)
                )
            ]
        case statements.Return(result) if isinstance(place.frame.home, Function | Procedure):
            return [_return(result, scope, place)]
        case statements.Repeat():
            return _repeat(node, scope, place)
        case statements.Case():
            return _case(node, scope, place)
        case statements.Compound(inner):
            return _block(inner, scope, place)
        case statements.Alias(variable, target, inner):
            preamble, alias = frozen(target, scope)
            return preamble + _block(inner, scope.with_names({variable.text: alias}), place)
        case statements.ProcedureCall():
            return _procedure_call(node, scope)
        case statements.Escape() if place.loop:
            return [ast.Break()]
        case statements.Skip() if place.loop:
            return [*_until(*place.loop), ast.Continue()]
        case statements.NullStatement():
            return []
    return _faulty(node, f"{type(node).__name__.upper()} has nothing to leave here", scope)


def _faulty(node: Node, reason: str, scope: Scope) -> list[ast.stmt]:
    return [ast.Expr(scope.fault(node, reason).node)]


def _return(result: Expression | None, scope: Scope, place: _Place) -> ast.stmt:
    algorithm = place.frame.home
    if isinstance(algorithm, Procedure):
        passed = (value(Name(each.name), place.frame) for each in algorithm.parameters if each.var)
        return ast.Return(emit.tuple_of(code.node for code in passed))
    assert isinstance(algorithm, Function)
    return ast.Return(converted(result, scope, algorithm.return_type, place.frame) if result else None)


def _until(node: statements.Repeat, scope: Scope) -> list[ast.stmt]:
    return [emit.when(holds(node.until_condition, scope), [ast.Break()])] if node.until_condition else []


def _repeat(node: statements.Repeat, scope: Scope, place: _Place) -> list[ast.stmt]:
    scope.unit.costly = True
    inner, control = scope, node.increment
    if control:
        limits = [value(each, scope) for each in (control.first, control.last)]
        limits.append(
            value(control.step, scope) if control.step else Code(emit.constant(1), inference.INTEGER)
        )
        whole = all(inference.simple_kind(each.type) == "INTEGER" for each in limits)
        inner, identifier = scope.declare(
            control.variable.text, inference.INTEGER if whole else inference.NUMBER
        )
        aggregate = built_in(control.last, "HIINDEX") or built_in(control.last, "SIZEOF")
        if place.element is None and isinstance(aggregate, Name):
            place = place._replace(
                element=emit.call(aggregates.element, glance(aggregate, scope).node, emit.load(identifier))
            )
    body = [] if control else emit.step()
    if node.while_condition:
        body.append(emit.when(emit.negated(holds(node.while_condition, inner)), [ast.Break()]))
    body += _block(node.statements, inner, place._replace(loop=(node, inner))) + _until(node, inner)
    if not control:
        return [ast.While(emit.constant(True), body, [])]
    values = emit.run(counted, *(each.node for each in limits))
    return [ast.For(emit.store(identifier), values, body or [ast.Pass()], [])]


def _case(node: statements.Case, scope: Scope, place: _Place) -> list[ast.stmt]:
    given, identifier = value(node.selector, scope), scope.unit.identifier()
    selector = Code(emit.load(identifier), given.type)
    branches = [
        (
            emit.joined(
                [compared("=", selector, value(each, scope), scope, True) for each in labels], every=False
            ),
            _statement(statement, scope, place),
        )
        for labels, statement in ((action.labels, action.statement) for action in node.actions)
    ]
    branches.append((emit.constant(True), _statement(node.otherwise, scope, place) if node.otherwise else []))
    return [emit.assign(identifier, given.node), emit.first_of(branches)]


def _procedure_call(node: statements.ProcedureCall, scope: Scope) -> list[ast.stmt]:
    procedure, arguments = scope.home.lookup(node.name), list(node.arguments)
    built_in = _BUILT_IN.get(node.name.upper())
    if built_in:
        passed = [True] + [False] * (built_in[1] - 1)
    elif isinstance(procedure, Procedure):
        passed = [each.var for each in procedure.parameters]
    else:
        return _faulty(node, f"no procedure is named '{node.name}'", scope)
    if len(arguments) != len(passed):
        return [ast.Expr(miscounted(node, node.name, len(arguments), len(passed), scope).node)]
    body: list[ast.stmt] = []
    targets = [at for at, var in enumerate(passed) if var]
    for at in targets:
        if isinstance(argument := arguments[at], Name | Qualified):
            preamble, (arguments[at], scope) = frozen(argument, scope)
            body += preamble
    if isinstance(procedure, Procedure) and not built_in:
        call = invocation(node, procedure, arguments, scope)
        types: list[inference.Static] = [each.type for each in procedure.parameters]
    else:
        target = value(arguments[0], scope)
        rest = (value(each, scope, inference.is_open(target.type)).node for each in arguments[1:])
        call, types = emit.run(_BUILT_IN[node.name.upper()][0], target.node, *rest), [target.type]
    results = scope.unit.identifier()
    body.append(emit.assign(results, call))
    for position, at in enumerate(targets):
        # A parameter keeps whatever bounds it came with, which may differ from its declared ones.
        result = Code(
            emit.item(emit.load(results), position), None if inference.nesting(types[at]) else types[at]
        )
        body += assign(arguments[at], lambda _, result=result: result, scope)  # type: ignore[misc]
    return body
