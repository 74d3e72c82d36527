"""The keywords that wrap each value of a select in Part 21 (ISO 10303-21, 12.1.8)."""

from typing import Any

from express_meta.dictionary import DataType, DefinedType, Dictionary, Entity, NamedType, SelectType


class Choices:
    """What a type can be when it stands in a select.

    `wrappers` has the keywords round each named type, outermost first, and `selects` those of the selects
    on the way. A select listed directly adds no wrapper; a defined type that renames one does.
    """

    def __init__(self, dictionary: Dictionary, root: DataType) -> None:
        self.entities: list[Entity] = []
        self.wrappers: dict[NamedType, tuple[str, ...]] = {}
        self.selects: set[str] = set()
        start = root.fundamental if isinstance(root.fundamental, SelectType) else root
        pending: list[tuple[Any, tuple[str, ...]]] = [(start, ())]
        seen = set()
        for member, outer in pending:
            if member in seen:
                continue
            seen.add(member)
            fundamental = member.fundamental
            if isinstance(fundamental, Entity):
                self.entities.append(fundamental)
                continue
            wrappers = (*outer, keyword_of(dictionary, member))
            if isinstance(fundamental, SelectType):
                self.selects.add(wrappers[-1])
                pending.extend(
                    (each, outer if member is fundamental else wrappers) for each in fundamental.members
                )
            else:
                self.wrappers[member] = wrappers

    def nearest(self, named: DataType | None) -> NamedType | None:
        """The choice that `named` is, or is defined as."""
        while isinstance(named, NamedType):
            if named in self.wrappers:
                return named
            named = named.underlying if isinstance(named, DefinedType) else None
        return None


def keyword_of(dictionary: Dictionary, named: NamedType) -> str:
    """A file uses the name that the first schema gives a type, which AS may have changed."""
    names = (key.rpartition(".") for key in dictionary.names_of(named))
    first = next(iter(dictionary.schemas), None)
    return next((name for schema, _, name in names if schema == first), named.name).upper()
