"""Writes a file so that a crash or a full disk leaves the old one whole."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from express_meta.diagnostics import ExpressError, file_error


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` once the block ends without an exception.

    Links are followed and permissions kept. A device or a pipe cannot be replaced, and is written to.
    """
    if "\0" in os.fspath(path):
        raise file_error(ValueError("a path cannot hold a NUL"), "write", path)
    try:
        mode = os.stat(path).st_mode if os.path.exists(path) else None
        if mode is not None and not stat.S_ISREG(mode):
            with open(path, "wb") as stream:
                yield stream
            return
        target = os.path.realpath(path)
        scratch = os.path.join(os.path.dirname(target), f".express-meta-{os.urandom(6).hex()}.tmp")
        try:
            with open(scratch, "xb") as stream:
                if mode is not None:
                    os.chmod(scratch, stat.S_IMODE(mode))
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            os.replace(scratch, target)
        except BaseException:
            with suppress(OSError):
                os.unlink(scratch)
            raise
    except ExpressError:
        raise
    except OSError as error:
        raise file_error(error, "write", path) from error
