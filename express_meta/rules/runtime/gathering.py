"""Runs a function that gathers a set from an instance and from all that a walk reaches from it.

Where the walk meets no cycle, an instance's set is its own part followed by the sets of the instances one
step on. So each instance is visited once, and most share their set with a neighbour. `compiler.gathering`
recognizes these functions.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from express_meta.rules.memo import Results
from express_meta.rules.runtime.aggregates import SetValue, kind_of
from express_meta.rules.runtime.calls import descend
from express_meta.rules.runtime.logic import KIND
from express_meta.rules.runtime.run import Operation, Run, Table
from express_meta.rules.runtime.state import COMPILED

_IS_SEQUENCE = Table(lambda cls: issubclass(cls, list) and kind_of(cls) != "ARRAY")
_NOTHING = SetValue()
_AS_WRITTEN = object()
"""In place of a set: the walk from here meets a cycle, or a value that is no instance of a model."""


def _are_instances(values: Any) -> bool:
    if not _IS_SEQUENCE[type(values)]:
        return False
    for each in values:  # noqa: SIM110 - a generator would take three times as long.
        if KIND[type(each)] != "instance" or each._population is None:
            return False
    return True


class Gathering:
    """`visit` gives an instance's own part and the instances one step on. `written` is the whole function."""

    def __init__(self, visit: Operation, written: Operation) -> None:
        self._visit, self._written = visit, written

    def call(self, run: Run, start: Any) -> Any:
        known = run.memo[self]
        run.reads.add(self)
        found = known.get(start) if KIND[type(start)] == "instance" else _AS_WRITTEN
        if found is None:
            found = self._first_time(run, start, known)
        return self._written(run, start) if found is _AS_WRITTEN else found

    def _first_time(self, run: Run, start: Any, known: Results) -> Any:
        if start._population is None:
            return _AS_WRITTEN
        depth, outer, run.reads = run.depth, run.reads, known.reads
        try:
            return _walk(run, self._visit, start, known)
        finally:
            run.depth, run.reads = depth, outer
            # An edit meanwhile takes the table from this run, and what was put into it may be stale.
            if run.memo[self] is not known:
                known.clear()


def _walk(run: Run, visit: Operation, start: Any, known: dict[Any, Any]) -> Any:
    """Depth first, with no recursion. An instance is in `known` only once its set is complete."""
    path: dict[Any, Any] = {}
    here = start
    while True:
        if here in path:
            own, onward, pending = path[here]
        else:
            descend(run)
            own, onward = visit(run, here)
            if not _are_instances(onward) or not _are_instances(own):
                return _give_up([*path, here], known)
            run.steps -= len(onward)
            pending = iter(onward)
        for each in pending:
            if each not in known:
                path[here] = own, onward, pending
                if each in path:
                    return _give_up(list(path), known)
                here = each
                break
        else:
            if (found := _joined(run, own, onward, known)) is _AS_WRITTEN:
                return _give_up([*path, here], known)
            known[here] = found
            run.depth += 1
            if here is start:
                return found
            path.pop(here, None)
            here = next(reversed(path))


def _give_up(instances: list[Any], known: dict[Any, Any]) -> object:
    known.update(dict.fromkeys(instances, _AS_WRITTEN))
    return _AS_WRITTEN


def _joined(run: Run, own: Any, onward: Sequence[Any], known: dict[Any, Any]) -> Any:
    if not own and len(onward) == 1:
        return known[onward[0]]
    parts = {id(part): part for part in map(known.__getitem__, onward)}
    if id(_AS_WRITTEN) in parts:
        return _AS_WRITTEN
    if not own and len(parts) <= 1:
        return known[onward[0]] if parts else _NOTHING
    elements = dict.fromkeys(own)
    for part in parts.values():
        run.allocate(len(part), beside=len(elements))
        elements.update(dict.fromkeys(part))
    # Where the first part has all the elements, it has them in this order too.
    first = _NOTHING if own else known[onward[0]]
    return first if len(first) == len(elements) else SetValue(elements)


def gatherer(visit: Operation, written: Operation) -> Operation:
    """Make the function that gathers. See `Gathering`."""
    if COMPILED and not TYPE_CHECKING:
        from express_meta.accelerator import rule_calls

        return rule_calls.Gathering(visit, written, _joined, _AS_WRITTEN).call
    return Gathering(visit, written).call
