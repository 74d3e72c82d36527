"""Schemas, and what each name means inside one (ISO 10303-11, 9.3, 10 and 11)."""

from __future__ import annotations

import marshal
from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple

from express_meta.dictionary.entry import Declaration, Excerpt, lazy
from express_meta.dictionary.records import SchemaRecord, Span
from express_meta.dictionary.types import DataType, EnumerationType

if TYPE_CHECKING:
    from express_meta.dictionary.store import Store
    from express_meta.express import declarations as syntax
    from express_meta.express.expressions import Expression
    from express_meta.express.source import Source


class Interface(NamedTuple):
    """A USE FROM or REFERENCE FROM clause of a schema.

    Attributes:
        keyword: "USE" or "REFERENCE".
        schema_name: The schema that it imports from.
        items: Each imported name with its alias or None; None if the whole schema is imported.
    """

    keyword: str
    schema_name: str
    items: tuple[tuple[str, str | None], ...] | None


class Schema(Excerpt):
    """The dictionary's description of one SCHEMA. Get one from `registry.schemas`.

    Attributes:
        name: Its name, spelled as in its text.
        key: Its name in lower case.
        version: The schema version id of EXPRESS edition 2, without its quotes, or None.
    """

    name: str
    key: str
    version: str | None
    source: Source
    """Internal: the text of the file that declares it."""
    _store: Store
    _record: SchemaRecord

    def __init__(self, store: Store, record: SchemaRecord) -> None:
        self._fill(
            name=record.name,
            key=record.name.lower(),
            version=record.version,
            source=store.sources[record.source],
            schema=self,
            span=record.span,
            _store=store,
            _record=record,
        )

    @lazy
    def interfaces(self) -> tuple[Interface, ...]:
        """Its USE FROM and REFERENCE FROM clauses."""
        return tuple(map(Interface._make, self._record.interfaces))

    @property
    def complete(self) -> bool:
        """Whether everything that its interfaces ask for was found."""
        return self._record.complete and not self._record.lost

    def may_have_lost(self, name: str) -> bool:
        """Internal: whether `name` may be missing here only because of a fault reported elsewhere."""
        return not self._record.complete or name.lower() in self._record.lost

    @lazy
    def _scope(self) -> dict[str, int]:
        scope: dict[str, int] = marshal.loads(self._record.scope)
        return scope

    def lookup(self, name: str) -> Declaration | None:
        """Find the declaration that a name refers to in this schema.

        Args:
            name: A name that the schema declares or interfaces, in any letter case.

        Returns:
            The declaration, or None.
        """
        index = self.index_of(name)
        return None if index is None else self._store.entry(index)

    def index_of(self, name: str) -> int | None:
        """Internal: the position in the store of what `lookup` finds."""
        return self._scope.get(name.lower())

    @lazy
    def visible(self) -> Mapping[str, Declaration]:
        """All that it declares or interfaces, by the lower-case name that it has here."""
        return MappingProxyType({name: self._store.entry(index) for name, index in self._scope.items()})

    def enumerations_with(self, item: str) -> tuple[EnumerationType, ...]:
        """Internal: the enumerations that have `item`, those visible here by name first."""
        found = self._store.enumeration_items.get(item.lower(), ())
        return tuple(sorted(found, key=lambda each: self.lookup(each.name) is not each))

    def resolve_type(self, node: syntax.DataType) -> DataType:
        """Internal: the type that a piece of syntax in this schema stands for."""
        return self._store.resolve_type(node, self)

    def expression_at(self, span: Span) -> Expression:
        """Internal: parse the expression in a span of its text."""
        from express_meta.express.parser import parse_expression

        return parse_expression(self.source, *span)

    def __repr__(self) -> str:
        return f"<Schema {self.name}>"
