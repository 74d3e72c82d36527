"""The sheet of one instance: its faults, its values of all three kinds, its referrers and its record."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from threading import Event
from typing import Any, ClassVar, NamedTuple

from rich.text import Text
from textual.binding import BindingType

from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.binding.meta import AttributeValue, meta
from express_meta.diagnostics import ExpressError, value_codes
from express_meta.diagnostics.rule_codes import BUDGET_EXCEEDED, EVALUATION_FAILED
from express_meta.dictionary import Attribute, Declaration
from express_meta.model.places import Place
from express_meta.probe.dialogs import Menu
from express_meta.probe.keys import key
from express_meta.probe.panes import Fold, Outline
from express_meta.probe.rows import Lazy, Row, Section, heading
from express_meta.probe.text import DIM, ERROR, LINK, NAME, WARNING, chopped, line, link, state_of, wrapped
from express_meta.validation.report import Finding, counted
from express_meta.validation.wording import shown

INSTANCE_KEYS = [
    key("c", "screen.copy", "copy"),
    key("d,delete", "screen.delete", "delete"),
    key("v", "screen.validate", "validate"),
    key("t", "screen.show_schema", "schema"),
]

_INLINE_ELEMENTS = 16
_RULE_LINES = 4
_PATIENCE = 0.03


class Cell(NamedTuple):
    """What a row of the sheet stands for. Only a value with a `place` can be edited."""

    value: Any
    attribute: Attribute | None = None
    place: Place | None = None


class _Computed(NamedTuple):
    """Values that may be slow to compute. One that fails is stored as its error."""

    values: dict[Attribute, Any]
    referrers: list[Instance]


class Sheet(Outline):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "choose", "open"),
        key("e", "screen.edit", "edit"),
        key("a", "screen.add_element", "add"),
        key("i", "screen.insert_element"),
        key("x", "screen.unset", "unset"),
        *INSTANCE_KEYS,
    ]

    def __init__(self) -> None:
        super().__init__("sheet")
        self.instance: Instance | None = None
        self._computed: _Computed | None = None
        self._names = 0

    @property
    def cell(self) -> Cell:
        return self.target if isinstance(self.target, Cell) else Cell(None)

    def open(self, instance: Instance | None) -> None:
        """From one instance to the next of its entity, the cursor keeps to its attribute."""
        if instance is not self.instance:
            alike, self.instance = type(instance) is type(self.instance), instance
            self.recompute(draw=False)
            self.start_afresh(self.aim if alike else None)

    def recompute(self, *, draw: bool = True) -> None:
        """Reads the model in another thread. An edit calls this again, and the earlier result is dropped."""
        instance, model, self._computed = self.instance, self.bench.document.model, None
        waiting = True

        def work(cancel: Event) -> _Computed:
            assert instance is not None
            found = _Computed({}, model.referrers(instance))
            for attribute in (*meta(instance).derived, *meta(instance).inverse):
                if not cancel.is_set():
                    found.values[attribute.entry] = _value_or_error(attribute)
            return found

        def done(found: _Computed) -> None:
            self._computed = found
            if not waiting:
                self.rebuild()

        if instance is None:
            self.bench.reading.cancel()
        else:
            self.bench.reading.start(work, done, patience=_PATIENCE)
        waiting = False
        if draw:
            self.rebuild()

    def aim_at(self, name: str | None, offset: int | None = None) -> None:
        """Put the cursor on an attribute, or on one of its elements."""
        found = self.instance is not None and name and self.instance._layout.find(name)
        if found and offset is not None:
            self.unfolded.add((found, "elements"))
        if found:
            self.aim = (found, 0) if offset is None else ((found, "elements"), offset)
            self.rebuild()

    async def choose(self) -> None:
        target, cell = self.target, self.cell
        links = list(dict.fromkeys(each for each in instances_in([cell.value]) if meta(each).id is not None))
        if isinstance(target, Fold):
            self.toggle(target)
        elif isinstance(target, Declaration):
            self.bench.show_declaration(target)
        elif len(links) == 1:
            self.bench.go_to(links[0])
        elif links:
            rows = Lazy(links, lambda each: Row(link(each), each))
            await self.app.push_screen(Menu("Go to", rows, self.bench.go_to))
        elif cell.place:
            await self.run_action("screen.edit")

    def sections(self) -> Iterator[Section]:
        if self.instance is None:
            self.entitle("Instance")
            return
        about, states = meta(self.instance), self.bench.document.states
        state = state_of(states.of(self.instance), checked=states.is_checked(self.instance))
        name = line((about.name, NAME))
        name.truncate(max(self.room - len(f"#{about.id}") - len(state) - 7, 8), overflow="ellipsis")
        self.entitle((f"#{about.id}", LINK), " ", name, "  ", state)
        explicit = [each for each in about.attributes if each.entry.kind == "explicit"]
        longest = max((len(each.name) for each in (*explicit, *about.derived, *about.inverse)), default=8)
        self._names = min(max(longest, 8), self.room * 2 // 5)

        values = {self.instance._layout.name_of(each.entry): each.value for each in explicit}
        findings: dict[str | None, list[Finding]] = {name: [] for name in (None, *values)}
        # An unset value says for itself that it is required.
        unset = {(value_codes.MISSING_VALUE.name, name) for name, value in values.items() if value is None}
        for finding in states.findings(self.instance):
            if (finding.code, finding.attribute) not in unset:
                findings.get(finding.attribute, findings[None]).append(finding)
        yield "findings", self._findings(findings[None], 0, about.name)
        yield from self._explicit(explicit, findings)
        for title, attributes in (("Derived", about.derived), ("Inverse", about.inverse)):
            yield from self._worked_out(title, attributes)
        yield from self._referrers()
        yield heading("Record")
        yield from self._record()
        if self.aim is None:
            self.aim = (explicit[0].entry.original, 0) if explicit else None

    def _explicit(
        self, attributes: list[AttributeValue], findings: dict[str | None, list[Finding]]
    ) -> Iterator[Section]:
        assert self.instance is not None
        layout, about = self.instance._layout, meta(self.instance)
        for entity in layout.entities:
            own = [each for each in attributes if each.entry.original.owner is entity]
            if layout.external:
                yield heading(entity.name, target=entity)
            for attribute in own:
                yield from self._attribute(Place(attribute))
                name = layout.name_of(attribute.entry)
                faults, prefix = findings.pop(name, []), f"{about.name}.{name}"
                yield (attribute.entry.original, "findings"), self._findings(faults, self._names + 4, prefix)
        if surplus := about.values[len(about.attributes) :]:
            yield heading("Values that the schema has no place for")
            for number, value in enumerate(surplus, len(about.attributes) + 1):
                yield from self._read_only(number, str(number), Cell(value))

    def _attribute(self, place: Place) -> Iterator[Section]:
        value, entry = place.value, place.attribute.entry
        cell, original = Cell(value, entry, place), entry.original
        if value is None:
            text = ("unset", DIM) if entry.optional else (f"required: {place.description}", WARNING)
            yield original, [self._labelled(entry.name, line(text), cell)]
        elif isinstance(value, Instance):
            yield original, [self._labelled(entry.name, link(value), cell)]
        elif place.has_elements and not self._fits_a_line(place):
            yield original, [self._labelled(entry.name, line((counted(len(value), "element"), DIM)), cell)]
            places = Lazy(range(len(value)), lambda offset: self._element(Place(place.attribute, offset)))
            yield from self.folded((original, "elements"), places, 4)
        else:
            lines = list(enumerate(chopped(place.format(), self.room - self._names - 4)))
            rows = Lazy(
                lines, lambda each: self._labelled("" if each[0] else entry.name, line(each[1]), cell)
            )
            yield from self.folded(original, rows, self._names + 4)

    def _fits_a_line(self, place: Place) -> bool:
        short = len(place.value) <= _INLINE_ELEMENTS and not instances_in(place.value)
        return short and len(place.format()) <= self.room - self._names - 4

    def _element(self, place: Place) -> Row:
        value = place.value
        text = link(value) if isinstance(value, Instance) else line(place.format() or ("unset", DIM))
        index = place.name.removeprefix(place.attribute.name)
        return self._labelled(f"  {index}", text, Cell(value, place.attribute.entry, place), DIM)

    def _worked_out(self, title: str, attributes: Sequence[AttributeValue]) -> Iterator[Section]:
        if attributes:
            yield heading(title)
        for entry in (each.entry for each in attributes):
            value = self._computed.values[entry] if self._computed else ...
            if value is ... or isinstance(value, ExpressError):
                text, style = ("…", DIM) if value is ... else (value.diagnostic.message, WARNING)
                lines = enumerate(wrapped(text, self.room - self._names - 4))
                cell = Cell(None, entry)
                yield (
                    entry.original,
                    [
                        self._labelled("" if at else entry.name, line((each, style)), cell)
                        for at, each in lines
                    ],
                )
            else:
                yield from self._read_only(entry.original, entry.name, Cell(value, entry))

    def _read_only(self, key: Hashable, name: str, cell: Cell) -> Iterator[Section]:
        value = cell.value
        listed = isinstance(value, list) and (len(value) > 6 or instances_in(value))
        values = value if listed else [value]

        def row(at: int) -> Row:
            return self._labelled("" if at else name, _shown(values[at]), cell._replace(value=values[at]))

        yield from self.folded(key, Lazy(range(len(values)), row), self._names + 4)

    def _referrers(self) -> Iterator[Section]:
        referrers = self._computed.referrers if self._computed else None
        yield heading("Referrers", None if referrers is None else len(referrers))
        if referrers is None:
            yield "waiting", [Row(line(("  …", DIM)))]
        else:
            yield from self.folded(
                "referrers", Lazy(referrers, lambda each: Row(line("  ", link(each)), Cell(each)))
            )

    def _record(self) -> Iterator[Section]:
        assert self.instance is not None
        about = meta(self.instance)
        try:
            record = about.record or ""
        except ExpressError as error:
            record = error.diagnostic.message
        texts = ([] if about.comment is None else f"/* {about.comment} */".splitlines()) + record.splitlines()
        lines = [piece for text in texts for piece in chopped(text.expandtabs(2), self.room - 2)]
        note = f"line {about.line:,} of the file as it was read" if about.line else ""
        yield "record", Lazy(lines, lambda each: Row(line("  ", each), note=note))

    def _findings(self, findings: list[Finding], indent: int, prefix: str) -> list[Row]:
        assert self.instance is not None
        rows, recent = [], self.bench.document.states.is_checked(self.instance)
        for finding in findings:
            style = ERROR if finding.severity == "error" else WARNING
            message, express = _worded(finding, prefix)
            if finding.rule and not recent:
                message += " (found before the last edit; v checks again)"
            width = self.room - indent - 2
            lines = [(each, style) for each in wrapped(message, width)]
            lines += [(each, DIM) for each in wrapped(express, width)[:_RULE_LINES] if each]
            rows += [
                Row(line(" " * indent, ("  " if at else "✗ ", style), each), note=finding.code)
                for at, each in enumerate(lines)
            ]
        return rows

    def _labelled(self, name: str, value: Text, cell: Cell, style: str = "") -> Row:
        label, entry = line((name, style)), cell.attribute
        label.truncate(self._names, overflow="ellipsis", pad=True)
        note = (
            f"{entry.qualified_name} : {'OPTIONAL ' * entry.optional}{entry.type.description}"
            if entry
            else ""
        )
        return Row(line("  ", label, "  ", value), cell, note=note)


def _worded(finding: Finding, prefix: str) -> tuple[str, str]:
    """A finding's message without `prefix`, which the sheet already shows, and the text of its rule."""
    if finding.rule is None or finding.code in (EVALUATION_FAILED.name, BUDGET_EXCEEDED.name):
        return finding.message.removeprefix(f"{prefix}: "), ""
    facts = finding.detail.partition(": ")[2]
    return f"violates {finding.rule}{facts and f': {facts}'}", " ".join((finding.express or "").split())


def _value_or_error(attribute: AttributeValue) -> Any:
    try:
        return attribute.value
    except ExpressError as error:
        return error


def _shown(value: Any) -> Text:
    if isinstance(value, Instance) and meta(value).id is not None:
        return link(value)
    return line(("none", DIM) if value is None or value == [] else shown(value))
