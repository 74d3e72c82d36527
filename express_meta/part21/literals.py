"""The meaning of words and binaries, with the misspellings that exporters are known for."""

import math
import re
from collections.abc import Callable
from typing import Any

from express_meta.diagnostics import Code
from express_meta.diagnostics import exchange_codes as codes
from express_meta.values import DERIVED, Binary, EnumerationItem, OccurrenceName, Reference

Fault = Callable[[Code, str], None]

ID_DIGITS = 18  # So that an id fits a machine word.
_INTEGER_DIGITS = 4000  # Python refuses to convert many more, as the time is quadratic.


class NoLiteralError(Exception):
    """The token is no parameter."""


def instance_id(word: str, fault: Fault) -> int:
    """The number in `#12` or `@12`."""
    digits = word[1:].lstrip("0")
    if len(digits) > ID_DIGITS:
        fault(codes.BAD_ID, f"an id has at most {ID_DIGITS} digits here, found {len(digits)}")
        raise NoLiteralError
    if not digits:
        fault(codes.BAD_ID, f"ids start at 1, found {word[:30]}")
    return int(digits or "0")


def upper_case(word: str, fault: Fault) -> str:
    if word != word.upper():
        fault(codes.LOWER_CASE, f"expected upper case, found {word[:80]}")
    return word.upper()


def word_value(word: str, fault: Fault) -> Any:
    if word in ("$", "*"):
        return None if word == "$" else DERIVED
    if not word.isascii():
        raise NoLiteralError
    if word[0] == "#" and word[1:].isdigit():
        if (
            ID_DIGITS < len(word[1:].lstrip("0")) <= 2 * ID_DIGITS
        ):  # Such as -1 printed as an unsigned number.
            fault(codes.UNDEFINED_REFERENCE, f"refers to {word[-40:]}, which no record can have for its id")
            return Reference(int(word[1:].lstrip("0")))
        return Reference(instance_id(word, fault))
    if word[0] == "@" and word[1:].isdigit():
        return OccurrenceName(f"@{instance_id(word, fault)}")
    if word[0] in "#@" and word[1:].isidentifier():
        return OccurrenceName(upper_case(word, fault))
    if word[0] == "." == word[-1] and word[1:-1].isidentifier():
        return EnumerationItem(upper_case(word, fault)[1:-1])
    return _number(word, fault)


def _number(word: str, fault: Fault) -> int | float:
    if re.fullmatch(r"[+-]?\d++", word):
        if len(word) > _INTEGER_DIGITS:
            raise NoLiteralError
        return int(word)
    if match := re.fullmatch(r"([+-]?(?:\d++\.?\d*+|\.\d++)(?:[Ee][+-]?\d++)?)\.?", word):
        value = float(match[1])
        if not re.fullmatch(r"[+-]?\d++\.\d*+(?:E[+-]?\d++)?", word):
            fault(codes.BAD_NUMBER, f"expected a real such as 5.E-3, found {word[:40]}")
    elif match := re.fullmatch(
        r"(?i)([+-]?)(?:1\.#(ind|inf|[qs]nan)[\dE+-]*|(nan|inf)(?:inity|\(\w+\))?)\.?0*", word
    ):
        value = float(match[1] + ("inf" if (match[2] or match[3]).lower() == "inf" else "nan"))
    else:
        raise NoLiteralError
    if not math.isfinite(value):
        fault(codes.NOT_A_NUMBER, f"{word[:40]} is no finite number; it is read as {value}")
    return value


def binary_value(content: str, fault: Fault) -> Binary:
    """The first digit counts the zeros that pad the front (6.4.6)."""
    content = re.sub(r"\\[NF]\\", "", content)
    if not re.fullmatch(r"0|[0-3][0-9A-Fa-f]++", content):
        raise NoLiteralError
    digits = upper_case(content, fault)[1:]
    return Binary(f"{int(digits, 16):0{4 * len(digits)}b}"[int(content[0]) :] if digits else "")


def is_keyword(word: str) -> bool:
    """Whether a word can name an entity or a type, in either case."""
    return word.isascii() and word.removeprefix("!").isidentifier()
