"""Passes the edits that are made through an instance or in a transaction on to the model's journal."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from typing import Any

from express_meta.accelerator import COMPILED
from express_meta.binding.graph import comment_of
from express_meta.binding.instance import Instance
from express_meta.model.editing import adding as editing
from express_meta.model.editing.changes import Assignment, Comment, HeaderChange, NewInstances, Splice
from express_meta.model.population import Population
from express_meta.values import Aggregate

if COMPILED:
    from express_meta.accelerator import editing as compiled


class EditablePopulation(Population):
    """The population that every model has. It lets instances reach the `editing` and `writer` packages."""

    _in_transaction = False

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """One step of the journal, which also holds the edits of the header."""
        before, nested = deepcopy(self.header), self._in_transaction
        self._in_transaction = True
        try:
            with self.journal.step():
                yield
                # Edits of the header are found by comparing, so only the outermost block may record them.
                if not nested and (change := HeaderChange(before, self.header)).values:
                    change.flip(self)
                    self.journal.apply(change)
        except BaseException:
            HeaderChange(before, self.header).flip(self)
            raise
        finally:
            self._in_transaction = nested

    def assign(self, instance: Instance, position: int, value: Any) -> None:
        if not (COMPILED and compiled.assign(self, instance, position, value, Assignment)):
            editing.apply_with_targets(self, Assignment(instance, position, value), [value])

    def splice(
        self, instance: Instance, aggregate: Aggregate[Any], start: int, stop: int, added: list[Any]
    ) -> None:
        if added or stop > start:
            editing.apply_with_targets(self, Splice(instance, aggregate, start, stop, added), added)

    def change_for_new(self, ids: range) -> NewInstances:
        return NewInstances(ids)

    def set_comment(self, instance: Instance, text: str | None) -> None:
        if text != comment_of(instance):
            self.journal.apply(Comment(instance, text))

    def set_class(self, instance: Instance, cls: type[Instance]) -> None:
        from express_meta.model.editing.retyping import retype

        retype(self, instance, cls, {})

    def record_of(self, instance: Instance) -> str:
        from express_meta.model.writer.splicing import record_text

        return record_text(self, instance)
