"""Constants, functions, procedures and global rules (ISO 10303-11, 9.4 to 9.6)."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from express_meta.dictionary.entities import Entity
from express_meta.dictionary.entry import Declaration, WhereRule, lazy
from express_meta.dictionary.records import AlgorithmRecord
from express_meta.dictionary.types import DataType

if TYPE_CHECKING:
    from express_meta.express import declarations as tree
    from express_meta.express.expressions import Expression


class Parameter(NamedTuple):
    name: str
    type: DataType
    var: bool


class Constant(Declaration):
    @lazy
    def type(self) -> DataType:
        return self._store.type(self._record.details[0], self.schema)

    @lazy
    def expression(self) -> Expression:
        return self.schema.expression_at(self._record.details[1])


class Algorithm(Declaration):
    @lazy
    def _details(self) -> AlgorithmRecord:
        return AlgorithmRecord._make(self._record.details)

    @lazy
    def parameters(self) -> tuple[Parameter, ...]:
        return tuple(
            Parameter(name, self._store.type(record, self.schema), var)
            for name, record, var in self._details.parameters
        )

    @lazy
    def declarations(self) -> tuple[Declaration, ...]:
        """The algorithms, types and entities nested in it. Its constants and variables are in `syntax`."""
        return self._store.entries(self._details.scope.values())

    @lazy
    def syntax(self) -> tree.Algorithm:
        """Its whole declaration, parsed."""
        from express_meta.express.parser import parse_algorithm

        return parse_algorithm(self.schema.source, *self.span)

    def lookup(self, name: str) -> Declaration | None:
        """What `name` means inside it, leaving aside parameters, local constants and variables."""
        index = self.index_of(name)
        return None if index is None else self._store.entry(index)

    def index_of(self, name: str) -> int | None:
        index = self._details.scope.get(name.lower())
        return (self.parent or self.schema).index_of(name) if index is None else index

    def resolve_type(self, node: tree.DataType) -> DataType:
        """The type that a piece of its syntax stands for."""
        return self._store.resolve_type(node, self)


class Function(Algorithm):
    @lazy
    def return_type(self) -> DataType:
        assert self._details.result is not None
        return self._store.type(self._details.result, self.schema)


class Procedure(Algorithm):
    pass


class Rule(Algorithm):
    @lazy
    def populations(self) -> tuple[Entity, ...]:
        """The entities that it is FOR."""
        return self._store.entries(self._details.populations)

    @lazy
    def where_rules(self) -> tuple[WhereRule, ...]:
        from express_meta.dictionary.type_records import span_of
        from express_meta.express.declarations import Block

        block = self.syntax.body
        assert isinstance(block, Block)
        spans = [span_of(rule.expression, self.schema.source.text) for rule in block.where]
        return tuple(
            WhereRule(self, (rule.label, (rule.offset, span[1] + 1), span))
            for rule, span in zip(block.where, spans, strict=True)
        )
