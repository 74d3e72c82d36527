"""Codes for files of any kind, and the translation of the operating system's errors."""

from collections.abc import Iterator
from contextlib import contextmanager

from express_meta.diagnostics.diagnostic import Code
from express_meta.diagnostics.errors import (
    FileError,
    FilePermissionError,
    MissingFileError,
    MissingModuleError,
)

FILE_ERROR = Code("file-error", "error", "A file cannot be read or written")
LIMIT_EXCEEDED = Code("limit-exceeded", "error", "Input goes past a stated limit")
UNKNOWN_NAME = Code("unknown-name", "error", "A look-up by name or id found nothing")
MISSING_MODULE = Code("missing-module", "error", "The job needs a module that this Python lacks")
BAD_ARGUMENT = Code("bad-argument", "error", "A function was given an argument that it cannot use")
OPTION_IGNORED = Code("option-ignored", "warning", "An option for reading was given with a model")


def file_error(error: OSError | ValueError, action: str, path: object) -> FileError:
    """Our counterpart of `error`, met while trying to `action` ("read", "write") `path`."""
    kinds: dict[type, type[FileError]] = {
        FileNotFoundError: MissingFileError,
        PermissionError: FilePermissionError,
    }
    kind = next((ours for theirs, ours in kinds.items() if isinstance(error, theirs)), FileError)
    reason = getattr(error, "strerror", None) or error
    ours = kind(FILE_ERROR(f"cannot {action}: {reason}", file=None if path is None else str(path)))
    ours.errno = getattr(error, "errno", None)
    return ours


@contextmanager
def needing_modules(job: str, file: str | None = None) -> Iterator[None]:
    """Explains a failed import of an optional part of the standard library, such as `sqlite3` or `zlib`."""
    try:
        yield
    except ImportError as error:
        module = (error.name or "").lstrip("_")
        if module not in ("bz2", "lzma", "sqlite3", "ssl", "zlib"):
            raise
        message = f"{job} needs the module {module}, which this Python lacks; use a Python that has it"
        raise MissingModuleError(MISSING_MODULE(message, file=file)) from error
