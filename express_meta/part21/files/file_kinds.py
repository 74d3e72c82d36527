"""Tells by its content whether a file is a model or a schema, without reading it as one."""

import codecs
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, closing
from enum import Enum
from typing import IO, cast

from express_meta.part21.files.packaging import wide_encoding_of
from express_meta.part21.files.unpacking import ZipReader, compression_of
from express_meta.part21.limits import DEFAULT_LIMITS

PART21_SUFFIXES = (".stp", ".step", ".p21", ".ifc", ".stpz", ".stepz", ".ifczip")
_SCHEMA_SUFFIXES = (".exp", ".express")
_CHUNK = 1 << 16
_LONGEST_PREAMBLE = 1 << 20
_OVERLAP = 1024

_COMMENTS = r"(?s)[\s\0\ufeff]+|/\*.*?\*/|\(\*.*?\*\)|--[^\n]*\n"
_PART21 = r"(?i)ISO-10303-21\s*;|HEADER\s*;\s*(?:FILE_|/\*)|DATA\s*;\s*#\d"
_SCHEMA = r"(?i)SCHEMA\s+\w+\s*(?:'[^']*'\s*)?;"
_EXPORT = r'"format"\s*:\s*"express-meta"'


class FileKind(Enum):
    """The files that hold a user's work. The values are for messages."""

    PART21 = "a Part 21 file"
    JSON = "a JSON export"
    SCHEMA = "an EXPRESS schema"


def kind_of(path: str | os.PathLike[str]) -> FileKind | None:
    """What a regular file holds, perhaps compressed. Where the content does not tell, the suffix does."""
    name = os.fspath(path).lower()
    try:
        if found := _by_content(path):
            return found
    except Exception:  # Each decompressor has errors of its own. Reading the file will report them.
        if name.endswith((".json", ".json.gz")):
            return FileKind.JSON
        if name.endswith(".zip"):
            return FileKind.PART21
    return kind_by_suffix(name)


def kind_by_suffix(name: str) -> FileKind | None:
    """The kind that a file's name implies. `.json` and `.zip` imply none."""
    name = name.lower().removesuffix(".gz")
    if name.endswith(PART21_SUFFIXES):
        return FileKind.PART21
    return FileKind.SCHEMA if name.endswith(_SCHEMA_SUFFIXES) else None


def _by_content(path: str | os.PathLike[str]) -> FileKind | None:
    with ExitStack() as stack:
        stream: IO[bytes] = stack.enter_context(open(path, "rb"))
        compression = compression_of(stream.read(4))
        stream.seek(0)
        if compression == "gzip":
            import gzip

            stream = cast("IO[bytes]", stack.enter_context(gzip.GzipFile(fileobj=stream)))
        elif compression == "zip":
            reader = stack.enter_context(closing(ZipReader(stream)))
            members = [
                m for m in reader.archive.infolist() if m.file_size and not m.filename.startswith("__MACOSX/")
            ]
            if len(members) != 1:
                kinds = (kind_by_suffix(member.filename) for member in members)
                return FileKind.PART21 if FileKind.PART21 in kinds else None
            return _of_text(stack.enter_context(closing(reader.content(members[0]))))
        found = _of_text(iter(lambda: stream.read(_CHUNK), b""))
        if not (found or compression) and os.fspath(path).lower().endswith(".gz"):
            raise ValueError("no gzip file")
        return found


def _of_text(chunks: Iterator[bytes]) -> FileKind | None:
    data = next(chunks, b"")
    size = len(data)
    decode = codecs.getincrementaldecoder(wide_encoding_of(data) or "utf-8")("replace").decode
    text = _past_comments(decode(data))
    if not text or text.startswith(("/*", "(*")):
        while size <= _LONGEST_PREAMBLE and (data := next(chunks, b"")):
            size += len(data)
            text += decode(data)
        text = _past_comments(text)
    if re.match(_PART21, text):
        return FileKind.PART21
    if re.match(_SCHEMA, text):
        return FileKind.SCHEMA
    if text.startswith("{"):
        # Keys may come in any order, so "format" may be the last.
        while not re.search(_EXPORT, text):
            if size > DEFAULT_LIMITS.decompressed_size or not (data := next(chunks, b"")):
                return None
            size += len(data)
            text = text[-_OVERLAP:] + decode(data)
        return FileKind.JSON
    return None


def _past_comments(text: str) -> str:
    at = 0
    while comment := re.compile(_COMMENTS).match(text, at):
        at = comment.end()
    return text[at:]
