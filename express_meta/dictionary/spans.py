"""Finds where a construct ends in EXPRESS text, given where it starts."""

import re

_MARKS = re.compile(r"""'[^']*'|"[^"]*"|--[^\n]*|\(\*|:=:|:<>:|[][(){};:]""")
_REMARK_BRACKETS = re.compile(r"\(\*|\*\)")


def end_of_remark(text: str, offset: int) -> int:
    """The offset after the embedded remark that opens at `offset`. Remarks nest (ISO 10303-11, 7.1.6)."""
    depth = 0
    for bracket in _REMARK_BRACKETS.finditer(text, offset):
        depth += 1 if bracket[0] == "(*" else -1
        if depth == 0:
            return bracket.end()
    return len(text)


def next_stop(text: str, offset: int, stops: str = ";") -> int:
    """The offset of the first of `stops` outside any string, remark or bracket opened on the way."""
    depth = 0
    while found := _MARKS.search(text, offset):
        mark, offset = found[0], found.end()
        if mark == "(*":
            offset = end_of_remark(text, found.start())
        elif depth == 0 and mark in stops:
            return found.start()
        elif len(mark) == 1:
            depth += (mark in "([{") - (mark in ")]}")
    return len(text)
