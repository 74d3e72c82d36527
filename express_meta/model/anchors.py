"""The ANCHOR section of edition 3, with its references followed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from express_meta.binding.domains.domain import Reading
from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.part21.outline import Anchor, Outline
from express_meta.values import Reference


class Anchors:
    def __init__(self, outline: Outline, resolve: Callable[[Reference], Any]) -> None:
        reading = Reading(resolve, {})
        self.by_name: dict[str, Anchor] = {}
        self.names_of: dict[Instance, set[str]] = {}
        for name, statement in outline.anchors.items():
            tags = {tag: reading.as_found(value, frozen=True) for tag, value in statement.tags.items()}
            self._put(str(name), Anchor(reading.as_found(statement.value, frozen=True), tags))
        self.as_read = dict(self.by_name)

    def swap(self, name: str, anchor: Anchor) -> Anchor:
        old = self.by_name[name]
        for instance in instances_in([old.value, *old.tags.values()]):
            self.names_of[instance].discard(name)
        self._put(name, anchor)
        return old

    def _put(self, name: str, anchor: Anchor) -> None:
        self.by_name[name] = anchor
        for instance in instances_in([anchor.value, *anchor.tags.values()]):
            self.names_of.setdefault(instance, set()).add(name)
