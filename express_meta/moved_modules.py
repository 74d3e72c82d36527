"""Keeps importable the module paths that stored pickles name, after the code has moved.

`pickle.loads` imports a module by the name that it had when the pickle was written. `MOVED` is the one place
that says where each such module is today. An entry stays for good.
"""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

TYPE_CHECKING = False  # Importing `typing` would slow start-up.
if TYPE_CHECKING:
    from typing import TypeVar

    T = TypeVar("T")

# The path in stored data, and the module that has its names. Both are relative to `express_meta`.
MOVED = {
    "binding.pydantic.models": "interop.pydantic.models",
    "dictionary.catalog": "catalog.choosing",
    "dictionary.checker.running": "checker.running",
    "dictionary.installing": "catalog.installing",
    "model.pickling": "model.model",
    "model.reading": "formats.reading",
    "outputs.diagram": "authoring.diagram",
    "outputs.exporting": "formats.exporting",
    "outputs.spreadsheet": "formats.spreadsheet",
    "recipes.comparison.differences": "operations.comparison.differences",
    "recipes.extracting": "operations.extracting",
    "recipes.many": "batch.files",
    "recipes.merging": "operations.merging",
    "recipes.trees": "operations.trees",
}
_PREFIX = "express_meta."


class _Importer:
    """Makes a module for each old path, which looks its names up in the new one."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith(_PREFIX):
            return None
        old = name.removeprefix(_PREFIX)
        is_package = any(each.startswith(f"{old}.") for each in MOVED)
        if old in MOVED or is_package:
            return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if new := MOVED.get(module.__name__.removeprefix(_PREFIX)):
            home = import_module(_PREFIX + new)
            vars(module)["__getattr__"] = lambda name: getattr(home, name)


def named_in(module: str, function: "Callable[..., T]") -> "Callable[..., T]":
    """`function`, which pickles now name as a member of `module`, a path that stays for good."""
    function.__module__ = _PREFIX + module
    import_module(function.__module__)  # cloudpickle takes a function apart if its module is not imported.
    return function


def install() -> None:
    """Add the importer after Python's own, so that it is asked only for modules that do not exist."""
    sys.meta_path.append(_Importer())
