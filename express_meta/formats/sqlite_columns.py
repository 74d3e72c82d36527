"""How the value of one attribute, or one element of it, lies in SQLite's columns."""

import json
import math
from collections.abc import Callable
from typing import Any

from express_meta.binding.instance import Instance
from express_meta.dictionary import Entity, EnumerationType, SimpleType
from express_meta.formats.cells import Holding, plain, type_name
from express_meta.values import UNKNOWN, Binary, DefinedValue, Enumeration

INSTANCES = "_instances"

# For each simple type: the column's declared type, and the classes of the values that fit.
_SIMPLE: dict[str, tuple[str, tuple[type, ...]]] = {
    "INTEGER": ("INTEGER", (int,)),
    "REAL": ("REAL", (float, int)),
    "NUMBER": ("NUMERIC", (float, int)),
    "STRING": ("TEXT", (str,)),
    "BOOLEAN": ("BOOLEAN", (bool,)),
    "LOGICAL": ("BOOLEAN", (bool, type(UNKNOWN))),
    "BINARY": ("TEXT", (Binary,)),
}


class MisfitError(Exception):
    """A value is not of its column's type, or SQLite cannot hold it."""


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


class Columns:
    """`declarations` has a suffix for the name, and a type, for each of the cells that `cells` gives."""

    def __init__(self, holding: Holding, tables: dict[Entity, str]) -> None:
        element = holding.element
        self.cells: Callable[[Any], tuple[Any, ...]]
        if holding.refers:
            self._target = element if isinstance(element, Entity) and element in tables else None
            self.declarations = [("", foreign_key(tables[self._target] if self._target else INSTANCES))]
            self.cells = self._reference
        elif isinstance(element, SimpleType):
            declared, self._classes = _SIMPLE[element.kind]
            self.declarations, self.cells = [("", declared)], self._simple
        elif isinstance(element, EnumerationType):
            self.declarations, self.cells = [("", "TEXT")], _item
        else:
            self.declarations = [("", ""), ("_type", "TEXT"), ("_ref", foreign_key(INSTANCES))]
            self.cells = _choice
        self.unset = (None,) * len(self.declarations)

    def _reference(self, value: Any) -> tuple[Any, ...]:
        if not isinstance(value, Instance) or (self._target and self._target not in value._layout.members):
            raise MisfitError
        return (value._id,)

    def _simple(self, value: Any) -> tuple[Any, ...]:
        if type(value) not in self._classes:
            raise MisfitError
        return (_storable(plain(value)),)


def foreign_key(table: str) -> str:
    return f'INTEGER REFERENCES {quoted(table)} ("_id")'


def _item(value: Any) -> tuple[Any, ...]:
    if not isinstance(value, Enumeration):
        raise MisfitError
    return (value.value,)


def _choice(value: Any) -> tuple[Any, ...]:
    if isinstance(value, Instance):
        return None, type_name(value), value._id
    if not isinstance(value, DefinedValue | Enumeration | list) and type(value) not in (
        float,
        int,
        str,
        bool,
    ):
        raise MisfitError
    content = plain(value, mixed=True)
    if isinstance(content, list):
        try:
            content = json.dumps(content, ensure_ascii=False, allow_nan=False)
        except ValueError:
            raise MisfitError from None
    return _storable(content), type_name(value), None


def _storable(value: Any) -> Any:
    """SQLite has integers of 64 bits, no NaN, and no half of a surrogate pair."""
    if type(value) is float:
        if math.isnan(value):
            raise MisfitError
    elif type(value) is int:
        if not -(2**63) <= value < 2**63:
            raise MisfitError
    elif type(value) is str and not value.isascii() and value != storable_text(value):
        raise MisfitError
    return value


def storable_text(text: str) -> str:
    return text.encode("utf-8", "backslashreplace").decode()
