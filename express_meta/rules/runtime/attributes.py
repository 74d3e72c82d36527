"""Reads attributes. Each reference in a rule has a table that gives, for the class of a value, its getter."""

from collections.abc import Callable
from typing import Any, NamedTuple

from express_meta.dictionary import (
    AggregateType,
    Attribute,
    DataType,
    Entity,
    EnumerationType,
    Formula,
    Layout,
    SimpleType,
)
from express_meta.rules.memo import Source
from express_meta.rules.runtime.logic import KIND
from express_meta.rules.runtime.run import Operation, Run, Table
from express_meta.rules.runtime.state import COMPILED
from express_meta.rules.runtime.type_names import TypeNames, is_forgotten
from express_meta.rules.runtime.usage import inverse_getter

_SIMPLE_KINDS = {
    **dict.fromkeys(("INTEGER", "REAL", "NUMBER"), "number"),
    **dict.fromkeys(("BOOLEAN", "LOGICAL"), "logical"),
    "STRING": "string",
    "BINARY": "binary",
}


class Reference(NamedTuple):
    """`.name`, or `\\group.name`. `meant` holds the first declarations that the operand's type suggests."""

    name: str
    meant: tuple[Attribute, ...]
    group: Entity | None

    def original_in(self, layout: Layout) -> Attribute | None:
        if self.group is not None and self.group not in layout.members:
            return None
        return next((each for each in self.meant if each in layout.narrowest), None) or layout.find(self.name)


def kind_for(type: DataType | None) -> str | None:
    """The kind that every value of `type` has, if they share one."""
    match type and type.fundamental:
        case SimpleType(kind=kind):
            return _SIMPLE_KINDS[kind]
        case AggregateType():
            return "aggregate"
        case EnumerationType():
            return "enumeration item"
        case Entity():
            return "instance"
    return None


def _has_computed_bound(type: DataType) -> bool:
    return isinstance(type, AggregateType) and (
        isinstance(type.lower, Formula)
        or isinstance(type.upper, Formula)
        or _has_computed_bound(type.element)
    )


def _nothing(run: Run, value: Any) -> None:
    return None


class Attributes:
    def __init__(self, names: TypeNames, derivation: Callable[[Attribute], Operation]) -> None:
        self._names = names
        self._derivation = derivation
        self._inverses = Table(inverse_getter)
        self._fitting = Table(lambda kind: Table(lambda cls: KIND[cls] == kind if kind else KIND[cls] != "?"))

    def table(self, reference: Reference, typed: bool) -> Table:
        def getter(cls: Any) -> Operation:
            original = reference.original_in(cls._layout) if KIND[cls] == "instance" else None
            return _nothing if original is None else self.getter(cls._layout, original, typed=typed)

        return Table(getter)

    def getter(self, layout: Layout, original: Attribute, *, typed: bool = False) -> Operation:
        """A `typed` getter gives values that remember their defined types."""
        attribute = layout.narrowest[original]
        if attribute.kind == "explicit":
            get = self._explicit(layout, original, attribute.type)
        else:
            get = self._derivation(attribute) if attribute.kind == "derived" else self._inverses[attribute]
        if not typed or not is_forgotten(attribute.type):
            return get
        tag = self._names.tagger(attribute.type)
        return lambda run, instance: tag(get(run, instance))

    def _explicit(self, layout: Layout, original: Attribute, type: DataType) -> Operation:
        fits, position = self._fitting[kind_for(type)], layout.positions[original]
        # An aggregate computes such a bound on demand, in a run whose reads this one never sees.
        computed = any(_has_computed_bound(each.type) for each in layout.slots[position].declarations)
        source = Source.EVERYTHING if computed else original
        if COMPILED:
            from express_meta.accelerator.rule_instances import Explicit

            return Explicit(source, position, fits).get

        def get(run: Run, instance: Any) -> Any:
            run.reads.add(source)
            value = instance._values[position]
            return value if fits[value.__class__] else None

        return get
