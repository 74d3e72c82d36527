"""The escapes of Part 21 strings (ISO 10303-21, 6.4.3)."""

import re
from collections.abc import Callable
from functools import cache

CONTROLS = bytes([*range(0x20), 0x7F])

_ESCAPE = r"""(?x)
    ''
  | \\ (?= \\X[24]\\ (?:[0-9A-Fa-f]{4})+ \\X0\\ (?!\\(?![\\XSP])) ) (?P<lone>)
  | \\\\
  | \\S\\ (?P<page> '' (?=[^']|$) | . )
  | \\P (?P<part> [A-I] ) \\
  | \\X\\ (?P<byte> [0-9A-Fa-f]{2} )
  | \\X (?P<width> [24] ) \\ (?P<run> (?: [0-9A-Fa-f] | \\X\\[0-9A-Fa-f]{2} )* ) (?P<end> \\X0\\? )?
  | \\[NF]\\
  | \\ (?P<stray>)
"""


@cache
def _escape() -> re.Pattern[str]:
    return re.compile(_ESCAPE)


def unescape(text: str, fault: Callable[[str], None] = lambda problem: None) -> str:
    """Decode the escapes of a string whose quotes and control characters were removed.

    An invalid escape is kept as it is, and reported to `fault`.
    """
    if "\\" not in text:
        return text.replace("''", "'")
    part = 1

    def meaning(match: re.Match[str]) -> str:
        nonlocal part
        whole = match[0]
        if whole in ("''", "\\\\"):
            return whole[0]
        if match["lone"] is not None or match["stray"] is not None:
            fault("a backslash that starts no escape is kept; write it twice")
            return "\\"
        if match["part"]:
            part = ord(match["part"]) - ord("A") + 1
        elif match["page"]:
            try:
                return bytes([ord(match["page"][0]) + 128]).decode(f"iso8859-{part}")
            except ValueError:
                fault(f"{whole} names no character of ISO 8859-{part}, and is kept")
                return whole
        elif match["byte"]:
            _expect_upper_case(whole, fault)
            return chr(int(match["byte"], 16))
        elif match["width"]:
            return _wide_run(match, fault)
        return ""

    return _escape().sub(meaning, text)


def _expect_upper_case(escape: str, fault: Callable[[str], None]) -> None:
    if not escape.isupper():
        fault("the hex digits of an escape must be upper case")


def _wide_run(match: re.Match[str], fault: Callable[[str], None]) -> str:
    digits, run = 2 * int(match["width"]), match["run"]
    opening = f"\\X{match['width']}\\"
    if not match["end"] and (not run or len(run.partition("\\")[0]) % digits):
        fault(f"{opening} starts no run of hex digits, and is kept")
        return match[0]
    _expect_upper_case(match[0], fault)
    if match["end"] != "\\X0\\":
        fault(f"{opening} must end with \\X0\\")
    elif not run or "\\" in run:
        fault(f"{opening} must hold groups of {digits} hex digits, and nothing else")
    characters = []
    for group in re.findall(rf"\\X\\..|[^\\]{{1,{digits}}}", run):
        if group[0] == "\\":
            characters.append(chr(int(group[3:], 16)))
        elif len(group) == digits and int(group, 16) <= 0x10FFFF:
            characters.append(chr(int(group, 16)))
        else:
            fault(f"{group} in {opening} is no character, and is kept")
            characters.append(group)
    joined = "".join(characters).encode("utf-16-le", "surrogatepass")
    try:
        return joined.decode("utf-16-le")
    except UnicodeDecodeError:
        fault(f"{opening} holds half of a surrogate pair")
        return joined.decode("utf-16-le", "surrogatepass")


def _wide_escape(match: re.Match[str]) -> str:
    run = match[0]
    if run[0] > "\uffff":
        return f"\\X4\\{run.encode('utf-32-be').hex().upper()}\\X0\\"
    if run < " " and len(run) == 1:
        return f"\\X\\{ord(run):02X}"
    return f"\\X2\\{run.encode('utf-16-be', 'surrogatepass').hex().upper()}\\X0\\"


def escape_wide(text: str) -> str:
    """`text` with everything outside printable ASCII escaped."""
    if text.isascii() and text.isprintable():
        return text
    return re.sub(
        r"[\x00-\x1f]|[^\x00-\x7e\U00010000-\U0010ffff]+|[\U00010000-\U0010ffff]+", _wide_escape, text
    )


def escape(text: str) -> str:
    """`text` as a string token that is valid in every edition."""
    return "'" + escape_wide(text.replace("\\", "\\\\").replace("'", "''")) + "'"
