"""TYPEOF (ISO 10303-11, 15.25), and values that remember their defined type for it."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from express_meta.dictionary import (
    AggregateType,
    DataType,
    Declaration,
    DefinedType,
    NamedType,
    SelectType,
    SimpleType,
)
from express_meta.rules.host import Host
from express_meta.rules.runtime.aggregates import CLASSES, SetValue, copied, kind_of
from express_meta.rules.runtime.logic import KIND
from express_meta.rules.runtime.run import Operation, Table
from express_meta.values import DefinedValue, Unknown

_GENERALIZATIONS = {
    "INTEGER": ("INTEGER", "REAL", "NUMBER"),
    "REAL": ("REAL", "NUMBER"),
    "BOOLEAN": ("BOOLEAN", "LOGICAL"),
    "SET": ("SET", "BAG"),
    "AGGREGATE": (),
}


def chain(type: DataType | None) -> list[NamedType]:
    """A named type, and the named types that it is defined as."""
    found = []
    while isinstance(type, NamedType):
        found.append(type)
        type = type.referent
    return found


def is_forgotten(type: DataType | None) -> bool:
    """Whether values of `type`, or their elements, are stored without their defined type."""
    if isinstance(type, AggregateType):
        return is_forgotten(type.element)
    return isinstance(type, DefinedType) and not isinstance(type.fundamental, SelectType)


class TypeNames:
    """A value's class settles its TYPEOF, so `by_class` works it out once for each."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self.by_class = Table(self._names)
        self.declarations = Table(self._declarations)
        """By class: the entities and named types, selects included, whose domain holds the value."""
        self._named_aggregates = Table(
            lambda pair: type(pair[1].name, (DefinedValue, CLASSES[pair[0]]), {"_type": pair[1]})
        )

    def _names(self, cls: type) -> SetValue:
        names_of = self._host.dictionary.names_of
        named = [name.upper() for each in self.declarations[cls] for name in names_of(each)]
        kind = _built_in_kind(cls)
        return SetValue([*named, *_GENERALIZATIONS.get(kind, (kind,))])

    def _declarations(self, cls: Any) -> dict[Declaration, None]:
        own: Iterable[Declaration] = (
            cls._layout.entities if KIND[cls] == "instance" else chain(getattr(cls, "_type", None))
        )
        found = list(own)
        for each in found:
            found.extend(holder for holder in self._holders.get(each, ()) if holder not in found)
        return dict.fromkeys(found)

    @cached_property
    def _holders(self) -> dict[Declaration, list[NamedType]]:
        """For each entity or type, the selects that list it. A type that renames a select holds it."""
        holders: dict[Declaration, list[NamedType]] = {}
        for named in self._host.dictionary.types.values():
            if isinstance(named, SelectType):
                for member in named.members:
                    holders.setdefault(member, []).append(named)
            elif isinstance(named.referent, NamedType) and isinstance(named.fundamental, SelectType):
                holders.setdefault(named.referent, []).append(named)
        return holders

    def tagger(self, type: DataType) -> Operation:
        """Make a function that gives a stored value of `type` its defined type again, at every depth."""
        fundamental = type.fundamental
        element = fundamental.element if isinstance(fundamental, AggregateType) else None
        inner = self.tagger(element) if element and is_forgotten(element) else None
        expected = {"aggregate"} if element else {"number", "string", "logical", "binary", "enumeration item"}
        lacking = Table(lambda cls: KIND[cls] in expected and type not in chain(getattr(cls, "_type", None)))

        def tag(value: Any) -> Any:
            if not lacking[value.__class__]:
                return value
            if element is None:
                assert isinstance(type, NamedType)
                return self._host.typed(type, value._plain() if isinstance(value, DefinedValue) else value)
            plain = copied(value, map(inner, value) if inner else None)
            if not isinstance(type, NamedType):
                return plain
            named = self._named_aggregates[kind_of(value), type](plain)
            named.lower_bound, named.upper_bound = plain.lower_bound, plain.upper_bound
            return named

        return tag


def _built_in_kind(cls: Any) -> str:
    match KIND[cls]:
        case "number":
            return "INTEGER" if issubclass(cls, int) else "REAL"
        case "logical":
            declared = cls._type.fundamental if hasattr(cls, "_type") else None
            if isinstance(declared, SimpleType):
                return declared.kind
            return "LOGICAL" if cls is Unknown else "BOOLEAN"
        case "string" | "binary" as kind:
            return str(kind.upper())
        case "aggregate":
            return kind_of(cls)
    return "AGGREGATE"
