"""Unpacks a zip or gzip file a piece at a time, and refuses one that is too large before it fills memory."""

import io
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager, suppress
from typing import IO, TYPE_CHECKING, cast

from express_meta.diagnostics import ExpressError, LimitError, ReadError, file_codes
from express_meta.diagnostics import exchange_codes as codes
from express_meta.part21.limits import Limits

if TYPE_CHECKING:
    from zipfile import ZipFile, ZipInfo

ROOT_MEMBER = "ISO-10303.p21"
MEMBER_SUFFIXES = (".stp", ".step", ".p21", ".ifc")

_CHUNK = 1 << 20
_GZIP_READ = 8192
# A gzip file's size is estimated anew each time that this much more has been unpacked.
_WINDOW = 16 * _CHUNK
# Exporters' files pack about 5 to 1, and deflate cannot do better than 1,032 to 1.
_UNUSUAL_RATIO = 100
_FILLER_RATIO, _FILLER_SIZE = 500, 256 * _CHUNK
# zipfile puts no bound on what one read of bzip2 or LZMA unpacks to, and 40 bytes of bzip2 can hold 45 MB.
_SHORT_READ = 32


def compression_of(start: bytes) -> str | None:
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    return "gzip" if start.startswith(b"\x1f\x8b") else None


def unpack_whole(data: bytes, kind: str, file: str | None, limits: Limits) -> tuple[bytes, str | None]:
    """The content of a compressed file, and for a zip, the name of the member that holds it."""
    members: list[str] = []
    with _explaining_failure(kind, file), io.BytesIO() as text:
        stream = io.BytesIO(data)
        if kind == "gzip":
            text.writelines(_gzip_content(stream, file, limits, least_ratio=0))
        else:
            text.writelines(_zip_content(stream, file, limits, members))
        return text.getvalue(), next(iter(members), None)


def unpacked(stream: IO[bytes], kind: str, file: str | None, limits: Limits) -> Iterator[bytes]:
    """The content of a compressed file, a piece at a time. The stream must be able to seek."""
    with _explaining_failure(kind, file):
        if kind == "gzip":
            # The caller keeps little and may stop early, so an ordinary file is not measured in advance.
            yield from _gzip_content(stream, file, limits, least_ratio=_UNUSUAL_RATIO)
        else:
            yield from _zip_content(stream, file, limits, [])


@contextmanager
def _explaining_failure(kind: str, file: str | None) -> Iterator[None]:
    try:
        with file_codes.needing_modules(f"unpacking a {kind} file", file):
            yield
    except ExpressError:
        raise
    except MemoryError:
        message = f"this {kind} file unpacks to more than fits in memory; iter_records reads it in pieces"
        raise LimitError(file_codes.LIMIT_EXCEEDED(message, file=file)) from None
    except Exception as error:  # Each method has its own class of error, in a module that may be absent.
        raise ReadError(codes.BAD_ARCHIVE(f"cannot unpack this {kind} file: {error}", file=file)) from error


def _gzip_content(stream: IO[bytes], file: str | None, limits: Limits, least_ratio: int) -> Iterator[bytes]:
    """The size in a gzip trailer is of the last member only, and modulo 4 GiB, so it is not used.

    A file that seems headed for the limit, at `least_ratio` or more, is measured before more is handed out.
    """
    start = mark = stream.tell()
    end = stream.seek(0, io.SEEK_END)
    stream.seek(start)
    measured = False
    for size, chunk in _gzip_chunks(stream, file, limits):
        if not measured and size % _WINDOW < len(chunk):
            position = stream.tell()
            ratio, mark = _WINDOW / max(position - mark, 1), position
            if ratio >= least_ratio and size + ratio * (end - position) > limits.decompressed_size / 2:
                _measure_gzip(stream, start, end, file, limits)
                stream.seek(position)
                measured = True
        yield chunk


