"""Calls of functions and derived attributes: counted against the budget, and their results remembered."""

import sys
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from express_meta.rules.runtime.aggregates import kind_of
from express_meta.rules.runtime.logic import KIND
from express_meta.rules.runtime.run import Failure, Operation, Run, TooDeep, operation

T = TypeVar("T")
_MISSING = object()
_MOST_RESULTS = 2**20


def on_new_stack(function: Callable[..., T], *arguments: Any) -> T:
    """Calls `function` in a thread of its own. A higher recursion limit would hold for the whole program."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


def _stack_is_short() -> bool:
    try:
        sys._getframe(sys.getrecursionlimit() // 3)
    except ValueError:
        return False
    return True


def _descend(run: Run) -> None:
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
        _descend(run)
        try:
            return on_new_stack(function, run, *arguments) if _stack_is_short() else function(run, *arguments)
        except Failure as failure:
            failure.place = failure.place or name
            raise
        finally:
            run.depth += 1

    return call


def _identify(run: Run, value: Any) -> Hashable:
    """A key for an argument. It is `_MISSING` where the same one is unlikely to come again."""
    kind = KIND[value.__class__]
    if kind == "instance":
        return _MISSING if value._model is None else value
    if kind == "aggregate":
        return _MISSING if value else (value.__class__, kind_of(value))
    # 1, 1.0, TRUE and a length of 1.0 are one key to Python.
    return None if kind == "?" else (value.__class__, value)


def remembered(function: Operation, identity: Hashable, *, counts: bool) -> Operation:
    """`function`, run once for each set of arguments. With `counts`, it also keeps to the budget of depth."""

    def call(run: Run, *arguments: Any) -> Any:
        if len(arguments) == 1:
            key = _identify(run, arguments[0])
        elif _MISSING in (key := tuple([_identify(run, each) for each in arguments])):
            key = _MISSING
        results = run.memo[identity]
        result = results.get(key, _MISSING)
        if result is not _MISSING:
            return result
        made = run.made
        if counts:
            _descend(run)
        result = function(run, *arguments)
        run.depth += counts
        # Each call of a constructor makes another instance, which `:=:` can tell from the last.
        if key is not _MISSING and (
            run.made == made or KIND[result.__class__] not in ("instance", "aggregate")
        ):
            if len(results) >= _MOST_RESULTS:
                results.clear()
            results[key] = result
        return result

    return call


def remembered_attribute(derive: Operation, identity: Hashable, *, counts: bool) -> Operation:
    """As `remembered`, for a derived attribute, which is the same instance however often it is read."""

    def get(run: Run, instance: Any) -> Any:
        results = run.memo[identity]
        result = results.get(instance, _MISSING)
        if result is _MISSING:
            if counts:
                _descend(run)
            result = derive(run, instance)
            run.depth += counts
            if instance._model is not None:
                results[instance] = result
        return result

    return get
