"""Runs one piece of work on each of many files: here, in a pool of processes, or on any executor."""

import io
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from express_meta.diagnostics import (
    Diagnostic,
    ExpressError,
    InvalidValueError,
    TypeMismatchError,
    file_codes,
    file_error,
    output_codes,
)
from express_meta.formats.reading import read
from express_meta.model.keywords import long_names_of
from express_meta.model.model import Model
from express_meta.part21.files.file_kinds import PART21_SUFFIXES, FileKind, kind_by_suffix, kind_of
from express_meta.part21.files.packaging import opened

T = TypeVar("T")
Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]

_WINDOW = 64  # Files in progress at one time, so that an archive is never all in memory.


class Found(NamedTuple):
    """`relative` is the path within the folder that was named, or else the file's name."""

    path: str
    relative: str
    fault: Diagnostic | None = None


class Done(NamedTuple, Generic[T]):
    """The work's result, or None and the reason why there is none."""

    result: T | None
    faults: list[Diagnostic]


def find_files(paths: Paths, *, skip: str | None = None) -> list[Found]:
    """The named files, and the exchange files below each folder but `skip`, in order and once each."""
    found: dict[str, Found] = {}
    for given in (
        [paths] if isinstance(paths, str | bytes | os.PathLike) or not isinstance(paths, Iterable) else paths
    ):
        if not isinstance(given, str | os.PathLike):
            raise TypeMismatchError(file_codes.BAD_ARGUMENT(f"expected paths, found {type(given).__name__}"))
        path = os.fspath(given)
        for each in _below(path, skip) if os.path.isdir(path) else [Found(path, os.path.basename(path))]:
            found.setdefault(os.path.abspath(each.path), each)
    return list(found.values())


def _below(folder: str, skip: str | None) -> list[Found]:
    found: list[Found] = []

    def unreadable(error: OSError) -> None:
        found.append(Found(error.filename, "", file_error(error, "read", error.filename).diagnostic))

    for parent, folders, names in os.walk(folder, onerror=unreadable):
        skipped = skip and os.path.realpath(skip)
        folders[:] = sorted(
            n for n in folders if n[0] != "." and os.path.realpath(Path(parent, n)) != skipped
        )
        paths = (os.path.join(parent, name) for name in sorted(names) if name[0] != ".")
        found += (Found(path, os.path.relpath(path, folder)) for path in paths if _is_exchange_file(path))
    message = f"the folder has no file that ends in {', '.join(PART21_SUFFIXES)}, and no other model"
    return found or [Found(folder, "", file_codes.FILE_ERROR(message, file=folder))]


def _is_exchange_file(path: str) -> bool:
    """`read` goes by content, so this does too. A damaged file or a broken link counts if its name does."""
    if os.path.exists(path) and not os.path.isfile(path):
        return False  # Opening a pipe would wait for a writer.
    return kind_by_suffix(path) is FileKind.PART21 or kind_of(path) in (FileKind.PART21, FileKind.JSON)


def run_jobs(
    work: Callable[[Model], T],
    files: list[Found],
    reading: dict[str, Any],
    jobs: int,
    executor: Executor | None,
) -> Iterator[Done[T]]:
    """The outcome for each file, in order. `work` runs here if `jobs` processes cannot be sent it."""
    if type(jobs) is not int or jobs < 1 or (executor is not None and jobs != 1):
        message = f"expected either jobs, a number from 1 up, or an executor; found jobs={jobs!r}"
        raise InvalidValueError(file_codes.BAD_ARGUMENT(message))
    if executor is not None:
        if not callable(getattr(executor, "submit", None)):
            message = f"expected a concurrent.futures.Executor, found {type(executor).__name__}"
            raise TypeMismatchError(file_codes.BAD_ARGUMENT(message))
        return _on(executor, files, lambda file: (_job, work, *_parcel(file, reading)))
    if min(jobs, len(files)) > 1:
        from express_meta.batch.workers import WorkerPool, can_send

        if can_send((work, reading)):
            return _in_processes(WorkerPool(min(jobs, len(files))), work, files, reading, jobs)
    return (_job(work, file, None, reading) for file in files)


