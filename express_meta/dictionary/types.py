"""The data types of EXPRESS (ISO 10303-11, clause 8), but for entities."""

from __future__ import annotations

from typing import Literal, Self, TypeAlias

from express_meta.dictionary.entities import Entity
from express_meta.dictionary.entry import Declaration, Entry, Formula, WhereRule, lazy
from express_meta.dictionary.records import NamedTypeRecord

Bound: TypeAlias = int | Formula | None


class _UnnamedType(Entry):
    def __init__(self, **fields: object) -> None:
        self._fill(**fields)

    @property
    def description(self) -> str:
        """The type as EXPRESS spells it."""
        raise NotImplementedError

    @property
    def express(self) -> str:
        """The same as `description`."""
        return self.description

    @property
    def fundamental(self) -> Self:
        """The type itself, since it is not defined in terms of another."""
        return self

    @property
    def referent(self) -> DataType | None:
        """The type of an aggregate's elements; None for other types."""
        return None

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.description}>"


class SimpleType(_UnnamedType):
    """One of the built-in types of EXPRESS, such as REAL or STRING(22).

    Attributes:
        kind: Its keyword, such as "REAL".
        width: The greatest length of a STRING or BINARY, or None.
        fixed: Whether a value must have exactly that length.
        precision: The significant digits of a REAL, or None.
    """

    kind: Literal["INTEGER", "REAL", "NUMBER", "STRING", "BOOLEAN", "LOGICAL", "BINARY"]
    width: Bound
    fixed: bool
    precision: Bound

    @property
    def description(self) -> str:
        size = self.precision if self.width is None else self.width
        return self.kind + ("" if size is None else f"({size})") + (" FIXED" if self.fixed else "")


class AggregateType(_UnnamedType):
    """A LIST, ARRAY, BAG or SET type.

    Attributes:
        kind: Its keyword. "AGGREGATE" is the general type, which accepts all four.
        element: The type of its elements.
        lower: The lower bound; None if the schema gives none.
        upper: The upper bound; None if the schema gives none, or `?`.
        unique: Whether it is declared OF UNIQUE.
        optional: Whether it is an ARRAY OF OPTIONAL, whose elements may be unset.
    """

    kind: Literal["LIST", "ARRAY", "BAG", "SET", "AGGREGATE"]
    element: DataType
    lower: Bound
    upper: Bound
    unique: bool
    optional: bool

    @property
    def referent(self) -> DataType:
        return self.element

    @property
    def description(self) -> str:
        lower, upper = ("?" if bound is None else bound for bound in (self.lower, self.upper))
        bounds = "" if self.lower is self.upper is None else f" [{lower}:{upper}]"
        flags = "OPTIONAL " * self.optional + "UNIQUE " * self.unique
        return f"{self.kind}{bounds} OF {flags}{self.element.description}"


class GenericType(_UnnamedType):
    """GENERIC or GENERIC_ENTITY. It also stands in for a type that the schema uses but does not declare.

    Attributes:
        entity_only: Whether it accepts only entity instances.
        undefined: The name of the missing type that it stands in for, or None.
    """

    entity_only: bool
    undefined: str | None

    @property
    def description(self) -> str:
        return self.undefined or ("GENERIC_ENTITY" if self.entity_only else "GENERIC")


class NamedType(Declaration):
    """A TYPE declaration: a `DefinedType`, `EnumerationType` or `SelectType`. See `registry.types`."""

    @lazy
    def _details(self) -> NamedTypeRecord:
        return NamedTypeRecord._make(self._record.details)

    @lazy
    def where_rules(self) -> tuple[WhereRule, ...]:
        """The WHERE rules that it declares itself, without those of its underlying type."""
        return tuple(WhereRule(self, rule) for rule in self._details.where_rules)

    @property
    def description(self) -> str:
        """The type as an attribute's declaration spells it: its name."""
        return self.name

    @property
    def definition(self) -> str:
        """What the name stands for, as EXPRESS spells it."""
        raise NotImplementedError

    @property
    def fundamental(self) -> DataType:
        """The type that is reached by following defined types to their end."""
        return self

    @property
    def referent(self) -> DataType | None:
        """The underlying type of a defined type; None for an enumeration or a select."""
        return None


