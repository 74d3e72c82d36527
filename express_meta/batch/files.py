"""`validate_files` and `export_files`: many files at once, where a bad one does not stop the rest."""

import inspect
import io
import os
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

from express_meta.atomic import replacing
from express_meta.batch.jobs import Done, Found, Paths, find_files, run_jobs
from express_meta.batch.options import ValidateOptions
from express_meta.diagnostics import Diagnostic, ExpressError, TypeMismatchError, file_codes, file_error
from express_meta.diagnostics.warning import noting_warnings, warn_of
from express_meta.formats.declared_edition import preferring_declared
from express_meta.formats.exporting import ExportOptions, split_options
from express_meta.formats.output_modules import kind_written_by, output_module
from express_meta.model.model import Model
from express_meta.part21.files.file_kinds import FileKind
from express_meta.part21.files.overwriting import check_output, identity_of
from express_meta.validation.kinds import Profile, expect_profile

if TYPE_CHECKING:
    from express_meta.validation.baseline import BaselineSource
    from express_meta.validation.report import Report


class Exported(NamedTuple):
    """What `export_files` did with one file.

    Attributes:
        file: The path of the input.
        out: The path that was written, or None if nothing was.
        diagnostics: The input's faults and the output's warnings; if `out` is None, why nothing was written.
    """

    file: str
    out: str | None
    diagnostics: list[Diagnostic]


def validate_files(
    paths: Paths,
    *,
    profile: Profile = "standard",
    baseline: "BaselineSource | None" = None,
    jobs: int = 1,
    executor: Executor | None = None,
    **options: Unpack[ValidateOptions],
) -> "Iterator[Report]":
    """Validate many files. One that cannot be read does not stop the rest.

    Args:
        paths: Files, and folders to search at any depth.
        profile: As for `validate`, which also reads each file with the edition that it declares.
        baseline: Earlier reports, or the path of a JSON report. A file is paired with its own by its path.
        jobs: How many processes to use.
        executor: Runs the work instead, such as on a Dask cluster. Its workers need no files or schemas.
        **options: Options for `read` and `validate`; see `ValidateOptions`.

    Returns:
        An iterator that gives each file's report as it is ready, in the order of the files. For a file that
        could not be read, the report's `instances` is None.

    Raises:
        TypeMismatchError: An option is unknown.

    Examples:
        >>> [report.ok for report in validate_files(["shapes.stp", "absent.stp"], schema="shapes.exp")]
        [True, False]
    """
    from express_meta.validation.baseline import Baseline
    from express_meta.validation.recorder import finding_of
    from express_meta.validation.report import Report
    from express_meta.validation.validator import validate

    files, (reading, validating) = find_files(paths), split_options(dict(options))
    if unknown := validating.keys() - list(inspect.signature(validate).parameters)[1:-1]:
        raise TypeMismatchError(
            file_codes.BAD_ARGUMENT(f"neither read nor validate has an option {min(unknown)!r}")
        )
    expect_profile(profile)
    earlier = None if baseline is None else Baseline(baseline)
    work = partial(validate, profile=profile, **validating)
    outcomes = run_jobs(work, files, preferring_declared(reading), jobs, executor)
    reports = (
        Report(list(map(finding_of, faults)), [], file.path, None, None, profile=profile)
        if report is None
        else report
        for file, (report, faults) in zip(files, outcomes, strict=True)
    )
    return reports if earlier is None else earlier.compared([file.path for file in files], reports)


def export_files(
    paths: Paths,
    to: str,
    folder: str | os.PathLike[str],
    *,
    jobs: int = 1,
    executor: Executor | None = None,
    **options: Unpack[ExportOptions],
) -> list[Exported]:
    """Export many files. One that cannot be read or written does not stop the rest.

    Args:
        paths: Files, and folders to search at any depth.
        to: The format, as for `export`.
        folder: Where to write. It mirrors the layout of the input folders.
        jobs: How many processes to use.
        executor: Runs the work instead, such as on a Dask cluster. Its workers need no files or schemas.
        **options: Options for `read` and for the format; see `ExportOptions`.

    Returns:
        What was done with each file, in order.

    Raises:
        UnknownNameError: There is no such format.
        TypeMismatchError: An option is unknown or missing.

    Examples:
        >>> (done,) = export_files("shapes.stp", "json", "out", schema="shapes.exp")
        >>> done.out.endswith("shapes.json")
        True
    """
    return list(exports(paths, to, os.fspath(folder), jobs, executor, dict(options), in_place=True))


