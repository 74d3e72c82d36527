"""The error-recovering parser: finds where a damaged statement ends, and keeps its undamaged values."""

import re
from functools import cache
from typing import Any

from express_meta.diagnostics import exchange_codes as codes
from express_meta.part21.faults import FaultLog
from express_meta.part21.files.code_pages import CodePage
from express_meta.part21.grammar import Attempt
from express_meta.part21.limits import Limits
from express_meta.part21.records import Span, Statement
from express_meta.part21.tokens import END, Tokens

_PATIENCE = 8  # Recovery budget, as a multiple of the file's size.


class _Way:
    """How a damaged statement is divided into tokens: the options of `Tokens`."""

    __slots__ = ("damaged", "plain_strings")

    def __init__(self, *, plain_strings: bool = False, damaged: dict[int, int] | None = None) -> None:
        self.plain_strings, self.damaged = plain_strings, damaged


_AS_IT_IS, _PLAIN_STRINGS = _Way(), _Way(plain_strings=True)


@cache
def _boundary() -> re.Pattern[bytes]:
    """Where the next statement seems to start, ignoring quotes."""
    return re.compile(
        rb"(?<=[;)\r\n])[ \t]{0,80}+(?:#\d{1,40}+ {0,80}+="
        rb"|(?:ENDSEC|DATA|HEADER|END-ISO-10303-21) ?;|FILE_[A-Z]+ ?\()"
        rb"|(?<=[\s;])ISO-10303-21;"
    )


class Parser:
    """Statements of one text, from any offset."""

    def __init__(self, data: bytes, page: CodePage, limits: Limits, log: FaultLog) -> None:
        self.data, self.page, self.limits, self.log = data, page, limits, log
        self._patience = _PATIENCE * (len(data) + 4096)
        self._boundary = (0, -1)  # The latest search: where it began, and what it found.
        self._recovered: dict[Span, _Way] = {}  # So that decoding a damaged record repeats no search.

    @property
    def wary(self) -> bool:
        """Whether the recovery budget is spent, after which no string or comment may span records.

        An unclosed one is followed to its end before it is given up, so without a budget many of them would
        take quadratic time.
        """
        return self._patience < 0

    def statement(self, start: int, stop: int | None = None) -> Statement:
        """The statement at or after `start`. A damaged one is cut off where the next seems to begin."""
        while stop is None and self.wary:
            boundary = self._boundary_after(start)
            found = self.statement(start, boundary)
            if found.kind != "end" or boundary == len(self.data):
                return found
            start = boundary
        stop = len(self.data) if stop is None else stop
        if (known := self._recovered.get((start, stop))) is not None:
            return self._recovering(start, stop, known)
        tokens = Tokens(self.data, start, stop)
        first = Attempt(self, tokens, recovering=False).run()
        if not first.damage:
            return first
        stop = min(stop, self._boundary_after(first.start))
        self._patience -= max(0, tokens.end - stop)
        best = self._recovering(first.start, stop, way := _AS_IT_IS)
        # A path such as 'C:\S\' ends at the apostrophe that the standard gives to the escape.
        if self.data.find(b"\\S\\'", best.start, best.end) >= 0:
            plain = self._recovering(first.start, stop, _PLAIN_STRINGS)
            if plain.damage < best.damage:
                best, way = plain, _PLAIN_STRINGS
        if self._may_hide_values(best, stop):
            best, way = self._with_damage_confined(best, stop) or (best, way)
        self._recovered[best.start, best.end] = way
        return best

    def _recovering(self, start: int, stop: int, way: _Way) -> Statement:
        tokens = Tokens(self.data, start, stop, plain_strings=way.plain_strings, damaged=way.damaged)
        statement = Attempt(self, tokens, recovering=True).run()
        if not statement.faults:
            statement.faults.append(
                (codes.BAD_ESCAPE, "\\S\\ takes one apostrophe, which ends no string", statement.start)
            )
        return statement

    def _may_hide_values(self, statement: Statement, stop: int) -> bool:
        """Whether a damaged value may have swallowed the values after it."""
        if not statement.damage or not statement.opening:
            return False
        if statement.unreadable:
            quote = re.compile(rb"['<]")
            return statement.broken or any(quote.search(self.data, *span) for span in statement.unreadable)
        if statement.skipped:
            rest = self.data[slice(*statement.skipped)]
            return rest.startswith(b",") or (b"'" in rest and not re.match(rb"[A-Z_][A-Z0-9_]*\s*\(", rest))
        return statement.broken and Tokens(self.data, statement.end, stop).kind != END

    def _with_damage_confined(self, statement: Statement, stop: int) -> tuple[Statement, _Way] | None:
        from express_meta.part21.damaged_values import damaged_values

        damaged = damaged_values(
            self.data, statement.opening, stop, self.limits.nesting, external=statement.external
        )
        if not damaged:
            return None
        confined = self._recovering(statement.start, stop, way := _Way(damaged=damaged))
        # Where no other value was taken along, the text stays `Unreadable`, as stored exports have it.
        in_vain = not statement.broken and confined.spans == statement.spans
        # If it was only the text after the semicolon that raised the doubt, that text must be the record's.
        if not statement.unreadable and not statement.skipped and confined.end <= statement.end:
            return None
        return None if confined.broken or in_vain else (confined, way)

    def _boundary_after(self, start: int) -> int:
        began, found = self._boundary
        if not began <= start < found:
            match = _boundary().search(self.data, start + 1)
            found = match.start() if match else len(self.data)
            self._boundary = start, found
        return found

    def element_spans(self, start: int, stop: int) -> list[Span]:
        """Where the elements of the list at `start` lie. There are none if it is no sound list."""
        attempt, spans = Attempt(self, Tokens(self.data, start, stop), recovering=True), list[Span]()
        if attempt.tokens.kind == "(":
            attempt.parameters(1, spans)
        return [] if attempt.statement.damage or attempt.tokens.kind != END else spans

    def parameter(self) -> tuple[Any, Statement]:
        """The whole text as one parameter, and the faults met in it."""
        attempt = Attempt(self, Tokens(self.data, 0, len(self.data)), recovering=True)
        value = attempt.parameter(1)
        attempt.expect(END, "nothing more")
        return value, attempt.statement