def _measure_gzip(stream: IO[bytes], start: int, end: int, file: str | None, limits: Limits) -> None:
    """Raise `LimitError` if the file is too large. Nothing is kept, and damage is left to the real read."""
    import zlib

    stream.seek(start)
    with suppress(OSError, EOFError, zlib.error):
        for size, _ in _gzip_chunks(stream, file, limits):
            ratio = size / (stream.tell() - start)
            # Counting up to the limit takes seconds, which a file of nothing but filler is not worth.
            is_filler = size >= _FILLER_SIZE and ratio > _FILLER_RATIO
            if is_filler and ratio * (end - start) > 1.1 * limits.decompressed_size:
                what = f"the unpacked size, estimated at {ratio * (end - start):,.0f},"
                raise limits.refusal("decompressed_size", what, file)


def _gzip_chunks(stream: IO[bytes], file: str | None, limits: Limits) -> Iterator[tuple[int, bytes]]:
    """Each piece, after the size up to its end.

    The estimates go by the stream's position, and from Python 3.12 `gzip.GzipFile` reads far ahead of what it
    has unpacked. So the members are unpacked here.
    """
    import zlib

    size, packed = 0, b""
    while packed or (packed := stream.read(_GZIP_READ)):
        if not (packed := packed.lstrip(b"\0")):  # Zeros may pad a member.
            continue
        member = zlib.decompressobj(16 + zlib.MAX_WBITS)
        while not member.eof:
            packed = packed or stream.read(_GZIP_READ)
            chunk = member.decompress(packed, _CHUNK)
            if not (packed or chunk or member.eof):
                raise EOFError("it ends before its end-of-stream marker")
            packed = member.unused_data if member.eof else member.unconsumed_tail
            size += len(chunk)
            if size > limits.decompressed_size:
                raise limits.refusal("decompressed_size", "the unpacked size", file)
            if chunk:
                yield size, chunk


def _zip_content(stream: IO[bytes], file: str | None, limits: Limits, members: list[str]) -> Iterator[bytes]:
    """The name of the member that is read is added to `members`."""
    with closing(ZipReader(stream)) as reader:
        member = _root_of(reader.archive, file)
        if member.file_size > limits.decompressed_size:
            raise limits.refusal("decompressed_size", "the unpacked size", file)
        members.append(member.filename)
        yield from reader.content(member)


class ZipReader:
    """A zip file whose members are unpacked in pieces of bounded size, whatever their method."""

    def __init__(self, stream: IO[bytes]) -> None:
        import zipfile

        self._source = _ShortReads(stream)
        self.archive = zipfile.ZipFile(cast("IO[bytes]", self._source))

    def close(self) -> None:
        self.archive.close()

    def content(self, member: "ZipInfo") -> Generator[bytes, None, None]:
        """zipfile hands out no more than the member's declared size. Read one member at a time."""
        import zipfile

        self._source.active = False
        with self.archive.open(member) as content:
            self._source.active = member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            # The member's own `read` joins its pieces one by one, which is slow when they are short.
            pieces = cast("zipfile.ZipExtFile", content)
            chunk = bytearray()
            while piece := pieces.read1(_CHUNK):
                chunk += piece
                if len(chunk) >= _CHUNK:
                    yield bytes(chunk)
                    chunk.clear()
            if chunk:
                yield bytes(chunk)


class _ShortReads:
    """A stream that returns only a few bytes for each read, once `active` is set."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self.seek, self.tell, self.seekable = stream.seek, stream.tell, stream.seekable
        self.active = False

    def read(self, size: int = -1) -> bytes:
        return self._stream.read(min(size, _SHORT_READ) if self.active else size)


def _root_of(archive: "ZipFile", file: str | None) -> "ZipInfo":
    members = [m for m in archive.infolist() if not m.filename.startswith("__MACOSX/") and m.file_size]
    for candidates in (
        [m for m in members if m.filename == ROOT_MEMBER],
        [m for m in members if m.filename.lower().endswith(MEMBER_SUFFIXES)],
        members,
    ):
        if len(candidates) == 1:
            return candidates[0]
    found = ", ".join(m.filename for m in members[:10]) or "nothing"
    message = f"expected one Part 21 file or {ROOT_MEMBER} in the zip, found {found}; unpack the one to read"
    raise ReadError(codes.BAD_ARCHIVE(message, file=file))
