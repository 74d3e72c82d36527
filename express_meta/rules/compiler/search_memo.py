"""Recognizes recursive graph searches whose results can be memoized.

Such a function passes along one parameter, the visited set or the thing sought, and uses it only in
membership tests. We call that the probed parameter. It differs in every call, so as part of a memo's key it
would prevent any reuse. `runtime.search_memo` leaves it out.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from express_meta.dictionary import Entity, Function, Rule, SelectType, inference
from express_meta.express import declarations, statements
from express_meta.express import expressions as tree
from express_meta.express.nodes import Name, Node, walk
from express_meta.rules.compiler.conversions import bare


class Probe(NamedTuple):
    """The parameter at `position` is an aggregate, or else an instance whose `attribute` is a set.

    `uses` holds the ids of the operands through which it is asked: those after IN, or after `*`.
    """

    position: int
    attribute: str | None
    uses: frozenset[int]


@lru_cache(maxsize=64)
def probe_of(function: Function) -> Probe | None:
    if function.parent or function.declarations:
        return None
    nodes = list(walk(function.syntax))
    calls = [
        each for each in nodes if isinstance(each, tree.Call) and each.name.lower() == function.name.lower()
    ]
    if not calls or any(len(each.arguments) != len(function.parameters) for each in calls):
        return None
    for position, parameter in enumerate(function.parameters):
        passed = [bare(each.arguments[position]) for each in calls]
        find = _visited if inference.as_aggregate(parameter.type) else _sought
        if probe := find(function, position, nodes, passed):
            return probe
    return None


def search_for(query: tree.Query, rule: Rule) -> tuple[Function, list[tuple[Name, inference.Static]]] | None:
    """Find a search that must succeed for a QUERY's condition to hold, and that seeks its variable.

    Returns the function, its other arguments (all plain names), and the types of their parameters.
    """
    condition, variable = bare(query.condition), {query.variable.text.lower()}
    needed: tuple[tree.Expression, ...] = (condition,)
    if isinstance(condition, tree.Operation) and set(condition.operators) == {"AND"}:
        needed = condition.operands
    for call in map(bare, needed):
        if not isinstance(call, tree.Call) or not isinstance(function := rule.lookup(call.name), Function):
            continue
        probe = probe_of(function) if len(call.arguments) == len(function.parameters) else None
        if probe and probe.attribute and _is_named(call.arguments[probe.position], variable):
            others = [
                (argument, formal.type)
                for argument, formal in zip(call.arguments, function.parameters, strict=True)
                if isinstance(argument, Name) and not _is_named(argument, variable)
            ]
            if len(others) == len(call.arguments) - 1:
                return function, [*others]
    return None


def _holds_instances(type: inference.Static) -> bool:
    element = inference.element_of(type)
    fundamental = element and element.fundamental
    choices = fundamental.choices if isinstance(fundamental, SelectType) else (fundamental,)
    return all(isinstance(each, Entity) for each in choices)


def _is_named(node: Node, names: set[str]) -> bool:
    return isinstance(node, Name) and node.text.lower() in names


def _only_as(allowed: list[Node], names: set[str], nodes: list[Node]) -> bool:
    """Whether the variables occur only in their declarations and in the `allowed` nodes."""
    declared = (
        each for each in nodes if isinstance(each, declarations.FormalParameter | declarations.LocalVariable)
    )
    known = {*map(id, allowed), *(id(name) for each in declared for name in each.names)}
    return all(id(each) in known for each in nodes if _is_named(each, names))


def _head(node: tree.Expression) -> tree.Expression:
    """`a` of `a + b + c`."""
    node = bare(node)
    return (
        _head(node.operands[0]) if isinstance(node, tree.Operation) and set(node.operators) == {"+"} else node
    )


def _assignments(nodes: list[Node]) -> Iterator[tuple[Name, tree.Expression]]:
    for each in nodes:
        if isinstance(each, statements.Assignment) and isinstance(each.target, Name):
            yield each.target, _head(each.value)
        elif isinstance(each, declarations.LocalVariable) and each.initial:
            yield from ((name, _head(each.initial)) for name in each.names)


def _right_operands(nodes: list[Node], operator: str) -> Iterator[tree.Expression]:
    return (
        each.operands[1]
        for each in nodes
        if isinstance(each, tree.Operation) and each.operators == (operator,)
    )


def _visited(
    function: Function, position: int, nodes: list[Node], passed: list[tree.Expression]
) -> Probe | None:
    """An aggregate that is only added to, searched with IN, and passed on."""
    parameter = function.parameters[position]
    names = {parameter.name.lower()}
    assigned = list(_assignments(nodes))
    names |= {target.text.lower() for target, head in assigned if _is_named(head, names)}
    uses = [each for each in _right_operands(nodes, "IN") if _is_named(bare(each), names)]
    allowed: list[Node] = [*map(bare, uses), *map(_head, passed)]
    allowed += (each for pair in assigned if _is_named(pair[0], names) for each in pair)
    if uses and _holds_instances(parameter.type) and _only_as(allowed, names, nodes):
        return Probe(position, None, frozenset(map(id, uses)))
    return None


def _sought(
    function: Function, position: int, nodes: list[Node], passed: list[tree.Expression]
) -> Probe | None:
    """An instance that is only passed on, and has one set intersected with others."""
    parameter = function.parameters[position]
    names, attributes, uses = {parameter.name.lower()}, set(), []
    allowed: list[Node] = [*passed]
    for operand in _right_operands(nodes, "*"):
        match operand:
            case tree.Qualified(base, (tree.AttributeQualifier(attribute),)) if _is_named(base, names):
                attributes.add(attribute.lower())
                uses.append(operand)
                allowed.append(base)
    if len(attributes) != 1 or not isinstance(parameter.type, Entity) or not _only_as(allowed, names, nodes):
        return None
    found = parameter.type.attribute_in_scope(*attributes)
    aggregate = inference.as_aggregate(found.type if found else None)
    if aggregate and aggregate.kind == "SET" and _holds_instances(aggregate):
        return Probe(position, attributes.pop(), frozenset(map(id, uses)))
    return None
