"""Spells EXPRESS types as Python annotations, both as they are read and as they may be assigned."""

from collections import Counter
from collections.abc import Iterable

from express_meta.binding.domains.aggregates import AGGREGATES
from express_meta.binding.names import class_name
from express_meta.dictionary import (
    AggregateType,
    DataType,
    Entity,
    EnumerationType,
    GenericType,
    NamedType,
    SelectType,
    SimpleType,
)

# No EXPRESS name starts with an underscore, so every name that a stub imports or makes up does.
_READ = {
    "INTEGER": "int",
    "REAL": "float",
    "NUMBER": "float",
    "STRING": "str",
    "BOOLEAN": "bool",
    "LOGICAL": "bool | _Unknown",
    "BINARY": "_Binary",
}
_ASSIGNED = _READ | {
    "BOOLEAN": "bool | _DefinedLogical",
    "LOGICAL": "bool | _Unknown | _DefinedLogical",
    "BINARY": "_Binary | bytes | bytearray",
}


class Annotations:
    """`names` has the name of each declaration in the stub: private if early binding cannot reach it."""

    def __init__(self, declarations: Iterable[Entity | NamedType], public: dict[str, Entity | NamedType]):
        self.names: dict[Entity | NamedType, str] = {}
        for number, each in enumerate(declarations):
            name = class_name(each.name)
            self.names[each] = name if public.get(name) is each else f"_{name}_{number}"

    def read(self, type: DataType) -> str:
        """What an attribute of this type gives."""
        match fundamental := type.fundamental:
            case SimpleType():
                return _READ[fundamental.kind]
            case AggregateType():
                element = self.read(fundamental.element) + " | None" * fundamental.optional
                return f"_{AGGREGATES[fundamental.kind].__name__}[{element}]"
            case GenericType():
                return "_Instance" if fundamental.entity_only else "_Any"
        return self.names[fundamental]

    def assigned(self, type: DataType) -> str:
        """What an attribute of this type takes."""
        match fundamental := type.fundamental:
            case SimpleType():
                return _ASSIGNED[fundamental.kind]
            case AggregateType():
                return f"_Iterable[{self.assigned(fundamental.element)}{' | None' * fundamental.optional}]"
            case EnumerationType():
                return f"{self.names[fundamental]} | str"
            case SelectType() if self.plain_choices(fundamental):
                return self.wider_name(fundamental)
        return self.read(type)

    def choices(self, select: SelectType) -> str:
        members = (self.names[each] if has_values(each) else self.read(each) for each in select.members)
        return " | ".join(dict.fromkeys(members)) or "_Never"

    def wider_name(self, select: SelectType) -> str:
        """The alias of a select together with its `plain_choices`."""
        return f"_for_{self.names[select]}"

    def plain_choices(self, select: SelectType) -> list[DataType]:
        """The choices of a select that a plain Python value can be assigned to without ambiguity."""
        choices = [each for each in select.choices if has_values(each)]
        looks = Counter(_look(each) for each in choices)
        return [
            each
            for each in choices
            if looks[_look(each)] == 1 or isinstance(each.fundamental, EnumerationType)
        ]


def has_values(type: DataType) -> bool:
    """Whether it has a class of its own, whose values remember it."""
    return isinstance(type.fundamental, SimpleType | AggregateType | EnumerationType)


def _look(type: DataType) -> object:
    """What can be told of a type from a plain value: its Python type and, for aggregates, their bounds."""
    match fundamental := type.fundamental:
        case SimpleType():
            return _READ[fundamental.kind].partition(" ")[0]
        case AggregateType():
            return _look(fundamental.element), fundamental.lower, fundamental.upper
    return fundamental
