"""Makes each entry of a dictionary from its record, once, when it is first needed."""

from __future__ import annotations

import marshal
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from express_meta.dictionary.algorithms import Algorithm, Constant, Function, Procedure, Rule
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.entry import Declaration, Formula, lazy
from express_meta.dictionary.records import (
    DeclarationRecord,
    SchemaRecord,
    Span,
    SupertypeRecord,
    Tables,
    TypeRecord,
)
from express_meta.dictionary.schemas import Schema
from express_meta.dictionary.supertypes import SupertypeExpression
from express_meta.dictionary.types import (
    AggregateType,
    Bound,
    DataType,
    DefinedType,
    EnumerationType,
    GenericType,
    NamedType,
    SelectType,
    SimpleType,
)

if TYPE_CHECKING:
    from express_meta.express import declarations as syntax
    from express_meta.express.nodes import Name
    from express_meta.express.source import Source

_CLASSES: dict[str, type[Declaration]] = {
    "entity": Entity,
    "defined type": DefinedType,
    "enumeration": EnumerationType,
    "select": SelectType,
    "function": Function,
    "procedure": Procedure,
    "rule": Rule,
    "constant": Constant,
}


class Store:
    def __init__(self, sources: tuple[Source, ...], tables: Tables) -> None:
        self.sources = sources
        self.tables = tables
        self.schemas = tuple(Schema(self, SchemaRecord._make(record)) for record in tables.schemas)
        self._entries: dict[int, Declaration] = {}

    def entry(self, index: int) -> Any:
        if (found := self._entries.get(index)) is None:
            record = DeclarationRecord._make(marshal.loads(self.tables.declarations[index]))
            found = self._entries.setdefault(index, _CLASSES[record.kind](self, record))
        return found

    def entries(self, indices: Iterable[int]) -> tuple[Any, ...]:
        return tuple(map(self.entry, indices))

    def type(self, record: TypeRecord, schema: Schema) -> DataType:
        def bound(value: int | Span | None) -> Bound:
            return Formula(schema, value) if isinstance(value, tuple) else value

        match record:
            case int():
                named: DataType = self.entry(record)
                return named
            case ("simple", kind, width, fixed, precision):
                return SimpleType(kind=kind, width=bound(width), fixed=fixed, precision=bound(precision))
            case ("aggregate", kind, element, lower, upper, unique, optional):
                return AggregateType(
                    kind=kind,
                    element=self.type(element, schema),
                    lower=bound(lower),
                    upper=bound(upper),
                    unique=unique,
                    optional=optional,
                )
        return GenericType(entity_only=record[1], undefined=record[2])

    def resolve_type(self, node: syntax.DataType, scope: Schema | Algorithm) -> DataType:
        from express_meta.dictionary.type_records import type_record

        def resolve(name: Name) -> int | None:
            return (
                scope.index_of(name.text) if isinstance(scope.lookup(name.text), Entity | NamedType) else None
            )

        return self.type(type_record(node, scope.schema.source.text, resolve), scope.schema)

    def supertype_expression(self, record: SupertypeRecord) -> Entity | SupertypeExpression:
        if isinstance(record, int):
            entity: Entity = self.entry(record)
            return entity
        return SupertypeExpression(record[0], tuple(map(self.supertype_expression, record[1:])))

    @lazy
    def enumeration_items(self) -> dict[str, list[EnumerationType]]:
        found: dict[str, list[EnumerationType]] = {}
        for named in self.entries(self.tables.names["type"].values()):
            if isinstance(named, EnumerationType):
                for item in named.declared_items:
                    found.setdefault(item.lower(), []).append(named)
        return found