def exports(
    paths: Paths,
    to: str,
    folder: str,
    jobs: int,
    executor: Executor | None,
    options: dict[str, Any],
    *,
    in_place: bool,
) -> Generator[Exported, None, None]:
    """As `export_files`, one by one. With `in_place`, a file may be rewritten in its own format."""
    module, (reading, options) = output_module(to), split_options(options)
    module.expect_options(options)
    render, kind = partial(_rendered, to=to, options=options), kind_written_by(to)
    yield from write_each(paths, folder, module.suffix, kind, render, reading, jobs, executor, in_place)


def write_each(
    paths: Paths,
    folder: str,
    suffix: str,
    kind: FileKind | None,
    render: "Callable[[Model], Rendered]",
    reading: dict[str, Any],
    jobs: int,
    executor: Executor | None,
    in_place: bool = False,
) -> Generator[Exported, None, None]:
    """Write what `render` makes of each file into `folder`, under the file's name with `suffix`."""
    found = find_files(paths, skip=folder)
    tables = [each for each in (reading.get("short_names"),) if isinstance(each, str | os.PathLike)]
    inputs = {identity_of(path) for path in (*tables, *(file.path for file in found))} - {None}
    files, targets = _planned(found, folder, suffix)
    outcomes = run_jobs(render, files, reading, jobs, executor)
    for file, target, done in zip(files, targets, outcomes, strict=True):
        rewritten = in_place and kind is not None and _place(target) == _place(file.path)
        yield _written(file, target, done, kind, is_input=identity_of(target) in inputs and not rewritten)


def _planned(found: list[Found], folder: str, suffix: str) -> tuple[list[Found], list[str]]:
    """The files to export, and where to. One that lies where another's export goes is an earlier export."""
    at_target = {
        file.path for file in found if _place(_targets([file], folder, suffix)[0]) == _place(file.path)
    }
    others = [file for file in found if file.path not in at_target]
    target_of = dict(zip(others, _targets(others, folder, suffix), strict=True))
    wanted = {_place(target) for file, target in target_of.items() if not file.fault}
    files, targets, taken = [], [], set()
    for file in found:
        if file.path in at_target and _place(file.path) in wanted:
            continue
        target = target_of.get(file) or _targets([file], folder, suffix)[0]
        if not file.fault and _place(target).lower() in taken:
            message = f"{target} is another file's, so this one is left out; export it to another folder"
            file = file._replace(fault=file_codes.FILE_ERROR(message, file=file.path))
        taken.add(_place(target).lower())
        files.append(file)
        targets.append(target)
    return files, targets


def _place(path: str) -> str:
    return path if "\0" in path else os.path.normcase(os.path.realpath(path))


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


class Rendered(NamedTuple):
    data: bytes
    faults: list[Diagnostic]
    warnings: list[Diagnostic]


def _rendered(model: Model, to: str, options: dict[str, Any]) -> Rendered:
    """Export to bytes. A worker may have no access to the output folder, and nobody sees its warnings."""
    stream = io.BytesIO()
    with noting_warnings(silent=True) as warnings:
        output_module(to).run(model, stream, options)
    return Rendered(stream.getvalue(), model.diagnostics, warnings)


def _written(
    file: Found,
    target: str,
    done: Done[Rendered],
    kind: FileKind | None,
    *,
    is_input: bool,
) -> Exported:
    """A target that is also an input is never written. That is no fault if it holds the export already."""
    if done.result is None:
        return Exported(file.path, None, done.faults)
    data, faults, warnings = done.result
    try:
        if not (is_input and Path(target).read_bytes() == data):
            check_output(target, kind, [target] if is_input else [])
            os.makedirs(os.path.dirname(target) or ".", exist_ok=True)
            with replacing(target) as stream:
                stream.write(data)
    except ExpressError as error:
        return Exported(file.path, None, error.diagnostics)
    except OSError as error:
        return Exported(file.path, None, file_error(error, "write", target).diagnostics)
    for warning in warnings:
        warn_of([warning], "")
    return Exported(file.path, target, faults + warnings)
