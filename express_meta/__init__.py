"""ISO 10303 (STEP) for Python: any EXPRESS schema as classes, Part 21 files as objects.

Start with `read`, `load_schema` and `validate`. `dir(express_meta)` lists every public name.
"""

# The public names are listed once, in __init__.pyi: add new ones there. Each is imported on first use.

import os
from importlib import import_module

from express_meta import hooks, moved_modules
from express_meta.version import __version__ as __version__

moved_modules.install()
hooks.EXPORT.connect("formats.exporting", "export")
hooks.NOTEBOOK_HTML.connect("notebook.views", "as_html")
hooks.OWNERSHIP.connect("operations.ownership", "families")
hooks.PYDANTIC_MODEL.connect("interop.pydantic.models", "build_model")
hooks.PYDANTIC_CORE_SCHEMA.connect("interop.pydantic.fields", "class_schema")
hooks.PYDANTIC_JSON_SCHEMA.connect("interop.pydantic.fields", "class_json_schema")


def _read_stub() -> dict[str, str]:
    """Map each name that the stub imports to its module. Importing `ast` for this would slow start-up."""
    stub = __spec__.loader.get_data(os.path.join(__path__[0], "__init__.pyi")).decode()
    code = " ".join(line.partition("#")[0] for line in stub.splitlines())
    statements = (each.split() for each in f" {code}".replace("(", " ").split(" from ")[1:])
    return {name: module for module, _import, name, *_alias in statements}


_MODULE_OF = _read_stub()
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> object:
    if name in ("dictionary", "step", "ifc"):
        return import_module(f"express_meta.{name}")
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'express_meta' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_MODULE_OF[name]), name)
    return value


def __dir__() -> list[str]:
    return __all__
