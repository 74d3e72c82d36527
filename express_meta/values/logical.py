"""The third value of LOGICAL. The other two are Python's `True` and `False`."""

from enum import Enum
from typing import Final


class Unknown(Enum):
    """The type of `UNKNOWN`. It is false in an `if`, as it is in EXPRESS's IF.

    Attributes:
        UNKNOWN: The only value.
    """

    UNKNOWN = "UNKNOWN"

    def __bool__(self) -> bool:
        return False

    def __repr__(self) -> str:
        return "UNKNOWN"

    __str__ = __repr__


UNKNOWN: Final = Unknown.UNKNOWN
"""The third value of a LOGICAL, beside `True` and `False`. Test for it with `is`."""

Logical = bool | Unknown
