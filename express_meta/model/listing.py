"""Lists and searches a model's instances, and creates only those that are looked at."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from typing import Any

from express_meta.binding.entity_binding import Binding
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.dictionary import Entity
from express_meta.model.model import Model
from express_meta.part21.strings import CONTROLS, unescape

Test = Callable[[Instance], bool]

_STRIDE = 128
_WORD = re.compile(r'(?>"[^"]*+"?|[^\s"])++')
_ATTRIBUTE = re.compile(r"([a-z][\w.]*+)=(.*)")
_STRING = re.compile(r"'((?>[^']|'')*+)'")


class Listing(Sequence[Any]):
    """A sequence of a model's instances, for showing and searching a large file a page at a time.

    It is in the model's order, and makes an instance only when that is asked for. It does not follow later
    additions and removals.

    Args:
        model: The model to list.
        entities: Keep only the instances of these entities and their subtypes, from `registry.entities`.
        name: Keep only the instances of exactly this entity or combination, named as by `Model.counts`.

    Examples:
        >>> polygons = Listing(model, [shapes.entities["polygon"]])
        >>> len(polygons), polygons[0].item_name
        (2, 'door')
    """

    def __init__(
        self, model: Model, entities: Iterable[Entity] | None = None, *, name: str | None = None
    ) -> None:
        self._population = population = model._population
        index, members = population.index, None if entities is None else frozenset(entities)

        def wanted(binding: Binding) -> bool:
            related = members is None or not members.isdisjoint(binding.layout.members)
            return related and name in (None, binding.name)

        kinds = [
            kind for kind, form in enumerate(population.python_decoder.forms) if wanted(form.current_binding)
        ]
        rows: Sequence[int] = (
            range(len(index)) if len(kinds) == len(index.kind_table) else index.rows_of_kinds(kinds)
        )
        removed, retyped = population.removed, population.retyped
        if removed or retyped:
            rows = [row for row in rows if row not in removed and row not in retyped]
        others = (*retyped.values(), *population.added.values())
        self._added = {population.order_of(each): each for each in others if wanted(each._binding)}
        self._keys = sorted([*rows, *self._added]) if self._added else rows

    def __len__(self) -> int:
        return len(self._keys)

    def __getitem__(self, at: Any) -> Any:
        keys = self._keys[at]
        return list(map(self._instance, keys)) if isinstance(at, slice) else self._instance(keys)

    def position(self, instance: Instance) -> int | None:
        """Return the index of `instance` in this listing, or None if it is not listed."""
        at = bisect_left(self._keys, self._population.order_of(instance))
        return at if at < len(self) and self[at] is instance else None

    def only(self, instances: Iterable[Instance]) -> Listing:
        """Return a new listing of those of `instances` that are in this one, in the model's order."""
        places = {self.position(instance) for instance in instances}
        return self._narrowed(sorted(self._keys[at] for at in places if at is not None))

    def search(self, text: str, test: Test | None = None) -> Iterator[tuple[Listing, int]]:
        """Search the listed instances in short steps, so that a user interface can stay responsive.

        Args:
            text: Words that must all match, in any letter case. A word, or "a phrase", is sought in the Part
                21 record with its strings decoded. `name=word` is sought in one attribute.
            test: A further condition, which is called with an instance.

        Yields:
            The matches so far, and how many instances have been looked at. The matches are the same listing
            each time, which grows.

        Examples:
            >>> *_, (found, looked_at) = Listing(model).search("item_name=DOOR")
            >>> list(found) == [model[2]], looked_at
            (True, 5)
        """
        words = [word.replace('"', "") for word in _WORD.findall(text.casefold())]
        tests = [_in_attribute(*match.groups()) for match in map(_ATTRIBUTE.fullmatch, words) if match]
        tests += [test] if test else []
        words = [word for word in words if not _ATTRIBUTE.fullmatch(word)]
        hits: list[int] = []
        found = self._narrowed(hits)
        for start in range(0, len(self) or 1, _STRIDE):
            keys = self._keys[start : start + _STRIDE]
            keys = self._mentioning(keys, words) if words else keys
            hits += [key for key in keys if all(passes(self._instance(key)) for passes in tests)]
            yield found, min(start + _STRIDE, len(self))

    def _narrowed(self, keys: list[int]) -> Listing:
        listing = copy(self)
        listing._keys = keys
        return listing

    def _instance(self, key: int) -> Instance:
        return self._added.get(key) or self._population.decoder.instance(key)

    def _mentioning(self, keys: Sequence[int], words: list[str]) -> list[int]:
        """The keys whose records have all of `words`. An unedited record is searched as text."""
        population = self._population
        data, decode = population.exchange.data, population.exchange.page.decode
        starts, ends, made = population.index.starts, population.index.ends, population.python_decoder.made
        rows, stamps = len(made), population.stamps
        records = [
            data[starts[key] : ends[key]]
            if key < rows and made[key] not in stamps
            else population.record_of(self._instance(key))
            for key in keys
        ]
        quotes = any("'" in word for word in words)
        # Most batches have no escape and no match, so first search all their text at once.
        if not quotes and str not in map(type, records):
            run = b"".join(records).translate(None, CONTROLS).lower()  # type: ignore[arg-type]
            if run.isascii() and b"\\" not in run and not _has(run.decode(), words):
                return []
        found = []
        for key, record in zip(keys, records, strict=True):
            text = record if isinstance(record, str) else decode(record.translate(None, CONTROLS))
            if quotes or "\\" in text:
                text = _STRING.sub(lambda match: f"'{unescape(match[1])}'", text)
            if _has(text.casefold(), words):
                found.append(key)
        return found


def _has(text: str, words: list[str]) -> bool:
    return all(map(text.__contains__, words))


def _in_attribute(name: str, word: str) -> Test:
    def passes(instance: Instance) -> bool:
        layout = instance._layout
        position = layout.positions.get(layout.find(name))  # type: ignore[arg-type]
        if position is None or instance._values[position] is None:
            return position is not None and word == "$"
        return word in meta(instance).attributes[position].format().casefold()

    return passes
