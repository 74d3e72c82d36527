"""An exchange structure in memory: its text, its outline and the index of its records."""

import codecs
import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property

from express_meta.diagnostics import ReadError
from express_meta.diagnostics import exchange_codes as codes
from express_meta.part21.faults import FaultLog, Lines
from express_meta.part21.files.code_pages import UTF_8, choose_code_page, codec_name
from express_meta.part21.files.packaging import Package, wide_encoding_of
from express_meta.part21.index import Index
from express_meta.part21.limits import Limits
from express_meta.part21.outline import Outline
from express_meta.part21.parser import Parser
from express_meta.part21.records import Part, Span, Statement, references_in
from express_meta.part21.scanner import Scanner, parameter_starts, read_parts
from express_meta.part21.spelling import UNREAD, comment_text
from express_meta.part21.strings import CONTROLS
from express_meta.part21.tokens import COMMENT, Tokens


def expect_part21(data: bytes, start: int, file: str | None) -> None:
    """Refuse at once what is plainly another kind of file."""
    first = Tokens(data, start, len(data)).start
    opening = data[first : first + 4096].translate(None, CONTROLS + b" ")
    if re.search(rb"(?i)ISO-10303-21;|HEADER;FILE_|^DATA;|^#\d+=", opening):
        return
    found = f"it starts with {data[first : first + 24]!r}" if opening else "it is empty"
    if opening.startswith(b"<"):
        found = "it is XML or HTML"
    elif opening.startswith(b"versionhttps://git-lfs"):
        found = "it is a Git LFS pointer: run `git lfs pull`"
    elif re.search(rb"(?i)SCHEMA\w+;", opening):
        found = "it looks like an EXPRESS schema, which `express-meta check` and load_schema open"
    raise ReadError(codes.NOT_PART21(f"expected ISO-10303-21; but {found}", file=file, line=1, column=1))


