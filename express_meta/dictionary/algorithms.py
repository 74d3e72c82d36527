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
    """A formal parameter of a function or procedure.

    Attributes:
        name: Its name, spelled as in the schema.
        type: Its declared type.
        var: Whether it is a VAR parameter, whose changes the caller sees.
    """

    name: str
    type: DataType
    var: bool


class Constant(Declaration):
    """The declaration of a CONSTANT. `registry.constant(name)` gives its value."""

    @lazy
    def type(self) -> DataType:
        """Its declared type."""
        return self._store.type(self._record.details[0], self.schema)

    @lazy
    def expression(self) -> Expression:
        """Internal: the syntax tree of its value."""
        return self.schema.expression_at(self._record.details[1])


class Algorithm(Declaration):
    """What the declarations of a `Function`, a `Procedure` and a `Rule` have in common."""

    @lazy
    def _details(self) -> AlgorithmRecord:
        return AlgorithmRecord._make(self._record.details)

    @lazy
    def parameters(self) -> tuple[Parameter, ...]:
        """Its formal parameters, in order."""
        return tuple(
            Parameter(name, self._store.type(record, self.schema), var)
            for name, record, var in self._details.parameters
        )

    @lazy
    def declarations(self) -> tuple[Declaration, ...]:
        """The algorithms, types and entities that are declared inside it."""
        return self._store.entries(self._details.scope.values())

    @lazy
    def syntax(self) -> tree.Algorithm:
        """Internal: the syntax tree of its whole declaration, with its constants and variables."""
        from express_meta.express.parser import parse_algorithm

        return parse_algorithm(self.schema.source, *self.span)

    def lookup(self, name: str) -> Declaration | None:
        """Find the declaration that a name refers to inside this algorithm.

        Args:
            name: The name, in any letter case. Parameters, local constants and variables are not searched.

        Returns:
            The declaration, or None.
        """
        index = self.index_of(name)
        return None if index is None else self._store.entry(index)

    def index_of(self, name: str) -> int | None:
        """Internal: the position in the store of what `lookup` finds."""
        index = self._details.scope.get(name.lower())
        return (self.parent or self.schema).index_of(name) if index is None else index

    def resolve_type(self, node: tree.DataType) -> DataType:
        """Internal: the type that a piece of its syntax stands for."""
        return self._store.resolve_type(node, self)


class Function(Algorithm):
    """The declaration of a FUNCTION. `registry.call(name, ...)` runs it."""

    @lazy
    def return_type(self) -> DataType:
        """The declared type of its result."""
        assert self._details.result is not None
        return self._store.type(self._details.result, self.schema)


class Procedure(Algorithm):
    """The declaration of a PROCEDURE. `registry.call(name, ...)` runs it."""


class Rule(Algorithm):
    """The declaration of a global RULE. `validate` runs it."""

    @lazy
    def populations(self) -> tuple[Entity, ...]:
        """The entities that it is FOR."""
        return self._store.entries(self._details.populations)

    @lazy
    def where_rules(self) -> tuple[WhereRule, ...]:
        """The conditions of its WHERE clause."""
        from express_meta.dictionary.type_records import span_of
        from express_meta.express.declarations import Block

        block = self.syntax.body
        assert isinstance(block, Block)
        spans = [span_of(rule.expression, self.schema.source.text) for rule in block.where]
        return tuple(
            WhereRule(self, (rule.label, (rule.offset, span[1] + 1), span))
            for rule, span in zip(block.where, spans, strict=True)
        )
