"""A value as text that is the same for equal values, whatever their spelling and the order of their sets."""

from collections.abc import Callable, Mapping
from typing import Any

from express_meta.binding.instance import Instance
from express_meta.binding.records import surplus_of
from express_meta.formats.json_values import attribute_names
from express_meta.part21.spelling import spell
from express_meta.values import (
    UNKNOWN,
    DefinedLogical,
    DefinedValue,
    Enumeration,
    OccurrenceName,
    Reference,
    TypedParameter,
    Unreadable,
)

Path = tuple[int, ...]
"""Where a value lies within another. All elements of a set or a bag lie at `ANYWHERE`."""
ANYWHERE = -1

Naming = Callable[[Instance, Path], str]


def content(value: Any, path: Path, name: Naming, outside: Mapping[str, str]) -> str:
    """`name` says what stands for an instance. `outside` is the model's REFERENCE section."""
    kind = type(value)
    if kind is float:
        return repr(value + 0.0).removesuffix(".0")  # Minus zero is zero, and a whole real is its integer.
    if kind is str or kind is int or value is None:
        return repr(value)
    if isinstance(value, Instance):
        return name(value, path)
    if isinstance(value, list | tuple):
        if getattr(value, "ordered", True):
            elements = [content(each, (*path, at), name, outside) for at, each in enumerate(value)]
        else:
            elements = sorted([content(each, (*path, ANYWHERE), name, outside) for each in value])
        keyword = value._type.name.upper() if isinstance(value, DefinedValue) else ""  # type: ignore[union-attr]
        return f"{keyword}({','.join(elements)})"
    if isinstance(value, Enumeration):
        return f"{value._type.name.upper()}.{value.name}."  # type: ignore[attr-defined]
    if isinstance(value, DefinedValue):
        inner = value._plain()
        text = spell(inner) if inner is value else content(inner, path, name, outside)
        return f"{value._type.name.upper()}({text})"  # type: ignore[attr-defined]
    if isinstance(value, TypedParameter):
        return f"{value.keyword}({content(value.value, (*path, 0), name, outside)})"
    if isinstance(value, Reference):
        return f"#<{value.uri or ''}>"  # The number of a dangling reference is only numbering.
    if isinstance(value, OccurrenceName) and value.text in outside:
        return f"@<{outside[value.text]}>"
    if isinstance(value, Unreadable):
        return f"?{value.text!r}"
    return ".U." if value is UNKNOWN else spell(value)


def pattern_of(value: Any) -> Any:
    """What `content` does with the values of this one's class, for the accelerator's `Describer`."""
    if value is UNKNOWN or isinstance(value, bool | Enumeration | DefinedLogical):
        return {}
    defined = isinstance(value, DefinedValue)
    if isinstance(value, list) or (defined and isinstance(value, float | int | str)):
        keyword = value._type.name.upper() if defined else ""  # type: ignore[union-attr]
        return f"{keyword}(".encode(), getattr(value, "ordered", True), b")"
    return None


def surplus_values(instance: Instance) -> dict[str, Any]:
    """The values that the schema has no place for, by keyword and number, whatever the order of the parts."""
    values, found = iter(instance._values[len(instance._layout.slots) :]), {}
    counts: dict[str, int] = {}
    for keyword, count, _ in surplus_of(instance):
        for _ in range(count):
            counts[keyword] = counts.get(keyword, 0) + 1
            found[f"{keyword.lower()}[{counts[keyword]}]"] = next(values)
    return dict(sorted(found.items()))


def named_values(instance: Instance) -> dict[str, Any]:
    named = zip(attribute_names(instance._layout), instance._values, strict=False)
    return dict(named) | surplus_values(instance)
