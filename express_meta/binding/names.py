"""The Python names of what a schema declares."""

import keyword
from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


def python_name(name: str) -> str:
    return f"{name}_" if keyword.iskeyword(name) else name


def by_python_name(named: Iterable[tuple[str, T]]) -> dict[str, T]:
    """Where a schema has both `class` and `class_`, the Python name `class_` stands for the second."""
    found: dict[str, T] = {}
    for name, each in named:
        if keyword.iskeyword(name):
            found.setdefault(python_name(name), each)
        else:
            found[name] = each
    return found


def class_name(name: str) -> str:
    """`cartesian_point` and `CARTESIAN_POINT` become `CartesianPoint`; `IfcWall` stays."""
    words = (name.lower() if name.isupper() else name).split("_")
    return python_name("".join(word[:1].upper() + word[1:] for word in words))
