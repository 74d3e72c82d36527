"""An index of who refers to each instance through some links of a table, which edits keep up to date."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.dictionary import Entity, Layout
from express_meta.model.model import Model
from express_meta.traversal.navigation import is_a
from express_meta.values import Aggregate

# The number of a link, and an instance that refers through it.
_Key = tuple[int, Instance]


class Use(NamedTuple):
    """An instance that points back. `cut` is the position of the aggregate to cut down, if any."""

    referrer: Instance
    cut: int | None
    link: str


class _Link(NamedTuple):
    """A link of `Relationships`, taken apart."""

    text: str
    target: str
    entity: Entity | None
    attribute: str

    @classmethod
    def parse(cls, text: str, model: Model) -> "_Link":
        target, _, attribute = text.removesuffix("!").rpartition(":")
        entity = attribute.rpartition(".")[0].removesuffix("*")
        return cls(text, target, model.registry.entities.get(entity), attribute.rpartition("*.")[2])


class Uses:
    """The uses of each instance, by link and then in the model's order."""

    def __init__(self, model: Model, links: Iterable[str]) -> None:
        population = model._population
        self._order_of = population.order_of
        self._links = [_Link.parse(each, model) for each in links]
        self._positions: dict[Layout, dict[int, int]] = {}
        self._counts: dict[Instance, dict[_Key, int]] = {}
        self._unsorted: set[Instance] = set()
        self._is_flat: dict[Instance, dict[int, bool]] = {}
        for referrer in population.select(lambda binding: bool(self._positions_in(binding.layout))):
            self.entered(referrer)
        population.observers.append(self)

    def of(self, target: Instance) -> list[Use]:
        if target not in self._counts:
            return []
        return [Use(user, self._cut(n, user), self._links[n].text) for n, user in self._sorted(target)]

    def referrers(self, target: Instance) -> Collection[Instance]:
        """Those through the only link. It takes no time to ask, however many there are."""
        return _Referrers(self._sorted(target)) if target in self._counts else ()

    def entered(self, instance: Instance) -> None:
        for number, position in self._positions_in(instance._layout).items():
            self._count(number, instance, [instance._values[position]], 1)

    def left(self, instance: Instance) -> None:
        self._is_flat.pop(instance, None)
        for number, position in self._positions_in(instance._layout).items():
            self._count(number, instance, [instance._values[position]], -1)

    def changed(self, user: Instance, position: int, removed: Sequence[Any], added: Sequence[Any]) -> None:
        for number, at in self._positions_in(user._layout).items():
            if at == position:
                self._count(number, user, added, 1)
                self._count(number, user, removed, -1)
                if not _is_flat((*added, *removed)):
                    self._is_flat.pop(user, None)

    def _positions_in(self, layout: Layout) -> dict[int, int]:
        """By the number of each link that these entities have: the position of its attribute."""
        if (positions := self._positions.get(layout)) is None:
            positions = {}
            for number, link in enumerate(self._links):
                if (
                    link.entity in layout.members
                    and (original := layout.find(link.attribute)) in layout.positions
                ):
                    positions[number] = layout.positions[original]
            self._positions[layout] = positions
        return positions

    def _count(self, number: int, user: Instance, values: Sequence[Any], step: int) -> None:
        kind, key = self._links[number].target, (number, user)
        for target in instances_in(values):
            if kind and not is_a(target, kind):
                continue
            counts = self._counts.setdefault(target, {})
            if counts and key not in counts and self._rank(key) < self._rank(next(reversed(counts))):
                self._unsorted.add(target)
            counts[key] = counts.get(key, 0) + step
            if not counts[key]:
                del counts[key]
                if not counts:
                    del self._counts[target]
                    self._unsorted.discard(target)

    def _rank(self, key: _Key) -> tuple[int, int]:
        return key[0], self._order_of(key[1])

    def _sorted(self, target: Instance) -> dict[_Key, int]:
        if target in self._unsorted:
            counts = self._counts[target]
            self._counts[target] = {key: counts[key] for key in sorted(counts, key=self._rank)}
            self._unsorted.discard(target)
        return self._counts[target]

    def _cut(self, number: int, user: Instance) -> int | None:
        position = self._positions_in(user._layout)[number]
        value = user._values[position]
        if not isinstance(value, Aggregate) or self._links[number].text.endswith("!"):
            return None
        known = self._is_flat.setdefault(user, {})
        if position not in known:
            known[position] = _is_flat(value)
        return position if known[position] else None


def _is_flat(values: Iterable[Any]) -> bool:
    return not any(isinstance(each, list) for each in values)


class _Referrers(Collection[Instance]):
    def __init__(self, keys: Collection[_Key]) -> None:
        self._keys = keys

    def __len__(self) -> int:
        return len(self._keys)

    def __iter__(self) -> Iterator[Instance]:
        return (user for _, user in self._keys)

    def __contains__(self, user: object) -> bool:
        return (0, user) in self._keys
