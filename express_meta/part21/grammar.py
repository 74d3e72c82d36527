"""The grammar of one statement: reads its tokens, and notes each fault.

The fast scanners accept just the records that this would find faultless.
"""

import re
from functools import cache
from reprlib import repr as brief
from typing import Any, Protocol

from express_meta.diagnostics import Code
from express_meta.diagnostics import exchange_codes as codes
from express_meta.part21.faults import FaultLog
from express_meta.part21.files.code_pages import CodePage
from express_meta.part21.limits import Limits
from express_meta.part21.literals import (
    NoLiteralError,
    binary_value,
    instance_id,
    is_keyword,
    upper_case,
    word_value,
)
from express_meta.part21.records import Part, Span, Statement
from express_meta.part21.strings import CONTROLS, unescape
from express_meta.part21.tokens import BINARY, DAMAGED, END, RESOURCE, STRING, WORD, Tokens, spread
from express_meta.values import OccurrenceName, Resource, TypedParameter, Unreadable

MARKERS = frozenset({"ISO-10303-21", "HEADER", "ANCHOR", "REFERENCE", "DATA", "ENDSEC", "END-ISO-10303-21"})
_NON_NUMBERS = ("nan", "inf", "infinity")
_URI = r"(?>[\w\-.~:/?#\[\]@!$&'()*+,;=]|%[0-9A-Fa-f]{2})*+"


@cache
def _signature() -> re.Pattern[bytes]:
    return re.compile(rb"%b\s*+;?([^;]*?)%b\s*+;" % (spread(b"SIGNATURE"), spread(b"ENDSEC")))


class Settings(Protocol):
    """What an attempt needs of the parser."""

    page: CodePage
    limits: Limits
    log: FaultLog


class _DamageError(Exception):
    """Ends the first attempt at a statement."""


