"""What the checker knows of the value of an expression."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from express_meta.dictionary import inference
from express_meta.dictionary.inference import Static
from express_meta.dictionary.types import EnumerationType, GenericType
from express_meta.express.nodes import Node


class Value(NamedTuple):
    """The type of an expression, and what else its text tells.

    Attributes:
        type: None if only the value can tell.
        is_declared: The type is read from a declaration, not inferred. Only then is a missing attribute
            an error, like any other undefined name.
        literal: The value of a number or a string that is written out.
        members: What an initializer or a union puts into an aggregate.
        node: The expression, where a fault in this value is reported.
    """

    type: Static
    is_declared: bool = False
    literal: float | str | None = None
    members: tuple[Value, ...] = ()
    node: Node | None = None

    def __str__(self) -> str:
        return describe(self.type)


class SharedItem(GenericType):
    """The type of an item that several enumerations have."""

    enumerations: Sequence[EnumerationType]

    @property
    def description(self) -> str:
        return " or ".join(each.name for each in self.enumerations)


UNKNOWN = Value(None)


def declared(type: Static) -> Value:
    return Value(type, is_declared=True)


def item_of(enumerations: Sequence[EnumerationType]) -> Value:
    """An enumeration item that is named without its type."""
    if len(enumerations) == 1:
        return Value(enumerations[0])
    return Value(SharedItem(enumerations=enumerations, entity_only=False, undefined=None))


def describe(type: Static) -> str:
    """A type as a message names it."""
    if type is inference.ANY_ENTITY:
        return "an entity instance"
    if type and type.description == inference.ANY_AGGREGATE.description:
        return "an aggregate"
    return type.description if type else "GENERIC"
