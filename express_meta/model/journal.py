"""Groups changes into steps, which are made whole or not at all, and can be undone and redone."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any

from express_meta.diagnostics import EditError, value_codes

UNDO_LIMIT = 10_000


class Change:
    """One reversible change. `version` is the journal's version on the other side of it."""

    __slots__ = ("version",)
    version: int

    def flip(self, population: Any) -> None:
        """Make the change, or take it back if it was made."""
        raise NotImplementedError


class Journal:
    """The undo history of one population. `on_change` is called after each change is made or taken back."""

    def __init__(self, population: object, on_change: Callable[[], None]) -> None:
        self._population, self._on_change = population, on_change
        self._versions = count(1)
        self._open: list[Change] | None = None
        self.last: Change | None = None
        """The latest change of the open step, if no inner step has begun or ended since."""
        self.version = 0
        """Names the model's state. Undoing a step brings back the version before it."""
        self.done: deque[list[Change]] = deque(maxlen=UNDO_LIMIT)
        self.undone: list[list[Change]] = []

    def apply(self, change: Change) -> None:
        change.flip(self._population)
        self.record(change)

    def record(self, change: Change) -> None:
        """Note a change that has just been made."""
        change.version, self.version = self.version, next(self._versions)
        self._on_change()
        if self._open is None:
            self.done.append([change])
            self.undone.clear()
        else:
            self._open.append(change)
            self.last = change

    def note_growth(self) -> None:
        """Note that more has been done, which `last` now takes back too."""
        self.version = next(self._versions)
        self._on_change()

    @contextmanager
    def step(self) -> Iterator[None]:
        """An exception takes back the changes of the block. Steps inside a step become part of it."""
        outermost = self._open is None
        changes = self._open = [] if self._open is None else self._open
        start, self.last = len(changes), None
        try:
            yield
        except BaseException:
            self._flip_all(changes[start:][::-1])
            del changes[start:]
            raise
        finally:
            self.last = None
            if outermost:
                self._open = None
                if changes:
                    self._commit(changes)

    def undo(self) -> None:
        self._expect_a_step(bool(self.done), "undo")
        self._flip_all(self.done[-1][::-1])
        self.undone.append(self.done.pop())

    def redo(self) -> None:
        self._expect_a_step(bool(self.undone), "redo")
        self._flip_all(self.undone[-1])
        self.done.append(self.undone.pop())

    def _expect_a_step(self, there_is_one: bool, action: str) -> None:
        if self._open is not None:
            raise EditError(value_codes.NOTHING_TO_UNDO(f"cannot {action} inside a transaction"))
        if not there_is_one:
            raise EditError(value_codes.NOTHING_TO_UNDO(f"there is nothing to {action}"))

    def _commit(self, changes: list[Change]) -> None:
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
