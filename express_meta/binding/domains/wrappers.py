"""The keywords that wrap each value of a select in Part 21 (ISO 10303-21, 12.1.8)."""

from typing import Any

from express_meta.dictionary import DataType, DefinedType, Dictionary, Entity, NamedType, SelectType


class Choices:
    """The entities and named types that a select can hold, through any nested selects.

    `wrappers` has, for each named type, the keywords that Part 21 writes round its values, outermost first.
    `selects` has the keywords of the nested selects. A select that is listed directly adds no wrapper, but a
    defined type that renames a select does.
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
    """A type's keyword in a file: the name that the first schema gives it, which may be an AS alias."""
    names = (key.rpartition(".") for key in dictionary.names_of(named))
    first = next(iter(dictionary.schemas), None)
    return next((name for schema, _, name in names if schema == first), named.name).upper()
