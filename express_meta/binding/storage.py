"""Where an instance keeps its values, and fast access to them. The accelerator has a version of each."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

from express_meta.accelerator import COMPILED
from express_meta.binding.protocols import ClassDescription
from express_meta.dictionary import Layout
from express_meta.values import Aggregate

__all__ = ["Accessor", "Storage", "View", "blank", "fill", "make_quick", "place", "place_all", "store"]

S = TypeVar("S", bound="Storage")


class Storage:
    """The base of `Instance`, and the only one with slots, since two bases with slots cannot be combined.

    The modules that `Instance` is built on know an instance by this class.

    `_stored` is None until the record is decoded. `_row` is the record's place in the file, or -1.
    `_notes` holds what few instances have: "comment", "user_data" and "surplus".

    Only users' classes keep anything of their own in `__dict__`. All classes have one, as Python lets an
    instance change its class only for one that is laid out alike.
    """

    __slots__ = ("__dict__", "__weakref__", "_id", "_notes", "_population", "_row", "_stored")
    _binding: ClassVar[ClassDescription]
    _layout: ClassVar[Layout]
    _made_from: ClassVar[tuple[type, ...]]
    _id: int
    _population: Any
    _notes: dict[str, Any] | None
    _row: int
    _stored: tuple[Any, ...] | None

    def __new__(cls, /, *values: Any, **attributes: Any) -> Self:
        return blank(cls)

    @property
    def _values(self) -> tuple[Any, ...]:
        stored = self._stored
        return self._population.decoder.decode(self) if stored is None else stored


# The slots' own setters bypass `__setattr__`, which checks for misspelt names.
_set_id, _set_population, _set_notes, _set_row, store = (
    vars(Storage)[name].__set__ for name in ("_id", "_population", "_notes", "_row", "_stored")
)


def blank(cls: type[S]) -> S:
    """An instance in no model, with no values yet."""
    instance = object.__new__(cls)
    place(instance, None, 0, -1)
    _set_notes(instance, None)
    store(instance, None)
    return instance


def place(instance: Storage, population: Any, id: int, row: int) -> None:
    _set_population(instance, population)
    _set_id(instance, id)
    _set_row(instance, row)


def place_all(instances: Iterable[Storage], population: Any, first: int) -> None:
    """Give new instances their model, and ids from `first` on."""
    for id, instance in enumerate(instances, first):
        place(instance, population, id, -1)


def fill(instance: Storage, values: list[Any] | tuple[Any, ...]) -> tuple[Any, ...]:
    stored = tuple(values)
    for value in stored:
        if isinstance(value, Aggregate):
            value._owner = instance
    store(instance, stored)
    return stored


class Accessor(property):
    """The descriptor through which `instance.name` reads the explicit attribute at one position."""

    def __init__(self, position: int, assign: Callable[[Any, int, Any], None], doc: str) -> None:
        super().__init__(
            lambda instance: (instance._stored or instance._values)[position],
            lambda instance, value: assign(instance, position, value),
            lambda instance: assign(instance, position, None),
        )
        self.position = position
        self.__doc__ = doc


class View:
    """The members of `meta(x)` that loops use most. The accelerator has a faster version."""

    __slots__ = ("_instance",)
    _instance: Any

    def __init__(self, instance: Any) -> None:
        if not isinstance(instance, Storage):
            self._refuse(instance)
        self._instance = instance

    def _refuse(self, value: object) -> None:
        raise NotImplementedError

    @property
    def id(self) -> int | None:
        """Its number in its model, or None if it is in no model."""
        return None if self._instance._population is None else int(self._instance._id)

    @property
    def values(self) -> tuple[Any, ...]:
        """The explicit values in Part 21 order, with None for `$` and `*`."""
        values: tuple[Any, ...] = self._instance._values
        return values


def make_quick(cls: type[View]) -> None:
    """With the accelerator, this shortens the making and freeing of a subclass's objects."""


if COMPILED and not TYPE_CHECKING:
    from express_meta.accelerator.instances import Accessor, Storage, View, blank, make_quick, place, store
    from express_meta.accelerator.linking import place_all