def _job(work: Callable[[Model], T], file: Found, data: bytes | None, reading: dict[str, Any]) -> Done[T]:
    if file.fault:
        return Done(None, [file.fault])
    try:
        return Done(work(_read_quietly(file.path, data, reading)), [])
    except ExpressError as error:
        return Done(None, [_of_file(each, file) for each in error.diagnostics])
    except Exception as error:  # A plug-in's, or too little memory: the other files still get their turn.
        return _broken_off(file, error)


def _parcel(file: Found, reading: dict[str, Any]) -> tuple[Found, bytes | None, dict[str, Any]]:
    """Pack the file and its schema for a worker that has access to neither."""
    if file.fault:
        return file, None, {}
    try:
        with opened(file.path) as stream:
            data = stream.read()
        registry = _read_quietly(file.path, data, reading | {"strict": False}).registry
        kept = {name: reading[name] for name in ("strict", "encoding", "limits") if name in reading}
        return (
            file,
            data,
            kept | {"registry": registry, "short_names": long_names_of(reading.get("short_names"))},
        )
    except ExpressError as error:
        return file._replace(fault=_of_file(error.diagnostic, file)), None, {}
    except Exception as error:
        return file._replace(fault=_broken_off(file, error).faults[0]), None, {}


def _read_quietly(path: str, data: bytes | None, reading: dict[str, Any]) -> Model:
    """The faults are part of the outcome, so they need no warning."""
    stream: Any = path
    if data is not None:
        stream = io.BytesIO(data)
        stream.name = path
    options: dict[str, Any] = {**reading, "warn": False}
    return read(stream, **options)


def _on(
    executor: Executor, files: list[Found], call: Callable[[Found], tuple[Any, ...]], window: int = _WINDOW
) -> Iterator[Done[Any]]:
    pending: deque[tuple[Found, Future[Done[Any]]]] = deque()
    try:
        for file in files:
            pending.append((file, _submitted(executor, call(file))))
            while pending and (len(pending) >= window or pending[0][1].done()):
                yield _outcome(*pending.popleft())
        while pending:
            yield _outcome(*pending.popleft())
    finally:
        for _, future in pending:
            future.cancel()


def _submitted(executor: Executor, call: tuple[Any, ...]) -> Future[Done[Any]]:
    try:
        return executor.submit(*call)
    except BrokenExecutor as error:
        future = Future[Done[Any]]()
        future.set_exception(error)
        return future


def _outcome(file: Found, future: Future[Done[T]]) -> Done[T]:
    try:
        return future.result()
    except Exception as error:
        return _broken_off(file, error)


def _in_processes(
    pool: Executor, work: Callable[[Model], T], files: list[Found], reading: dict[str, Any], jobs: int
) -> Iterator[Done[T]]:
    try:
        yield from _on(pool, files, lambda file: (_job, work, file, None, reading), max(_WINDOW, 2 * jobs))
    finally:
        pool.shutdown(cancel_futures=True)


def _of_file(fault: Diagnostic, file: Found) -> Diagnostic:
    return replace(fault, file=fault.file or file.path)


def _broken_off(file: Found, error: BaseException) -> Done[Any]:
    return Done(None, [output_codes.JOB_FAILED(f"{type(error).__name__}: {error}", file=file.path)])


@contextmanager
def cluster(scheduler: str | None) -> Iterator[Executor | None]:
    """The executor of the Dask scheduler at this address, if one is given."""
    if scheduler is None:
        yield None
        return
    try:
        from distributed import Client
        from distributed.comm.addressing import get_address_host
    except ImportError:
        message = "a scheduler needs Dask: pip install 'express-meta[dask]'"
        raise ExpressError(output_codes.JOB_FAILED(message)) from None
    try:
        get_address_host(scheduler)  # A client that is given a malformed address takes a minute to close.
        client: Any = Client(scheduler, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise ExpressError(
            output_codes.JOB_FAILED(f"cannot reach the scheduler {scheduler}: {error}")
        ) from None
    with client:
        yield client.get_executor(pure=False)
