"""Passes the edits that are made through an instance on to the model's journal."""

from typing import Any

from express_meta.accelerator import COMPILED
from express_meta.binding.graph import comment_of
from express_meta.binding.instance import Instance
from express_meta.model.editing import adding as editing
from express_meta.model.editing.changes import Assignment, Comment, NewInstances, Splice
from express_meta.model.population import Population
from express_meta.model.writer.splicing import record_text
from express_meta.values import Aggregate

if COMPILED:
    from express_meta.accelerator import editing as compiled


class EditablePopulation(Population):
    """The population that every model has. It lets instances reach the `editing` and `writer` packages."""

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
        return record_text(self, instance)
