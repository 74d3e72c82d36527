"""What all of the syntax tree shares. Clauses cited in the tree's modules are those of ISO 10303-11:2004."""

from collections.abc import Iterator
from dataclasses import dataclass, field


@dataclass(frozen=True, eq=False)
class Node:
    """A construct of EXPRESS. `offset`, where it starts in the source's text, is no part of equality."""

    offset: int = field(default=0, compare=False, repr=False, kw_only=True)

    # The comparison that dataclasses generate recurses, and would overflow on trees that the parser accepts.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and _flatten(self) == _flatten(other)

    def __hash__(self) -> int:
        return hash(_flatten(self))


@dataclass(frozen=True, eq=False)
class Name(Node):
    """An identifier as it is spelled (7.4). What it stands for is a matter of scope, not of syntax."""

    text: str


@dataclass(frozen=True)
class Body:
    """A span of the source, `text[start:end]`, that is parsed only when it is needed."""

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


def _flatten(root: Node) -> tuple[object, ...]:
    """A flat sequence that is the same for equal trees, and only for those."""
    atoms: list[object] = []
    pending: list[object] = [root]
    while pending:
        item = pending.pop()
        if isinstance(item, Node):
            atoms.append(type(item))
            names: tuple[str, ...] = item.__match_args__
            pending.extend([getattr(item, name) for name in names])
        elif isinstance(item, tuple):
            atoms.append(len(item))
            pending.extend(item)
        else:
            atoms.append(item)
    return tuple(atoms)
