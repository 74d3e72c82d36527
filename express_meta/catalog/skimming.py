"""Picks names out of EXPRESS text without parsing it, to tell which of many files is worth parsing."""

import re
from typing import NamedTuple

from express_meta.express.lexical import mask

# These match masked text in lower case. A pattern that opens with a literal is far quicker to find.
_HEAD = re.compile(r"""schema(?<!\wschema)\s+(\w+)[\s'"]*;""")
_ENTITY = re.compile(r"entity(?<!\wentity)\s+(\w+)")
_DECLARED = re.compile(r"\b(?:entity|type|function|procedure)\s+(\w+)")
_INTERFACE = re.compile(r"\b(?:use|reference)\s+from\s+(\w+)\s*(?:\(([^()]*)\))?")
_ITEM = re.compile(r"(\w+)(?:\s+as\s+(\w+))?")
_USUAL_PREAMBLE = 16_384


class Sketch(NamedTuple):
    """One schema of a text, in lower case. `wants` holds the items that it asks of each other schema."""

    name: str
    start: int
    end: int
    wants: dict[str, set[str]]
    offers: set[str]


def schema_names(text: str) -> tuple[str, ...]:
    if text.lower().count("end_schema") == 1 and (head := _HEAD.search(_plain(text[:_USUAL_PREAMBLE]))):
        return (head[1],)
    return tuple(_HEAD.findall(_plain(text)))


def entity_names(text: str) -> frozenset[str]:
    """In upper case, as Part 21 spells them."""
    return frozenset(map(str.upper, _ENTITY.findall(_plain(text))))


def sketches(text: str) -> list[Sketch]:
    plain = _plain(text)
    heads = list(_HEAD.finditer(plain))
    found = []
    for head, following in zip(heads, [*heads[1:], None], strict=False):
        start, end = head.start(), following.start() if following else len(text)
        sketch = Sketch(head[1], start, end, {}, set(_DECLARED.findall(plain, start, end)))
        for other, items in _INTERFACE.findall(plain, start, end):
            pairs = _ITEM.findall(items)
            sketch.wants.setdefault(other, set()).update(name for name, _ in pairs)
            sketch.offers.update(alias or name for name, alias in pairs)
        found.append(sketch)
    return found


def _plain(text: str) -> str:
    # Lowering some letters outside ASCII lengthens them, which would shift the offsets.
    return mask(text)[0].encode("ascii", "replace").decode().lower()
