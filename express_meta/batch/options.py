"""The keyword arguments that `validate_files` passes on."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from express_meta.formats.read_options import ReadOptions

if TYPE_CHECKING:
    from express_meta.rules.budget import Budget
    from express_meta.validation.selection import Names
    from express_meta.validation.validator import Signal


class ValidateOptions(ReadOptions, total=False):
    """The keyword arguments of `validate`, which describes each. `validate_files` takes them too."""

    rules: bool | Names
    skip: Names
    budget: Budget | None
    progress: Callable[[int, int], object] | None
    cancel: Signal | None
