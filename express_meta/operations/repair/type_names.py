"""Tells a type name that is merely needless from one that contradicts the schema."""

from collections.abc import Iterator

from express_meta.dictionary import AggregateType, DataType, DefinedType, NamedType, SimpleType


def agrees(named: NamedType | None, declared: DataType) -> bool:
    """Whether a value of `declared`, or an element of it, means the same without the name of `named`.

    An angle where a length is declared may be a wrong value as well as a wrong name. Text is text under any
    name. `named` is None for a name that the schema lacks.
    """
    if named is None:
        return False
    wanted = set(_measures(declared))
    return not wanted or not wanted.isdisjoint(_measures(named))


def _measures(type: DataType) -> Iterator[DefinedType]:
    """The types, other than those of text, through which `type` or its elements come to a simple type."""
    seen = set()
    while isinstance(type, DefinedType | AggregateType) and type not in seen:
        seen.add(type)
        if isinstance(type, AggregateType):
            type = type.element
            continue
        if isinstance(type.fundamental, SimpleType) and type.fundamental.kind != "STRING":
            yield type
        type = type.underlying
