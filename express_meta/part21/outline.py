"""Follows the sections of an exchange structure, and keeps all that is not an entity instance."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from express_meta.diagnostics import exchange_codes as codes
from express_meta.part21.faults import FaultLog
from express_meta.part21.grammar import MARKERS
from express_meta.part21.header import OPTIONAL, REQUIRED, Header, problems_of
from express_meta.part21.levels import Features
from express_meta.part21.records import Part, Span, Statement

_START, _END = "ISO-10303-21", "END-ISO-10303-21"
_ORDER = ("", _START, "HEADER", "ANCHOR", "REFERENCE", "DATA", _END)
_SECTION_OF = {
    "record": "DATA",
    "scope": "DATA",
    "endscope": "DATA",
    "anchor": "ANCHOR",
    "reference": "REFERENCE",
}


@dataclass(frozen=True)
class Anchor:
    """An entry of the ANCHOR section of Part 21 edition 3. See `model.anchors`.

    Attributes:
        value: The instance or value that the anchor names.
        tags: Its `{tag:value}` parts, by tag.
    """

    value: Any
    tags: dict[str, Any] = field(default_factory=dict)


class DataSection(NamedTuple):
    name: str | None
    schema: str | None
    start: int


class Outline:
    """The sections of a file, built by passing each statement to `take` in order."""

    def __init__(self, log: FaultLog) -> None:
        self._log = log
        self._reached = ""
        self._open_scopes: list[Statement] = []
        self._required: set[str] = set()
        self._schemas: set[str] = set()
        self._section_names: set[str | None] = set()
        self.section: str | None = None
        self.header_records: list[Statement] = []
        self.header_end = 0
        self.anchors: dict[str, Statement] = {}
        self.references: dict[str, Statement] = {}
        self.data_sections: list[DataSection] = []
        self.data_end: int | None = None
        """Where the last DATA section's ENDSEC starts."""
        self.signatures: list[str] = []
        self.scopes: dict[int, Span] = {}
        """For an instance with a scope, where its `#1=&SCOPE` lies."""
        self.strays: list[Span] = []
        self.skipped: dict[int, Span] = {}
        """For a record with text after its last bracket, which of the strays that is."""
        self.unreadable_in: dict[int, None] = {}
        """The ids of the records that have text in a value's place."""
        self.unreadable_elsewhere: list[Span] = []
        """Such text in the header and in anchors."""
        self._entered: set[str] = set()
        self._uses_value_names = False

    def header(self) -> Header:
        return Header.of([Part(s.name, list(s.parts[0].parameters)) for s in self.header_records])

    def features(self) -> Features:
        return Features(
            [record.name for record in self.header_records],
            [section.name for section in self.data_sections],
            "ANCHOR" in self._entered,
            list(self.references),
            bool(self.signatures),
            self._uses_value_names,
        )

    def forget_unread(self) -> None:
        """Drop the list of unread text, so that streaming a faulty file uses constant memory."""
        for found in (self.strays, self.skipped, self.unreadable_in, self.unreadable_elsewhere):
            found.clear()

    @property
    def header_done(self) -> bool:
        return _ORDER.index(self._reached) >= _ORDER.index("HEADER") and self.section != "HEADER"

    def take(self, statement: Statement) -> bool:
        """Record a statement. Returns True for an entity instance, which the caller must store."""
        kind, fault = statement.kind, self._log.fault
        if (section := _SECTION_OF.get(kind)) and section != self.section:
            fault(codes.BAD_STRUCTURE, f"expected {section}; before this", statement.start)
            self._enter(section, statement, implied=True)
        if kind == "endscope" and self._open_scopes:
            opening = self._open_scopes.pop()
            statement.kind, statement.id = "record", opening.id
            self.scopes[opening.id] = opening.start, opening.end
        for code, message, offset in statement.faults:
            fault(code, message, offset, statement.id if statement.kind == "record" else None)
        self._uses_value_names |= bool(statement.value_names)
        strays = len(self.strays)
        match statement.kind:
            case "record":
                if statement.skipped:
                    self.strays.append(statement.skipped)
                    self.skipped.setdefault(statement.id, statement.skipped)
                if statement.unreadable:
                    self.unreadable_in[statement.id] = None
                return True
            case "scope":
                self._open_scopes.append(statement)
            case "keyword" if statement.name in MARKERS:
                self._marker(statement)
            case "keyword" if self.section == "HEADER" or statement.name in REQUIRED:
                self._header_record(statement)
            case "anchor":
                self._entry(self.anchors, statement.name, statement)
            case "reference":
                self._entry(self.references, f"{statement.name}{statement.id}", statement)
            case "signature":
                self._signature(statement)
            case "end":
                self._finish(statement)
            case _:
                if not statement.damage:
                    fault(codes.STRAY_TEXT, "expected `#id=` before this record", statement.start)
                self.strays.append((statement.start, statement.end))
        if len(self.strays) == strays:  # It was not set aside as a whole.
            self.strays += filter(None, [_surplus_fields(statement), statement.skipped])
            self.unreadable_elsewhere += statement.unreadable
        return False

    def _marker(self, statement: Statement) -> None:
        name, fault = statement.name, self._log.fault
        if statement.parts and name != "DATA":
            fault(codes.BAD_STRUCTURE, f"{name} takes no parameters", statement.start)
        if name != "ENDSEC":
            self._enter(name, statement)
        elif self.section is None:
            fault(codes.BAD_STRUCTURE, "ENDSEC closes no section", statement.start)
        else:
            self._leave(statement)
        if self._reached in (_START, "HEADER"):
            self.header_end = statement.end

    def _enter(self, name: str, statement: Statement, *, implied: bool = False) -> None:
        fault = self._log.fault
        if self.section:
            fault(codes.BAD_STRUCTURE, f"expected ENDSEC; to close {self.section}", statement.start)
            self._leave(statement)
        step, reached = _ORDER.index(name), _ORDER.index(self._reached)
        if reached < _ORDER.index("HEADER") and step > reached + 1:
            fault(codes.BAD_STRUCTURE, f"expected {_ORDER[reached + 1]}; before {name}", statement.start)
        elif (step < reached or (step == reached and name != "DATA")) and not implied:
            fault(codes.BAD_STRUCTURE, f"{name} cannot follow {self._reached}", statement.start)
        self._reached = name
        self._entered.add(name)
        self.section = None if name in (_START, _END) else name
        if name == "DATA":
            self._data_section(statement, implied)

    def _leave(self, statement: Statement) -> None:
        if self.section == "DATA":
            self.data_end = statement.start
        elif self.section == "HEADER":
            if missing := [name for name in REQUIRED if name not in self._required]:
                self._log.fault(codes.BAD_HEADER, f"the header lacks {', '.join(missing)}", statement.start)
            elif [record.name for record in self.header_records[:3]] != list(REQUIRED):
                message = f"the header must start with {', '.join(REQUIRED)}, in that order"
                self._log.fault(codes.BAD_HEADER, message, self.header_records[0].start)
        self.section = None

    def _header_record(self, statement: Statement) -> None:
        name, fault = statement.name, self._log.fault
        if name in self._required:
            fault(codes.BAD_HEADER, f"a second {name} is kept as text; the first counts", statement.start)
            self.strays.append((statement.start, statement.end))
            return
        if self.section != "HEADER":
            fault(codes.BAD_STRUCTURE, f"expected HEADER; before {name}", statement.start)
            if not self.header_done:
                self._enter("HEADER", statement, implied=True)
        self.header_records.append(statement)
        if self.section == "HEADER":
            self.header_end = statement.end
        if name in REQUIRED:
            self._required.add(name)
            self._schemas.update(map(str.upper, Header.of(statement.parts).schemas))
            for problem in problems_of(statement.parts[0]):
                fault(codes.BAD_HEADER, problem, statement.start)
        elif name not in OPTIONAL and not name.startswith("!"):
            message = f"{name} is no header record of the standard; a user-defined one starts with `!`"
            fault(codes.UNKNOWN_HEADER_RECORD, message, statement.start)

    def _data_section(self, statement: Statement, implied: bool) -> None:
        fault = self._log.fault
        name: str | None = None
        schema: str | None = None
        schemas, names = self._schemas, self._section_names
        match [] if implied else statement.parts:
            case []:
                if len(schemas) > 1 and not self.data_sections:
                    message = f"the header names {len(schemas)} schemas, and DATA does not say which is meant"
                    fault(codes.SEVERAL_SCHEMAS, message, statement.start)
            case [(_, [str(given_name), [str(given_schema)]])]:
                name, schema = given_name, given_schema
                if schema.partition("{")[0].strip().upper() not in schemas:
                    fault(codes.BAD_STRUCTURE, f"FILE_SCHEMA does not name '{schema}'", statement.start)
            case _:
                fault(codes.BAD_STRUCTURE, "expected DATA('name',('SCHEMA'));", statement.start)
        if names and (name is None or None in names or name in names) and not implied:
            fault(
                codes.BAD_STRUCTURE, "each of several DATA sections needs a name of its own", statement.start
            )
        names.add(name)
        self.data_sections.append(DataSection(name, schema, statement.start))
        self.data_end = None

    def _entry(self, entries: dict[str, Statement], name: str, statement: Statement) -> None:
        if entries.setdefault(name, statement) is not statement:
            self._log.fault(codes.BAD_ANCHOR, f"{name} is given twice; the first counts", statement.start)
            self.strays.append((statement.start, statement.end))
        elif (
            statement.kind == "reference" and f"#{statement.id}" in entries and f"@{statement.id}" in entries
        ):
            self._log.fault(
                codes.BAD_ANCHOR, f"#{statement.id} and @{statement.id} share a number", statement.start
            )

    def _signature(self, statement: Statement) -> None:
        if self._reached != _END:
            self._log.fault(codes.BAD_STRUCTURE, f"SIGNATURE must follow {_END};", statement.start)
        if len(statement.value) % 4 or not re.fullmatch(r"[A-Za-z0-9+/]++={0,2}", statement.value):
            self._log.fault(codes.BAD_SIGNATURE, "expected base64", statement.start)
        self.signatures.append(statement.value)

    def _finish(self, statement: Statement) -> None:
        for opening in self._open_scopes:
            self._log.fault(codes.BAD_RECORD, "&SCOPE has no ENDSCOPE", opening.start, opening.id)
            self.strays.append((opening.start, opening.end))
        if self._reached != _END:
            message = f"the file stops before {_END}; and may have been cut short"
            self._log.fault(codes.TRUNCATED, message, statement.start)


def _surplus_fields(statement: Statement) -> Span | None:
    """Where the fields of a required header record lie that `Header` has no place for."""
    if statement.kind != "keyword" or statement.name not in REQUIRED:
        return None
    surplus = statement.spans[0][len(REQUIRED[statement.name]) :]
    return (surplus[0][0], surplus[-1][1]) if surplus else None
