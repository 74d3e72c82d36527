"""How pickles name what a schema declares. Keep the `restore_` functions' names and parameters."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from express_meta.binding.protocols import RegistryParts
from express_meta.diagnostics import ReadError, value_codes

FORMAT = 1
"""The version of our pickles. Each carries a registry, and the registry carries this."""


class Handle:
    """Unpickles as `function(*arguments)`.

    Values name their class by a handle, since cloudpickle and dill would take the class itself apart.
    """

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self.function, self.arguments = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self.function, self.arguments


def expect_format(version: int) -> None:
    if version > FORMAT:
        message = (
            f"the pickle is of format {version}, and this release reads up to {FORMAT}: upgrade express-meta"
        )
        raise ReadError(value_codes.UNKNOWN_FORMAT(message))


def reduce_class(cls: Any) -> Any:
    return cls._handle.__reduce__() if cls._handle else cls.__qualname__


def restore_class(registry: RegistryParts, keys: tuple[str, ...], unknown: tuple[str, ...]) -> type:
    layout = registry.dictionary.layout(registry.entities[key] for key in keys)
    cls: type = registry._classes.of_layout(layout, unknown)
    return cls


def restore_extended(version: int, token: str, packed: bytes, classes: tuple[Any, ...]) -> Any:
    """Unpickle an extended registry. `token` and `packed` identify the plain registry that it extends."""
    expect_format(version)
    plain = classes[0]._binding.registry._unextended
    plain._answer_for(token, packed, classes[0])
    return plain.extended(*classes)


def restore_combination(base: Any, classes: tuple[type, ...]) -> Any:
    return base._binding.registry._with_classes(classes, base._layout, base._binding.unknown)


def restore_type(registry: RegistryParts, key: str) -> Any:
    return registry._value_classes.of(registry.types[key])


def restore_value(cls: Any, value: Any) -> Any:
    return cls._wrap(value)


def restore_shape(registry: RegistryParts, root: str | tuple[str, ...], depth: int) -> Any:
    return registry._domains.at(root, depth)
