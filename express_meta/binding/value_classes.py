"""Makes the classes of named types: enumerations, selects, and values that remember their defined type."""

from __future__ import annotations

import copyreg
from enum import EnumType
from typing import Any, ClassVar, Self

from express_meta.binding.domains.aggregates import AGGREGATES
from express_meta.binding.domains.domain import Domain
from express_meta.binding.handles import Handle, reduce_class, restore_type, restore_value
from express_meta.binding.names import class_name
from express_meta.binding.protocols import RegistryParts
from express_meta.binding.pydantic_hooks import FieldType
from express_meta.diagnostics import TypeMismatchError, value_codes
from express_meta.dictionary import AggregateType, DefinedType, EnumerationType, NamedType, SimpleType
from express_meta.values import (
    ANY_SHAPE,
    Aggregate,
    Binary,
    DefinedLogical,
    DefinedValue,
    Enumeration,
)

_SIMPLE: dict[str, type] = {
    "INTEGER": int,
    "REAL": float,
    "NUMBER": float,
    "STRING": str,
    "BINARY": Binary,
    "BOOLEAN": DefinedLogical,
    "LOGICAL": DefinedLogical,
}


class DefinedMeta(FieldType):
    """The metaclass of defined types. Calling one checks the value."""

    _domain: Domain
    _wrap: Any

    def __call__(cls, value: Any) -> Any:
        domain = cls._domain
        typed = domain.quick.typed(cls, value)
        return cls._wrap(domain.admit(value)) if typed is None else typed


class SelectMeta(FieldType):
    """The metaclass of selects, which have no values of their own but answer `isinstance`."""

    _domain: Domain

    def __call__(cls, *values: Any, **attributes: Any) -> Any:
        message = f"{cls.__name__} is a select: make a value of one of its types"
        raise TypeMismatchError(value_codes.CANNOT_INSTANTIATE(message))

    def __instancecheck__(cls, value: object) -> bool:
        return cls._domain.holds(value)


class EnumerationMeta(FieldType, EnumType):
    """The metaclass of enumerations."""


for _metaclass in (DefinedMeta, SelectMeta, EnumerationMeta):
    copyreg.pickle(_metaclass, reduce_class)


class TypedValue(DefinedValue):
    """A value of a defined type. It equals the plain value."""

    __slots__ = ()
    _type: ClassVar[NamedType]
    _handle: ClassVar[Handle]

    @classmethod
    def _wrap(cls, value: Any) -> Self:
        """Give a value this type without checking it."""
        if issubclass(cls, Aggregate):
            return cls._of(getattr(value, "_shape", ANY_SHAPE), value)
        typed: Self = type.__call__(cls, value)
        return typed

    def _plain(self) -> Any:
        if isinstance(self, Aggregate):
            return AGGREGATES[self.kind]._of(self._shape, self.copy())
        return Binary(self) if isinstance(self, Binary) else super()._plain()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._plain()!r})"

    def __str__(self) -> str:
        return str.__str__(self) if isinstance(self, str) else str(self._plain())

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return restore_value, (self._handle, self._plain())


class SchemaEnumeration(Enumeration, metaclass=EnumerationMeta):
    @classmethod
    def _wrap(cls, value: str) -> Self:
        return cls(str(value))

    def __reduce_ex__(self, protocol: object) -> tuple[Any, ...]:
        return restore_value, (self._handle, self._value_)  # type: ignore[attr-defined]


class ValueClasses:
    """The classes of one registry's named types, each built when it is first asked for."""

    def __init__(self, registry: RegistryParts) -> None:
        self._registry = registry
        self._classes: dict[str, Any] = {}

    def of(self, named: NamedType) -> Any:
        if named.key not in self._classes:
            with self._registry._lock:
                if named.key not in self._classes:
                    self._classes[named.key] = self._bind(self._build(named), named)
        return self._classes[named.key]

    def rebind(self) -> None:
        """Point the classes at the registry's new dictionary, where an enumeration may have more items."""
        types = self._registry.types
        self._classes = {
            key: self._bind(cls, types[key]) for key, cls in self._classes.items() if key in types
        }

    def _build(self, named: NamedType) -> Any:
        name, fundamental = class_name(named.name), named.fundamental
        namespace = {"__slots__": (), "__module__": named.schema.key}
        if isinstance(fundamental, EnumerationType):
            items = [(item.upper(), item) for item in fundamental.items]
            return SchemaEnumeration(name, items, module=named.schema.key)  # type: ignore[call-arg]
        if isinstance(fundamental, SimpleType | AggregateType):
            if isinstance(named, DefinedType) and isinstance(named.underlying, NamedType):
                return DefinedMeta(name, (self.of(named.underlying),), namespace)
            return DefinedMeta(name, (TypedValue, (_SIMPLE | AGGREGATES)[fundamental.kind]), namespace)
        return SelectMeta(name, (), namespace)

    def _bind(self, cls: Any, named: NamedType) -> Any:
        cls.__doc__ = f"The type {named.name} of the schema {named.schema.name}.\n\n{named.express}"
        cls._type, cls._domain = named, self._registry._domains.of_type(named)
        cls._handle = Handle(restore_type, self._registry, named.key)
        if isinstance(named.fundamental, EnumerationType):
            for item in named.fundamental.items:
                if item.upper() not in cls.__members__:
                    _add_item(cls, item)
        return cls


def _add_item(cls: Any, item: str) -> None:
    """`enum` has no public way to do this, and a new class would orphan the values that exist."""
    member = str.__new__(cls, item)
    vars(member).update(_name_=item.upper(), _value_=item, __objclass__=cls, _sort_order_=len(cls))
    setattr(cls, item.upper(), member)
    cls._member_names_.append(item.upper())
    cls._member_map_[item.upper()] = cls._value2member_map_[item] = member
