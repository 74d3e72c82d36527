"""Parameters and records as text that is valid in every edition."""

import math
import re
from collections.abc import Iterable
from typing import Any

from express_meta.diagnostics import TypeMismatchError, value_codes
from express_meta.part21.records import Part
from express_meta.part21.strings import escape, escape_wide, unescape
from express_meta.values import (
    DERIVED,
    UNKNOWN,
    Binary,
    EnumerationItem,
    OccurrenceName,
    Reference,
    Resource,
    TypedParameter,
    Unreadable,
)

UNREAD = "Not understood: "


def spell_real(value: float) -> str:
    """The shortest digits that read back as the same float."""
    text = float.__repr__(value)
    if not math.isfinite(value):
        # Only ever met in a value that was read so: none can be assigned. An infinity gets a valid real that
        # overflows again, but nothing valid reads back as NaN.
        return f"{text}." if math.isnan(value) else text.replace("inf", "1.E999")
    mantissa, _, exponent = text.partition("e")
    mantissa = mantissa.removesuffix("0") if mantissa.endswith(".0") else mantissa
    return mantissa + "." * ("." not in mantissa) + (f"E{int(exponent)}" if exponent else "")


def spell(value: Any) -> str:
    match value:
        case float():
            return spell_real(value)
        case Reference():
            return f"#{value.id}"
        case None:
            return "$"
        case list() | tuple():
            return f"({','.join(map(spell, value))})"
        case EnumerationItem():
            return f".{value}."
        case Resource():
            return f"<{value}>"
        case str():
            return escape(value)
        case bool():
            return ".T." if value else ".F."
        case int():
            return int.__repr__(value)
        case TypedParameter():
            return f"{value.keyword}({spell(value.value)})"
        case Binary():
            digits = f"{int(value):0{-(-len(value) // 4)}X}" if len(value) else ""
            return f'"{-len(value) % 4}{digits}"'
        case OccurrenceName():
            return value.text
        case Unreadable():
            # Left as it is, a lone quote or bracket would swallow the values after it.
            return (
                value.text
                if re.fullmatch(r"[\w.+\-:#@!$*%&?]*", value.text, re.ASCII)
                else escape(value.text)
            )
        case _ if value is DERIVED:
            return "*"
        case _ if value is UNKNOWN:
            return ".U."
    raise TypeMismatchError(value_codes.INCOMPATIBLE_TYPES(f"{value!r} has no form in Part 21"))


def spell_parts(parts: Iterable[Part], external: bool = False) -> str:
    text = "".join(keyword + spell(parameters) for keyword, parameters in parts)
    return f"({text})" if external else text


def spell_comment(text: str) -> str:
    """What a comment cannot hold is escaped as in a string."""
    lines = (escape_wide(re.sub(r"\\(?=X[024]?\\)", r"\\X\\5C", line)) for line in text.split("\n"))
    body = re.sub(r"(\*\n*)/", r"\1\\X\\2F", "\n".join(lines))
    return f"/* {body} */"


def spell_unread(text: str) -> str:
    return spell_comment(UNREAD + text)


def comment_text(body: str) -> str:
    """The reverse of `spell_comment`, for what stands between `/*` and `*/`."""
    body = body.removeprefix(" ").removesuffix(" ").replace("\r\n", "\n")
    return re.sub(r"\\X\\[0-9A-F]{2}|\\X[24]\\(?:[0-9A-F]{4})+\\X0\\", lambda match: unescape(match[0]), body)
