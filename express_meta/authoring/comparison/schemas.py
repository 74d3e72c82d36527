"""`diff_schemas`: what was added, removed and changed between two schemas."""

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar

from express_meta.authoring.comparison.changes import Breaks, SchemaChange
from express_meta.authoring.comparison.entities import EntityComparison
from express_meta.authoring.comparison.texts import Text
from express_meta.authoring.comparison.types import type_changes
from express_meta.binding.registry import Registry
from express_meta.dictionary import DataType, Declaration, Dictionary, SelectType
from express_meta.dictionary.counterparts import bases_of, same_encoding
from express_meta.formats.reading import registry_for

D = TypeVar("D", bound=Declaration)


def diff_schemas(
    old: str | os.PathLike[str] | Registry,
    new: str | os.PathLike[str] | Registry,
    *,
    fetch: bool = False,
    path: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] | None = None,
) -> list[SchemaChange]:
    """Compare two schemas, whatever their layout, remarks, letter case and order of declarations.

    Args:
        old: An EXPRESS file, a name in the catalog or a registry.
        new: The schema to compare it with, in any of those forms.
        fetch: Download a published schema that the catalog lacks.
        path: Folders to search at any depth for the schemas, and for those that they interface.

    Returns:
        The changes: those of entities, then of types, rules, functions, procedures and constants, each in
        the order of their names.

    Raises:
        FileError: A file cannot be read.
        SchemaError: A schema has a syntax error.
        SchemaNotFoundError: The catalog lacks a schema.

    Examples:
        >>> old = load_schema(text="SCHEMA s; ENTITY box; side : REAL; END_ENTITY; END_SCHEMA;")
        >>> new = load_schema(text="SCHEMA s; ENTITY box; side : INTEGER; END_ENTITY; END_SCHEMA;")
        >>> print(*diff_schemas(old, new))
        ~ attribute box.side: type REAL -> INTEGER [breaks files]
    """
    before, after = (registry_for(each, fetch=fetch, path=path).dictionary for each in (old, new))
    return [
        *_schema_changes(before, after),
        *_entity_changes(before, after),
        *_type_changes(before, after),
        *_text_changes("rule", before.rules, after.rules, "rules"),
        *_text_changes("function", before.functions, after.functions, None),
        *_text_changes("procedure", before.procedures, after.procedures, None),
        *_text_changes("constant", before.constants, after.constants, None),
    ]


def _pairs(old: Mapping[str, D], new: Mapping[str, D]) -> Iterator[tuple[D | None, D | None]]:
    before, after = dict(old), dict(new)
    return ((before.get(name), after.get(name)) for name in sorted({*before, *after}))


def _schema_changes(old: Dictionary, new: Dictionary) -> Iterator[SchemaChange]:
    gone = [schema.name for key, schema in old.schemas.items() if key not in new.schemas]
    fresh = [schema.name for key, schema in new.schemas.items() if key not in old.schemas]
    if len(gone) == len(fresh) == 1:
        yield SchemaChange("changed", "schema", fresh[0], "name", gone[0], fresh[0])
    else:
        yield from (SchemaChange("removed", "schema", name) for name in gone)
        yield from (SchemaChange("added", "schema", name) for name in fresh)
    for key, schema in new.schemas.items():
        if key in old.schemas and (version := old.schemas[key].version) != schema.version:
            yield SchemaChange("changed", "schema", schema.name, "version", version, schema.version)


def _entity_changes(old: Dictionary, new: Dictionary) -> Iterator[SchemaChange]:
    comparison = EntityComparison(old, new)
    for was, now in _pairs(old.entities, new.entities):
        if was and now:
            yield from comparison.changes(was, now)
        elif was:
            harmless = was.abstract and not _is_another_thing(was, new.types.get(was.name), new)
            yield SchemaChange("removed", "entity", was.name, breaks=None if harmless else "structure")
        elif now:
            yield SchemaChange("added", "entity", now.name)


def _type_changes(old: Dictionary, new: Dictionary) -> Iterator[SchemaChange]:
    # A file names a type only where a select has it, or a type that it specializes, as a choice.
    selects = (type for type in old.types.values() if isinstance(type, SelectType))
    chosen = {each.name.lower() for select in selects for each in select.choices}
    for was, now in _pairs(old.types, new.types):
        if was and now:
            yield from type_changes(was, now, new, chosen)
        elif was:
            named = not chosen.isdisjoint([was.name.lower(), *bases_of(was)])
            breaks = named or _is_another_thing(was, new.entities.get(was.name), new)
            yield SchemaChange("removed", "type", was.name, breaks="structure" if breaks else None)
        elif now:
            yield SchemaChange("added", "type", now.name)


def _is_another_thing(old: DataType, namesake: DataType | None, new: Dictionary) -> bool:
    """Whether an entity took a type's name, or the reverse, and the attributes that have it take less."""
    return namesake is not None and not same_encoding(namesake.fundamental, old.fundamental, new)


def _text_changes(
    subject: str, old: Mapping[str, D], new: Mapping[str, D], if_added: Breaks
) -> Iterator[SchemaChange]:
    for was, now in _pairs(old, new):
        if was and now:
            if (before := Text(was)).key != (after := Text(now)).key:
                yield SchemaChange("changed", subject, now.name, "text", before.shown, after.shown, "rules")
        elif was:
            yield SchemaChange("removed", subject, was.name)
        elif now:
            yield SchemaChange("added", subject, now.name, breaks=if_added)
