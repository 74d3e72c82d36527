"""The text of a schema file, however it was saved, and the line and column of a place in it."""

import codecs
import os
import re
from bisect import bisect_right
from contextlib import suppress
from functools import cached_property

from express_meta.diagnostics import Diagnostic, InvalidValueError, file_error
from express_meta.diagnostics.exchange_codes import BAD_ENCODING, ENCODING_GUESSED

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_PADDING = "\0\x1a"


class Source:
    """EXPRESS text under the name that diagnostics give it.

    `text` has line feeds for line ends, no byte-order mark and no padding at its end; every offset counts its
    characters. `encoding`, `mark` and `newline` remember how it was saved.
    """

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.encoding = "utf-8"
        self.guessed = False
        self.mark = b""
        self.newline = "\n"
        if "\r" in text:
            pairs = text.count("\r\n")
            counts = {"\n": text.count("\n") - pairs, "\r\n": pairs, "\r": text.count("\r") - pairs}
            self.newline = max(("\r\n", "\n", "\r"), key=counts.__getitem__)
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        content = text.rstrip(_PADDING + " \t\n")
        tail = text[len(content) :].replace("\0", "").replace("\x1a", "")
        self.text = content.removeprefix("\ufeff") + tail

    @classmethod
    def from_path(cls, path: str | os.PathLike[str], encoding: str | None = None) -> "Source":
        return cls.from_bytes(os.fspath(path), read_bytes(path), encoding)

    @classmethod
    def from_bytes(cls, name: str, data: bytes, encoding: str | None = None) -> "Source":
        """Decodes by the byte-order mark, else by `encoding`, else as UTF-16, UTF-8 or Western text."""
        marked = next((entry for entry in _MARKS if data.startswith(entry[0])), None)
        if encoding is not None and marked is None:
            source = cls(name, _decode_as_told(name, data, encoding))
            source.encoding = encoding
            return source
        mark, encoding = marked or (b"", _guess(data))
        data = data[len(mark) :]
        if encoding != "utf-8" and len(data) % 2 and data[-1] in b"\0\x1a":
            data = data[:-1]
        used, text = _decode(data, encoding)
        source = cls(name, text)
        source.encoding, source.mark, source.guessed = used, mark, used != encoding
        return source

    def doubts(self) -> list[Diagnostic]:
        """A warning if the encoding was guessed, at the first character that depends on the guess."""
        first = re.search(r"[^\x00-\x7f]", self.text) if self.guessed else None
        if first is None:
            return []
        line, column = self.locate(first.start())
        message = f"not UTF-8, so read as {self.encoding}; if '{first[0]}' is wrong here, give the encoding"
        return [ENCODING_GUESSED(message, file=self.name, line=line, column=column)]

    def encode(self, text: str) -> bytes:
        """`text` saved as this source was: the same encoding, mark and line ends."""
        return self.mark + text.replace("\n", self.newline).encode(self.encoding)

    def locate(self, offset: int) -> tuple[int, int]:
        """The line and column of `offset`, both counted from 1."""
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    def line_text(self, line: int) -> str:
        """A line without its end; empty if there is no such line."""
        if not 1 <= line <= len(self._line_starts):
            return ""
        start = self._line_starts[line - 1]
        end = self.text.find("\n", start)
        return self.text[start:] if end < 0 else self.text[start:end]

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as stream:
            return stream.read()
    except OSError as error:
        raise file_error(error, "read", os.fspath(path)) from error


def _decode_as_told(name: str, data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except (LookupError, ValueError) as error:
        raise InvalidValueError(BAD_ENCODING(f"cannot read as {encoding}: {error}", file=name)) from None


def _decode(data: bytes, likeliest: str) -> tuple[str, str]:
    if likeliest != "utf-8":  # Damaged UTF-16 is still UTF-16: as single bytes, none of it would parse.
        return likeliest, data.decode(likeliest, "replace")
    # Windows-1252 is Latin-1 with dashes and curly quotes in place of control characters.
    for encoding in (likeliest, "cp1252"):
        with suppress(UnicodeDecodeError):
            return encoding, data.decode(encoding)
    # Latin-1 gives every byte a character, so nothing is lost on the way back.
    return "latin-1", data.decode("latin-1")


def _guess(data: bytes) -> str:
    """Recognize UTF-16 without a byte-order mark: EXPRESS is mostly ASCII, so every other byte is zero."""
    sample = data[:4096].rstrip(b"\0")
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 8 <= len(sample):
        return "utf-8"
    return "utf-16-le" if odd > even else "utf-16-be"
