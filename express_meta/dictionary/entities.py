"""Entities, their attributes and their uniqueness rules (ISO 10303-11, 9.2)."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from express_meta.diagnostics import LimitError, UnknownAttributeError, did_you_mean
from express_meta.diagnostics.file_codes import LIMIT_EXCEEDED, UNKNOWN_NAME
from express_meta.dictionary.entry import Declaration, Excerpt, WhereRule, lazy
from express_meta.dictionary.layouts import Layout
from express_meta.dictionary.records import AttributeRecord, EntityRecord
from express_meta.dictionary.supertypes import SubtypeConstraint, SupertypeExpression

if TYPE_CHECKING:
    from express_meta.dictionary.records import AttributeReference, UniqueRecord
    from express_meta.dictionary.types import DataType
    from express_meta.express.expressions import Expression

# Each supertype becomes a class that knows all its own supertypes, so the cost is the square of this number.
MOST_SUPERTYPES = 500


def too_many_supertypes(name: str) -> str:
    return f"'{name}' has more supertypes, direct or not, than the limit of {MOST_SUPERTYPES}"


class Entity(Declaration):
    referent = None

    @lazy
    def _details(self) -> EntityRecord:
        return EntityRecord._make(self._record.details)

    @property
    def description(self) -> str:
        return self.name

    @property
    def fundamental(self) -> Entity:
        return self

    @lazy
    def abstract(self) -> bool:
        """Whether its head or any SUBTYPE_CONSTRAINT says ABSTRACT."""
        return any(abstract for _, abstract, _, _ in self._details.constraints)

    @lazy
    def supertypes(self) -> tuple[Entity, ...]:
        """The direct ones, in SUBTYPE OF order."""
        return self._store.entries(self._details.supertypes)

    @lazy
    def subtypes(self) -> tuple[Entity, ...]:
        """The direct ones, in all loaded schemas."""
        return self._store.entries(self._details.subtypes)

    @lazy
    def depth(self) -> int:
        """The number of steps on the longest path to a root."""
        return self._details.depth

    @property
    def complete(self) -> bool:
        """False if a supertype, direct or not, is undefined, so that it may lack attributes."""
        return self._details.complete

    @lazy
    def lineage(self) -> tuple[Entity, ...]:
        """All its supertypes and then itself, once each, in the order of Part 21's internal mapping.

        Raises:
            LimitError: It has more than `MOST_SUPERTYPES` supertypes.
        """
        done: dict[Entity, None] = {}
        path = [(self, iter(self.supertypes))]
        while path:
            if max(self.depth, len(done) + len(path) - 1) > MOST_SUPERTYPES:
                source = self.schema.source
                line, column = source.locate(self._record.span[0])
                message = too_many_supertypes(self.name)
                raise LimitError(LIMIT_EXCEEDED(message, file=source.name, line=line, column=column))
            entity, remaining = path[-1]
            if above := next((each for each in remaining if each not in done), None):
                path.append((above, iter(above.supertypes)))
            else:
                done[entity] = None
                path.pop()
        return tuple(done)

    @lazy
    def descendants(self) -> tuple[Entity, ...]:
        """All its subtypes, direct or not, once each."""
        found = list(self.subtypes)
        seen = set(found)
        for entity in found:
            found.extend(each for each in entity.subtypes if each not in seen)
            seen.update(entity.subtypes)
        return tuple(found)

    @lazy
    def constraints(self) -> tuple[SubtypeConstraint, ...]:
        return tuple(
            SubtypeConstraint(
                name=name,
                entity=self,
                abstract=abstract,
                expression=None if expression is None else self._store.supertype_expression(expression),
                total_over=self._store.entries(total_over),
            )
            for name, abstract, expression, total_over in self._details.constraints
        )

    @lazy
    def supertype_expression(self) -> SupertypeExpression | None:
        """SUPERTYPE OF and the expressions of its SUBTYPE_CONSTRAINTs, joined by ANDOR (annex B)."""
        parts = tuple(each.expression for each in self.constraints if each.expression)
        if len(parts) == 1 and isinstance(parts[0], SupertypeExpression):
            return parts[0]
        return SupertypeExpression("ANDOR", parts) if parts else None

    @lazy
    def written_attributes(self) -> tuple[Attribute, ...]:
        """Every attribute in its text, even a redeclaration of nothing."""
        return tuple(Attribute(self, AttributeRecord._make(each)) for each in self._details.attributes)

    @lazy
    def explicit(self) -> tuple[Attribute, ...]:
        """Those that it declares or redeclares. A redeclaration of nothing has no slot, and is left out."""
        return tuple(
            each
            for each in self.written_attributes
            if each.kind == "explicit" and (each.redeclares or not each.record.redeclares)
        )

    @lazy
    def derived(self) -> tuple[Attribute, ...]:
        return tuple(each for each in self.written_attributes if each.kind == "derived")

    @lazy
    def inverse(self) -> tuple[Attribute, ...]:
        return tuple(each for each in self.written_attributes if each.kind == "inverse")

    @lazy
    def own_attributes(self) -> tuple[Attribute, ...]:
        """Its explicit, derived and inverse attributes, without those that it only inherits."""
        return self.explicit + self.derived + self.inverse

    @lazy
    def attributes(self) -> tuple[Attribute, ...]:
        """All that it has, each in its narrowest redeclaration.

        Those first declared as explicit lead, in Part 21 order; derived and then inverse ones follow.
        """
        return tuple(self._layout.narrowest.values())

    def attribute(self, name: str) -> Attribute:
        """The attribute called `name` or `entity.name`, in any case, in its narrowest redeclaration."""
        if found := self.find_attribute(name):
            return found
        hint = did_you_mean(str(name).rpartition(".")[2], (each.name for each in self.attributes))
        raise UnknownAttributeError(UNKNOWN_NAME(f"{self.name} has no attribute '{name}'{hint}"))

    def find_attribute(self, name: str) -> Attribute | None:
        """As `attribute`, but None if there is none."""
        original = self._layout.find(str(name))
        return self._layout.narrowest[original] if original else None

    def attribute_in_scope(self, name: str) -> Attribute | None:
        """What `name` means in this entity's own text, where its own attributes hide inherited ones."""
        name = name.lower()
        own = (each for each in self.own_attributes if each.name.lower() == name)
        return next(own, None) or self.find_attribute(name)

    @lazy
    def unique_rules(self) -> tuple[UniqueRule, ...]:
        """Its own rules, but for any that names an attribute which it lacks."""
        return tuple(
            rule for rule in self.written_unique_rules if len(rule.attributes) == len(rule.references)
        )

    @lazy
    def written_unique_rules(self) -> tuple[UniqueRule, ...]:
        return tuple(UniqueRule(self, rule) for rule in self._details.unique_rules)

    @lazy
    def where_rules(self) -> tuple[WhereRule, ...]:
        """Its own rules, without those that it inherits."""
        return tuple(WhereRule(self, rule) for rule in self._details.where_rules)

    def group(self, reference: AttributeReference) -> Entity | None:
        """The entity in which a reference looks for its attribute, unless that entity is undefined."""
        return None if reference[0] is None else self._store.entry(reference[0])

    @lazy
    def _layout(self) -> Layout:
        return Layout([self])


