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
    """The dictionary's description of an ENTITY declaration. Get one from `registry.entities`.

    Attributes:
        referent: Always None. It is there so that an entity can be treated like any other type.

    Examples:
        >>> square = shapes.entities["square"]
        >>> [each.name for each in square.supertypes]
        ['rectangle', 'regular_polygon']
        >>> square.attribute("height").kind
        'derived'
    """

    referent = None

    @lazy
    def _details(self) -> EntityRecord:
        return EntityRecord._make(self._record.details)

    @property
    def description(self) -> str:
        """The entity as an attribute's declaration spells it: its name."""
        return self.name

    @property
    def fundamental(self) -> Entity:
        """The entity itself, since it is not defined in terms of another type."""
        return self

    @lazy
    def abstract(self) -> bool:
        """Whether its declaration or any SUBTYPE_CONSTRAINT makes it ABSTRACT."""
        return any(abstract for _, abstract, _, _ in self._details.constraints)

    @lazy
    def supertypes(self) -> tuple[Entity, ...]:
        """Its direct supertypes, in the order of SUBTYPE OF."""
        return self._store.entries(self._details.supertypes)

    @lazy
    def subtypes(self) -> tuple[Entity, ...]:
        """Its direct subtypes, in all loaded schemas."""
        return self._store.entries(self._details.subtypes)

    @lazy
    def depth(self) -> int:
        """The length of its longest chain of supertypes: 0 if it has none."""
        return self._details.depth

    @property
    def complete(self) -> bool:
        """Whether all its supertypes, direct or not, are defined. If not, it may lack attributes."""
        return self._details.complete

    @lazy
    def lineage(self) -> tuple[Entity, ...]:
        """All its supertypes and then itself, once each, in the order of their values in a record.

        Raises:
            LimitError: It has more than 500 supertypes.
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
        """The constraints on its subtypes, from its own declaration and from SUBTYPE_CONSTRAINTs."""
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
        """Internal: every attribute in its text, including redeclarations of missing attributes."""
        return tuple(Attribute(self, AttributeRecord._make(each)) for each in self._details.attributes)

    @lazy
    def explicit(self) -> tuple[Attribute, ...]:
        """The explicit attributes that it declares or redeclares itself.

        A faulty redeclaration, of an attribute that it does not inherit, is left out.
        """
        return tuple(
            each
            for each in self.written_attributes
            if each.kind == "explicit" and (each.redeclares or not each.record.redeclares)
        )

    @lazy
    def derived(self) -> tuple[Attribute, ...]:
        """The DERIVE attributes that it declares or redeclares itself."""
        return tuple(each for each in self.written_attributes if each.kind == "derived")

    @lazy
    def inverse(self) -> tuple[Attribute, ...]:
        """The INVERSE attributes that it declares or redeclares itself."""
        return tuple(each for each in self.written_attributes if each.kind == "inverse")

    @lazy
    def own_attributes(self) -> tuple[Attribute, ...]:
        """Its explicit, derived and inverse attributes, without those that it only inherits."""
        return self.explicit + self.derived + self.inverse

    @lazy
    def attributes(self) -> tuple[Attribute, ...]:
        """All its attributes, inherited ones included, each in its most specific redeclaration.

        Those first declared as explicit come first, in Part 21 order; derived and then inverse ones follow.
        """
        return tuple(self._layout.narrowest.values())

    def attribute(self, name: str) -> Attribute:
        """Look up one of its attributes, which may be inherited.

        Args:
            name: The attribute's name, or "entity.name", in any letter case.

        Returns:
            The attribute, in its most specific redeclaration.

        Raises:
            UnknownAttributeError: It has no such attribute.
        """
        if found := self.find_attribute(name):
            return found
        hint = did_you_mean(str(name).rpartition(".")[2], (each.name for each in self.attributes))
        raise UnknownAttributeError(UNKNOWN_NAME(f"{self.name} has no attribute '{name}'{hint}"))

    def find_attribute(self, name: str) -> Attribute | None:
        """Look up an attribute that it may not have.

        Args:
            name: The attribute's name, or "entity.name", in any letter case.

        Returns:
            The attribute, in its most specific redeclaration, or None.
        """
        original = self._layout.find(str(name))
        return self._layout.narrowest[original] if original else None

    def attribute_in_scope(self, name: str) -> Attribute | None:
        """Internal: what `name` means in this entity's text, where own attributes hide inherited ones."""
        name = name.lower()
        own = (each for each in self.own_attributes if each.name.lower() == name)
        return next(own, None) or self.find_attribute(name)

    @lazy
    def unique_rules(self) -> tuple[UniqueRule, ...]:
        """The UNIQUE rules that it declares itself, except any that names a missing attribute."""
        return tuple(
            rule for rule in self.written_unique_rules if len(rule.attributes) == len(rule.references)
        )

    @lazy
    def written_unique_rules(self) -> tuple[UniqueRule, ...]:
        """Internal: every UNIQUE rule in its text, including faulty ones."""
        return tuple(UniqueRule(self, rule) for rule in self._details.unique_rules)

    @lazy
    def where_rules(self) -> tuple[WhereRule, ...]:
        """The WHERE rules that it declares itself, without inherited ones."""
        return tuple(WhereRule(self, rule) for rule in self._details.where_rules)

    def group(self, reference: AttributeReference) -> Entity | None:
        """Internal: the entity in which a reference looks for its attribute, or None if undefined."""
        return None if reference[0] is None else self._store.entry(reference[0])

    @lazy
    def _layout(self) -> Layout:
        return Layout([self])


