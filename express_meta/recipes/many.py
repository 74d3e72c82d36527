"""`validate_files` and `export_files`: many files at once, where a bad one does not stop the rest."""

import inspect
import io
import os
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Executor
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from express_meta.atomic import replacing
from express_meta.diagnostics import Diagnostic, ExpressError, TypeMismatchError, file_codes, file_error
from express_meta.model.model import Model
from express_meta.outputs.exporting import split_options
from express_meta.outputs.modules import output_module
from express_meta.recipes.jobs import Done, Found, Paths, find_files, run_jobs

if TYPE_CHECKING:
    from express_meta.validation.report import Report


class Exported(NamedTuple):
    """`diagnostics` has the file's faults; or, where `out` is None, why nothing was written."""

    file: str
    out: str | None
    diagnostics: list[Diagnostic]


def validate_files(
    paths: Paths, *, jobs: int = 1, executor: Executor | None = None, **options: Any
) -> "Iterator[Report]":
    """A report on each file, and on each exchange file below each folder, in order and as it is ready.

    The work is done by `jobs` processes, or by `executor`, whose workers need neither files nor schemas.
    Other options go to `read` and `validate`. The report on an unreadable file has None for `instances`.
    """
    from express_meta.validation.recorder import finding_of
    from express_meta.validation.report import Report
    from express_meta.validation.validator import validate

    files, (reading, options) = find_files(paths), split_options(options)
    if unknown := options.keys() - list(inspect.signature(validate).parameters)[1:-1]:
        raise TypeMismatchError(
            file_codes.BAD_ARGUMENT(f"neither read nor validate has an option {min(unknown)!r}")
        )
    outcomes = run_jobs(partial(validate, **options), files, reading, jobs, executor)
    return (
        Report(list(map(finding_of, faults)), [], file.path, None, None) if report is None else report
        for file, (report, faults) in zip(files, outcomes, strict=True)
    )


def export_files(
    paths: Paths,
    to: str,
    folder: str | os.PathLike[str],
    *,
    jobs: int = 1,
    executor: Executor | None = None,
    **options: Any,
) -> list[Exported]:
    """Export each file, and each exchange file below each folder, into `folder`, which mirrors their layout.

    `jobs` and `executor` are as for `validate_files`. Other options go to `read` and to the output.
    """
    return list(exports(paths, to, os.fspath(folder), jobs, executor, options))


def exports(
    paths: Paths, to: str, folder: str, jobs: int, executor: Executor | None, options: dict[str, Any]
) -> Iterator[Exported]:
    module, (reading, options) = output_module(to), split_options(options)
    module.expect_options(options)
    files = find_files(paths, skip=folder)
    targets = _targets(files, folder, module.suffix)
    sources, taken = {os.path.realpath(file.path) for file in files}, set()
    for at, (file, target) in enumerate(zip(files, targets, strict=True)):
        real = os.path.realpath(target)
        if not file.fault and (
            real.lower() in taken or (real in sources and real != os.path.realpath(file.path))
        ):
            message = f"{target} is another file's, so this one is left out; export it to another folder"
            files[at] = file._replace(fault=file_codes.FILE_ERROR(message, file=file.path))
        taken.add(real.lower())
    outcomes = run_jobs(partial(_rendered, to=to, options=options), files, reading, jobs, executor)
    return map(_written, files, targets, outcomes)


def _targets(files: list[Found], folder: str, suffix: str) -> list[str]:
    """a.stp gives a.json, or a.stp.json where a.ifc would give the same. Part 21 keeps its suffix."""
    names = []
    for file in files:
        stem, own = os.path.splitext(
            file.relative[:-3] if file.relative.lower().endswith(".gz") else file.relative
        )
        plain = {".ifczip": ".ifc", ".ifc": own, ".step": own, ".p21": own, ".stp": own}
        names.append(stem + (plain.get(own.lower(), suffix) if suffix == ".stp" else suffix))
    counts = Counter(name.lower() for name in names)
    return [
        os.path.join(
            folder, name if counts[name.lower()] == 1 or name == file.relative else file.relative + suffix
        )
        for file, name in zip(files, names, strict=True)
    ]


def _rendered(model: Model, to: str, options: dict[str, Any]) -> tuple[bytes, list[Diagnostic]]:
    """A worker may not see the folder, so the bytes travel back."""
    stream = io.BytesIO()
    output_module(to).run(model, stream, options)
    return stream.getvalue(), model.diagnostics


def _written(file: Found, target: str, done: Done[tuple[bytes, list[Diagnostic]]]) -> Exported:
    if done.result is None:
        return Exported(file.path, None, done.faults)
    data, faults = done.result
    try:
        os.makedirs(os.path.dirname(target) or ".", exist_ok=True)
        with replacing(target) as stream:
            stream.write(data)
    except OSError as error:
        ours = error if isinstance(error, ExpressError) else file_error(error, "write", target)
        return Exported(file.path, None, ours.diagnostics)
    return Exported(file.path, target, faults)
