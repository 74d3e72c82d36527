"""Reads the header alone, or one record after another, in memory that does not grow with the file."""

import codecs
import io
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from itertools import chain
from typing import IO

from express_meta.diagnostics import Diagnostic
from express_meta.diagnostics import exchange_codes as codes
from express_meta.part21.exchange import expect_part21
from express_meta.part21.faults import FaultLog, Lines
from express_meta.part21.files.code_pages import UTF_8, CodePage, choose_code_page, codec_name
from express_meta.part21.files.packaging import Input, name_of, opened, wide_encoding_of
from express_meta.part21.files.unpacking import compression_of, unpacked
from express_meta.part21.header import Header
from express_meta.part21.index import Index
from express_meta.part21.limits import DEFAULT_LIMITS, Limits
from express_meta.part21.outline import Outline
from express_meta.part21.parser import Parser
from express_meta.part21.records import Record, Statement
from express_meta.part21.scanner import Scanner, read_parts

_CHUNK = 1 << 18


def read_header(
    source: Input, *, strict: bool = False, encoding: str | None = None, limits: Limits = DEFAULT_LIMITS
) -> Header:
    """Read only the header of a Part 21 file. No schema is needed.

    Args:
        source: A path, bytes or a binary file. It may be compressed.
        strict: Raise at the first fault, instead of warning.
        encoding: The encoding of text that is not escaped. By default it is detected.
        limits: The limits on the input's size and nesting.

    Returns:
        The header.

    Raises:
        FileError: The file cannot be opened.
        ReadError: It is not a Part 21 file, exceeds a limit, or has a fault and `strict` is set.

    Examples:
        >>> read_header("shapes.stp").schemas
        ['SHAPES']
    """
    log = FaultLog(name_of(source), strict=strict)
    stream = _Stream(source, log, encoding, limits)
    with closing(stream):
        while not stream.outline.header_done and stream.next_statement().kind != "end":
            pass
    log.warn_once("read() lists every fault")
    return stream.outline.header()


def iter_records(
    source: Input,
    *,
    strict: bool = False,
    encoding: str | None = None,
    limits: Limits = DEFAULT_LIMITS,
    on_fault: Callable[[Diagnostic], None] | None = None,
) -> Iterator[Record]:
    """Read the records of a Part 21 file one by one, with no schema and in constant memory.

    Dangling references and repeated ids are not detected, since earlier records are not kept.

    Args:
        source: A path, bytes or a binary file. It may be compressed.
        strict: Raise at the first fault.
        encoding: The encoding of text that is not escaped. By default it is detected.
        limits: The limits on the input's size and nesting.
        on_fault: Called with each fault. Without it, the first fault gives a warning.

    Yields:
        Each record, in file order.

    Raises:
        FileError: The file cannot be opened.
        ReadError: It is not a Part 21 file, exceeds a limit, or has a fault and `strict` is set.

    Examples:
        >>> next(iter_records("shapes.stp")).parts
        [Part(keyword='POINT', parameters=[1.0, 0.0])]
    """
    log = FaultLog(name_of(source), strict=strict)
    with closing(_Stream(source, log, encoding, limits)) as stream:
        while True:
            yield from stream.faultless_records()
            statement = stream.next_statement()
            if on_fault is None:
                log.warn_once("pass on_fault= to see every fault")
            else:
                for diagnostic in log.diagnostics:
                    on_fault(diagnostic)
            log.diagnostics.clear()
            if statement.kind == "end":
                return
            if statement.kind == "record":
                yield Record(statement.id, statement.parts, statement.external)


class _Stream:
    """A window that slides over the text."""

    def __init__(self, source: Input, log: FaultLog, encoding: str | None, limits: Limits) -> None:
        self._log, self._limits, self._encoding = log, limits, encoding
        self._chunks = _text_of(source, log, limits)
        self._data, self._position, self._exhausted = b"", 0, False
        self._page = CodePage(codec_name(encoding)) if encoding and "utf" not in encoding.lower() else UTF_8
        self.outline = Outline(log)
        self._slide()
        expect_part21(self._data, 0, log.file)

    def close(self) -> None:
        self._chunks.close()

    def faultless_records(self) -> Iterator[Record]:
        if self.outline.section != "DATA" or self._parser.wary:
            return
        index = Index()
        self._position = Scanner(self._data, index, self._limits).run(self._position)
        for id, start, end, kind in zip(index.ids, index.starts, index.ends, index.kinds, strict=True):
            yield Record(id, read_parts(self._data, start, end, self._page), index.kind_table[kind][1])

    def next_statement(self) -> Statement:
        while True:
            statement = self._parser.statement(self._position)
            unsure = statement.kind == "end" or statement.damage
            if self._exhausted or not unsure or len(self._data) - statement.end > _CHUNK:
                break
            self._slide()
        self._position = statement.end
        self.outline.take(statement)
        self.outline.forget_unread()
        return statement

    def _slide(self) -> None:
        """Drop what was read, and at least double the rest, so that one long record takes linear time."""
        place = self._log.lines.locate(self._position)
        pieces = [self._data[self._position :]]
        wanted = len(pieces[0]) + _CHUNK
        while wanted > 0 and not self._exhausted:
            pieces.append(next(self._chunks, b""))
            wanted -= len(pieces[-1])
            self._exhausted = not pieces[-1]
        self._data, self._position = b"".join(pieces), 0
        self._log.lines = Lines(self._data, *place)
        if self._page is UTF_8 and not self._encoding:
            whole_strings = self._data[: self._data.rfind(b"'") + 1]
            self._page = choose_code_page(whole_strings, 0, None, self._log)[0]
        self._parser = Parser(self._data, self._page, self._limits, self._log)


def _text_of(source: Input, log: FaultLog, limits: Limits) -> Generator[bytes, None, None]:
    """The file's text in pieces, none of them empty: unpacked, and as UTF-8 if it is wider."""
    with opened(source) as stream:
        first = stream.read(8)
        chunks: Iterator[bytes] = chain([first], iter(lambda: stream.read(_CHUNK), b""))
        if kind := compression_of(first):
            chunks = unpacked(_rewound(stream, first), kind, log.file, limits)
        first = next(chunks, b"")
        wide = wide_encoding_of(first)
        if wide or first.startswith(codecs.BOM_UTF8):
            log.report(
                codes.BYTE_ORDER_MARK(f"the file is {wide or 'marked as UTF-8'}", file=log.file, line=1)
            )
        chunks = chain([first], chunks)
        if wide:
            chunks = (text.encode() for text in codecs.iterdecode(chunks, wide, "replace"))
        yield from filter(None, chain([next(chunks, b"").removeprefix(codecs.BOM_UTF8)], chunks))


def _rewound(stream: IO[bytes], taken: bytes) -> IO[bytes]:
    """A compressed file that cannot seek, such as a pipe, is held in memory, still compressed."""
    if not stream.seekable():
        return io.BytesIO(taken + stream.read())
    stream.seek(-len(taken), io.SEEK_CUR)
    return stream
