"""Calls of functions and derived attributes: charged to the budget, and memoized."""

import sys
from collections.abc import Callable, Hashable
from operator import itemgetter
from typing import Any, NamedTuple

from express_meta.new_stack import on_new_stack
from express_meta.rules.runtime.aggregates import Collection
from express_meta.rules.runtime.instances import lasting, renewed
from express_meta.rules.runtime.logic import KIND
from express_meta.rules.runtime.run import Failure, Operation, Run, TooDeep, operation
from express_meta.rules.runtime.state import COMPILED

MISSING = object()
_MOST_RESULTS = 2**20


def _stack_is_short() -> bool:
    try:
        sys._getframe(sys.getrecursionlimit() // 3)
    except ValueError:
        return False
    return True


def descend(run: Run) -> None:
    if run.depth <= 0:
        raise TooDeep(f"passed the budget of {run.budget.depth:,} nested calls")
    run.depth -= 1
    run.steps -= 1
    if run.steps < 0:
        run.refuel()


@operation
def guarded(function: Operation, name: str) -> Operation:
    """`function`, with room on the stack for as deep a recursion as the budget allows."""

    def call(run: Run, *arguments: Any) -> Any:
        descend(run)
        try:
            return on_new_stack(function, run, *arguments) if _stack_is_short() else function(run, *arguments)
        except Failure as failure:
            failure.place = failure.place or name
            raise
        finally:
            run.depth += 1

    return call


def identify(arguments: tuple[Any, ...]) -> Hashable:
    """The memo key of the arguments, or `MISSING` if they are unlikely to recur."""
    keys: list[Any] = []
    for value in arguments:
        kind = KIND[type(value)]
        if kind == "instance":
            if value._population is None:
                return MISSING
            keys.append(value)
        elif kind == "aggregate":
            # An aggregate of the model could become part of a result, and then be filled.
            if value or not isinstance(value, Collection):
                return MISSING
            keys.append((type(value), value.lower_bound, value.upper_bound))
        else:
            # 1, 1.0, TRUE and a length of 1.0 are one key to Python.
            keys.append(None if kind == "?" else (type(value), value))
    return keys[0] if len(keys) == 1 else tuple(keys)


class Pattern(NamedTuple):
    """A memoized result that contains constructed instances. Each caller gets new copies of them."""

    value: Any


def is_reusable(run: Run, result: Any, made_before: int) -> bool:
    """Whether no instance in the result can have been constructed for it."""
    return run.made == made_before or KIND[type(result)] not in ("instance", "aggregate")


def kept_form(run: Run, result: Any, made_before: int, again: bool) -> Any:
    """To keep constructed instances takes a copy, so the first call leaves only a mark for the next."""
    if is_reusable(run, result, made_before):
        return result
    return Pattern(renewed(result, {})) if again else MISSING


def keep(results: dict[Any, Any], key: Hashable, result: Any) -> None:
    if len(results) >= _MOST_RESULTS:
        results.clear()
    results[key] = result


def remembered(function: Operation, identity: Hashable, *, counts: bool) -> Operation:
    """Memoize `function` by its arguments. With `counts`, also enforce the budget of depth."""
    if COMPILED and counts:
        from express_meta.accelerator.rule_calls import Remembered

        return Remembered(function, identity).call
    return _memoized(function, identity, counts, identify, _keep_result)


def remembered_attribute(derive: Operation, identity: Hashable, *, counts: bool) -> Operation:
    """Memoize a derived attribute by instance. Each read gives the identical value."""
    if COMPILED and counts:
        from express_meta.accelerator.rule_calls import Remembered

        return Remembered(derive, identity).get
    return _memoized(derive, identity, counts, itemgetter(0), _keep_attribute)


def _keep_result(run: Run, results: dict[Any, Any], key: Any, result: Any, made_before: int) -> None:
    if key is not MISSING:
        keep(results, key, kept_form(run, result, made_before, key in results))


def _keep_attribute(run: Run, results: dict[Any, Any], instance: Any, result: Any, made_before: int) -> None:
    if instance._population is not None:
        results[instance] = result if run.made == made_before else lasting(result)


def _memoized(
    function: Operation,
    identity: Hashable,
    counts: bool,
    key_of: Callable[[tuple[Any, ...]], Hashable],
    store: Callable[[Run, dict[Any, Any], Any, Any, int], None],
) -> Operation:
    def call(run: Run, *arguments: Any) -> Any:
        key, results = key_of(arguments), run.memo[identity]
        result, outer = results.get(key, MISSING), run.reads
        outer.add(identity)
        if result is MISSING:
            made = run.made
            if counts:
                descend(run)
            run.reads = results.reads
            try:
                result = function(run, *arguments)
            finally:
                run.reads = outer
            run.depth += counts
            # The table is looked up again, since an edit meanwhile takes it from this run.
            store(run, run.memo[identity], key, result, made)
        elif type(result) is Pattern:
            run.made += 1
            return renewed(result.value, {})
        return result

    return call
