"""The changes that edits are made of. Each is its own inverse: `flip` swaps its state with the model's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from typing import Any

from express_meta.binding.display import describe
from express_meta.binding.graph import comment_of
from express_meta.binding.instance import Instance, notes_of, swap
from express_meta.binding.records import Surplus, surplus_of
from express_meta.binding.storage import fill, place
from express_meta.diagnostics import EditError, value_codes
from express_meta.model.journal import Change
from express_meta.model.mends import Mends
from express_meta.model.population import Population
from express_meta.part21.header import Header
from express_meta.part21.outline import Anchor
from express_meta.values import Aggregate


class _Kept:
    """Values saved for undo. A user may still change their aggregates, so the elements are saved too."""

    __slots__ = ("_contents", "_values")

    def __init__(self, values: Sequence[Any]) -> None:
        self._values = values
        self._contents: tuple[tuple[Aggregate[Any], list[Any]], ...] = ()
        for value in values:
            if isinstance(value, Aggregate):
                self._contents = tuple(_contents_of(values))
                break

    def as_they_were(self) -> Sequence[Any]:
        for aggregate, elements in self._contents:
            aggregate._replace(0, len(aggregate), elements)
        return self._values


def _contents_of(values: Iterable[Any]) -> Iterator[tuple[Aggregate[Any], list[Any]]]:
    """Each aggregate at any depth, with its elements."""
    for value in values:
        if isinstance(value, Aggregate):
            yield value, value[:]
            yield from _contents_of(value)


class _Contents:
    """An instance's class, its values, and its note of the values that the schema has no place for."""

    __slots__ = ("_cls", "_kept", "_surplus")

    def __init__(self, cls: type[Instance], values: Sequence[Any], surplus: Surplus = ()) -> None:
        self._cls, self._kept, self._surplus = cls, _Kept(values), surplus

    @classmethod
    def of(cls, instance: Instance) -> _Contents:
        return cls(type(instance), instance._values, surplus_of(instance))

    def give_to(self, instance: Instance) -> None:
        values = instance._values
        if type(instance) is not self._cls:  # First, as Python may refuse it.
            object.__setattr__(instance, "__class__", self._cls)
        for value in values:
            if isinstance(value, Aggregate):
                value._owner = None
        fill(instance, tuple(self._kept.as_they_were()))
        if self._surplus:
            notes_of(instance)["surplus"] = self._surplus
        elif instance._notes:
            instance._notes.pop("surplus", None)


def _swap_stamp(stamps: dict[Instance, object], instance: Instance, stamp: object | None) -> object | None:
    earlier = stamps.pop(instance, None)
    if stamp:
        stamps[instance] = stamp
    return earlier


class Assignment(Change):
    """An attribute gets another value. The accelerator's `assign` makes and applies most of these."""

    __slots__ = ("_instance", "_position", "_stamp", "_value")

    def __init__(self, instance: Instance, position: int, value: Any) -> None:
        self._instance, self._position = instance, position
        self._value = _Kept([value]) if isinstance(value, Aggregate) else value
        self._stamp: object | None = object()

    def flip(self, population: Population) -> None:
        instance, position, new = self._instance, self._position, self._value
        if type(new) is _Kept:
            (new,) = new.as_they_were()
        old = swap(instance, position, new)
        self._value = _Kept([old]) if isinstance(old, Aggregate) else old
        population.value_changed(instance, position, (old,), (new,))
        population.copies.edited(instance)
        self._stamp = _swap_stamp(population.stamps, instance, self._stamp)


class Splice(Change):
    """Some elements of an aggregate are replaced."""

    __slots__ = ("_aggregate", "_instance", "_kept", "_stamp", "_start", "_stop")

    def __init__(
        self, instance: Instance, aggregate: Aggregate[Any], start: int, stop: int, added: list[Any]
    ) -> None:
        self._instance, self._kept = instance, _Kept(added)
        self._aggregate, self._start, self._stop = aggregate, start, stop
        self._stamp: object | None = object()

    def flip(self, population: Population) -> None:
        instance, added = self._instance, list(self._kept.as_they_were())
        removed = self._aggregate[self._start : self._stop]
        self._aggregate._replace(self._start, self._stop, added)
        self._stop, self._kept = self._start + len(added), _Kept(removed)
        root = self._aggregate
        while isinstance(root._owner, Aggregate):
            root = root._owner
        position = next(at for at, value in enumerate(instance._values) if value is root)
        population.value_changed(instance, position, removed, added)
        population.copies.edited(instance)
        self._stamp = _swap_stamp(population.stamps, instance, self._stamp)


