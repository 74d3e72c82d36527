"""Finds the faults in declarations that show only once inheritance is known."""

from collections.abc import Iterator
from contextlib import suppress
from typing import TypeAlias

from express_meta.diagnostics import Code, LimitError, did_you_mean
from express_meta.diagnostics.schema_codes import (
    BAD_INVERSE,
    BAD_REDECLARATION,
    DUPLICATE_NAME,
    UNDEFINED_ATTRIBUTE,
)
from express_meta.diagnostics.syntax_codes import NESTING_TOO_DEEP
from express_meta.dictionary.entities import MOST_SUPERTYPES, Attribute, Entity, too_many_supertypes
from express_meta.dictionary.records import AttributeReference
from express_meta.dictionary.schemas import Schema
from express_meta.dictionary.store import Store

Fault: TypeAlias = tuple[Code, str, Schema, int]


def unsound_declarations(store: Store) -> Iterator[Fault]:
    for entity in store.entries(store.tables.names["entity"].values()):
        if entity.depth == MOST_SUPERTYPES + 1:  # Once for a chain, where it passes the limit.
            yield NESTING_TOO_DEEP, too_many_supertypes(entity.name), entity.schema, entity._record.span[0]
        with suppress(LimitError):  # It is raised again when the entity is used.
            for code, message, offset in (*_attributes(entity), *_unique_rules(entity)):
                yield code, message, entity.schema, offset


def lacks(entity: Entity, name: str) -> str:
    hint = did_you_mean(name, (each.name for each in entity.attributes))
    return f"{entity.name} has no attribute '{name}'{hint}"


def line_of(attribute: Attribute) -> int:
    return attribute.schema.source.locate(attribute.record.offset)[0]


def _attributes(entity: Entity) -> Iterator[tuple[Code, str, int]]:
    seen: dict[tuple[Attribute | None, str], Attribute] = {}
    for attribute in entity.written_attributes:
        first = seen.setdefault((attribute.redeclares, attribute.name.lower()), attribute)
        if first is not attribute:
            message = f"{attribute.qualified_name} is also declared on line {line_of(first)}"
            yield DUPLICATE_NAME, message, attribute.record.offset
        if (reference := attribute.record.redeclares) and not attribute.redeclares:
            yield from _unresolved(BAD_REDECLARATION, entity, reference, entity.lineage[:-1])
        if (
            (reference := attribute.record.inverts)
            and not attribute.inverts
            and (group := entity.group(reference))
        ):
            found = group.attribute_in_scope(reference[1])
            if not found and not group.complete:
                continue
            reason = (
                f"{found.qualified_name} is {found.kind}, not explicit"
                if found
                else lacks(group, reference[1])
            )
            yield BAD_INVERSE, f"INVERSE {attribute.qualified_name}: {reason}", reference[2]


def _unique_rules(entity: Entity) -> Iterator[tuple[Code, str, int]]:
    for rule in entity.written_unique_rules:
        for reference in rule.references:
            if not rule.resolve(reference):
                yield from _unresolved(UNDEFINED_ATTRIBUTE, entity, reference, entity.lineage)


def _unresolved(
    code: Code, entity: Entity, reference: AttributeReference, allowed: tuple[Entity, ...]
) -> Iterator[tuple[Code, str, int]]:
    _, name, offset = reference
    if (group := entity.group(reference)) and (group if group in allowed else entity).complete:
        reason = (
            lacks(group, name) if group in allowed else f"{group.name} is not a supertype of {entity.name}"
        )
        yield code, reason, offset
