"""Makes the domain of each type and attribute of a dictionary, once."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from express_meta.binding.domains.aggregates import AggregateDomain
from express_meta.binding.domains.choices import EntityDomain, GenericDomain, SelectDomain
from express_meta.binding.domains.domain import AllOf, Domain
from express_meta.binding.domains.simple import (
    BinaryDomain,
    EnumerationDomain,
    IntegerDomain,
    LogicalDomain,
    NumberDomain,
    RealDomain,
    StringDomain,
    WholeNumberDomain,
)
from express_meta.binding.handles import Handle, restore_shape
from express_meta.binding.protocols import RegistryParts
from express_meta.diagnostics import EvaluationError, UnknownNameError
from express_meta.dictionary import (
    AggregateType,
    Attribute,
    Bound,
    DataType,
    Entity,
    EnumerationType,
    GenericType,
    NamedType,
    SelectType,
    SimpleType,
)
from express_meta.values import Shape

Root = str | tuple[str, ...] | None
"""Where a type is written, for pickles: the key of a named type, or those of an attribute's declarations."""


class Domains:
    def __init__(self, registry: RegistryParts) -> None:
        self._registry, self.dictionary = registry, registry.dictionary
        self._of_types: dict[DataType, Domain] = {}
        self.generic = GenericDomain(self, "a value")
        self._of_slots: dict[tuple[Attribute, ...], Domain] = {}
        self._shapes: list[tuple[AggregateDomain, str | tuple[str, ...], int]] = []

    def take_over(self, earlier: Domains) -> None:
        """After the schemas change, point the aggregate domains of `earlier` at the new element domains.

        Existing aggregates keep the domain that they were made with, so it is updated in place.
        """
        for shape, root, depth in earlier._shapes:
            with suppress(UnknownNameError):  # Its schema was dropped.
                shape.element = self.at(root, depth + 1)
                vars(shape).pop("quick", None)
                self._shapes.append((shape, root, depth))

    def of_type(self, type: DataType) -> Domain:
        if found := self._of_types.get(type):
            return found
        root = type.key if isinstance(type, NamedType) else None
        return self._of_types.setdefault(type, self._build([type], type, root, 0))

    def of_slot(self, declarations: tuple[Attribute, ...]) -> Domain:
        """The domain that satisfies all the declarations of one attribute. The first one decides the
        encoding.
        """
        if found := self._of_slots.get(declarations):
            return found
        root = tuple(each.key for each in declarations)
        domain = self._narrowed([each.type for each in declarations], declarations[0].original.type, root, 0)
        return self._of_slots.setdefault(declarations, domain)

    def at(self, root: str | tuple[str, ...], depth: int) -> Domain:
        """The type that lies `depth` levels inside `root`."""
        if isinstance(root, str):
            domain: Any = self.of_type(self.dictionary.types[root])
        else:
            names = (key.rpartition(".") for key in root)
            found = (self.dictionary.entities[owner].attribute_in_scope(name) for owner, _, name in names)
            domain = self.of_slot(tuple(filter(None, found)))
        for _ in range(depth):
            domain = domain.element
        return domain  # type: ignore[no-any-return]

    def class_of(self, named: NamedType) -> Any:
        return self._registry._value_classes.of(named)

    def _narrowed(self, types: Sequence[DataType], original: DataType, root: Root, depth: int) -> Domain:
        if len(types) == 1 and types[0] is original and isinstance(original, NamedType | Entity):
            return self.of_type(original)
        return self._build(types, original, root, depth)

    def _build(self, types: Sequence[DataType], original: DataType, root: Root, depth: int) -> Domain:
        first, fundamental, encoded = types[0], types[0].fundamental, original.fundamental
        if isinstance(encoded, SelectType) and not isinstance(first, NamedType | Entity):
            return AllOf([self.of_type(original), *map(self.of_type, types)])
        aggregates = [each.fundamental for each in types if isinstance(each.fundamental, AggregateType)]
        if len(aggregates) == len(types) and not isinstance(encoded, SelectType):
            return self._aggregate(first, aggregates, encoded, root, depth)
        if len(types) > 1:
            return AllOf([self._build([each], original, root, depth) for each in types])
        if isinstance(fundamental, Entity):
            return EntityDomain(first.description, [fundamental])
        if isinstance(encoded, SelectType) or isinstance(fundamental, SelectType):
            original = original if isinstance(encoded, SelectType) else first
            return SelectDomain(self, first.description, first, original)
        if isinstance(fundamental, EnumerationType):
            return EnumerationDomain(first.description, fundamental, lambda: self.class_of(fundamental))
        if isinstance(fundamental, SimpleType):
            return self._simple(_described(first), fundamental, encoded)
        if isinstance(fundamental, GenericType) and fundamental.entity_only:
            return EntityDomain(first.description, None)
        return GenericDomain(self, first.description)

    def _aggregate(
        self, first: DataType, types: list[AggregateType], encoded: DataType, root: Root, depth: int
    ) -> Domain:
        elements = [each.element for each in types]
        original = encoded.element if isinstance(encoded, AggregateType) else elements[0]
        domain = AggregateDomain(
            _described(first),
            types,
            lambda: self._narrowed(elements, original, root, depth + 1),
            self._evaluate,
            Handle(Shape) if root is None else Handle(restore_shape, self._registry, root, depth),
        )
        if root is not None:
            self._shapes.append((domain, root, depth))
        return domain

    def _simple(self, description: str, simple: SimpleType, encoded: DataType) -> Domain:
        match simple.kind:
            case "INTEGER" if isinstance(encoded, SimpleType) and encoded.kind != "INTEGER":
                return WholeNumberDomain(description)
            case "INTEGER":
                return IntegerDomain(description)
            case "REAL":
                return RealDomain(description)
            case "NUMBER":
                return NumberDomain(description)
            case "BOOLEAN" | "LOGICAL":
                return LogicalDomain(description, three_valued=simple.kind == "LOGICAL")
        kind = StringDomain if simple.kind == "STRING" else BinaryDomain
        return kind(description, simple.width, simple.fixed, self._evaluate)

    def _evaluate(self, bound: Bound, holder: Any) -> int | None:
        if bound is None or isinstance(bound, int):
            return bound
        try:
            value: int | None = self._registry._host.evaluator.formula(bound, holder)
            return value
        except EvaluationError:
            return None


def _described(type: DataType) -> str:
    """A type's name for messages. A defined type also shows what it is built on: "label (STRING)"."""
    fundamental = type.fundamental
    return type.description if fundamental is type else f"{type.description} ({fundamental.description})"
