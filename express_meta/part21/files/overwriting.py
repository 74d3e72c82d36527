"""The guard on every output: it replaces no input, and no model or schema with something of another kind."""

import os
from collections.abc import Iterable

from express_meta.atomic import descriptor_of, expect_writable
from express_meta.diagnostics import InvalidValueError, file_codes
from express_meta.part21.files.file_kinds import FileKind, kind_of

Identity = tuple[int, int] | str


def check_output(
    out: object, kind: FileKind | None, inputs: Iterable[object] = (), *, also: FileKind | None = None
) -> None:
    """Refuse to write where that would destroy a file that was not meant.

    Args:
        out: Where the output goes. Anything but the path of an existing regular file passes.
        kind: What is written, or None if it is no model and no schema.
        inputs: What is read. A folder stands for the models and schemas below it. Whatever is no path
            is passed over.
        also: Another kind of file that may be replaced.

    Raises:
        InvalidValueError: `out` is an input, or holds a model or a schema and `kind` is another.
        FileError: `out` is read-only.
    """
    if not isinstance(out, str | os.PathLike) or not os.path.isfile(out) or descriptor_of(out) is not None:
        return
    found, identity = kind_of(out) if os.path.getsize(out) else None, identity_of(out)
    for given in (os.fspath(each) for each in inputs if isinstance(each, str | os.PathLike)):
        for path in _files_below(given) if found and os.path.isdir(given) else [given]:
            if identity_of(path) == identity:
                raise _refusal(f"the output would replace {path}, which is read; write it elsewhere", out)
    if found and found not in (kind, also):
        new = kind.value if kind else "another kind of file"
        message = f"the output would replace {found.value} with {new}"
        raise _refusal(f"{message}; write it elsewhere, or remove that file first", out)
    expect_writable(out)


def identity_of(path: str | os.PathLike[str]) -> Identity | None:
    """Equal for all names of one file, symbolic and hard links included. None if there is no such file."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    # Some network drives number no files.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(os.path.realpath(path))


def _files_below(folder: str) -> Iterable[str]:
    return (os.path.join(parent, name) for parent, _, names in os.walk(folder) for name in names)


def _refusal(message: str, out: str | os.PathLike[str]) -> InvalidValueError:
    return InvalidValueError(file_codes.BAD_ARGUMENT(message, file=os.fspath(out)))
