"""Gathers the checker's diagnostics, and holds what it needs to know of the dictionary as a whole."""

from collections.abc import Iterable
from functools import cached_property
from itertools import count

from express_meta.checker.compatibility import Compatibility
from express_meta.diagnostics import Code, Diagnostic, did_you_mean
from express_meta.dictionary.algorithms import Constant, Function, Procedure
from express_meta.dictionary.dictionary import Dictionary
from express_meta.dictionary.entities import Attribute, Entity
from express_meta.dictionary.resolver.scopes import MOST_SUGGESTIONS
from express_meta.dictionary.schemas import Schema
from express_meta.dictionary.types import AggregateType, DefinedType, EnumerationType, SelectType


class Findings:
    def __init__(self, dictionary: Dictionary) -> None:
        self.dictionary = dictionary
        self.diagnostics: list[Diagnostic] = []
        self.errors = 0
        self.types = Compatibility()
        self._suggestions = count()
        self._reached: dict[Schema, set[object]] = {}

    def report(self, code: Code, message: str, schema: Schema, offset: int) -> None:
        self.errors += code.severity == "error"
        line, column = schema.source.locate(offset)
        self.diagnostics.append(code(message, file=schema.source.name, line=line, column=column))

    def hint(self, name: str, candidates: Iterable[str]) -> str:
        return did_you_mean(name, candidates) if next(self._suggestions) < MOST_SUGGESTIONS else ""

    def reached_from(self, schema: Schema) -> set[object]:
        """All that it can name, and the types that those need in turn."""
        if schema not in self._reached:
            pending: list[object] = list(schema.visible.values())
            seen = self._reached[schema] = set(pending)
            while pending:
                fresh = set(_needs(pending.pop())) - seen
                seen |= fresh
                pending += fresh
        return self._reached[schema]

    @cached_property
    def attributes(self) -> dict[str, list[Attribute]]:
        """The attributes of all entities, by lower-case name."""
        found: dict[str, list[Attribute]] = {}
        for entity in self.dictionary.entities.values():
            for attribute in entity.written_attributes:
                found.setdefault(attribute.name.lower(), []).append(attribute)
        return found


def _needs(entry: object) -> Iterable[object]:
    match entry:
        case Entity():
            return (*entry.supertypes, *(each.type for each in entry.own_attributes))
        case SelectType():
            return entry.members
        case EnumerationType():
            return (entry.based_on, *entry.extensions)
        case DefinedType() | AggregateType():
            return (entry.referent,)
        case Constant():
            return (entry.type,)
        case Function():
            return (entry.return_type, *(each.type for each in entry.parameters))
        case Procedure():
            return (each.type for each in entry.parameters)
    return ()
