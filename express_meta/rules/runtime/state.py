"""The bases of the runtime's classes that the accelerator reads and writes. It has a twin of each."""

from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, Any

from express_meta.accelerator import has
from express_meta.rules.memo import Tables

__all__ = ["COMPILED", "Constructed", "Elements", "RunState", "Table"]

COMPILED = all(map(has, ("rule_state", "rule_operators", "rule_calls", "rule_instances")))
"""Whether the rules have the accelerator. Its modules for them work only together."""


class Table(dict[Any, Any]):
    """Works out the value for a key when it is first asked for."""

    def __init__(self, compute: Callable[[Any], Any]) -> None:
        self.compute = compute

    def __missing__(self, key: Any) -> Any:
        return self.setdefault(key, self.compute(key))


class RunState:
    """The part of a `Run` that changes with every call."""

    __slots__ = ("asked", "depth", "granted", "made", "memo", "reads", "steps", "sweeping")
    asked: set[Any]
    """The instances that the innermost search has tested for."""
    depth: int
    granted: int
    made: int
    """How many instances have been constructed."""
    memo: Tables
    reads: set[Hashable]
    """Takes note of what is read. While a result is computed to be kept, these are its table's reads."""
    steps: int
    sweeping: bool


class Elements(list[Any]):
    """What every `Collection` has.

    `private` says that one variable alone holds it, and may change it in place. `keys` is the set of its
    elements' keys, once that has been needed.
    """

    lower_bound: int = 0
    upper_bound: int | None = None
    private = False
    keys: set[Hashable] | None = None


class Constructed:
    """Holds the values of an instance that an expression made."""

    def __init__(self, values: Sequence[Any]) -> None:
        self._values = values


if COMPILED and not TYPE_CHECKING:
    from express_meta.accelerator.rule_state import Constructed, Elements, RunState, Table