class Retyping(Change):
    """An instance gets another class, and the values for it."""

    __slots__ = ("_contents", "_instance", "_stamp")

    def __init__(
        self, instance: Instance, cls: type[Instance], values: Sequence[Any], surplus: Surplus = ()
    ) -> None:
        self._instance, self._contents = instance, _Contents(cls, values, surplus)
        self._stamp: object | None = object()

    def flip(self, population: Population) -> None:
        instance = self._instance
        contents, self._contents = self._contents, _Contents.of(instance)
        with population.retyping(instance):
            contents.give_to(instance)
            self._stamp = _swap_stamp(population.stamps, instance, self._stamp)
        population.copies.edited(instance)


class Membership(Change):
    """Instances enter or leave together, each with its id and its row."""

    __slots__ = ("_entering", "_kept", "_places")

    def __init__(self, places: Iterable[tuple[Instance, int, int]], *, entering: bool) -> None:
        self._places, self._entering = list(places), entering
        self._kept: list[tuple[_Contents, str | None]] = []

    def flip(self, population: Population) -> None:
        (self._enter if self._entering else self._leave)(population)
        self._entering = not self._entering

    def _enter(self, population: Population) -> None:
        for instance, _, _ in self._places:
            if instance._population is not None:
                message = f"an instance cannot come back, as it is now {describe(instance)} of another model"
                raise EditError(value_codes.FOREIGN_INSTANCE(message))
        for (instance, _, _), (kept, comment) in zip(self._places, self._kept, strict=False):
            kept.give_to(instance)
            if comment is not None or instance._notes:
                notes_of(instance)["comment"] = comment
        self._kept = []
        for instance, id, row in self._places:
            population.enter(instance, id, row)

    def _leave(self, population: Population) -> None:
        self._kept = [(_Contents.of(instance), comment_of(instance)) for instance, _, _ in self._places]
        for (instance, _, _), (_, comment) in zip(self._places, self._kept, strict=True):
            if comment is not None:
                notes_of(instance)["comment"] = comment
            population.copies.edited(instance)
            population.leave(instance)
            place(instance, None, 0, -1)


class NewInstances(Change):
    """The addition of the instances with these ids. They are looked up only when it is first undone."""

    __slots__ = ("_ids", "_membership")

    def __init__(self, ids: range) -> None:
        self._ids = ids
        self._membership: Membership | None = None

    def flip(self, population: Population) -> None:
        if self._membership is None:
            added = population.added
            self._membership = Membership([(added[id], id, -1) for id in self._ids], entering=False)
        self._membership.flip(population)


class Comment(Change):
    __slots__ = ("_instance", "_stamp", "_text")

    def __init__(self, instance: Instance, text: str | None) -> None:
        self._instance, self._text = instance, text
        self._stamp: object | None = object()

    def flip(self, population: Population) -> None:
        instance = self._instance
        self._text, notes_of(instance)["comment"] = comment_of(instance), self._text
        self._stamp = _swap_stamp(population.comment_stamps, instance, self._stamp)


class AnchorChange(Change):
    __slots__ = ("_anchor", "_name")

    def __init__(self, name: str, anchor: Anchor) -> None:
        self._name, self._anchor = name, anchor

    def flip(self, population: Population) -> None:
        self._anchor = population.anchors.swap(self._name, self._anchor)


class HeaderChange(Change):
    """The header's fields that differ from those of `before`. Flipping leaves the other fields alone."""

    __slots__ = ("values",)

    def __init__(self, before: Header, now: Header) -> None:
        earlier = {field.name: getattr(before, field.name) for field in fields(Header)}
        # By `repr`, since a NaN in a faulty header is not equal to itself.
        self.values = {name: old for name, old in earlier.items() if repr(old) != repr(getattr(now, name))}

    def flip(self, population: Population) -> None:
        for name, value in self.values.items():
            self.values[name] = getattr(population.header, name)
            setattr(population.header, name, value)


class Mending(Change):
    """The edits that `repair` makes in the file's text."""

    __slots__ = ("_mends",)

    def __init__(self, mends: Mends) -> None:
        self._mends = mends

    def flip(self, population: Population) -> None:
        self._mends, population.mends = population.mends, self._mends
