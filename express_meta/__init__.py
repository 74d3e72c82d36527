"""ISO 10303 (STEP) for Python: any EXPRESS schema as classes, Part 21 files as objects.

Start with `read`, `load_schema` and `validate`. `dir(express_meta)` lists every public name.
"""

# The public names are listed once, in __init__.pyi: add new ones there. Each is imported on first use.

import os
from importlib import import_module

from express_meta import moved_modules
from express_meta.version import __version__ as __version__

moved_modules.install()


def _read_stub() -> dict[str, str]:
    """Map each name that the stub imports to its module. Importing `ast` for this would slow start-up."""
    stub = __spec__.loader.get_data(os.path.join(__path__[0], "__init__.pyi")).decode()
    code = " ".join(line.partition("#")[0] for line in stub.splitlines())
    statements = (each.split() for each in f" {code}".replace("(", " ").split(" from ")[1:])
    return {name: module for module, _import, name, *_alias in statements}
# A public name needs a line in the table, and one below it for type checkers.
_MODULES = {
    "binding.instance": ("Instance",),
    "binding.loading": ("load_schema",),
    "binding.meta": ("meta",),
    "binding.registry": ("Registry",),
    "diagnostics": (
        "Diagnostic",
        "EditError",
        "EvaluationError",
        "ExpressError",
        "ExpressWarning",
        "FileError",
        "InvalidValueError",
        "LimitError",
        "OutOfRangeError",
        "ReadError",
        "ReadOnlyError",
        "SchemaError",
        "SchemaNotFoundError",
        "TypeMismatchError",
        "UnknownAttributeError",
        "UnknownNameError",
    ),
    "catalog.choosing": ("find_schema",),
    "checker": ("check_schemas",),
    "catalog.installing": ("fetch_schema", "install_schema", "list_schemas"),
    "express.formatter": ("format_schema",),
    "interop.importing": ("install_import_hook",),
    "interop.stubs": ("write_stubs",),
    "model.listing": ("Listing",),
    "model.model": ("Model",),
    "model.places": ("Place",),
    "formats.read_options": ("ReadOptions",),
    "formats.reading": ("read",),
    "authoring.compiled_rules": ("fallback_counts", "python_source"),
    "authoring.diagram": ("diagram",),
    "authoring.longform.making": ("long_form",),
    "formats.exporting": ("export",),
    "formats.spreadsheet": ("rows",),
    "part21.header": ("Header",),
    "part21.limits": ("Limits",),
    "part21.streaming": ("iter_records", "read_header"),
    "operations.comparison.differences": ("Difference", "diff"),
    "operations.extracting": ("extract",),
    "batch.files": ("export_files", "validate_files"),
    "operations.merging": ("merge",),
    "operations.trees": ("parts_list", "tree"),
    "rules.budget": ("Budget",),
    "validation.explaining": ("Explanation", "explain"),
    "validation.report": ("Finding", "Report"),
    "validation.states": ("State", "States"),
    "validation.validator": ("validate",),
    "values": (
        "DERIVED",
        "UNKNOWN",
        "Array",
        "Bag",
        "Binary",
        "EnumerationItem",
        "List",
        "OccurrenceName",
        "Reference",
        "Set",
        "TypedParameter",
        "Unreadable",
    ),
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}

if TYPE_CHECKING:
    from express_meta.authoring.compiled_rules import fallback_counts as fallback_counts
    from express_meta.authoring.compiled_rules import python_source as python_source
    from express_meta.authoring.diagram import diagram as diagram
    from express_meta.authoring.longform.making import long_form as long_form
    from express_meta.batch.files import export_files as export_files
    from express_meta.batch.files import validate_files as validate_files
    from express_meta.binding.instance import Instance as Instance
    from express_meta.binding.loading import load_schema as load_schema
    from express_meta.binding.meta import meta as meta
    from express_meta.binding.registry import Registry as Registry
    from express_meta.catalog.choosing import find_schema as find_schema
    from express_meta.catalog.installing import fetch_schema as fetch_schema
    from express_meta.catalog.installing import install_schema as install_schema
    from express_meta.catalog.installing import list_schemas as list_schemas
    from express_meta.checker import check_schemas as check_schemas
    from express_meta.diagnostics import Diagnostic as Diagnostic
    from express_meta.diagnostics import EditError as EditError
    from express_meta.diagnostics import EvaluationError as EvaluationError
    from express_meta.diagnostics import ExpressError as ExpressError
    from express_meta.diagnostics import ExpressWarning as ExpressWarning
    from express_meta.diagnostics import FileError as FileError
    from express_meta.diagnostics import InvalidValueError as InvalidValueError
    from express_meta.diagnostics import LimitError as LimitError
    from express_meta.diagnostics import OutOfRangeError as OutOfRangeError
    from express_meta.diagnostics import ReadError as ReadError
    from express_meta.diagnostics import ReadOnlyError as ReadOnlyError
    from express_meta.diagnostics import SchemaError as SchemaError
    from express_meta.diagnostics import SchemaNotFoundError as SchemaNotFoundError
    from express_meta.diagnostics import TypeMismatchError as TypeMismatchError
    from express_meta.diagnostics import UnknownAttributeError as UnknownAttributeError
    from express_meta.diagnostics import UnknownNameError as UnknownNameError
    from express_meta.express.formatter import format_schema as format_schema
    from express_meta.formats.exporting import export as export
    from express_meta.formats.read_options import ReadOptions as ReadOptions
    from express_meta.formats.reading import read as read
    from express_meta.formats.spreadsheet import rows as rows
    from express_meta.interop.importing import install_import_hook as install_import_hook
    from express_meta.interop.stubs import write_stubs as write_stubs
    from express_meta.model.listing import Listing as Listing
    from express_meta.model.model import Model as Model
    from express_meta.model.places import Place as Place
    from express_meta.operations.comparison.differences import Difference as Difference
    from express_meta.operations.comparison.differences import diff as diff
    from express_meta.operations.extracting import extract as extract
    from express_meta.operations.merging import merge as merge
    from express_meta.operations.trees import parts_list as parts_list
    from express_meta.operations.trees import tree as tree
    from express_meta.part21.header import Header as Header
    from express_meta.part21.limits import Limits as Limits
    from express_meta.part21.streaming import iter_records as iter_records
    from express_meta.part21.streaming import read_header as read_header
    from express_meta.rules.budget import Budget as Budget
    from express_meta.validation.explaining import Explanation as Explanation
    from express_meta.validation.explaining import explain as explain
    from express_meta.validation.report import Finding as Finding
    from express_meta.validation.report import Report as Report
    from express_meta.validation.states import State as State
    from express_meta.validation.states import States as States
    from express_meta.validation.validator import validate as validate
    from express_meta.values import DERIVED as DERIVED
    from express_meta.values import UNKNOWN as UNKNOWN
    from express_meta.values import Array as Array
    from express_meta.values import Bag as Bag
    from express_meta.values import Binary as Binary
    from express_meta.values import EnumerationItem as EnumerationItem
    from express_meta.values import List as List
    from express_meta.values import OccurrenceName as OccurrenceName
    from express_meta.values import Reference as Reference
    from express_meta.values import Set as Set
    from express_meta.values import TypedParameter as TypedParameter
    from express_meta.values import Unreadable as Unreadable
else:
    __all__ = ["__version__", *sorted(_HOMES)]


_MODULE_OF = _read_stub()
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> object:
    if name in ("step", "ifc"):
        return import_module(f"express_meta.{name}")
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'express_meta' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_MODULE_OF[name]), name)
    return value


def __dir__() -> list[str]:
    return __all__
