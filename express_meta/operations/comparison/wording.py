"""A difference as a line for people, and as data for programs."""

from typing import Any

from express_meta.binding.domains.domain import as_parameter
from express_meta.binding.instance import Instance
from express_meta.formats.json_values import to_json
from express_meta.operations.comparison.contents import named_values
from express_meta.operations.comparison.differences import Difference
from express_meta.part21.spelling import spell
from express_meta.values import DefinedValue, Reference, TypedParameter

_ELEMENTS = 8
_CHARACTERS = 200
_CONTEXT = 30


def as_line(difference: Difference) -> str:
    old, new = difference.old, difference.new
    if difference.kind != "changed":
        mark, instance = ("-", old) if difference.kind == "removed" else ("+", new)
        if instance is None:
            return f"{mark} {difference.entity}"
        values = ", ".join(f"{n}={_text(v)}" for n, v in named_values(instance).items() if v is not None)
        return f"{mark} #{instance._id} {difference.entity}({_cut(values, 0)})"
    ids = "" if old is None else f"#{old._id} " if old._id == new._id else f"#{old._id}/#{new._id} "
    return f"~ {ids}{difference.entity}.{difference.attribute}: {_change(difference)}"


def as_data(difference: Difference) -> dict[str, Any]:
    """Values are as in the JSON export."""
    ids = [None if each is None else each._id for each in (difference.old, difference.new)]
    data = {"kind": difference.kind, "entity": difference.entity, "old_id": ids[0], "new_id": ids[1]}
    if difference.kind == "changed":
        names = ("old_value", "new_value", "lost", "gained")
        return data | {"attribute": difference.attribute} | {n: _json(getattr(difference, n)) for n in names}
    instance = difference.new if difference.old is None else difference.old
    values = {} if instance is None else named_values(instance)
    return data | {"attributes": {name: _json(value) for name, value in values.items()}}


def _change(difference: Difference) -> str:
    was, now = difference.old_value, difference.new_value
    elements = (("loses", difference.lost), ("gains", difference.gained))
    if (difference.lost or difference.gained) and (
        not getattr(was, "ordered", True) or max(len(was), len(now)) > _ELEMENTS
    ):
        return "; ".join(f"{verb} {_cut(_listed(some), 0)}" for verb, some in elements if some)
    before, after = _text(was, named=True), _text(now, named=True)
    if before == after:
        return f"{before} -> {after}, which is not the same"
    same = next(
        (at for at, (a, b) in enumerate(zip(before, after, strict=False)) if a != b),
        min(len(before), len(after)),
    )
    start = max(0, same - _CONTEXT) if max(len(before), len(after)) > _CHARACTERS else 0
    return f"{_cut(before, start)} -> {_cut(after, start)}"


def _text(value: Any, *, named: bool = False) -> str:
    """Like Part 21, but with no escapes."""
    if isinstance(value, Instance):
        return f"#{value._id} {value._binding.name}" if named else f"#{value._id}"
    if isinstance(value, Reference):
        return f"#{value.id} (absent)"
    if isinstance(value, list | tuple):
        text = f"({_listed(value)})"
    else:
        parameter = as_parameter(value)
        text = repr(parameter) if type(parameter) is str else spell(parameter)
    return f"{value._type.name}({text})" if isinstance(value, DefinedValue) else text  # type: ignore[attr-defined]


def _listed(elements: Any) -> str:
    more = f", and {len(elements) - _ELEMENTS:,} more" if len(elements) > _ELEMENTS else ""
    return ", ".join(map(_text, tuple(elements)[:_ELEMENTS])) + more


def _cut(text: str, start: int) -> str:
    end = start + _CHARACTERS
    return f"{'...' * (start > 0)}{text[start:end]}{'...' * (len(text) > end)}"


def _json(value: Any) -> Any:
    def parameter(value: Any) -> Any:
        inner = (
            [parameter(each) for each in value] if isinstance(value, list | tuple) else as_parameter(value)
        )
        return TypedParameter(value._type.name.upper(), inner) if isinstance(value, DefinedValue) else inner  # type: ignore[attr-defined]

    return to_json(parameter(value))
