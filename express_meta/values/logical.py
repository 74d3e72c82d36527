"""The third value of LOGICAL. The other two are Python's `True` and `False`."""

from enum import Enum
from typing import Final


class Unknown(Enum):
    """The type of `UNKNOWN`. Like EXPRESS's IF, Python's `if` takes it as not true."""

    UNKNOWN = "UNKNOWN"

    def __bool__(self) -> bool:
        return False

    def __repr__(self) -> str:
        return "UNKNOWN"

    __str__ = __repr__


UNKNOWN: Final = Unknown.UNKNOWN

Logical = bool | Unknown
