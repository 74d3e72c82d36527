"""Groups changes into steps, which are made whole or not at all, and can be undone and redone."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Any

from express_meta.diagnostics import EditError, value_codes

UNDO_LIMIT = 10_000


class Change:
    """One reversible change. `version` is the version that the journal gets when it is next flipped."""

    __slots__ = ("version",)
    version: int

    def flip(self, population: Any) -> None:
        """Make the change, or take it back if it was made."""
        raise NotImplementedError


Arrival = tuple[int, int, int]
"""An addition of new instances: the version before it, their first id, and the id after their last.

Most are never undone, and plain numbers cost the garbage collector nothing. Undoing one makes a `Change`.
"""


class Journal:
    """The undo history of one population. `on_change` is called after each change is made or taken back.

    The accelerator's `Walker.join` does what `note_arrival` does.
    """

    def __init__(self, population: Any, on_change: Callable[[], None]) -> None:
        self._population, self._on_change = population, on_change
        self._versions = count(1)
        self._open: list[Change | Arrival] | None = None
        self._growing: Arrival | None = None
        """The open step's last change, if it is an arrival and no inner step has begun or ended since."""
        self.version = 0
        """Identifies the model's state. Undoing a step brings back the version before it."""
        self.done: deque[Sequence[Change | Arrival]] = deque(maxlen=UNDO_LIMIT)
        self.undone: list[list[Change]] = []

    def apply(self, change: Change) -> None:
        change.flip(self._population)
        self.record(change)

    def record(self, change: Change) -> None:
        """Note a change that has just been made."""
        change.version, self.version = self.version, next(self._versions)
        self._on_change()
        if self._open is None:
            self.done.append((change,))
            self.undone.clear()
        else:
            self._open.append(change)
            self._growing = None

    def note_arrival(self, first: int, stop: int) -> None:
        """Note that new instances have entered. Within a step, a run of them is kept as one change."""
        before, self.version = self.version, next(self._versions)
        self._on_change()
        if self._open is None:
            self._commit(((before, first, stop),))
        elif self._growing and self._growing[2] == first:
            self._growing = self._open[-1] = self._growing[0], self._growing[1], stop
        else:
            self._growing = before, first, stop
            self._open.append(self._growing)

    @contextmanager
    def step(self) -> Iterator[None]:
        """Make the block one undo step, or a part of the open one. An exception takes back its changes."""
        outermost = self._open is None
        changes = self._open = [] if self._open is None else self._open
        start, self._growing = len(changes), None
        try:
            yield
        except BaseException:
            self._flip_all(self._as_changes(changes[start:])[::-1])
            del changes[start:]
            raise
        finally:
            self._growing = None
            if outermost:
                self._open = None
                if changes:
                    self._commit(changes)

    def undo(self) -> None:
        self._expect_a_step(bool(self.done), "undo")
        changes = self.done[-1] = self._as_changes(self.done[-1])
        self._flip_all(changes[::-1])
        self.done.pop()
        self.undone.append(changes)

    def redo(self) -> None:
        self._expect_a_step(bool(self.undone), "redo")
        self._flip_all(self.undone[-1])
        self.done.append(self.undone.pop())

    def _expect_a_step(self, there_is_one: bool, action: str) -> None:
        if self._open is not None:
            raise EditError(value_codes.NOTHING_TO_UNDO(f"cannot {action} inside a transaction"))
        if not there_is_one:
            raise EditError(value_codes.NOTHING_TO_UNDO(f"there is nothing to {action}"))

    def _as_changes(self, step: Sequence[Change | Arrival]) -> list[Change]:
        return [each if isinstance(each, Change) else self._change_of(*each) for each in step]

    def _change_of(self, version: int, first: int, stop: int) -> Change:
        change: Change = self._population.change_for_new(range(first, stop))
        change.version = version
        return change

    def _commit(self, changes: Sequence[Change | Arrival]) -> None:
        self.done.append(changes)
        self.undone.clear()

    def _flip(self, change: Change) -> None:
        change.flip(self._population)
        self.version, change.version = change.version, self.version
        self._on_change()

    def _flip_all(self, changes: list[Change]) -> None:
        for at, change in enumerate(changes):
            try:
                self._flip(change)
            except EditError:
                for flipped in reversed(changes[:at]):
                    self._flip(flipped)
                raise
