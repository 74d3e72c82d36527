"""Finds an output module by name: one of ours, or one that another package has as an entry point."""

import inspect
import os
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from express_meta.diagnostics import (
    ExpressError,
    TypeMismatchError,
    UnknownNameError,
    did_you_mean,
    file_codes,
    output_codes,
)
from express_meta.model.model import Model
from express_meta.model.unread import warn_of_unread
from express_meta.part21.files.file_kinds import FileKind

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

ENTRY_POINTS = "express_meta.outputs"

# The module that has the function `write`, and the suffixes that stand for it, the usual one first.
_OURS = {
    "p21": ("part21", ".stp .step .p21 .ifc .stpz .stepz .ifczip .zip"),
    "json": ("json_writing", ".json"),
    "sqlite": ("sqlite", ".sqlite .sqlite3 .db"),
    "csv": ("spreadsheet", ".csv"),
}


class OutputModule(NamedTuple):
    name: str
    suffix: str
    write: Callable[..., object]

    def expect_options(self, options: Mapping[str, Any]) -> None:
        signature = inspect.signature(self.write)
        try:
            signature.bind(None, None, **options)
        except TypeError:
            parameters = list(signature.parameters.values())[2:]
            known = [each for each in parameters if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)]
            lacking = [each.name for each in known if each.default is each.empty and each.name not in options]
            unknown = sorted(options.keys() - {each.name for each in known})
            if lacking:
                message = f"the output {self.name} needs the option {lacking[0]!r}"
            elif unknown:
                names = ", ".join(each.name for each in known) or "none"
                message = f"the output {self.name} has no option {unknown[0]!r}; it takes {names}"
            else:
                message = f"the output {self.name} must be a function of a model and a binary file"
            raise TypeMismatchError(file_codes.BAD_ARGUMENT(message)) from None

    def run(self, model: Model, stream: IO[bytes], options: Mapping[str, Any]) -> None:
        if self.name not in _OURS:
            warn_of_unread(model._population, f"the output {self.name}", kept=False)
        try:
            self.write(model, stream, **options)
        except (ExpressError, OSError):
            raise
        except Exception as error:
            if self.name in _OURS:
                raise
            raise _failure(self.name, "failed", error) from error


def output_names() -> list[str]:
    """The outputs that `export` knows, with those of other packages."""
    return list(dict.fromkeys([*_OURS, *sorted(_plug_ins())]))


def output_module(name: str) -> OutputModule:
    if name in _OURS:
        module, suffixes = _OURS[name]
        with file_codes.needing_modules(f"the output {name}"):
            write = import_module(f"express_meta.formats.{module}").write
        return OutputModule(name, suffixes.split()[0], write)
    if (entry_point := _plug_ins().get(name)) is None:
        names = output_names()
        hint = did_you_mean(output_for(f"a.{name}") or str(name), names)  # "step" is a suffix of p21.
        hint = report_hint(f"a.{name}") or hint
        message = f"no output is named {name!r}; there are {', '.join(names)}{hint}"
        raise UnknownNameError(output_codes.UNKNOWN_OUTPUT(message))
    try:
        write = entry_point.load()
        inspect.signature(write)
    except Exception as error:
        raise _failure(name, f"cannot be loaded from {entry_point.value}", error) from error
    return OutputModule(name, getattr(write, "suffix", f".{name}"), write)


def report_hint(path: str) -> str:
    """The end of a message, for someone who asks `export` for a workbook or a page."""
    is_report = path.lower().endswith((".xlsx", ".html"))
    return "; `express-meta report` and write_report make workbooks and pages" if is_report else ""


def output_for(path: str) -> str | None:
    """Which of our outputs the suffix of a file's name stands for."""
    suffix = os.path.splitext(path.lower().removesuffix(".gz"))[1]
    return next((name for name, (_, suffixes) in _OURS.items() if suffix in suffixes.split()), None)


def kind_written_by(output: str | None) -> FileKind | None:
    """None for an output that cannot be read back."""
    return {"p21": FileKind.PART21, "json": FileKind.JSON}.get(output or "")


def _plug_ins() -> "dict[str, EntryPoint]":
    from importlib.metadata import entry_points

    return {each.name: each for each in entry_points(group=ENTRY_POINTS)}


def _failure(name: str, what: str, error: Exception) -> ExpressError:
    return ExpressError(
        output_codes.OUTPUT_FAILED(f"the output {name} {what}: {type(error).__name__}: {error}")
    )
