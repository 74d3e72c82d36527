"""Short descriptions of values and instances, for `repr`, messages and notebooks."""

from types import MethodType
from typing import Any

from express_meta import hooks
from express_meta.binding.names import python_name
from express_meta.binding.storage import Storage
from express_meta.values import DefinedValue, Reference, TypedParameter

_ELEMENTS = 6
_CHARACTERS = 60
_DEPTH = 3


def describe(value: Any, depth: int = 0) -> str:
    """Like `repr`, but of bounded length, and an instance is only named."""
    if isinstance(value, Storage):
        return f"{type(value).__name__}(...)" if value._population is None else f"#{value._id}"
    if isinstance(value, Reference):
        return f"#{value.id}"
    if isinstance(value, TypedParameter):
        return f"{value.keyword}({describe(value.value, depth + 1)})"
    if isinstance(value, list | tuple):
        shown = [describe(element, depth + 1) for element in value[: _ELEMENTS * (depth < _DEPTH)]]
        text = f"[{', '.join(shown + ['...'] * (len(value) > len(shown)))}]"
        return f"{type(value).__name__}({text})" if isinstance(value, DefinedValue) else text
    if isinstance(value, int) and value.bit_length() > 4 * _CHARACTERS:
        return f"an integer of {value.bit_length():,} bits"
    return shortened(repr(value))


def shortened(text: str) -> str:
    return text if len(text) <= _CHARACTERS else f"{text[: _CHARACTERS - 5]}...{text[-2:]}"


def describe_found(value: Any) -> str:
    """`value` after the word "found", where an instance's entity matters."""
    if isinstance(value, Storage):
        return f"{'an instance' if value._population is None else f'#{value._id}'} of {value._binding.name}"
    return describe(value)


def describe_instance(instance: Storage) -> str:
    fields, values = instance._binding.fields, instance._values
    pairs = zip(fields, values, strict=False)
    shown = [f"{python_name(field.name)}={describe(value)}" for field, value in pairs if value is not None]
    shown += map(describe, values[len(fields) :])
    name = "" if instance._population is None else f"#{instance._id}="
    return f"{name}{type(instance).__name__}({', '.join(shown)})"


class NotebookView:
    """`_repr_html_` of an instance, and of its class. IPython asks a class only through a bound method."""

    def __get__(self, instance: object, owner: type) -> MethodType:
        return MethodType(_repr_html_, owner if instance is None else instance)


def _repr_html_(shown: object) -> str | None:
    html: str | None = hooks.NOTEBOOK_HTML(shown)
    return html
