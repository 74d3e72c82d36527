"""The import hook: `import shapes` finds `shapes.exp` where Python finds nothing else."""

import os
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

from express_meta.diagnostics import ExpressError, SchemaError


class SchemaImportError(SchemaError, ImportError):
    """An import found a schema file that cannot be loaded."""


class SchemaImporter:
    """The finder and loader of `.exp` files. It has no state, so the class itself is on `sys.meta_path`."""

    @classmethod
    def find_spec(
        cls, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        file = _schema_file(name.rpartition(".")[2], sys.path if path is None else path)
        if file is None or cls._is_real(name, path, target):
            return None
        spec = ModuleSpec(name, cls, origin=file)  # type: ignore[arg-type]
        spec.has_location = True
        return spec

    @classmethod
    def _is_real(cls, name: str, path: Sequence[str] | None, target: ModuleType | None) -> bool:
        """Whether a finder that was installed after this one can import the module."""
        later = sys.meta_path[sys.meta_path.index(cls) + 1 :] if cls in sys.meta_path else []
        return any(hasattr(each, "find_spec") and each.find_spec(name, path, target) for each in later)

    @staticmethod
    def create_module(spec: ModuleSpec) -> None:
        """An ordinary module will do."""

    @staticmethod
    def exec_module(module: ModuleType) -> None:
        from express_meta.binding.loading import load_schema
        from express_meta.interop.modules import populate

        try:
            registry = load_schema(str(module.__file__))
        except ExpressError as error:
            failure = SchemaImportError(*error.diagnostics)
            failure.name, failure.path = module.__name__, module.__file__
            raise failure from None
        module.__doc__ = f"The classes of the EXPRESS schema {next(iter(registry.schemas), '')}."
        populate(vars(module), registry)


def install_import_hook() -> None:
    """Let `import shapes` load `shapes.exp` from `sys.path`.

    The module has the schema's classes, and their registry as `registry`. A real module or package of the
    same name takes precedence. Calling this again has no effect.
    """
    if SchemaImporter not in sys.meta_path:
        sys.meta_path.append(SchemaImporter)


def _schema_file(name: str, folders: Sequence[str]) -> str | None:
    for folder in folders:
        if not isinstance(folder, str):
            continue
        file = os.path.join(folder, f"{name}.exp")
        # Module names have case even where file names have none.
        if os.path.isfile(file) and name in _stems(folder):
            return os.path.abspath(file)
    return None


def _stems(folder: str) -> list[str]:
    try:
        return [os.path.splitext(each)[0] for each in os.listdir(folder or os.curdir)]
    except OSError:
        return []
