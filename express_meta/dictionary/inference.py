"""Infers the types of expressions from the declarations, for the checker and the rule compiler alike.

None stands for a type that only the value can tell.
"""

from express_meta.dictionary.dictionary import Dictionary
from express_meta.dictionary.entities import Attribute, Entity
from express_meta.dictionary.types import (
    AggregateType,
    DataType,
    EnumerationType,
    GenericType,
    SelectType,
    SimpleType,
)

Static = DataType | None


def _simple(kind: str) -> SimpleType:
    return SimpleType(kind=kind, width=None, fixed=False, precision=None)


INTEGER, REAL, NUMBER, STRING, BINARY = map(_simple, ("INTEGER", "REAL", "NUMBER", "STRING", "BINARY"))
CERTAIN = _simple("BOOLEAN")
"""Of code that gives `True` or `False` and nothing else."""
VERDICT = _simple("LOGICAL")
"""Of code that gives `True`, `False` or `UNKNOWN`: never `?`, nor a value that remembers a type."""
LOGICAL = _simple("LOGICAL")
_UNTOLD = GenericType(entity_only=False, undefined=None)
ANY_ENTITY = GenericType(entity_only=True, undefined=None)
LITERAL_TYPES = {int: INTEGER, float: REAL, str: STRING}
CONSTANT_TYPES = {
    "TRUE": CERTAIN,
    "FALSE": CERTAIN,
    "UNKNOWN": VERDICT,
    "PI": REAL,
    "CONST_E": REAL,
    "?": None,
}
_NUMERIC = {"INTEGER", "REAL", "NUMBER"}


def aggregate_of(element: Static, kind: str = "AGGREGATE") -> AggregateType:
    # An element that is asked for may be missing, so it is never as sure as the code that made it.
    element = LOGICAL if element in (CERTAIN, VERDICT) else element
    return AggregateType(
        kind=kind,
        element=element or _UNTOLD,
        lower=None,
        upper=None,
        unique=False,
        optional=False,
    )


ANY_AGGREGATE = aggregate_of(None)


def as_aggregate(type: Static) -> AggregateType | None:
    fundamental = type and type.fundamental
    return fundamental if isinstance(fundamental, AggregateType) else None


def element_of(type: Static) -> Static:
    aggregate = as_aggregate(type)
    return aggregate.element if aggregate else None


def simple_kind(type: Static) -> str | None:
    fundamental = type and type.fundamental
    return fundamental.kind if isinstance(fundamental, SimpleType) else None


def is_vague(type: Static) -> bool:
    """Whether it, or its elements, may be anything."""
    return type is None or isinstance(_innermost(type), GenericType)


def is_open(type: Static) -> bool:
    """Whether its values, or their elements, have to remember their own types."""
    return type is None or isinstance(_innermost(type), GenericType | SelectType)


def _innermost(type: DataType) -> DataType:
    while aggregate := as_aggregate(type):
        type = aggregate.element
    return type.fundamental


def nesting(type: Static) -> int:
    """How many levels of aggregates it is known to have."""
    aggregate = as_aggregate(type)
    return 1 + nesting(aggregate.element) if aggregate else 0


def is_element(type: Static, aggregate: Static) -> bool:
    """Whether a value of `type`, which may be an aggregate itself, is declared as one element of another."""
    if nesting(type):
        return nesting(type) < nesting(aggregate) and not is_vague(type)
    have, want = (each and each.fundamental for each in (type, element_of(aggregate)))
    if isinstance(have, SelectType) and isinstance(want, SelectType):
        return any(as_aggregate(each) and each in want.choices for each in have.choices)
    return all(isinstance(each, GenericType) and each is not _UNTOLD for each in (have, want))


def enumerations_in(type: Static) -> list[EnumerationType]:
    """The enumerations that its values, or their elements, may be items of."""
    inner = type and _innermost(type)
    choices = [each.fundamental for each in inner.choices] if isinstance(inner, SelectType) else [inner]
    return [each for each in choices if isinstance(each, EnumerationType)]


def attributes_named(type: Static, name: str) -> list[Attribute]:
    """What `.name` may mean after a value of `type`, each in its narrowest redeclaration."""
    fundamental = type and type.fundamental
    choices = fundamental.choices if isinstance(fundamental, SelectType) else (fundamental,)
    found = (each.attribute_in_scope(name) for each in choices if isinstance(each, Entity))
    return list(dict.fromkeys(filter(None, found)))


def common(types: list[Static]) -> Static:
    """The type that all of them are, if they agree."""
    first = types[0] if types else None
    if first is None or any(each is None or each.description != first.description for each in types):
        return None
    return first if all(each is first for each in types) or simple_kind(first) is None else _plain(first)


def _plain(type: DataType) -> Static:
    return LOGICAL if type in (CERTAIN, VERDICT) else type


def number_type(operator: str, left: Static, right: Static) -> Static:
    """The result of an arithmetic operator, if it is known to be a number (12.1)."""
    if operator in ("/", "DIV", "MOD"):
        return REAL if operator == "/" else INTEGER
    kinds = {simple_kind(left), simple_kind(right)}
    if not kinds <= _NUMERIC:
        return None
    return REAL if "REAL" in kinds else INTEGER if kinds == {"INTEGER"} and operator != "**" else NUMBER


def signed_type(operand: Static) -> DataType:
    """The result of a unary `+` or `-`."""
    return number_type("+", operand, INTEGER) or NUMBER


def operation_type(operator: str, left: Static, right: Static) -> Static:
    """The result of `+ - * / DIV MOD **`, on numbers, strings, binaries or aggregates.

    An aggregate result is given the element type of one operand, though a union also holds the other's.
    """
    if as_aggregate(left) or as_aggregate(right):
        elements = [element_of(each) for each in (left, right) if as_aggregate(each)]
        known = [each for each in elements if not is_vague(each)]
        return aggregate_of(max(known, key=nesting) if known else None)
    for joined in (STRING, BINARY):
        if simple_kind(left) == simple_kind(right) == joined.kind:
            return joined
    return number_type(operator, left, right)


def indexed_type(type: Static) -> Static:
    """What `[index]` gives: an element of an aggregate, or a part of a string or a binary."""
    return type.fundamental if type and simple_kind(type) else element_of(type)


def users_type(role: object, dictionary: Dictionary) -> AggregateType:
    """What USEDIN gives. `role` is the value of its second argument, if that is a literal."""
    return aggregate_of(dictionary.entities.get(str(role).rpartition(".")[0]), "BAG")
