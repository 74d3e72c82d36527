"""Gathers the checker's diagnostics, and holds what it needs to know of the dictionary as a whole."""

from collections.abc import Iterable
from functools import cached_property
from itertools import count

from express_meta.diagnostics import Code, Diagnostic, did_you_mean
from express_meta.dictionary.dictionary import Dictionary
from express_meta.dictionary.entities import Attribute
from express_meta.dictionary.schemas import Schema
from express_meta.dictionary.scopes import MOST_SUGGESTIONS


class Findings:
    def __init__(self, dictionary: Dictionary) -> None:
        self.dictionary = dictionary
        self.diagnostics: list[Diagnostic] = []
        self._suggestions = count()

    def report(self, code: Code, message: str, schema: Schema, offset: int) -> None:
        line, column = schema.source.locate(offset)
        self.diagnostics.append(code(message, file=schema.source.name, line=line, column=column))

    def hint(self, name: str, candidates: Iterable[str]) -> str:
        return did_you_mean(name, candidates) if next(self._suggestions) < MOST_SUGGESTIONS else ""

    @cached_property
    def attributes(self) -> dict[str, list[Attribute]]:
        """The attributes of all entities, by lower-case name."""
        found: dict[str, list[Attribute]] = {}
        for entity in self.dictionary.entities.values():
            for attribute in entity.written_attributes:
                found.setdefault(attribute.name.lower(), []).append(attribute)
        return found
