"""`+ - * / DIV MOD **` on whatever they take (ISO 10303-11, 12.1 to 12.6), and the numeric functions."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import count, takewhile
from typing import Any, NoReturn

from express_meta.rules.runtime import sets
from express_meta.rules.runtime.aggregates import writable
from express_meta.rules.runtime.logic import KIND, absent, described
from express_meta.rules.runtime.run import OPERATIONS, Failure, Overrun, Run, operation
from express_meta.values import UNKNOWN, Logical

_MOST_BITS = 2**14
_NUMBER = re.compile(r"\s*[-+]?[0-9]+(\.[0-9]*([eE][-+]?[0-9]+)?)?\s*")


def _refuse(operator: str, left: Any, right: Any) -> NoReturn:
    raise Failure(f"'{operator}' cannot take {described(left)} and {described(right)}")


def _too_large() -> NoReturn:
    raise Overrun(f"made an integer of more than {_MOST_BITS:,} bits")


def _bounded(number: Any) -> Any:
    return _too_large() if type(number) is int and number.bit_length() > _MOST_BITS else number


@operation
def add(run: Run, left: Any, right: Any) -> Any:
    kind, other = KIND[type(left)], KIND[type(right)]
    if kind == "number" == other:
        return _bounded(left + right)
    if kind == "?" or other == "?":
        return None
    if kind == "aggregate" or other == "aggregate":
        return sets.union(run, left, right)
    if kind != other or kind not in ("string", "binary"):
        _refuse("+", left, right)
    run.allocate(len(left) + len(right))
    return left + right


@operation
def accumulate(run: Run, held: Any, *operands: Any) -> Any:
    """`x := x + ...`, done in place, which keeps a loop that collects elements linear."""
    for operand in operands:
        if getattr(held, "kind", None) in ("SET", "BAG", "LIST") and KIND[type(operand)] != "?":
            held = writable(run, held)
            sets.absorb(run, held, operand)
        else:
            held = add(run, held, operand)
    return held


@operation
def subtract(run: Run, left: Any, right: Any) -> Any:
    kind, other = KIND[type(left)], KIND[type(right)]
    if kind == "number" == other:
        return _bounded(left - right)
    if kind == "?" or other == "?":
        return None
    return sets.difference(run, left, right) if kind == "aggregate" else _refuse("-", left, right)


@operation
def multiply(run: Run, left: Any, right: Any) -> Any:
    kind, other = KIND[type(left)], KIND[type(right)]
    if kind == "number" == other:
        return _bounded(left * right)
    if kind == "?" or other == "?":
        return None
    return sets.intersection(run, left, right) if kind == "aggregate" == other else _refuse("*", left, right)


def _lacks_operand(operator: str, left: Any, right: Any) -> bool:
    return absent(left, "number", operator) | absent(right, "number", operator)


@operation
def divide(run: Run, left: Any, right: Any) -> float | None:
    if _lacks_operand("'/'", left, right):
        return None
    if right == 0:
        raise Failure("division by zero")
    return float(left / right)


def _quotient_and_remainder(operator: str, left: Any, right: Any) -> tuple[int | None, int | None]:
    """DIV and MOD. The remainder has the divisor's sign; negating the divisor negates both."""
    if _lacks_operand(operator, left, right):
        return None, None
    if int(right) == 0:
        raise Failure("division by zero")
    quotient, remainder = divmod(int(left), abs(int(right)))
    return (quotient, remainder) if right > 0 else (-quotient, -remainder)


@operation
def quotient(run: Run, left: Any, right: Any) -> int | None:
    return _quotient_and_remainder("DIV", left, right)[0]


@operation
def remainder(run: Run, left: Any, right: Any) -> int | None:
    return _quotient_and_remainder("MOD", left, right)[1]


@operation
def power(run: Run, left: Any, right: Any) -> Any:
    if _lacks_operand("'**'", left, right):
        return None
    if isinstance(left, int) and isinstance(right, int) and right >= 0:
        return _too_large() if (abs(left).bit_length() - 1) * right > _MOST_BITS else left**right
    try:
        return math.pow(left, right)
    except (ValueError, OverflowError):
        raise Failure(f"{left} ** {right} is undefined") from None


@operation
def signed(sign: int, value: Any) -> Any:
    return None if absent(value, "number", "a sign") else sign * value


@operation
def real(value: Any) -> Any:
    """Convert a value that is assigned to a REAL."""
    return float(value) if type(value) is int else value


@operation
def counted(run: Run, first: Any, last: Any, step: Any) -> Iterator[Any]:
    """The values of a REPEAT's variable (13.9.1), each charged to the budget."""
    for value in _counted(first, last, step):
        run.steps -= 1
        if run.steps < 0:
            run.refuel()
        yield value


def _counted(first: Any, last: Any, step: Any) -> Iterable[Any]:
    """With a `?` among the three there are none."""
    if type(first) is type(last) is type(step) is int and step:
        return range(first, last + (1 if step > 0 else -1), step)
    if any([absent(each, "number", "REPEAT") for each in (first, last, step)]):  # noqa: C419
        return ()
    if step == 0:
        raise Failure("REPEAT with an increment of zero")
    return takewhile(lambda at: at <= last if step > 0 else at >= last, (first + n * step for n in count()))


def _numeric(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    def apply(*arguments: Any) -> Any:
        for argument in arguments:
            if type(argument) is not float and absent(argument, "number", name):
                return None
        try:
            return function(*arguments)
        except (ValueError, OverflowError):
            raise Failure(f"{name}({', '.join(map(str, arguments))}) is undefined") from None

    return apply


def _atan(rise: float, base: float) -> float:
    """15.4: the angle lies between -PI/2 and PI/2, whatever the quadrant."""
    if base == 0 == rise:
        raise ValueError
    return math.copysign(math.pi / 2, rise) if base == 0 else math.atan(rise / base)


def _tan(angle: float) -> float | None:
    """15.24: an odd multiple of PI/2, as nearly as a real can be one, gives `?`."""
    return None if abs(math.cos(angle)) <= math.ulp(angle) < 1e-9 else math.tan(angle)


REAL_FUNCTIONS = ("acos", "asin", "cos", "exp", "log", "log2", "log10", "sin", "sqrt", "tan")
OPERATIONS.update({name: _numeric(name.upper(), getattr(math, name)) for name in REAL_FUNCTIONS})
OPERATIONS.update(abs=_numeric("ABS", abs), atan=_numeric("ATAN", _atan), tan=_numeric("TAN", _tan))


@operation
def odd(value: Any) -> Logical:
    return UNKNOWN if absent(value, "number", "ODD") else bool(value % 2 == 1)


@operation
def number_in(text: Any) -> int | float | None:
    """VALUE (15.27)."""
    if absent(text, "string", "VALUE") or not (match := _NUMBER.fullmatch(text)):
        return None
    return float(text) if match[1] else int(text)
