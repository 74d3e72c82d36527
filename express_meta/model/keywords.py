"""Which entity a file's keyword means, and which keyword an entity is written with."""

import os
from collections.abc import Mapping, Sequence

from express_meta.diagnostics import EditError, InvalidValueError, file_codes, schema_codes
from express_meta.dictionary import Dictionary, Entity
from express_meta.express.source import Source
from express_meta.part21.outline import Outline

ShortNames = Mapping[str, str] | str | os.PathLike[str]


class Keywords:
    """Maps keywords to entities and back. Of several `schemas`, the first that knows a keyword decides."""

    def __init__(self, dictionary: Dictionary, schemas: Sequence[str], long_names: Mapping[str, str]) -> None:
        self._dictionary, self._long_names = dictionary, long_names
        self._schemas = [dictionary.schemas[name] for name in schemas if name in dictionary.schemas]
        self._keywords: dict[Entity, str] = {}

    def entity(self, keyword: str) -> Entity | None:
        for name in (keyword, self._long_names.get(keyword, keyword)):
            for found in (
                *(schema.lookup(name) for schema in self._schemas),
                self._dictionary.entities.get(name),
            ):
                if isinstance(found, Entity):
                    return found
        return None

    def keyword(self, entity: Entity) -> str:
        if not self.can_write(entity):
            message = (
                f"{entity.key} cannot be written, as {entity.name.upper()} would not be read back as it; "
                f"it needs a file, or a section, that names {entity.schema.name} first"
            )
            raise EditError(schema_codes.AMBIGUOUS_NAME(message))
        return self._keywords[entity]

    def can_write(self, entity: Entity) -> bool:
        if entity not in self._keywords:
            names = [key.rpartition(".") for key in self._dictionary.names_of(entity)]
            names.sort(key=lambda name: not self._schemas or name[0] != self._schemas[0].key)
            readable = (
                name for _, _, name in names if (found := self.entity(name)) and found.key == entity.key
            )
            self._keywords[entity] = next(readable, "").upper()
        return bool(self._keywords[entity])

    def is_own(self, entity: Entity) -> bool:
        """Whether the first schema declares the entity, or interfaces it by name."""
        return any(schema.lookup(self.keyword(entity)) for schema in self._schemas[:1])


def sections_apart(outline: Outline, dictionary: Dictionary) -> list[tuple[int, str]]:
    """Each DATA section's offset and schema. Empty unless several schemas are loaded and one is named."""
    sections = [(each.start, (each.schema or "").partition("{")[0].strip()) for each in outline.data_sections]
    return sections if len(dictionary.schemas) > 1 and any(schema for _, schema in sections) else []


def long_names_of(table: ShortNames | None) -> dict[str, str]:
    """Short names to long ones, in upper case, from a mapping or a file of pairs in either order."""
    if table is None:
        return {}
    if isinstance(table, str | os.PathLike):
        lines = (
            line.partition("#")[0].replace(",", " ").split()
            for line in Source.from_path(table).text.split("\n")
        )
        pairs = [tuple(words[:2]) for words in lines if words]
    else:
        pairs = list(table.items()) if isinstance(table, Mapping) else [()]
    if not all(len(pair) == 2 and all(isinstance(name, str) for name in pair) for pair in pairs):
        raise InvalidValueError(
            file_codes.BAD_ARGUMENT("short_names must pair each short name with a long one")
        )
    return {short.upper(): long.upper() for short, long in (sorted(pair, key=len) for pair in pairs)}
