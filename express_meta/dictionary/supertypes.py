"""Supertype expressions and the constraints that hold them (ISO 10303-11, 9.2.5 and 9.7)."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from express_meta.dictionary.entry import Entry, lazy

if TYPE_CHECKING:
    from express_meta.dictionary.entities import Entity


class SupertypeExpression(Entry):
    """An expression that says which subtypes of an entity can be combined in one instance.

    Attributes:
        operator: "ONEOF", "AND" or "ANDOR".
        operands: Entities, and nested expressions.
    """

    operator: Literal["ONEOF", "AND", "ANDOR"]
    operands: tuple[Entity | SupertypeExpression, ...]

    def __init__(self, operator: str, operands: tuple[Entity | SupertypeExpression, ...]) -> None:
        self._fill(operator=operator, operands=operands)

    @lazy
    def entities(self) -> frozenset[Entity]:
        """Every entity that it names."""
        return frozenset().union(*map(entities_in, self.operands))

    @property
    def express(self) -> str:
        """The expression as EXPRESS text."""
        texts = []
        for operand in self.operands:
            if not isinstance(operand, SupertypeExpression):
                texts.append(operand.name)
            elif "ONEOF" in (self.operator, operand.operator):
                texts.append(operand.express)
            else:
                texts.append(f"({operand.express})")
        return f"ONEOF ({', '.join(texts)})" if self.operator == "ONEOF" else f" {self.operator} ".join(texts)

    def __repr__(self) -> str:
        return f"<SupertypeExpression {self.express}>"


class SubtypeConstraint(Entry):
    """A SUBTYPE_CONSTRAINT, or the ABSTRACT and SUPERTYPE OF clauses of an entity's own declaration.

    Attributes:
        name: The constraint's name; None if it is part of the entity's declaration.
        entity: The supertype that it constrains.
        abstract: Whether it makes that entity abstract.
        expression: Which subtypes can be combined, or None.
        total_over: Subtypes of which every instance must be at least one.
    """

    name: str | None
    entity: Entity
    abstract: bool
    expression: Entity | SupertypeExpression | None
    total_over: tuple[Entity, ...]

    def __init__(self, **fields: object) -> None:
        self._fill(**fields)

    def __repr__(self) -> str:
        return f"<SubtypeConstraint {self.name or 'in the head'} of {self.entity.name}>"


def entities_in(operand: Entity | SupertypeExpression) -> frozenset[Entity]:
    return operand.entities if isinstance(operand, SupertypeExpression) else frozenset((operand,))