class Attribute(Excerpt):
    """An attribute as one entity, its `owner`, declares or redeclares it."""

    name: str
    owner: Entity
    kind: Literal["explicit", "derived", "inverse"]
    optional: bool
    record: AttributeRecord

    def __init__(self, owner: Entity, record: AttributeRecord) -> None:
        self._fill(
            name=record.name,
            owner=owner,
            schema=owner.schema,
            kind=record.kind,
            optional=record.optional,
            span=record.span,
            record=record,
        )

    @property
    def qualified_name(self) -> str:
        return f"{self.owner.name}.{self.name}"

    @property
    def key(self) -> str:
        return f"{self.owner.key}.{self.name.lower()}"

    @lazy
    def type(self) -> DataType:
        return self.owner._store.type(self.record.type, self.schema)

    @property
    def unique(self) -> bool:
        """Whether a UNIQUE rule of its owner names it alone."""
        return any(rule.attributes == (self,) for rule in self.owner.unique_rules)

    @lazy
    def redeclares(self) -> Attribute | None:
        if (reference := self.record.redeclares) is None:
            return None
        group = self.owner.group(reference)
        if group is None or group not in self.owner.lineage[:-1]:
            return None
        # Starting from the roots keeps a long chain of redeclarations from becoming as deep a recursion.
        for above in group.lineage:
            for attribute in above.own_attributes:
                _ = attribute.original
        return group.attribute_in_scope(reference[1])

    @lazy
    def original(self) -> Attribute:
        """The first declaration, which fixes the slot in Part 21."""
        return self.redeclares.original if self.redeclares else self

    @lazy
    def expression(self) -> Expression | None:
        """How a derived attribute is computed."""
        span = self.record.expression
        return None if span is None else self.schema.expression_at(span)

    @lazy
    def inverts(self) -> Attribute | None:
        """The explicit attribute that an inverse attribute is FOR."""
        if (reference := self.record.inverts) is None or (group := self.owner.group(reference)) is None:
            return None
        found = group.attribute_in_scope(reference[1])
        while found and found.kind != "explicit":
            found = found.redeclares
        return found

    def __repr__(self) -> str:
        return f"<Attribute {self.qualified_name}: {'OPTIONAL ' * self.optional}{self.type.description}>"


class UniqueRule(Excerpt):
    owner: Entity
    label: str | None
    references: tuple[AttributeReference, ...]

    def __init__(self, owner: Entity, record: UniqueRecord) -> None:
        label, span, references = record
        self._fill(owner=owner, schema=owner.schema, label=label, span=span, references=references)

    def resolve(self, reference: AttributeReference) -> Attribute | None:
        group = self.owner.group(reference)
        return group.attribute_in_scope(reference[1]) if group and group in self.owner.lineage else None

    @lazy
    def attributes(self) -> tuple[Attribute, ...]:
        return tuple(filter(None, map(self.resolve, self.references)))

    def __repr__(self) -> str:
        return f"<UniqueRule {self.owner.name}.{self.label or '(no label)'}>"
