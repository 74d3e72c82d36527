"""LIKE, LENGTH, BLENGTH and FORMAT (ISO 10303-11, 12.2.5, 15.5, 15.10 and 15.13)."""

import re
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Decimal, localcontext
from typing import Any

from express_meta.rules.runtime.logic import absent
from express_meta.rules.runtime.run import Failure, Run, operation
from express_meta.values import UNKNOWN, Logical

_PATTERN_ITEM = re.compile(r"(!?)(\\?)(.)", re.DOTALL)
_CHARACTER_CLASSES: dict[str, Callable[[str], bool]] = {
    "@": str.isalpha,
    "^": str.isupper,
    "#": "0123456789".__contains__,
    "?": bool,
}
_SYMBOLIC = re.compile(r"([-+]?)(0?)([0-9]{1,4})(?:\.([0-9]{1,4}))?([IFE])", re.IGNORECASE)


@operation
def like(run: Run, text: Any, pattern: Any) -> Logical:
    """LIKE. All positions in the pattern are tracked at once, so there is no backtracking."""
    if absent(text, "string", "LIKE") | absent(pattern, "string", "LIKE"):
        return UNKNOWN
    places, end = {0}, len(text)
    for negated, escaped, symbol in _PATTERN_ITEM.findall(pattern):
        if not places:
            return False
        run.spend(len(places))
        if negated or escaped or symbol not in "*&$":
            fits = symbol.__eq__ if escaped else _CHARACTER_CLASSES.get(symbol, symbol.__eq__)
            places = {at + 1 for at in places if at < end and fits(text[at]) != bool(negated)}
        elif symbol == "*":
            places = set(range(min(places), end + 1))
        elif symbol == "&":
            places = {end}
        else:
            # The space that ends a word may be left to the pattern or not: '$ $' and '$$' both fit two words.
            stops = {space if (space := text.find(" ", at)) >= 0 else end for at in places}
            places = stops | {min(at + 1, end) for at in stops}
    return end in places


@operation
def length(text: Any) -> int | None:
    return None if absent(text, "string", "LENGTH") else len(text)


@operation
def blength(bits: Any) -> int | None:
    return None if absent(bits, "binary", "BLENGTH") else len(bits)


@operation
def formatted(number: Any, pattern: Any) -> str | None:
    if absent(number, "number", "FORMAT") | absent(pattern, "string", "FORMAT"):
        return None
    pattern = pattern or ("7I" if isinstance(number, int) else "10.1E")
    size = abs(Decimal(int(number) if isinstance(number, int) else repr(float(number))))
    with localcontext(rounding=ROUND_HALF_UP):
        if symbolic := _SYMBOLIC.fullmatch(pattern):
            return _symbolic(size, number < 0, *symbolic.groups())
        if "#" in pattern:
            return _picture(size, number < 0, pattern)
    raise Failure(f"FORMAT cannot use the format {pattern!r}")


def _symbolic(
    size: Decimal, negative: bool, sign: str, zeros: str, width: str, decimals: str, kind: str
) -> str:
    """`[sign]width[.decimals]type`. A width that begins with 0 fills with zeros, or for E gives `0.ddd`."""
    if kind in "Ee":
        places = int(decimals) if decimals else max(int(width) - 7, 1)
        shift = 1 if zeros and places else 0
        mantissa, _, exponent = f"{size:.{places - shift}E}".partition("E")
        mantissa, zeros = f"0.{mantissa.replace('.', '')}" if shift else mantissa, ""
        digits = f"{mantissa}E{int(exponent) + shift if size else 0:+03}"
    else:
        digits = f"{size:.{0 if kind in 'Ii' else decimals or 2}f}"
    lead = "-" if negative and Decimal(digits) else "+" if sign == "+" else ""
    return lead + digits.zfill(int(width) - len(lead)) if zeros else (lead + digits).rjust(int(width))


def _picture(size: Decimal, negative: bool, picture: str) -> str:
    """`#` is a digit. Of `.` and `,` the later is the decimal mark, but a comma on its own groups digits."""
    point = max(picture.rfind("."), picture.rfind(",")) if "." in picture else len(picture)
    before, after = picture[:point], picture[point:]
    whole, _, fraction = f"{size:.{after.count('#')}f}".partition(".")
    signs = {"(": " (", ")": " )", "-": " -", "+": "+-"}
    if negative and not any(symbol in picture for symbol in signs):
        whole = "-" + whole
    written = ""
    for at in reversed(range(len(before))):
        if before[at] == "#":
            # The leftmost place takes all the digits that are left, so none is lost.
            cut = -1 if "#" in before[:at] else 0
            written, whole = (whole[cut:] or " ") + written, whole[:cut]
        elif before[at] in ".,":
            written = (before[at] if whole.strip("-") else " ") + written
        else:
            written = signs.get(before[at], before[at] * 2)[negative] + written
    decimals = iter(fraction)
    return written + "".join(
        next(decimals) if symbol == "#" else signs.get(symbol, symbol * 2)[negative] for symbol in after
    )
