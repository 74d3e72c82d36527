"""Finds constants that are defined by themselves, directly or through other constants (ISO 10303-11, 9.4)."""

from collections.abc import Iterator, Sequence

from express_meta.checker.scope import Scope
from express_meta.diagnostics import SchemaError
from express_meta.diagnostics.schema_codes import CONSTANT_CYCLE
from express_meta.dictionary.algorithms import Algorithm, Constant
from express_meta.dictionary.resolver.cycles import cut_cycles
from express_meta.express.declarations import ConstantDeclaration
from express_meta.express.expressions import Expression, Query
from express_meta.express.nodes import Body, Name, walk


def check_constant_cycles(block: Sequence[ConstantDeclaration], scope: Scope) -> None:
    """Reports each cycle once, at the last of its constants in this CONSTANT block."""
    is_local = isinstance(scope.container, Algorithm)
    names, edges = _local_uses(block) if is_local else _schema_uses(block, scope)
    for cycle in cut_cycles(edges)[1]:
        ring = cycle[1:]
        if here := [each for each in ring if each < len(block)]:
            at = ring.index(max(here))
            trail = " -> ".join(names[each] for each in (*ring[at:], *ring[: at + 1]))
            message = f"the constant {names[ring[at]]} is defined by itself: {trail}"
            scope.report(CONSTANT_CYCLE, message, block[ring[at]])


def _local_uses(block: Sequence[ConstantDeclaration]) -> tuple[list[str], dict[int, list[int]]]:
    """An algorithm's constants are out of sight outside it, so a cycle stays within the block."""
    numbers = {each.name.lower(): at for at, each in enumerate(block)}
    edges = {
        at: [numbers[name] for name in _names_in(each.value) if name in numbers]
        for at, each in enumerate(block)
        if not isinstance(each.value, Body)
    }
    return [each.name for each in block], edges


def _schema_uses(
    block: Sequence[ConstantDeclaration], scope: Scope
) -> tuple[list[str], dict[int, list[int]]]:
    """Constants of other schemas are numbered after those of the block."""
    entries = [scope.schema.lookup(each.name) for each in block]
    numbers = {entry: at for at, entry in reversed(list(enumerate(entries)))}
    edges: dict[int, list[int]] = {}
    for at, entry in enumerate(entries):
        edges[at] = []
        for used in _constants_used(entry) if isinstance(entry, Constant) else ():
            if numbers.setdefault(used, len(entries)) == len(entries):
                entries.append(used)
            edges[at].append(numbers[used])
    return [each.name if each else "" for each in entries], edges


def _constants_used(constant: Constant) -> Iterator[Constant]:
    try:
        names = _names_in(constant.expression)
    except SchemaError:
        return  # The fault of syntax is reported with the constant's value.
    yield from (found for name in names if isinstance(found := constant.schema.lookup(name), Constant))


def _names_in(expression: Expression) -> list[str]:
    """The lower-case names that it uses, without those that a QUERY in it declares."""
    nodes = list(walk(expression))
    bound = {each.variable.text.lower() for each in nodes if isinstance(each, Query)}
    names = dict.fromkeys(each.text.lower() for each in nodes if isinstance(each, Name))
    return [name for name in names if name not in bound]
