"""Resolved schemas as plain data: what the resolver makes, the cache keeps and the entries read.

A declaration is referred to by its index in `Tables.declarations`. Text is referred to by offsets into the
source of the declaration's schema.
"""

from typing import Any, NamedTuple, TypeAlias

Span: TypeAlias = tuple[int, int]

# The index of a named type or entity, or one of:
#   ("simple", kind, width, fixed, precision)
#   ("aggregate", kind, element, lower, upper, unique, optional)
#   ("generic", entity_only, the undefined name that it stands in for or None)
# A bound, width or precision is an int, None or a Span.
TypeRecord: TypeAlias = int | tuple[Any, ...]

# The index of an entity, or ("ONEOF" | "AND" | "ANDOR", operand, ...).
SupertypeRecord: TypeAlias = int | tuple[Any, ...]

# The index of the entity to look in (None if undefined); the attribute's name; where it is written.
AttributeReference: TypeAlias = tuple[int | None, str, int]

# The label, the whole rule, its expression.
WhereRecord: TypeAlias = tuple[str | None, Span, Span]

# The label, the whole rule, its attributes.
UniqueRecord: TypeAlias = tuple[str | None, Span, tuple[AttributeReference, ...]]

# The SUBTYPE_CONSTRAINT's name (None for the entity's own head), abstract, expression, TOTAL_OVER.
ConstraintRecord: TypeAlias = tuple[str | None, bool, SupertypeRecord | None, tuple[int, ...]]


class Tables(NamedTuple):
    schemas: tuple[tuple[Any, ...], ...]  # Each a SchemaRecord.
    declarations: tuple[bytes, ...]  # Each a marshalled DeclarationRecord, unpacked at first use.
    names: dict[str, dict[str, int]]  # By namespace: the names that it iterates over.
    other_names: dict[str, dict[str, int | tuple[int, ...]]]  # Aliases, and names that several share.
    faults: tuple[tuple[str, str, int, int], ...]  # Code, message, source, offset.


class SchemaRecord(NamedTuple):
    name: str
    version: str | None
    source: int
    span: Span
    interfaces: tuple[tuple[str, str, tuple[tuple[str, str | None], ...] | None], ...]
    scope: bytes  # A marshalled dict from each visible name, in lower case, to its declaration.
    lost: tuple[str, ...]  # Names that an interface asks for and does not get.
    complete: bool  # False if it takes the whole of a schema that is missing.


class DeclarationRecord(NamedTuple):
    kind: str
    name: str
    schema: int
    parent: int | None  # The algorithm that it is nested in.
    span: Span
    details: Any  # By kind: one of the records below; for a constant its type and the span of its value.


class AlgorithmRecord(NamedTuple):
    scope: dict[str, int]  # What is declared inside it.
    parameters: tuple[tuple[str, TypeRecord, bool], ...]
    result: TypeRecord | None
    populations: tuple[int, ...]


class EntityRecord(NamedTuple):
    supertypes: tuple[int, ...]
    subtypes: tuple[int, ...]
    depth: int
    complete: bool  # False if a supertype, direct or not, is undefined.
    constraints: tuple[ConstraintRecord, ...]
    attributes: tuple[tuple[Any, ...], ...]  # Each an AttributeRecord.
    unique_rules: tuple[UniqueRecord, ...]
    where_rules: tuple[WhereRecord, ...]


class AttributeRecord(NamedTuple):
    kind: str
    name: str
    offset: int  # Of its name. Several attributes may share the span of one declaration.
    span: Span
    type: TypeRecord
    optional: bool
    redeclares: AttributeReference | None
    expression: Span | None
    inverts: AttributeReference | None


class NamedTypeRecord(NamedTuple):
    content: Any  # The underlying TypeRecord, the enumeration's items or the select's members.
    extensible: bool
    generic_entity: bool
    based_on: int | None
    extensions: tuple[int, ...]
    where_rules: tuple[WhereRecord, ...]
