"""Writes a file so that a crash or a full disk leaves the old one whole."""

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from express_meta.diagnostics import ExpressError, file_error
from express_meta.signals import unwinding_on_termination

_MOST_LINKS = 40


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` once the block ends without an exception.

    Symbolic links are followed. Permissions are kept, and the owner where the system allows it. A file that
    `open` could not write is refused. A device, a pipe or a descriptor such as /dev/stdout cannot be
    replaced, and is written to.
    """
    if "\0" in os.fspath(path):
        raise file_error(ValueError("a path cannot hold a NUL"), "write", path)
    try:
        old = os.stat(path) if os.path.exists(path) else None
        if (descriptor := descriptor_of(path)) is not None:
            for printed in (sys.stdout, sys.stderr):
                with suppress(AttributeError, OSError, ValueError):
                    printed.flush()
            with open(descriptor, "wb", closefd=False) as stream:
                yield stream
        elif old is not None and not stat.S_ISREG(old.st_mode):
            with open(path, "wb") as stream:
                yield stream
        else:
            expect_writable(path)
            with unwinding_on_termination(), _scratch_for(os.path.realpath(path), old) as scratch:
                yield scratch
    except ExpressError:
        raise
    except OSError as error:
        raise file_error(error, "write", path) from error


def expect_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a read-only file. Renaming another over it would need only the folder's permission."""
    effective = os.access in os.supports_effective_ids
    if os.path.isfile(path) and not os.access(path, os.W_OK, effective_ids=effective):
        raise file_error(PermissionError(errno.EACCES, os.strerror(errno.EACCES)), "write", path)


def descriptor_of(path: str | os.PathLike[str]) -> int | None:
    """The open descriptor of this process that a path such as /dev/stdout or /dev/fd/3 stands for."""
    current = os.fspath(path)
    with suppress(OSError, ValueError):
        for _ in range(_MOST_LINKS):
            folder, name = os.path.split(current)
            if name.isdecimal() and os.path.realpath(folder) in (
                os.path.realpath(each) for each in ("/dev/fd", "/proc/self/fd", "/proc/thread-self/fd")
            ):
                return int(name)
            current = os.path.join(folder, os.readlink(current))
    return None


@contextmanager
def _scratch_for(target: str, old: os.stat_result | None) -> Iterator[BinaryIO]:
    scratch = os.path.join(os.path.dirname(target), f".express-meta-{os.urandom(6).hex()}.tmp")
    mode = 0o666 if old is None else 0o600  # Private until it has the old file's permissions.
    try:
        with open(scratch, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            yield stream
            stream.flush()
            if old is not None:
                _inherit(scratch, target, old)
            os.fsync(stream.fileno())
        os.replace(scratch, target)
    except BaseException:
        with suppress(OSError):
            os.chmod(scratch, 0o600)  # Windows deletes no read-only file.
        with suppress(OSError):
            os.unlink(scratch)
        raise


def _inherit(scratch: str, target: str, old: os.stat_result) -> None:
    """Only root may give a file away, but its owner may choose any group that they are in."""
    if hasattr(os, "listxattr"):  # These hold access control lists too.
        with suppress(OSError):
            for name in os.listxattr(target):
                with suppress(OSError):
                    os.setxattr(scratch, name, os.getxattr(target, name))
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(scratch, owner, group)
    os.chmod(scratch, stat.S_IMODE(old.st_mode))
