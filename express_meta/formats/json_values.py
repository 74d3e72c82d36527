"""Part 21 parameters as JSON values and back, and the names that attributes go by there."""

import json
import math
import re
from typing import Any

from express_meta.binding.display import shortened
from express_meta.dictionary import Layout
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

FORMAT = "express-meta"
VERSION = 1

NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
KEYWORD = re.compile(rf"!?{NAME.pattern}")
URI = re.compile(r"[^<>\x00-\x1f]*")
_OCCURRENCE = re.compile(rf"@[0-9]+|[#@]{NAME.pattern}")
_SAME_IN_JSON = frozenset({str, int, bool, type(None)})


class MalformedError(Exception):
    """A JSON value is not what the format has in its place. The reader adds where."""

    def __init__(self, expected: str, found: Any) -> None:
        super().__init__(f"expected {expected}, found {shortened(json.dumps(found))}")


def attribute_names(layout: Layout) -> list[str]:
    """A name for each slot that `instance[name]` takes: bare, or qualified where two share it."""
    names = []
    for slot in layout.slots:
        choices = (slot.attribute.name, slot.original.qualified_name)
        names.append(
            next((each for each in choices if layout.find(each) is slot.original), slot.original.key)
        )
    return names


def to_json(parameter: Any) -> Any:
    if type(parameter) in _SAME_IN_JSON:
        return parameter
    match parameter:
        case Reference():
            return {"ref": parameter.id}
        case float():
            return parameter if math.isfinite(parameter) else {"real": repr(parameter)}
        case list() | tuple():
            return [to_json(element) for element in parameter]
        case EnumerationItem():
            return {"enum": str(parameter)}
        case TypedParameter():
            return {"type": parameter.keyword, "value": to_json(parameter.value)}
        case Binary():
            return {"binary": parameter.bits}
        case OccurrenceName():
            return {"name": parameter.text}
        case Resource():
            return {"uri": str(parameter)}
        case Unreadable():
            return {"unreadable": parameter.text}
        case _ if parameter is DERIVED:
            return {"derived": True}
        case _ if parameter is UNKNOWN:
            return {"logical": "unknown"}
    return parameter


def from_json(value: Any) -> Any:
    """Convert a JSON value to a parameter. Refuses text that could be read as several parameters."""
    if type(value) is list:
        return [from_json(element) for element in value]
    if type(value) is not dict:
        return value
    if len(value) == 1:
        ((tag, content),) = value.items()
        match tag, content:
            case "ref", _ if type(content) is int and content >= 0:
                return Reference(content)
            case "enum", str() if NAME.fullmatch(content):
                return EnumerationItem(content.upper())
            case "derived", True:
                return DERIVED
            case "logical", "unknown":
                return UNKNOWN
            case "real", "nan" | "inf" | "-inf":
                return float(content)
            case "binary", str() if not content.strip("01"):
                return Binary(content)
            case "name", str() if _OCCURRENCE.fullmatch(content):
                return OccurrenceName(content.upper())
            case "uri", str() if URI.fullmatch(content) and content.isascii():
                return Resource(content)
            case "unreadable", str():
                return Unreadable(content)
    elif (
        value.keys() == {"type", "value"} and type(value["type"]) is str and KEYWORD.fullmatch(value["type"])
    ):
        return TypedParameter(value["type"].upper(), from_json(value["value"]))
    raise MalformedError(
        'a value such as {"ref": 12}, {"enum": "RED"} or {"type": "LABEL", "value": "a"}', value
    )
