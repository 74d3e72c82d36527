"""All that a repair is going to do. It is worked out in full before the model is touched."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from express_meta.binding.instance import Instance
from express_meta.diagnostics import Diagnostic
from express_meta.diagnostics import value_codes as codes
from express_meta.model.mends import Edit
from express_meta.model.population import Population
from express_meta.operations.repair.labels import Labels
from express_meta.operations.repair.parameters import Mend
from express_meta.operations.repair.results import Repair
from express_meta.part21.files.code_pages import CodePage


@dataclass
class Plan:
    """`records`, `spellings`, `settled` and `narrow` are added to the model's `Mends`."""

    population: Population
    changes: list[Repair] = field(default_factory=list)
    assignments: list[tuple[Instance, int, Any]] = field(default_factory=list)
    header: dict[str, Any] = field(default_factory=dict)
    records: dict[Instance, list[Edit]] = field(default_factory=dict)
    spellings: list[Edit] = field(default_factory=list)
    settled: set[Diagnostic] = field(default_factory=set)
    narrow: bool = False

    @cached_property
    def labels(self) -> Labels:
        return Labels(self.population)

    def line_at(self, offset: int) -> int:
        return self.population.exchange.log.lines.locate(offset)[0]

    def list_mends(
        self, mends: list[Mend], id: int | None, attribute: str | None = None, note: str | None = None
    ) -> None:
        """List mends of the file's own text."""
        exchange = self.population.exchange
        # Each is shown against the original text, so a name that is put round a value comes first.
        for mend in sorted(mends, key=lambda each: (each.start, each.code is not codes.UNTYPED_SELECT)):
            before, after = before_and_after(exchange.data, exchange.page, mend)
            line = self.line_at(mend.start)
            self.changes.append(Repair(mend.code.name, before, after, line, id, attribute, note))

    def settle_spellings(self, mends: list[Mend], faults: Iterable[Diagnostic]) -> None:
        """Mark the faults that the parser reported at the very tokens that are mended."""
        lines = self.population.exchange.log.lines
        places = {lines.locate(edit[0]) for mend in mends for edit in mend.edits if edit[0] < edit[1]}
        self.settled.update(
            fault
            for fault in faults
            if fault.code in _SPELLING_CODES and (fault.line, fault.column) in places
        )


_SPELLING_CODES = ("bad-escape", "bad-number", "bad-record", "lower-case")


def edits_in(mends: Iterable[Mend]) -> list[Edit]:
    return sorted((edit for mend in mends for edit in mend.edits), key=lambda edit: edit[:2])


def edited(data: bytes, edits: Iterable[Edit], start: int, end: int) -> bytes:
    """The text from `start` to `end`, with sorted edits made."""
    pieces = []
    for first, last, text in edits:
        pieces += [data[start:first], text.encode("ascii")]
        start = max(start, last)
    return b"".join([*pieces, data[start:end]])


def before_and_after(data: bytes, page: CodePage, mend: Mend) -> tuple[str, str]:
    gone = mend.code is codes.DUPLICATE_ELEMENT
    after = b"" if gone else edited(data, mend.edits, mend.start, mend.end)
    return page.decode(data[mend.start : mend.end]), page.decode(after)
