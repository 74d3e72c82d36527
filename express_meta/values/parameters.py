"""Part 21 parameters that have no Python counterpart.

They are what a file holds before a schema gives it meaning, and what stays where the schema gives none.
"""

from dataclasses import dataclass, field
from enum import Enum
from typing import Any, Final


class Derived(Enum):
    """The type of `DERIVED`, which is written `*`."""

    DERIVED = "*"

    def __repr__(self) -> str:
        return "DERIVED"


DERIVED: Final = Derived.DERIVED
"""The `*` in a record, which marks an attribute that a subtype derives. Test for it with `is`."""


class EnumerationItem(str):
    """An enumeration item as a file has it, such as `.RED.`, without the full stops.

    It appears where no schema is used, or where the attribute's type has no such item.
    """

    __slots__ = ()

    def __repr__(self) -> str:
        return f"EnumerationItem({str(self)!r})"


class Resource(str):
    """`<uri>` in an edition 3 anchor, without its brackets."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"Resource({str(self)!r})"


@dataclass(frozen=True, slots=True)
class Reference:
    """A reference, such as `#12`, that was not resolved to an instance.

    `iter_records` gives every reference in this form. In a model, it stands for an instance that is missing
    or is in another file.

    Attributes:
        id: The number after the `#`.
        uri: Where the file's REFERENCE section says that the instance is, or None.
    """

    id: int
    uri: str | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class OccurrenceName:
    """The name of a value (`@12`) or of a schema's constant (`#ORIGIN`, `@PI`), in edition 3 of Part 21.

    Attributes:
        text: The name, with its `@` or `#`.
    """

    text: str


@dataclass(frozen=True, slots=True)
class TypedParameter:
    """A value with a type's name, such as `LABEL('a')`, that was not converted to a type of the schema.

    Attributes:
        keyword: The type's name.
        value: The value in the parentheses.
    """

    keyword: str
    value: Any


@dataclass(frozen=True, slots=True)
class Unreadable:
    """Text that stands where a value should be, but could not be parsed.

    Attributes:
        text: The text as the file has it.
    """

    text: str
