"""Reads and writes a file's bytes, handling paths, streams, zip, gzip, UTF-16 and UTF-32."""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import IO, NamedTuple, cast

from express_meta.accelerator import COMPILED
from express_meta.diagnostics import (
    ExpressError,
    InvalidValueError,
    ReadError,
    TypeMismatchError,
    file_codes,
    file_error,
)
from express_meta.diagnostics import exchange_codes as codes
from express_meta.part21.files.unpacking import (
    MEMBER_SUFFIXES,
    ROOT_MEMBER,
    ZipReader,
    compression_of,
    unpack_whole,
)
from express_meta.part21.limits import Limits

Input = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes]
Output = str | os.PathLike[str] | IO[bytes]

_LARGE = 4 * 2**20
_ZIP_SUFFIXES = {".zip": ".p21", ".ifczip": ".ifc", ".stpz": ".stp", ".stepz": ".step"}


class Package(NamedTuple):
    """The bytes of a compressed file, kept so that it can be written back as it came."""

    kind: str
    data: bytes
    member: str | None
    current: bool = True
    """False once the text has been edited. Then only the zip's other members are reused."""


def name_of(source: object) -> str | None:
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return os.fsdecode(name) if isinstance(name, str | os.PathLike) else None


@contextmanager
def opened(source: Input) -> Iterator[IO[bytes]]:
    """`source` as a binary stream. A file that the caller opened stays open."""
    try:
        if isinstance(source, bytes | bytearray | memoryview):
            yield io.BytesIO(source)
        elif isinstance(source, str) and source.lstrip().startswith("ISO-10303-21;"):
            raise TypeMismatchError(file_codes.BAD_ARGUMENT("a str is a path; pass a file's text as bytes"))
        elif isinstance(source, str | os.PathLike):
            with open(source, "rb") as stream:
                yield stream
        elif hasattr(source, "read") and not _is_text(source):
            yield source
        else:
            message = f"expected a path, bytes or a file opened with 'rb', found {type(source).__name__}"
            raise TypeMismatchError(file_codes.BAD_ARGUMENT(message))
    except ExpressError:
        raise
    except (OSError, ValueError) as error:  # The second is for a closed file, or a NUL in a path.
        raise file_error(error, "read", name_of(source)) from error


def _is_text(stream: object) -> bool:
    return isinstance(getattr(stream, "file", stream), io.TextIOBase)


@contextmanager
def _given(target: IO[bytes]) -> Iterator[IO[bytes]]:
    """The caller's stream, which stays open. An unbuffered one may take less than it is given."""
    try:
        if isinstance(target, io.RawIOBase):
            buffered = io.BufferedWriter(target)
            try:
                yield buffered
            finally:
                buffered.detach()
        else:
            yield target
    except ExpressError:
        raise
    except (OSError, ValueError) as error:
        raise file_error(error, "write", name_of(target)) from error


def load(source: Input, limits: Limits) -> tuple[bytes, Package | None]:
    """The whole of a file, unpacked. It is a copy: later changes to the file do not reach it."""
    with opened(source) as stream:
        data = (isinstance(source, str | os.PathLike) and _read_large(stream.fileno())) or stream.read()
    kind = compression_of(data)
    if not kind:
        return data, None
    text, member = unpack_whole(data, kind, name_of(source), limits)
    return text, Package(kind, data, member)


def _read_large(descriptor: int) -> bytes | None:
    """All of a large file, if the accelerator has a quicker way to read it. The file's position stays."""
    if not COMPILED or not _LARGE <= (size := os.fstat(descriptor).st_size) < sys.maxsize:
        return None
    from express_meta.accelerator.scan import read_file

    return read_file(descriptor, size)


def wide_encoding_of(start: bytes) -> str | None:
    """UTF-16 or UTF-32, known by a byte-order mark or by the zeros round the first character."""
    for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        first = start[:8].decode(name, "replace")[:2]
        if first.startswith("\ufeff") or (len(first) == 2 and first.isascii() and "\0" not in first):
            return name
    return None


def compression_for(name: str, package: Package | None) -> str | None:
    """How a file of this name is written: as "gzip", as "zip" or plain."""
    suffix = os.path.splitext(name)[1].lower()
    if suffix == ".stpz" and package:
        return package.kind  # Some are zip and some gzip.
    return "gzip" if suffix == ".gz" else "zip" if suffix in _ZIP_SUFFIXES else None


