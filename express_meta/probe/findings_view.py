"""The findings of validating the whole model, by rule, and the one under the cursor in full."""

from __future__ import annotations

from collections.abc import Iterator
from threading import Event
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType

from express_meta.probe.keys import key
from express_meta.probe.panes import Fold, Outline, View
from express_meta.probe.rows import Lazy, Row, Section, heading
from express_meta.probe.schema_view import express_rows
from express_meta.probe.text import DIM, ERROR, GOOD, LINK, NAME, WARNING, line, wrapped
from express_meta.validation.report import Finding, Group, Report, grouped
from express_meta.validation.states import Check

_STYLES = {"error": ERROR, "warning": WARNING, "unevaluated": NAME}


class FindingPane(Outline):
    BINDINGS: ClassVar[list[BindingType]] = [
        key("enter", "choose", "go to instance"),
        key("slash", "screen.filter", "filter"),
        key("x", "stop", "stop validating"),
        key("tab", "screen.next_pane(1)", "next pane"),
    ]
    FILTER_HINT = "Words in a finding's rule, code or message."

    def __init__(self, explanation: Explanation) -> None:
        super().__init__("findings")
        self._explanation = explanation
        self._check: Check | None = None
        self._groups: list[tuple[str, Group]] = []
        self.report: Report | None = None
        self.progress = 0.0

    def validate(self) -> None:
        check = self.bench.document.states.check()

        def work(cancel: Event) -> tuple[Report, list[tuple[str, Group]]]:
            report = check.run(progress=advance, cancel=cancel)
            groups = [(each.findings[0].severity, each) for each in grouped(report.findings)]
            return report, [*groups, *(("unevaluated", each) for each in grouped(report.unevaluated))]

        def advance(done: int, total: int) -> None:
            self.progress = done / total

        def done(result: tuple[Report, list[tuple[str, Group]]]) -> None:
            self._check, (self.report, self._groups) = check, result
            self.start_afresh()
            self.bench.redraw()
            where = "" if self.report.ok or self.bench.view is self.parent else "; 3 shows them"
            self.bench.say((f"Validated: {self.report.summary}{where}", GOOD if self.report.ok else ERROR))

        self.progress = 0
        self.bench.validating.start(work, done)
        self.bench.redraw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "stop" or self.bench.validating.busy

    def action_stop(self) -> None:
        self.bench.validating.cancel()
        self.bench.redraw()
        self.bench.say("Validation stopped")

    def rebuild(self) -> None:
        super().rebuild()
        self._explanation.open(self.target)
        self.refresh_bindings()

    def moved(self) -> None:
        super().moved()
        self._explanation.open(self.target)

    async def choose(self) -> None:
        target = self.target
        if isinstance(target, Fold):
            self.toggle(target)
        elif isinstance(target, Group):
            self.move(1)
        elif isinstance(target, Finding):
            self._go_to(target)

    def _go_to(self, finding: Finding) -> None:
        if finding.instance is None:
            self.bench.say("This finding is of the model as a whole")
        elif (instance := self.bench.document.model.get(finding.instance)) is None:
            self.bench.say(f"#{finding.instance} has been deleted")
        else:
            self.bench.go_to(instance)
            self.bench.data.sheet.aim_at(finding.attribute)

    def sections(self) -> Iterator[Section]:
        if self.bench.validating.busy:
            self.when_empty = "Validating. You can go on browsing and editing meanwhile."
        elif self.report is None:
            self.when_empty = "V validates the whole model."
        else:
            self.when_empty = "no finding matches" if self._groups else "The model is valid."
        outdated = "; edited since" * bool(self._check and self._check.outdated)
        self.entitle(
            "Findings", ("" if self.report is None else f"  {self.report.summary}", DIM), (outdated, WARNING)
        )
        if self.bench.document.notice and self.report is None and not self.bench.validating.busy:
            text = f"Reading warned: {self.bench.document.notice}. {self.when_empty}"
            yield "notice", [Row(line((each, WARNING))) for each in wrapped(text, self.room)]
        for kind, group in self._groups:
            findings = group.findings
            if not self.matches(group.name):
                findings = [x for x in findings if self.matches(f"#{x.instance} {x.code} {x.message}")]
            if findings:
                title = line((kind, _STYLES[kind]), " ", (group.name, "bold"), (f" {len(findings):,}", DIM))
                name = kind, group.name, group.findings[0].code
                self.aim = self.aim or (name, 0)
                yield (name, "title"), [Row(title, group)]
                yield from self.folded(name, Lazy(findings, self._row_of))

    def _row_of(self, finding: Finding) -> Row:
        id = "" if finding.instance is None else f"#{finding.instance} "
        fate = self._fate(finding)
        return Row(line("  ", (id, LINK), (finding.detail, DIM * bool(fate))), finding, line((fate, GOOD)))

    def _fate(self, finding: Finding) -> str:
        """How later edits have affected a finding."""
        document = self.bench.document
        if finding.instance is None or not (self._check and self._check.outdated):
            return ""
        if (instance := document.model.get(finding.instance)) is None:
            return "deleted"
        same = finding.code, finding.rule, finding.attribute
        if any((each.code, each.rule, each.attribute) == same for each in document.states.findings(instance)):
            return ""
        return (
            "edited"
            if finding.code == "global-rule" or (finding.rule and not document.states.is_checked(instance))
            else "fixed"
        )


class Explanation(Outline):
    BINDINGS: ClassVar[list[BindingType]] = [key("tab", "screen.next_pane(1)", "next pane")]

    def __init__(self) -> None:
        super().__init__("explanation")
        self._subject: object = None

    def open(self, subject: object) -> None:
        self._subject = subject
        self.start_afresh()

    def sections(self) -> Iterator[Section]:
        subject = self._subject
        if isinstance(subject, Group):
            self.entitle((subject.name, NAME))
            yield "about", express_rows(subject.about, self.room)
        elif isinstance(subject, Finding):
            self.entitle(
                (subject.rule or subject.code, NAME), (f"  {subject.code}" * bool(subject.rule), DIM)
            )
            yield "detail", [Row(line(each)) for each in wrapped(subject.detail, self.room)]
            if subject.express:
                yield heading("EXPRESS")
                yield "rule", express_rows(subject.express, self.room)
        else:
            self.entitle("Finding")


class FindingsView(View):
    def __init__(self) -> None:
        super().__init__(id="report")
        explanation = Explanation()
        self.findings = FindingPane(explanation)
        self.panes = self.findings, explanation

    def compose(self) -> ComposeResult:
        yield from self.panes