class Exchange:
    """A Part 21 file in memory. The constructor indexes it, and reports syntax and structure faults."""

    def __init__(
        self,
        data: bytes,
        log: FaultLog,
        limits: Limits,
        encoding: str | None,
        package: Package | None = None,
        lines: Lines | None = None,
    ) -> None:
        self.log, self.limits, self.encoding, self.package = log, limits, encoding, package
        self.wide = wide_encoding_of(data)
        self.undecoded = b""
        if self.wide:
            data = self._narrow(data, self.wide)
        self.data = data
        log.lines = lines or Lines(data)
        self.start = len(codecs.BOM_UTF8) if data.startswith(codecs.BOM_UTF8) else 0
        expect_part21(data, self.start, log.file)
        if self.wide or self.start:
            found = f"is {self.wide}" if self.wide else "starts with a byte-order mark"
            log.fault(codes.BYTE_ORDER_MARK, f"the file {found}, which Part 21 does not allow", 0)
        if encoding and codec_name(encoding).startswith(("utf-16", "utf-32")) and not self.wide:
            log.fault(codes.BAD_ENCODING, f"the file is not {encoding}", 0)
            encoding = None
        self.page, raw_utf8 = (
            (UTF_8, None) if self.wide else choose_code_page(data, self.start, encoding, log)
        )
        self.parser = Parser(data, self.page, limits, log)
        self.outline, self.index = Outline(log), Index()
        self.duplicates: dict[Span, int] = {}
        """The records that repeat an id, and that id."""
        value_names = self._walk()
        if raw_utf8 is not None and not str(self.outline.header().implementation_level).startswith("4"):
            message = "text outside ASCII needs escapes, or implementation level 4;1; it is read as UTF-8"
            log.report(log.at(codes.RAW_TEXT, message, raw_utf8), listed=not encoding)
        self._check_names(value_names)

    def parts(self, row: int) -> list[Part]:
        start = self.index.starts[row]
        if start in self.index.irregular:
            return self.statement(row).parts
        return read_parts(self.data, start, self.index.ends[row], self.page)

    def parameter_starts(self, row: int) -> list[list[int]]:
        """Where each parameter of each of a record's parts starts."""
        index = self.index
        if index.starts[row] in index.irregular:
            return [[start for start, _ in part] for part in self.statement(row).spans]
        external = index.kind_table[index.kinds[row]][1]
        return parameter_starts(self.data, index.starts[row], index.ends[row], external)

    def statement(self, row: int) -> Statement:
        """A record with the places of its parameters."""
        return self.parser.statement(self.index.starts[row], self.index.ends[row])

    def text(self, span: Span) -> str:
        return self.page.decode(self.data[span[0] : span[1]])

    def comment_span(self, row: int) -> Span | None:
        """The comment that stands just before a record, unless it trails the record before."""
        start, gap = self.index.starts[row], self.index.ends[row - 1] if row else self.outline.header_end
        if self.data.find(b"/", gap, start) < 0:
            return None
        found = list(re.compile(rb"'[^']*+'|%b" % COMMENT).finditer(self.data, gap, start))
        if not found or found[-1][0].startswith(b"'") or self.data[found[-1].end() : start].strip():
            return None
        before, after = self.data[gap : found[-1].start()], self.data[found[-1].end() : start]
        return None if row and b"\n" not in before and b"\n" in after else found[-1].span()

    def comment(self, row: int) -> str | None:
        span = self.comment_span(row)
        return None if span is None else comment_text(self.page.decode(self.data[span[0] + 2 : span[1] - 2]))

    @cached_property
    def unread_comments(self) -> list[tuple[int, str]]:
        """The offset and text of each comment in which an earlier writing kept what it could not read."""
        found, index = [], self.index
        for match in re.finditer(rb"/\* %b(?>[^*]+|\*(?!/))*+(?:\*/)?" % UNREAD.encode(), self.data):
            row = bisect_right(index.starts, match.start()) - 1
            inside = row >= 0 and match.start() < index.ends[row]
            if not inside and (row + 1 == len(index) or self.comment_span(row + 1) != match.span()):
                text = comment_text(self.text((match.start() + 2, match.end() - 2)))
                found.append((match.start(), text.removeprefix(UNREAD)))
        return found

    def widened(self, pieces: Iterable[bytes | memoryview]) -> Iterator[bytes | memoryview]:
        """Convert pieces of text back to UTF-16 or UTF-32, if the file was in one of those."""
        for piece in pieces:
            yield (
                str(piece, "utf-8", "surrogatepass").encode(self.wide, "surrogatepass")
                if self.wide
                else piece
            )
        yield self.undecoded

    def _narrow(self, data: bytes, wide: str) -> bytes:
        try:
            text = data.decode(wide, "surrogatepass")
        except UnicodeDecodeError as error:
            self.log.fault(codes.BAD_ENCODING, f"from byte {error.start:,} on, the file is not {wide}", None)
            text, self.undecoded = data[: error.start].decode(wide, "surrogatepass"), data[error.start :]
        return text.encode("utf-8", "surrogatepass")

    def _walk(self) -> list[Statement]:
        """Index the records. Returns the statements that use a value's name, such as `@12`."""
        scanner, position, value_names = Scanner(self.data, self.index, self.limits), self.start, []
        while True:
            if self.outline.section == "DATA" and not self.parser.wary:
                position = scanner.run(position)
            statement = self.parser.statement(position)
            if self.outline.take(statement):
                self.index.add(statement)
            if statement.value_names:
                value_names.append(statement)
            if statement.kind == "end":
                return value_names
            position = statement.end

    def _check_names(self, value_names: list[Statement]) -> None:
        index, outline, log = self.index, self.outline, self.log
        for id, start, end in index.link():
            first = log.lines.locate(index.starts[index.row_of(id)])[0]
            message = f"the id is used on line {first} and again on line {log.lines.locate(start)[0]}"
            log.fault(
                codes.DUPLICATE_ID,
                f"{message}; the first record counts, the other is kept as text",
                start,
                id,
            )
            self.duplicates[start, end] = id
        for entry in outline.references.values():
            index.highest_id = max(index.highest_id, entry.id)
            if index.row_of(entry.id) >= 0:
                log.fault(codes.DUPLICATE_ID, "the id is in REFERENCE and in DATA", entry.start, entry.id)
        missing: dict[tuple[str, int, int | None], None] = {}
        for position in index.dangling():
            row = bisect_right(index.fences, position) - 1
            missing[f"#{index.references[position]}", index.starts[row], index.ids[row]] = None
        for anchor in outline.anchors.values():
            for id in references_in([anchor.value, *anchor.tags.values()]):
                index.highest_id = max(index.highest_id, id)
                if index.row_of(id) < 0:
                    missing[f"#{id}", anchor.start, None] = None
        for statement in value_names:
            missing.update(
                {
                    (name, statement.start, statement.id or None): None
                    for name in statement.value_names
                    if name[1].isdigit()
                }
            )
        for name, offset, user in missing:
            if name not in outline.references:
                log.fault(codes.UNDEFINED_REFERENCE, f"refers to {name}, which the file lacks", offset, user)
