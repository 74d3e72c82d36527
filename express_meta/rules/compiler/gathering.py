"""Recognizes a function that gathers a set from an instance and from all that a walk reaches from it.

It takes two functions, whatever their names and variables. `own` and `onward` stand for any expressions:

    reached(x, seen): for each y in onward(x), unless y is in seen + x: add y, add reached(y, seen + x)
    gathered(x): add each of own(x); for each y in reached(x, []): add each of own(y)

`runtime.gathering` needs only those two expressions. The set that it gathers also answers a search:

    found(x, goal): TRUE if own(x) * goal.members has an element, or found(y, goal) for a y in onward(x)
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from express_meta.dictionary import AggregateType, Entity, Function, SelectType, inference
from express_meta.express import declarations, statements
from express_meta.express import expressions as tree
from express_meta.express.nodes import Name, Node, walk
from express_meta.rules.compiler.conditions import built_in
from express_meta.rules.compiler.conversions import bare

_EMPTY, _ONE, _ZERO = tree.AggregateInitializer(()), tree.IntegerLiteral("1"), tree.IntegerLiteral("0")
_TRUE, _FALSE = tree.BuiltInConstant("TRUE"), tree.BuiltInConstant("FALSE")
# The elements that an outer and an inner loop have reached. No EXPRESS name starts with a space.
_OUTER, _INNER = Name(" 0"), Name(" 1")


class Walk(NamedTuple):
    """Each expression is in terms of the first parameter of the function that has it."""

    own: tree.Expression
    walker: Function
    onward: tree.Expression


class _Each(NamedTuple):
    source: tree.Expression
    body: list[Any]


class _Unless(NamedTuple):
    sought: tree.Expression
    among: tree.Expression
    body: list[Any]


class _TrueIf(NamedTuple):
    condition: tree.Expression


class _OtherForm(Exception):
    """The function does more than collect a set."""


def walk_of(function: Function) -> Walk | None:
    """The walk that `function` gathers along, if it is such a function."""
    match _Collector.read(function, 1):
        case [_Each(own, [first]), _Each(tree.Call(name, (start, seen)), [_Each(again, [second])])]:
            item, walker = _parameter(function, 0), function.lookup(name)
            if (
                (first, second, start, seen) == (_OUTER, _INNER, item, _EMPTY)
                and _is_about(own, function)
                and again == _replaced(own, item, _OUTER)
                and isinstance(walker, Function)
                and (onward := _onward(walker))
            ):
                return Walk(own, walker, _with_repeats(onward, walker))
    return None


def search_walk_of(function: Function) -> Walk | None:
    """The walk that `function` searches along, if it is such a function."""
    match _Collector.read(function, 2, searching=True):
        case [_TrueIf(tree.Operation((size, zero), (">",))), _Each(onward, [_TrueIf(step)])] if zero == _ZERO:
            goal = _parameter(function, 1)
            match built_in(size, "SIZEOF"):
                case tree.Operation((own, tree.Qualified(holder, (tree.AttributeQualifier(),))), ("*",)) if (
                    (holder, step) == (goal, _replaced(tree.Call(function.name, (_OUTER, goal))))
                    and _is_about(own, function)
                    and _is_about(onward, function)
                ):
                    return Walk(own, function, onward)
    return None


def _onward(function: Function) -> tree.Expression | None:
    match _Collector.read(function, 2):
        case [_Each(onward, [_Unless(sought, among, added)])] if _is_about(onward, function):
            trail = tree.Operation((_parameter(function, 1), _parameter(function, 0)), ("+",))
            step = _replaced(tree.Call(function.name, (_OUTER, trail)))
            is_set = _is_flat(function.parameters[1].type, "SET")
            if is_set and (sought, among, added) == (_OUTER, trail, [_OUTER, step]):
                return onward
    return None


def _with_repeats(onward: tree.Expression, home: Function) -> tree.Expression:
    """`onward` without a call that only makes a set of an aggregate: a walk does not mind repeats."""
    match onward:
        case tree.Query(_, source):
            return replace(onward, source=_with_repeats(source, home))
        case tree.Call(name, (argument,)) if isinstance(called := home.lookup(name), Function):
            parts = _Collector.read(called, 1, of_aggregate=True)
            if parts and parts == [_Each(_parameter(called, 0), [_OUTER])]:
                return argument
    return onward


def _parameter(function: Function, position: int) -> Name:
    return Name(function.parameters[position].name.lower())


def _is_about(expression: tree.Expression, function: Function) -> bool:
    """Whether it uses no variable but the first parameter, and no QUERY in it hides that one."""
    item, nodes = _parameter(function, 0), list(walk(expression))
    if any(isinstance(each, tree.Query) and each.variable == item for each in nodes):
        return False
    others = {_OUTER.text, _INNER.text, *(each.name.lower() for each in function.parameters[1:])}
    for node in walk(function.syntax):
        if isinstance(node, declarations.LocalVariable):
            others.update(name.text.lower() for name in node.names)
        elif isinstance(node, statements.IncrementControl):
            others.add(node.variable.text.lower())
    return not any(isinstance(each, Name) and each.text in others for each in nodes)


def _is_flat(type: inference.Static, *kinds: str) -> bool:
    """Whether it is one of these kinds of aggregate, with no bounds and no aggregates in it."""
    return (
        isinstance(type, AggregateType)
        and type.kind in kinds
        and (type.lower or 0, type.upper) == (0, None)
        and inference.nesting(type) == 1
    )


def _replaced(node: Any, old: Node | None = None, new: Node | None = None) -> Any:
    """`node` with `new` for `old`, each name in one case, and no parentheses."""
    if isinstance(node, tuple):
        return tuple(_replaced(each, old, new) for each in node)
    if not isinstance(node, Node):
        return node
    if isinstance(node, tree.Parenthesized):
        return _replaced(node.operand, old, new)
    if type(node) is type(old) and node == old:
        return new
    names: tuple[str, ...] = node.__match_args__
    fields = {name: _replaced(getattr(node, name), old, new) for name in names}
    if isinstance(node, Name):
        fields["text"] = node.text.lower()
    elif isinstance(node, tree.Call):
        fields["name"] = node.name.upper()
    return replace(node, **fields)


class _Collector:
    """Reads a function that fills one set and returns it, or else that looks for a reason to return TRUE.

    It gives a list of expressions that are added, and of `_Each`, `_Unless` and `_TrueIf`. Other variables
    only name expressions.
    """

    def __init__(self, result: str | None, variables: set[str]) -> None:
        self._result, self._variables = result, variables
        self._unused: set[int] = set()

    @classmethod
    def read(
        cls, function: Function, parameters: int, *, searching: bool = False, of_aggregate: bool = False
    ) -> list[Any] | None:
        if function.parent or function.declarations or len(function.parameters) != parameters:
            return None
        block, item = function.syntax.body, function.parameters[0].type.fundamental
        assert isinstance(block, declarations.Block)
        fits = _is_flat(item, "BAG", "LIST") if of_aggregate else isinstance(item, Entity | SelectType)
        if block.constants or not fits:
            return None
        if not searching and not _is_flat(function.return_type, "SET"):
            return None
        types = {
            name.text.lower(): function.resolve_type(each.type)
            for each in block.locals
            for name in each.names
        }
        flat = {name for name, type in types.items() if _is_flat(type, "SET", "BAG", "LIST")}
        first = [(name, each.initial) for each in block.locals for name in each.names]
        written = (*(statements.Assignment(name, value) for name, value in first if value), *block.statements)
        match _replaced(written):
            case (*body, statements.Return(last)) if searching and last == _FALSE:
                return cls(None, flat)._whole([], body)
            case (*body, statements.Return(Name(result))) if not searching and _is_flat(
                types.get(result), "SET"
            ):
                if (emptying := statements.Assignment(Name(result), _EMPTY)) in body:
                    at = body.index(emptying)
                    return cls(result, flat)._whole(body[:at], body[at + 1 :])
        return None

    def _whole(self, preamble: list[Any], body: list[Any]) -> list[Any] | None:
        values: dict[str, tree.Expression] = {}
        try:
            parts = None if self._parts(preamble, values, 0) else self._parts(body, values, 0)
        except _OtherForm:
            return None
        # An expression that is left out might have failed.
        return None if self._unused else parts

    def _parts(self, body: Iterable[Any], values: dict[str, tree.Expression], depth: int) -> list[Any]:
        parts: list[Any] = []
        for statement in body:
            match statement:
                case statements.Assignment(Name(self._result), tree.Operation((first, *added), operators)):
                    if first != statement.target or set(operators) != {"+"}:
                        raise _OtherForm
                    parts += (self._added(each, values) for each in added)
                case statements.Assignment(Name(name), value) if name in self._variables - {self._result}:
                    values[name] = value
                    self._unused.add(id(value))
                case statements.If(condition, (statements.Return(answer),), otherwise) if answer == _TRUE:
                    parts += [_TrueIf(condition), *self._parts(otherwise, values, depth)]
                case statements.If(
                    tree.UnaryOperation("NOT", tree.Operation((sought, among), ("IN",))), then, ()
                ):
                    among = self._resolved(among, values)
                    parts.append(_Unless(sought, among, self._inner(then, values, depth)))
                case statements.If(tree.Operation((size, zero), (">",)), (loop,), ()) if zero == _ZERO:
                    parts.append(self._loop(loop, values, depth, built_in(size, "SIZEOF") or zero))
                case _:
                    parts.append(self._loop(statement, values, depth, None))
        return parts

    def _loop(
        self, loop: Any, values: dict[str, tree.Expression], depth: int, guard: tree.Expression | None
    ) -> _Each:
        """A loop over all the elements of an aggregate, which may be the `guard` that must have some."""
        match loop:
            case statements.Repeat(statements.IncrementControl(index, first, last, step), None, None, body):
                source = built_in(last, "HIINDEX") or built_in(last, "SIZEOF")
                hides = any(each == index for value in values.values() for each in walk(value))
                if source and first == _ONE == (step or _ONE) and guard in (None, source) and not hides:
                    base, path = (
                        (source, ())
                        if not isinstance(source, tree.Qualified)
                        else (source.base, source.qualifiers)
                    )
                    element = tree.Qualified(base, (*path, tree.IndexQualifier(index)))
                    resolved, inner = (
                        self._resolved(source, values),
                        _replaced(body, element, Name(f" {depth}")),
                    )
                    if not isinstance(source, Name) or source.text not in _assigned(body):
                        return _Each(resolved, self._inner(inner, values, depth + 1))
        raise _OtherForm

    def _inner(self, body: tuple[Any, ...], values: dict[str, tree.Expression], depth: int) -> list[Any]:
        """What a block assigns is not known after it, nor at its start, since it may have run before."""
        for name in _assigned(body):
            values.pop(name, None)
        return self._parts(body, dict(values), depth)

    def _resolved(self, node: tree.Expression, values: dict[str, tree.Expression]) -> tree.Expression:
        """The expression that a variable names; any other node as it is."""
        if isinstance(node, Name) and node.text in values:
            self._unused.discard(id(values[node.text]))
            return values[node.text]
        return node

    def _added(self, node: tree.Expression, values: dict[str, tree.Expression]) -> tree.Expression:
        if isinstance(node, tree.Call):
            return replace(node, arguments=tuple(self._resolved(each, values) for each in node.arguments))
        return node


def _assigned(body: tuple[Any, ...]) -> list[str]:
    nodes = (each for statement in body for each in walk(statement))
    targets = (bare(each.target) for each in nodes if isinstance(each, statements.Assignment))
    return [each.text for each in targets if isinstance(each, Name)]
