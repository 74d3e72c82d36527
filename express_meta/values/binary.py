"""BINARY: a string of bits of any length."""

from functools import total_ordering
from typing import Any

from express_meta.diagnostics import InvalidValueError, value_codes


@total_ordering
class Binary:
    """An EXPRESS BINARY: an immutable string of bits. It supports `len`, `int`, `bytes`, slices and `+`.

    Args:
        bits: A string of "0" and "1", bytes, or another `Binary`.

    Raises:
        InvalidValueError: `bits` is none of those.

    Examples:
        >>> flags = Binary("101")
        >>> len(flags), int(flags)
        (3, 5)
    """

    __slots__ = ("_bits",)
    _bits: str

    def __init__(self, bits: "str | bytes | bytearray | Binary" = "") -> None:
        if isinstance(bits, Binary):
            self._bits = bits._bits
        elif isinstance(bits, bytes | bytearray):
            self._bits = f"{int.from_bytes(bits):0{8 * len(bits)}b}" if bits else ""
        elif isinstance(bits, str) and not bits.strip("01"):
            self._bits = str(bits)
        else:
            message = f"expected bytes or a string of 0 and 1, found {bits!r}"
            raise InvalidValueError(value_codes.BINARY_EXPECTED(message))

    @property
    def bits(self) -> str:
        """The bits, as a string of "0" and "1"."""
        return self._bits

    def __len__(self) -> int:
        return len(self._bits)

    def __int__(self) -> int:
        return int(self._bits or "0", 2)

    def __bytes__(self) -> bytes:
        """Padded with zeros at the front, as Part 21 pads."""
        return int(self).to_bytes(-(-len(self) // 8))

    def __getitem__(self, index: int | slice) -> "Binary":
        return Binary(self._bits[index])

    def __add__(self, other: "Binary") -> "Binary":
        return Binary(self._bits + other._bits) if isinstance(other, Binary) else NotImplemented

    def __eq__(self, other: object) -> bool:
        return self._bits == other._bits if isinstance(other, Binary) else NotImplemented

    def __lt__(self, other: "Binary") -> bool:
        return self._bits < other._bits if isinstance(other, Binary) else NotImplemented

    def __hash__(self) -> int:
        return hash((Binary, self._bits))

    def __str__(self) -> str:
        return self._bits

    def __repr__(self) -> str:
        return f"Binary({self._bits!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._bits,)
