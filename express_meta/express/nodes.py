"""What all of the syntax tree shares. Clauses cited in the tree's modules are those of ISO 10303-11:2004."""

from collections.abc import Iterator
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Node:
    """A construct of EXPRESS. `offset` is where it starts in the source's text, and is no part of equality."""

    offset: int = field(default=0, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Name(Node):
    """An identifier as it is spelled (7.4). What it stands for is a matter of scope, not of syntax."""

    text: str


@dataclass(frozen=True)
class Body:
    """A span of the source, `text[start:end]`, whose parsing is put off until it is needed."""

    start: int
    end: int


def walk(root: Node) -> Iterator[Node]:
    """`root` and every node below it, parents first."""
    pending: list[object] = [root]
    while pending:
        item = pending.pop()
        if isinstance(item, Node):
            yield item
            pending.extend(reversed(vars(item).values()))
        elif isinstance(item, tuple):
            pending.extend(reversed(item))
