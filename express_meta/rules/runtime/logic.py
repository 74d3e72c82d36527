"""Three-valued logic (ISO 10303-11, 12.4), and what kind of value an operand is."""

from collections.abc import Callable
from typing import Any

from express_meta import values
from express_meta.rules.runtime.run import OPERATIONS, Failure, Overrun, Table, operation
from express_meta.values import UNKNOWN, Logical

# What a faulty file leaves in place of a value. Reading reports it, and rules take it as `?`.
_NO_VALUE = (
    type(None),
    type(values.DERIVED),
    values.EnumerationItem,
    values.OccurrenceName,
    values.Reference,
    values.TypedParameter,
    values.Unreadable,
)
_KINDS: tuple[tuple[Any, str], ...] = (
    (_NO_VALUE, "?"),
    ((bool, values.Unknown, values.DefinedLogical), "logical"),
    ((int, float), "number"),
    (values.Enumeration, "enumeration item"),
    (str, "string"),
    (values.Binary, "binary"),
    (list, "aggregate"),
    (values.EntityValue, "instance"),
)
KIND = Table(lambda cls: next((kind for bases, kind in _KINDS if issubclass(cls, bases)), "?"))
"""The kind of a value, by its class."""

RANK = {False: 0, UNKNOWN: 1, True: 2}
OPERATIONS["UNKNOWN"] = UNKNOWN


def described(value: Any) -> str:
    kind = KIND[type(value)]
    return f"{'an' if kind[0] in 'aei' else 'a'} {kind}"


def absent(value: Any, kind: str, user: str) -> bool:
    """Whether `value` is `?`. If not, it must be of the `kind` that `user` takes."""
    found = KIND[type(value)]
    if found not in (kind, "?"):
        raise Failure(f"{user} cannot take {described(value)}")
    return bool(found == "?")


@operation
def truth(value: Any) -> Logical:
    if value is True or value is False:
        return value
    if absent(value, "logical", "a condition"):
        return UNKNOWN
    return value.value if isinstance(value, values.DefinedLogical) else UNKNOWN


@operation
def negation(value: Any) -> Logical:
    value = truth(value)
    return value if value is UNKNOWN else not value


@operation
def exclusive(left: Any, right: Any) -> Logical:
    left, right = truth(left), truth(right)
    return UNKNOWN if left is UNKNOWN or right is UNKNOWN else left is not right


@operation
def connective(decisive: bool, *operands: Callable[[], Any]) -> Logical:
    """AND, for which FALSE is `decisive`, or OR.

    EXPRESS promises no order, so a guard may stand on either side: an operand that fails matters only if no
    other decides the result.
    """
    result: Logical = not decisive
    failure = None
    for operand in operands:
        try:
            value = truth(operand())
        except Overrun:
            raise
        except Failure as error:
            failure = failure or error
            continue
        if value is decisive:
            return decisive
        if value is UNKNOWN:
            result = UNKNOWN
    if failure:
        raise failure
    return result