def store(
    pieces: Iterable[bytes | memoryview],
    target: Output,
    package: Package | None,
    unchanged: bool,
    limits: Limits,
) -> None:
    """Write a file, compressed if the name of `target` says so."""
    from express_meta.atomic import replacing

    name = name_of(target) or ""
    stem, suffix = os.path.splitext(os.path.basename(name))
    kind = compression_for(name, package)
    with file_codes.needing_modules(f"writing a {kind} file", name), ExitStack() as stack:
        if isinstance(target, str | os.PathLike):
            expect_archive_kept(name, package, may_unpack=True)
            stream: IO[bytes] = stack.enter_context(replacing(target))
        elif hasattr(target, "write") and not _is_text(target):
            stream = stack.enter_context(_given(target))
            kind = None if type(target).__module__ in ("gzip", "zipfile") else kind
        else:
            message = f"expected a path or a file opened with 'wb', found {type(target).__name__}"
            raise TypeMismatchError(file_codes.BAD_ARGUMENT(message))
        if package and package.kind == kind and package.current and unchanged:
            pieces = [package.data]
        elif kind == "gzip":
            import gzip

            stream = cast("IO[bytes]", stack.enter_context(gzip.GzipFile("", "wb", 6, stream, mtime=0)))
        elif kind == "zip":
            if not stem.lower().endswith(MEMBER_SUFFIXES):
                stem = ROOT_MEMBER if suffix.lower() == ".zip" else stem + _ZIP_SUFFIXES[suffix.lower()]
            pieces = list(pieces)
            stream = _zip_member(stack, stream, stem, package, sum(map(len, pieces)), limits)
        for piece in pieces:
            stream.write(piece)


def expect_archive_kept(path: str, package: Package | None, *, may_unpack: bool) -> None:
    """Refuse to write over the archive that was read, if its name does not say that it is one.

    With `may_unpack`, as in `Model.write`, refuse only if that would destroy other members of a zip.
    """
    if not package or compression_for(path, package) == package.kind:
        return
    if not may_unpack:
        harm = "unpack it"
    elif package.kind == "zip" and _holds(path, package.data) and (others := _other_members(package)):
        harm = f"lose {others[0]!r}"
    else:
        return
    suffix = ".gz" if package.kind == "gzip" else ".zip"
    message = (
        f"the file is a {package.kind}, which its name does not say, and replacing it would {harm}; "
        f"write to a name that ends in {suffix}, or to another file"
    )
    raise InvalidValueError(file_codes.BAD_ARGUMENT(message, file=path))


def _holds(path: str, data: bytes) -> bool:
    if not os.path.isfile(path) or os.path.getsize(path) != len(data):
        return False
    with open(path, "rb") as stream:
        return stream.read() == data


def _other_members(package: Package) -> list[str]:
    with closing(ZipReader(io.BytesIO(package.data))) as old:
        return [name for name in old.archive.namelist() if name != package.member and name[-1:] != "/"]


def _zip_member(
    stack: ExitStack, stream: IO[bytes], name: str, package: Package | None, size: int, limits: Limits
) -> IO[bytes]:
    """Open the member to write. The other members of the zip that was read are carried over."""
    import zipfile
    import zlib  # noqa: F401  (zipfile imports without it, and fails only when it compresses)
    from copy import copy

    archive = stack.enter_context(zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED))
    if package and package.member:
        name = package.member
        with closing(ZipReader(io.BytesIO(package.data))) as old:
            archive.comment = old.archive.comment
            others = [each for each in old.archive.infolist() if each.filename != name]
            if sum(each.file_size for each in others) > limits.decompressed_size:
                raise limits.refusal("decompressed_size", "the size of the zip's other members", None)
            for other in others:
                content = _carried(old.content(other))
                first = next(content, b"")  # A method that cannot be read cannot be written either.
                with archive.open(copy(other), "w") as member:  # Writing resets the sizes in its argument.
                    member.write(first)
                    member.writelines(content)
    return stack.enter_context(archive.open(name, "w", force_zip64=size > 2**30))


def _carried(content: Iterator[bytes]) -> Iterator[bytes]:
    """A failure to unpack is explained here. One to write, such as a full disk, does not pass through."""
    try:
        yield from content
    except Exception as error:  # Each method has its own class of error, in a module that may be absent.
        message = f"cannot carry over the zip's other members: {error}; write an uncompressed file"
        raise ReadError(codes.BAD_ARCHIVE(message)) from error
