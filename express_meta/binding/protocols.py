"""Protocols by which the lower modules of `binding` use higher ones without importing them."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any, Protocol

from express_meta.dictionary import Attribute, Dictionary, Entity, Layout, NamedType, Namespace


class NamedField(Protocol):
    @property
    def name(self) -> str: ...


class ClassDescription(Protocol):
    """The part of a `Binding` that messages and type checks use."""

    name: str
    unknown: tuple[str, ...]

    @property
    def fields(self) -> Sequence[NamedField]: ...


class EntityClassSource(Protocol):
    def of_layout(self, layout: Layout, unknown: tuple[str, ...] = ()) -> Any:
        """The class of some entities, and of the keywords in `unknown`, which the schema lacks."""


class ValueClassSource(Protocol):
    def of(self, named: NamedType) -> Any:
        """The class of a named type."""


class RuleHost(Protocol):
    @property
    def evaluator(self) -> Any:
        """The `rules.evaluator.Evaluator`."""

    def computed(self, attribute: Attribute, instance: Any) -> Any:
        """The value of a derived or inverse attribute."""


class RegistryParts(Protocol):
    """A `Registry`, as the parts that it is made of see it. They reach each other through it."""

    dictionary: Dictionary
    entities: Namespace[Entity]
    types: Namespace[NamedType]

    @property
    def _lock(self) -> AbstractContextManager[Any]: ...
    @property
    def _classes(self) -> EntityClassSource: ...
    @property
    def _value_classes(self) -> ValueClassSource: ...
    @property
    def _host(self) -> RuleHost: ...
    @property
    def _domains(self) -> Any:
        """Its `domains.factory.Domains`."""
