"""A record as the file gives it, and the other statements of an exchange structure."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from express_meta.diagnostics import Code
from express_meta.part21.literals import ID_DIGITS
from express_meta.values import Reference, TypedParameter

Span = tuple[int, int]


class Part(NamedTuple):
    """A keyword and its parameters: a simple record, or one partial entity of a complex one.

    Attributes:
        keyword: The entity's name, such as "POINT".
        parameters: Its values in file order. `$` is None, and a reference is a `Reference`.
    """

    keyword: str
    parameters: list[Any]


class Record(NamedTuple):
    """An instance as the file has it, read without a schema. `iter_records` yields these.

    Attributes:
        id: The instance's number.
        parts: One part, or for a complex instance one for each partial entity.
        external: Whether it is written in the form of a complex instance, `(A()B())`.
    """

    id: int
    parts: list[Part]
    external: bool = False


@dataclass(eq=False, repr=False)
class Statement:
    """The text up to a semicolon.

    `kind` is "record", "keyword" (a section's, or a header record), "scope" (`#1=&SCOPE`), "endscope"
    (the record that closes one), "anchor", "reference", "signature", "stray" or "end".
    """

    kind: str
    start: int
    end: int = 0
    id: int = 0
    name: str = ""
    value: Any = None
    tags: dict[str, Any] = field(default_factory=dict)
    parts: list[Part] = field(default_factory=list)
    external: bool = False
    body: Span = (0, 0)
    spans: list[list[Span]] = field(default_factory=list)
    """Where each parameter of each part lies."""
    value_names: list[str] = field(default_factory=list)
    """Each value instance, such as `@12`, and each constant that it uses."""
    faults: list[tuple[Code, str, int]] = field(default_factory=list)
    damage: int = 0
    """How many of the faults break the structure."""
    broken: bool = False
    """Whether the damage reaches beyond single parameters, to a bracket or the semicolon."""
    opening: int = 0
    """Where its first bracket ends."""
    unreadable: list[Span] = field(default_factory=list)
    """The spans of parameters that are not valid values."""
    mended: list[int] = field(default_factory=list)
    """Where the strings start whose apostrophes are not doubled."""
    skipped: Span | None = None
    """What stands between a record's last bracket and its end."""


def references_in(value: Any) -> Iterator[int]:
    """The ids that a parameter, a part or a list of them refers to, of those that a record can have."""
    if isinstance(value, Reference):
        if value.id < 10**ID_DIGITS:
            yield value.id
    elif isinstance(value, TypedParameter):
        yield from references_in(value.value)
    elif isinstance(value, list | tuple):
        for element in value:
            yield from references_in(element)