class Attribute(Excerpt):
    """The dictionary's description of an attribute, as one entity declares or redeclares it.

    Attributes:
        name: Its name, spelled as in the schema.
        owner: The entity that declares or redeclares it.
        kind: "explicit", "derived" or "inverse".
        optional: Whether it is declared OPTIONAL.

    Examples:
        >>> shapes.entities["circle"].attribute("item_color")
        <Attribute shape.item_color: OPTIONAL color>
    """

    name: str
    owner: Entity
    kind: Literal["explicit", "derived", "inverse"]
    optional: bool
    record: AttributeRecord
    """Internal: its data as the cache stores it."""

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
        """Its name with its owner's, as in "rectangle.height"."""
        return f"{self.owner.name}.{self.name}"

    @property
    def key(self) -> str:
        """Its full name in lower case: "schema.entity.name"."""
        return f"{self.owner.key}.{self.name.lower()}"

    @lazy
    def type(self) -> DataType:
        """Its declared type."""
        return self.owner._store.type(self.record.type, self.schema)

    @property
    def unique(self) -> bool:
        """Whether a UNIQUE rule of its owner consists of just this attribute."""
        return any(rule.attributes == (self,) for rule in self.owner.unique_rules)

    @lazy
    def redeclares(self) -> Attribute | None:
        """The inherited attribute that it redeclares, or None."""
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
        """The attribute as it was first declared, which fixes its position in a record."""
        return self.redeclares.original if self.redeclares else self

    @lazy
    def expression(self) -> Expression | None:
        """Internal: the syntax tree of a derived attribute's expression."""
        span = self.record.expression
        return None if span is None else self.schema.expression_at(span)

    @lazy
    def inverts(self) -> Attribute | None:
        """The explicit attribute that an inverse attribute is FOR; None for other kinds."""
        if (reference := self.record.inverts) is None or (group := self.owner.group(reference)) is None:
            return None
        found = group.attribute_in_scope(reference[1])
        while found and found.kind != "explicit":
            found = found.redeclares
        return found

    def __repr__(self) -> str:
        return f"<Attribute {self.qualified_name}: {'OPTIONAL ' * self.optional}{self.type.description}>"


class UniqueRule(Excerpt):
    """A UNIQUE rule: no two instances of an entity may have the same values for its attributes.

    Attributes:
        owner: The entity that declares it.
        label: Its label, such as "UR1", or None if it has none.
    """

    owner: Entity
    label: str | None
    references: tuple[AttributeReference, ...]
    """Internal: the attribute names in its text, unresolved."""

    def __init__(self, owner: Entity, record: UniqueRecord) -> None:
        label, span, references = record
        self._fill(owner=owner, schema=owner.schema, label=label, span=span, references=references)

    def resolve(self, reference: AttributeReference) -> Attribute | None:
        """Internal: the attribute that one of `references` names, or None."""
        group = self.owner.group(reference)
        return group.attribute_in_scope(reference[1]) if group and group in self.owner.lineage else None

    @lazy
    def attributes(self) -> tuple[Attribute, ...]:
        """The attributes whose values must be unique together."""
        return tuple(filter(None, map(self.resolve, self.references)))

    def __repr__(self) -> str:
        return f"<UniqueRule {self.owner.name}.{self.label or '(no label)'}>"