class DefinedType(NamedType):
    """A named type that is based on another, as in `TYPE label = STRING`.

    Examples:
        >>> length = shapes.types["positive_length"]
        >>> length.underlying.description, length.fundamental.description
        ('length_measure', 'REAL')
    """

    @lazy
    def underlying(self) -> DataType:
        """The type on the right of its `=`."""
        return self._store.type(self._details.content, self.schema)

    @property
    def referent(self) -> DataType:
        return self.underlying

    @property
    def definition(self) -> str:
        return self.underlying.description

    @property
    def fundamental(self) -> DataType:
        found = self.underlying
        while isinstance(found, DefinedType):
            found = found.underlying
        return found


class _ConstructedType(NamedType):
    @property
    def extensible(self) -> bool:
        """Whether it is declared EXTENSIBLE."""
        return self._details.extensible

    @property
    def based_on(self) -> Self | None:
        """The type that it extends with BASED_ON, or None."""
        index = self._details.based_on
        return None if index is None else self._store.entry(index)

    @property
    def extensions(self) -> tuple[Self, ...]:
        """The loaded types that are BASED_ON this one."""
        return self._store.entries(self._details.extensions)

    def _family(self) -> list[Self]:
        """Its bases, itself, and its extensions: the types whose items make up its domain (8.4)."""
        above = [self]
        while base := above[-1].based_on:
            above.append(base)
        below = list(self.extensions)
        for extension in below:
            below.extend(extension.extensions)
        return above[::-1] + below


class EnumerationType(_ConstructedType):
    """An ENUMERATION type.

    Examples:
        >>> shapes.types["color"].items
        ('red', 'green', 'blue', 'black')
    """

    @property
    def declared_items(self) -> tuple[str, ...]:
        """The items that its own declaration lists."""
        items: tuple[str, ...] = self._details.content
        return items

    @lazy
    def items(self) -> tuple[str, ...]:
        """Its items as the schema spells them, with those of its bases and its loaded extensions."""
        spellings: dict[str, str] = {}
        for relative in self._family():
            for item in relative.declared_items:
                spellings.setdefault(item.lower(), item)
        return tuple(spellings.values())

    @property
    def definition(self) -> str:
        return f"ENUMERATION OF ({', '.join(self.items)})"


class SelectType(_ConstructedType):
    """A SELECT type, whose values are of one of several entities or named types."""

    @property
    def generic_entity(self) -> bool:
        """Whether it is declared GENERIC_ENTITY, so that extensions may add only entities."""
        return self._details.generic_entity

    @property
    def declared_members(self) -> tuple[Entity | NamedType, ...]:
        """The entities and types that its own declaration lists."""
        return self._store.entries(self._details.content)

    @lazy
    def members(self) -> tuple[Entity | NamedType, ...]:
        """Its direct members, with those of its bases and its loaded extensions.

        A select that leads back to this one is replaced by its choices, so following members always ends.
        """
        if not self._leads_to(self):
            return self._listed
        found: list[Entity | NamedType] = []
        for member in self._listed:
            nested = member.fundamental
            found.extend(
                nested.choices if isinstance(nested, SelectType) and nested._leads_to(self) else [member]
            )
        return tuple(dict.fromkeys(found))

    @lazy
    def choices(self) -> tuple[Entity | NamedType, ...]:
        """Its members, with each nested select replaced by that select's own choices."""
        return tuple(member for member in self._reachable if not isinstance(member.fundamental, SelectType))

    @lazy
    def _listed(self) -> tuple[Entity | NamedType, ...]:
        return tuple(dict.fromkeys(member for each in self._family() for member in each.declared_members))

    @lazy
    def _reachable(self) -> list[Entity | NamedType]:
        found = list(self._listed)
        seen = set(found)
        for member in found:
            if isinstance(nested := member.fundamental, SelectType):
                found.extend(each for each in nested._listed if each not in seen)
                seen.update(nested._listed)
        return found

    def _leads_to(self, select: SelectType) -> bool:
        return any(member.fundamental is select for member in self._reachable)

    @property
    def definition(self) -> str:
        return f"SELECT ({', '.join(member.name for member in self.members)})"


DataType: TypeAlias = SimpleType | AggregateType | GenericType | Entity | NamedType
"""Any type that an attribute, a parameter or an element can have."""
