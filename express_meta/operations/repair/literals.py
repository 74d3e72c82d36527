"""The valid spelling of a misspelt number or string. None where it could mean two things."""

import re
from decimal import Decimal, InvalidOperation

from express_meta.part21.strings import escape, unescape

_NUMBER = r"([+-]?)(\d*)\.?(\d*)(?:[Ee]([+-]?\d+))?\.?"
_HEX_ESCAPE = r"\\X[24]\\[0-9A-Fa-f]+\\X0\\|\\X\\[0-9A-Fa-f]{2}"


def as_real(word: str) -> str | None:
    """A number as a real, with the very digits that it has."""
    match = re.fullmatch(_NUMBER, word)
    if not match:
        return None
    sign, whole, fraction, exponent = match.groups()
    return f"{sign}{whole or 0}.{fraction}" + (f"E{exponent}" if exponent else "")


def as_integer(word: str, value: float) -> str | None:
    """A real as an integer, unless it is whole only after rounding."""
    return str(int(value)) if exact_value(word) == int(value) else None


def exact_value(word: str) -> Decimal | None:
    """A number with all its digits."""
    try:
        return Decimal(as_real(word) or "")
    except InvalidOperation:
        return None


def escape_problems(content: str) -> list[str]:
    """What is wrong with the escapes of the string that has `content` between its quotes."""
    problems: list[str] = []
    unescape(content, problems.append)
    return problems


def with_valid_escapes(content: str) -> str | None:
    """The string token for what the reader makes of `content`."""
    value = unescape(content)
    if re.search("[\ud800-\udfff]", value):
        return None
    # Each backslash outside a hex escape, if the reader kept it, is text. If it kept some and took others for
    # escapes, as in '\\server\share' or 'C:\N\x', the exporter may have meant those as text too.
    rest = re.sub(_HEX_ESCAPE, "", content)
    kept = any("kept" in problem for problem in escape_problems(content))
    if kept and (re.search(r"\\X[024]\\", rest) or unescape(rest).count("\\") != rest.count("\\")):
        return None
    if any("no character" in problem for problem in escape_problems(content)):
        return None
    return escape(value)