class Attempt:
    """One reading of a statement. Unless it is `recovering`, it stops at the first damage."""

    def __init__(self, parser: Settings, tokens: Tokens, *, recovering: bool) -> None:
        self.parser, self.tokens, self.recovering = parser, tokens, recovering
        self.statement = Statement("stray", tokens.start)

    def run(self) -> Statement:
        statement, tokens = self.statement, self.tokens
        try:
            try:
                self.read()
            except NoLiteralError:
                statement.kind = "stray"
                found = Tokens(tokens.data, statement.start, max(tokens.end, statement.start)).describe()
                self.damaged(f"expected a record or a section keyword, found {found}", codes.STRAY_TEXT)
                statement.faults[-1] = (*statement.faults[-1][:2], statement.start)
            if statement.kind not in ("scope", "signature", "end"):
                self.finish()
        except _DamageError:
            pass
        return statement

    def finish(self) -> None:
        tokens = self.tokens
        start = tokens.start
        if tokens.kind != ";":
            self.expect(";", "`;`")
            while tokens.kind not in (";", END):
                tokens.advance()
            self.statement.skipped = (start, tokens.previous_end) if tokens.previous_end > start else None
        self.statement.end = tokens.end if tokens.kind == ";" else tokens.previous_end

    def read(self) -> None:
        statement, tokens = self.statement, self.tokens
        if tokens.kind == END:
            statement.kind, statement.end = "end", tokens.start
        elif tokens.kind == RESOURCE:
            self.anchor()
        elif tokens.kind != WORD:
            raise NoLiteralError
        elif (word := self.word())[0] in "#@" and word[1:].isascii() and word[1:].isdigit():
            self.named(word)
        elif word.startswith("SIGNATURE") and (match := _signature().match(tokens.data, tokens.start)):
            statement.kind, statement.end = "signature", match.end()
            statement.value = self.parser.page.decode(match[1].translate(None, CONTROLS + b" "))
        elif word.startswith("ENDSCOPE") and (
            match := re.compile(rb"ENDSCOPE\s*+(?:/[#\d,\s]*+/)?").match(tokens.data, tokens.start)
        ):
            statement.kind, tokens.end = "endscope", match.end()
            tokens.advance()
            self.instance()
        else:
            self.keyword(word)

    def keyword(self, word: str) -> None:
        statement, tokens = self.statement, self.tokens
        if word.upper() not in MARKERS and not is_keyword(word):
            raise NoLiteralError
        tokens.advance()
        if tokens.kind != "(" and word.upper() not in MARKERS:
            raise NoLiteralError
        statement.kind = "keyword"
        statement.name = upper_case(word, lambda code, message: self.fault(code, message, statement.start))
        if tokens.kind == "(":
            statement.spans.append([])
            statement.parts.append(Part(statement.name, self.parameters(1, statement.spans[-1])))

    def named(self, word: str) -> None:
        statement, tokens = self.statement, self.tokens
        statement.id = instance_id(word, self.fault)
        tokens.advance()
        if tokens.kind != "=":
            raise NoLiteralError
        tokens.advance()
        if tokens.kind == RESOURCE:
            statement.kind, statement.name, statement.value = "reference", word[0], self.resource()
        elif word[0] == "@":
            raise NoLiteralError
        elif tokens.data.startswith(b"&SCOPE", tokens.start):
            statement.kind, statement.end = "scope", tokens.start + len(b"&SCOPE")
        else:
            statement.kind = "record"
            self.instance()

    def instance(self) -> None:
        statement, tokens = self.statement, self.tokens
        start = tokens.start
        statement.external = tokens.kind == "("
        if statement.external:
            statement.opening = tokens.end
            tokens.advance()
        while tokens.kind == WORD and is_keyword(self.word()) and (statement.external or not statement.parts):
            keyword = upper_case(self.word(), self.fault)
            tokens.advance()
            statement.spans.append([])
            if tokens.kind != "(":
                statement.parts.append(Part(keyword, []))
                self.expect("(", "`(`")
                break
            statement.parts.append(Part(keyword, self.parameters(1, statement.spans[-1])))
            if statement.external and tokens.kind == ",":
                statement.broken = True
                self.damaged("no comma separates the parts of a complex record")
                tokens.advance()
        if not statement.parts:
            raise NoLiteralError
        if statement.external:
            self.expect(")", "`)` or the name of an entity")
        statement.body = start, tokens.previous_end

    def anchor(self) -> None:
        statement, tokens = self.statement, self.tokens
        statement.name = self.resource()
        if tokens.kind != "=":
            raise NoLiteralError
        statement.kind = "anchor"
        if statement.name.isdigit() or not statement.name or "#" in statement.name:
            self.fault(codes.BAD_ANCHOR, f"<{statement.name}> is no anchor name", statement.start)
        tokens.advance()
        statement.value = self.parameter(1)
        while tokens.kind == "{":
            tag = re.compile(rb"\s*+([A-Za-z_]\w*+)\s*+:").match(tokens.data, tokens.end)
            if not tag:
                self.damaged("expected a tag such as {name:value}", codes.BAD_ANCHOR)
                return
            tokens.end = tag.end()
            tokens.advance()
            statement.tags[tag[1].decode()] = self.parameter(1)
            self.expect("}", "`}`")

    def resource(self) -> Resource:
        uri = self.word()[1:-1]
        if not re.fullmatch(_URI, uri):
            self.fault(codes.BAD_ANCHOR, f"<{uri[:80]}> is no URI")
        self.tokens.advance()
        return Resource(uri)

    def parameters(self, depth: int, spans: list[Span] | None = None) -> list[Any]:
        tokens, parser = self.tokens, self.parser
        if depth > parser.limits.nesting:
            raise parser.limits.refusal(
                "nesting", "nesting", parser.log.file, *parser.log.lines.locate(tokens.start)
            )
        values: list[Any] = []
        if spans is not None and not self.statement.opening:
            self.statement.opening = tokens.end
        tokens.advance()
        more = tokens.kind != ")"
        while more:
            start = tokens.start
            values.append(self.parameter(depth))
            if tokens.kind not in (",", ")", ";", END):
                self.damaged(f"expected `,` or `)`, found {tokens.describe()}")
                values[-1] = self.unreadable(start)
            if spans is not None:
                spans.append((start, max(start, tokens.previous_end)))
            if more := tokens.kind == ",":
                tokens.advance()
        self.expect(")", "`,` or `)`")
        return values

    def parameter(self, depth: int) -> Any:
        tokens = self.tokens
        start, kind, found = tokens.start, tokens.kind, ""
        if kind == "(":
            return self.parameters(depth + 1)
        if kind == RESOURCE and self.statement.kind == "anchor":
            return self.resource()
        if kind == DAMAGED and len(text := self.word()) > 1 and text[0] == text[-1] == "'":
            return self.string_with_apostrophes()
        try:
            if kind == STRING:
                value: Any = self.string()
            elif kind == BINARY:
                value = binary_value(self.word()[1:-1], self.fault)
            elif kind != WORD:
                raise NoLiteralError
            elif is_keyword(word := self.word()) and (
                word.lower() not in _NON_NUMBERS or self.before_bracket()
            ):
                found = tokens.describe()
                tokens.advance()
                if tokens.kind != "(" or len(values := self.parameters(depth + 1)) != 1:
                    raise NoLiteralError
                return TypedParameter(upper_case(word, lambda c, m: self.fault(c, m, start)), values[0])
            else:
                value = word_value(word, self.fault)
                if isinstance(value, OccurrenceName):
                    self.statement.value_names.append(value.text)
        except NoLiteralError:
            self.damaged(f"expected a value, found {found or tokens.describe()}")
            return self.unreadable(start)
        tokens.advance()
        return value

    def before_bracket(self) -> bool:
        return Tokens(self.tokens.data, self.tokens.end, len(self.tokens.data)).kind == "("

    def string(self) -> str:
        problems: list[str] = []
        value = unescape(self.word()[1:-1], problems.append)
        if problems:
            self.fault(codes.BAD_ESCAPE, "; ".join(list(dict.fromkeys(problems))[:3]))
        return value

    def string_with_apostrophes(self) -> str:
        """Read a string from a writer that does not double apostrophes, so `''` is two of them."""
        tokens = self.tokens
        value = unescape(self.word()[1:-1].replace("'", "''"))
        message = f"an apostrophe in a string must be written twice; the value is read as {brief(value)}"
        self.fault(codes.BAD_RECORD, message)
        self.statement.damage += 1
        self.statement.mended.append(tokens.start)
        tokens.advance()
        return value

    def unreadable(self, start: int) -> Unreadable:
        """Skip to the end of the parameter that began at `start`."""
        tokens, depth = self.tokens, 0
        while tokens.kind not in (";", END) and (depth or tokens.kind not in (",", ")")):
            depth += (tokens.kind == "(") - (tokens.kind == ")")
            tokens.advance()
        self.statement.unreadable.append((start, max(start, tokens.previous_end)))
        text = tokens.data[start : tokens.previous_end].translate(None, CONTROLS)
        return Unreadable(self.parser.page.decode(text))

    def word(self) -> str:
        tokens, parser = self.tokens, self.parser
        if tokens.end - tokens.start > parser.limits.token_length:
            place = parser.log.lines.locate(tokens.start)
            raise parser.limits.refusal("token_length", "the length of a token", parser.log.file, *place)
        return parser.page.decode(tokens.text)

    def expect(self, kind: str, wanted: str) -> None:
        if self.tokens.kind == kind:
            self.tokens.advance()
            return
        self.statement.broken = True
        if not self.statement.damage:
            self.damaged(f"expected {wanted}, found {self.tokens.describe()}")

    def fault(self, code: Code, message: str, offset: int | None = None) -> None:
        self.statement.faults.append((code, message, self.tokens.start if offset is None else offset))

    def damaged(self, message: str, code: Code = codes.BAD_RECORD) -> None:
        """Only the first break in the structure is reported: the later ones follow from it."""
        if not self.statement.damage:
            self.fault(code, message, self.tokens.previous_end if self.tokens.kind == END else None)
        self.statement.damage += 1
        if not self.recovering:
            raise _DamageError
