"""The options of `read`, which every function that takes a file passes on."""

import os
from collections.abc import Iterable
from typing import Literal, TypedDict

from express_meta.binding.registry import Registry
from express_meta.diagnostics import TypeMismatchError, did_you_mean, file_codes
from express_meta.model.keywords import ShortNames
from express_meta.part21.limits import Limits


class ReadOptions(TypedDict, total=False):
    """The keyword arguments of `read`, which describes each. `diff`, `validate` and others take them too.

    Examples:
        >>> options: ReadOptions = {"schema": "shapes.exp", "encoding": "cp1251"}
        >>> diff("shapes.stp", "shapes.stp", **options)
        []
    """

    registry: Registry | None
    strict: bool
    encoding: str | None
    schema: str | os.PathLike[str] | Registry | None
    schemaless: bool
    short_names: ShortNames | None
    limits: Limits
    fetch: bool
    path: str | os.PathLike[str] | Iterable[str | os.PathLike[str]] | None
    warn: bool
    edition: Literal["declared"] | None


READ_OPTIONS = tuple(ReadOptions.__annotations__)


def expect_read_options(names: Iterable[str]) -> None:
    """Raise for the first name that is not an option of `read`."""
    for name in names:
        if name not in READ_OPTIONS:
            message = f"there is no option {name!r}; the options for reading are {', '.join(READ_OPTIONS)}"
            raise TypeMismatchError(file_codes.BAD_ARGUMENT(message + did_you_mean(name, READ_OPTIONS)))
