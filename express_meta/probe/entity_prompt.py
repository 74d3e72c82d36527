"""The dialog in which the entity of a new instance is chosen, or the entities of a complex one."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from typing import ClassVar

from textual.binding import BindingType
from textual.widget import Widget

from express_meta.binding.registry import Registry
from express_meta.dictionary import Entity
from express_meta.dictionary.legality import partners
from express_meta.probe.dialogs import Choices, Prompt, Refusal
from express_meta.probe.keys import key
from express_meta.probe.rows import Lazy, Row
from express_meta.probe.schema_view import name_in, ranked
from express_meta.probe.text import DIM, line

_SEPARATOR = re.compile(r"\s*[&,+]\s*")


class EntityPrompt(Prompt):
    """`create` is given the names. The list starts with `entities`; after a `&` it has what can join them."""

    BINDINGS: ClassVar[list[BindingType]] = [key("tab", "combine", "combine with another")]

    def __init__(
        self,
        registry: Registry,
        entities: Iterable[Entity],
        create: Callable[[list[str]], None],
        text: str = "",
    ) -> None:
        hint = "Type to search. Join entities with & for a complex instance."
        super().__init__("New instance of", accept=lambda _: create(self._names()), text=text, hint=hint)
        self._registry = registry
        self._offers: dict[tuple[str, ...], list[Entity]] = {(): list(entities)}
        self.choices = self.scrolled = Choices(self._click)
        self.choices.when_empty = "no entity matches"

    def body(self) -> Iterator[Widget]:
        yield from super().body()
        self.choices.styles.height = max(min(self.app.size.height // 3, 14, len(self._offers[()])), 1)
        yield self.choices

    def typed(self, text: str) -> None:
        super().typed(text)
        *chosen, word = _SEPARATOR.split(text.strip())
        if tuple(chosen) not in self._offers:
            known = [self._registry.entities[name] for name in chosen if name in self._registry.entities]
            self._offers[tuple(chosen)] = partners(known)
        found = ranked(self._offers[tuple(chosen)], word)
        # A name that is typed out means itself, even if it is not on offer: the refusal says why.
        typed_out = self._registry.entities.get(word)
        undecided = not word if typed_out is None else typed_out not in found
        self.choices.show(Lazy(found, _row), -1 if undecided else 0)

    def action_combine(self) -> None:
        if self.choices.row is None and not _SEPARATOR.split(self.field.value.strip())[-1]:
            self.choices.move(1)
        if self.field.value.strip() or self.choices.row:
            self.retype("".join(f"{name} & " for name in self._names()))

    def _names(self) -> list[str]:
        *names, word = _SEPARATOR.split(self.field.value.strip())
        names.append(word if self.choices.row is None else name_in(self._registry, self.choices.target))
        if not any(names):
            raise Refusal("type the name of an entity, or choose one with ↓")
        return list(filter(None, names))

    async def _click(self) -> None:
        self.action_submit()


def _row(entity: Entity) -> Row:
    supertypes = ", ".join(each.name for each in entity.supertypes)
    about = "  abstract" * entity.abstract + (supertypes and f"  < {supertypes}")
    return Row(line(entity.name, (about, DIM)), entity)
