"""Short ways to make the nodes of Python's `ast`."""

import ast
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from express_meta.rules.runtime.run import OPERATIONS

RUN = "run"
SELF = "subject"


def load(identifier: str) -> ast.expr:
    return ast.Name(identifier, ast.Load())


def store(identifier: str) -> ast.Name:
    return ast.Name(identifier, ast.Store())


def constant(value: Any) -> ast.expr:
    return ast.Constant(value)


def call(function: Callable[..., Any] | str | ast.expr, *arguments: ast.expr) -> ast.expr:
    """Calls an expression, or one of the runtime's operations."""
    if not isinstance(function, ast.expr):
        name = function if isinstance(function, str) else function.__name__
        assert name in OPERATIONS
        function = load(name)
    return ast.Call(function, list(arguments), [])


def run(function: Callable[..., Any] | str | ast.expr, *arguments: ast.expr) -> ast.expr:
    """Calls something whose first parameter is the run."""
    return call(function, load(RUN), *arguments)


def by_class(table: ast.expr, value: ast.expr) -> ast.expr:
    return ast.Subscript(table, call("class_of", value), ast.Load())


def item(sequence: ast.expr, position: int) -> ast.expr:
    return ast.Subscript(sequence, constant(position), ast.Load())


def tuple_of(elements: Iterable[ast.expr]) -> ast.expr:
    return ast.Tuple(list(elements), ast.Load())


def compare(left: ast.expr, operator: ast.cmpop, right: ast.expr) -> ast.expr:
    return ast.Compare(left, [operator], [right])


def is_(value: ast.expr, singleton: bool | None) -> ast.expr:
    if isinstance(value, ast.Constant):
        return constant(value.value is singleton)
    return compare(value, ast.Is(), constant(singleton))


def negated(test: ast.expr) -> ast.expr:
    return ast.UnaryOp(ast.Not(), test)


def exists(value: ast.expr) -> ast.expr:
    if isinstance(value, ast.Constant):
        return constant(value.value is not None)
    return compare(value, ast.IsNot(), constant(None))


def joined(tests: Sequence[ast.expr], *, every: bool) -> ast.expr:
    return tests[0] if len(tests) == 1 else ast.BoolOp(ast.And() if every else ast.Or(), list(tests))


def _parameters(names: Iterable[str]) -> ast.arguments:
    return ast.arguments([], [ast.arg(name) for name in names], None, [], [], None, [])


def closure(body: ast.expr, *parameters: str) -> ast.expr:
    return ast.Lambda(_parameters(parameters), body)


def function(name: str, parameters: Iterable[str], body: list[ast.stmt]) -> ast.stmt:
    fields: dict[str, Any] = {"type_params": []} if "type_params" in ast.FunctionDef._fields else {}
    return ast.FunctionDef(name, _parameters((RUN, *parameters)), body, [], None, None, **fields)


def assign(identifier: str, value: ast.expr) -> ast.stmt:
    return ast.Assign([store(identifier)], value)


def when(test: ast.expr, body: list[ast.stmt], otherwise: Iterable[ast.stmt] = ()) -> ast.stmt:
    return ast.If(test, body or [ast.Pass()], list(otherwise))


def first_of(branches: Iterable[tuple[ast.expr, list[ast.stmt]]]) -> ast.stmt:
    """Runs the first branch whose test holds. Unlike a chain of `elif`, it nests no deeper as it grows."""
    cases = [ast.match_case(ast.MatchAs(), test, body or [ast.Pass()]) for test, body in branches]
    return ast.Match(constant(None), cases)


def step() -> list[ast.stmt]:
    """Code that charges one iteration of a loop to the budget."""
    steps = ast.Attribute(load(RUN), "steps", ast.Load())
    refuel = ast.Expr(call(ast.Attribute(load(RUN), "refuel", ast.Load())))
    return [
        ast.AugAssign(ast.Attribute(load(RUN), "steps", ast.Store()), ast.Sub(), constant(1)),
        when(compare(steps, ast.Lt(), constant(0)), [refuel]),
    ]
