"""The protocols through which rules use instances and models, which higher packages implement."""

from collections.abc import Sequence
from typing import Any, ClassVar, Protocol

from express_meta.dictionary import Attribute, Dictionary, Entity, EnumerationType, Layout, NamedType
from express_meta.rules.memo import Memo


class Population(Protocol):
    """The instances of one model."""

    results: Memo
    """Where the rules keep results. It is told of every edit."""

    def __len__(self) -> int: ...

    def all(self) -> Sequence[Any]:
        """The instances, in order."""

    def users(self, instance: Any) -> Sequence[Any]:
        """The instances that refer to `instance` at any depth of an explicit attribute, once each."""

    def users_in_role(self, instance: Any, entity: Entity, original: Attribute) -> Sequence[Any]:
        """The instances of `entity` that have `instance` in an attribute, in order, once for each use."""

    def occurrences(self, user: Any, position: int, instance: Any) -> int:
        """How often `instance` is in one value of `user`."""

    def extent(self, entity: Entity) -> Sequence[Any]:
        """The instances of `entity`, of its subtypes, and the complex ones that include it."""


class HostInstance(Protocol):
    """An entity instance. Each is also a `values.EntityValue`, and equal to itself alone."""

    _layout: ClassVar[Layout]
    _population: Population | None

    @property
    def _values(self) -> tuple[Any, ...]:
        """One for each of the layout's slots, with None for `*`, and then any surplus.

        Reading it decodes the record if need be.
        """


class Host(Protocol):
    """Makes the values of one dictionary's types. Nothing is checked."""

    dictionary: Dictionary

    def construct(self, layout: Layout, values: Sequence[Any]) -> Any:
        """An instance that belongs to no model."""

    def typed(self, type: NamedType, value: Any) -> Any:
        """`value` as a `values.DefinedValue`, whose class has `type` as its `_type`."""

    def item(self, type: EnumerationType, name: str) -> Any:
        """A `values.Enumeration` member, whose class has `type` as its `_type`."""
