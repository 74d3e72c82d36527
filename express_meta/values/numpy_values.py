"""Takes NumPy's arrays and scalars as Python values, without ever importing NumPy."""

import sys
from typing import Any

from express_meta.diagnostics import InvalidValueError, TypeMismatchError, value_codes

_EXACT_IN_A_FLOAT = 2**53
_KINDS = "biufOSUT"  # Booleans, numbers, objects, bytes and text. `tolist` turns some dates into integers.


def is_numpy(value: Any) -> bool:
    """No value can be NumPy's before the program has imported it."""
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(value, (numpy.ndarray, numpy.generic))


def from_numpy(value: Any) -> Any:
    """An array as nested lists, with None for what is masked, or a scalar as Python's; else `value` itself.

    A number that a float might not hold exactly stays a NumPy scalar, for `expect_exact` to judge.
    """
    if type(value) is list or not is_numpy(value):
        return value
    if value.dtype.kind not in _KINDS:
        message = f"NumPy's {value.dtype} has no counterpart in EXPRESS; convert it to numbers or text"
        raise TypeMismatchError(value_codes.INCOMPATIBLE_TYPES(message))
    converted = value.tolist()
    if converted is None and value.dtype.kind != "O":
        raise InvalidValueError(value_codes.MISSING_VALUE("found a masked value; None stands for unset"))
    if value.dtype.kind in "iu" and _has_long_integers(value, converted):
        return _with_scalars(converted, value.dtype.type)
    return converted


def as_elements(value: Any) -> Any:
    """As `from_numpy`, for what is about to be iterated. A data frame would give its column labels."""
    if type(value) is not list and hasattr(type(value), "__array__") and hasattr(type(value), "columns"):
        message = f"a {type(value).__name__} iterates over its columns; give its rows, as to_numpy() does"
        raise TypeMismatchError(value_codes.INCOMPATIBLE_TYPES(message))
    return from_numpy(value)


def expect_exact(value: Any, real: float) -> None:
    """Refuse a NumPy number that differs from `real`, the nearest float."""
    # NumPy would compare an integer and a float as two floats.
    if is_numpy(value) and value.tolist() != real:
        message = f"a REAL would round {value!r} to {real!r}; if that is meant, convert it with astype(float)"
        raise InvalidValueError(value_codes.REAL_EXPECTED(message))


def _has_long_integers(value: Any, converted: Any) -> bool:
    if isinstance(converted, int):
        return abs(converted) > _EXACT_IN_A_FLOAT
    numbers = sys.modules["numpy"].asarray(value)
    return max(int(numbers.max(initial=0)), -int(numbers.min(initial=0))) > _EXACT_IN_A_FLOAT


def _with_scalars(value: Any, scalar: type) -> Any:
    if isinstance(value, list):
        return [_with_scalars(each, scalar) for each in value]
    return value if value is None else scalar(value)
