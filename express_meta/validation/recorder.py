"""Turns what the checks meet into the findings of a report."""

from collections.abc import Iterable
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

from express_meta.diagnostics import Code, Diagnostic, exchange_codes, value_codes
from express_meta.diagnostics.diagnostic import Severity
from express_meta.diagnostics.rule_codes import EVALUATION_FAILED
from express_meta.dictionary import Attribute
from express_meta.dictionary.entry import Excerpt
from express_meta.rules.runtime.run import Failure, Table
from express_meta.rules.runtime.state import COMPILED
from express_meta.validation.judge import Judge
from express_meta.validation.kinds import WAIVED, kind_of_code
from express_meta.validation.known_rules.waivers import Waiver
from express_meta.validation.report import Finding, Report
from express_meta.validation.wording import shown, text_of

# Reading recovers from these with a warning, but the file does not conform to its schema.
_ERRORS = frozenset(
    code.name
    for code in (
        exchange_codes.BAD_HEADER,
        value_codes.MISPLACED_STAR,
        value_codes.NEEDLESS_TYPE,
        value_codes.NUMBER_COERCED,
        value_codes.OPTIONAL_LEFT_OUT,
        value_codes.PARTIAL_ENTITIES,
        value_codes.STAR_EXPECTED,
        value_codes.UNTYPED_SELECT,
    )
)
_LONGEST_QUOTATION = 400
_FIELDS = tuple(each.name for each in fields(Finding))

Wording = tuple[str, str, str, str | None, tuple[tuple[str, str], ...]]
"""A finding's `message`, `detail`, `express`, `attribute` and `values`."""


def filled(cls: type[Finding], names: tuple[str, ...], values: tuple[Any, ...]) -> Finding:
    """A finding from the values of all its fields. Compiled, it sets them without the slow constructor."""
    return cls(*values)


if COMPILED and not TYPE_CHECKING:
    from express_meta.accelerator.rule_instances import filled


def finding_of(fault: Diagnostic) -> Finding:
    finding = Finding(**vars(fault), detail=fault.message)
    return replace(finding, severity="error") if fault.code in _ERRORS else finding


def _quotation(text: str) -> str:
    line = " ".join(text.split()).removesuffix(";")
    return line if len(line) <= _LONGEST_QUOTATION else f"{line[:_LONGEST_QUOTATION]} ..."


class Recorder:
    def __init__(self, report: Report, judge: Judge) -> None:
        self.report, self._judge = report, judge
        self._texts = Table(text_of)
        self._quotations = Table(_quotation)
        self._names = Table(lambda pair: pair[0].name_of(pair[1]))

    def violation(
        self,
        code: Code,
        name: str,
        entry: Excerpt,
        instance: Any,
        values: Iterable[tuple[str, Any]],
        *,
        attribute: Attribute | None = None,
        remark: str | None = None,
    ) -> None:
        """`entry` is the violated rule, and `name` what it is called."""
        wording = self.wording(name, entry, instance, values, attribute, remark)
        self.worded_violation(code, name, entry, instance, wording)

    def wording(
        self,
        name: str,
        entry: Excerpt,
        instance: Any,
        values: Iterable[tuple[str, Any]],
        attribute: Attribute | None,
        remark: str | None,
    ) -> Wording:
        """Of the instance, only its class matters."""
        pairs = tuple([(text, shown(value)) for text, value in values])
        called = self._names[instance._layout, attribute] if attribute else None
        subject, express = _subject(instance, called), self._texts[entry]
        facts = ", ".join([f"{text} = {value}" for text, value in pairs] + ([remark] if remark else []))
        message = f"{subject} violates {name}{facts and f', with {facts}'}. {self._quotations[express]}"
        return message, f"{subject}: {facts}" if facts else subject, express, called, pairs

    def worded_violation(
        self, code: Code, name: str, entry: Excerpt, instance: Any, wording: Wording
    ) -> None:
        waiver = self._judge.waiver(name, entry, instance, unevaluated=False)
        self.report.findings.append(self._finding(code, name, instance, wording, waiver))

    def failure(
        self,
        failure: Failure,
        name: str,
        entry: Excerpt,
        instance: Any,
        *,
        attribute: Attribute | None = None,
    ) -> None:
        called = self._names[instance._layout, attribute] if attribute else None
        subject, reason = _subject(instance, called), failure.reason(name)
        message, detail = f"cannot evaluate {name} for {subject}: {reason}", f"{subject}: {reason}"
        # A rule that passed its budget might have run, so nothing is known of it.
        cannot_run = failure.code is EVALUATION_FAILED
        waiver = self._judge.waiver(name, entry, instance, unevaluated=True) if cannot_run else None
        wording = message, detail, self._texts[entry], called, ()
        finding = self._finding(failure.code, name, instance, wording, waiver)
        (self.report.findings if finding.severity == "warning" else self.report.unevaluated).append(finding)

    def _finding(
        self, code: Code, rule: str, instance: Any, wording: Wording, waiver: Waiver | None
    ) -> Finding:
        message, detail, express, attribute, values = wording
        population = None if instance is None else instance._population
        line, id = (None, None) if population is None else (population.line_of(instance), instance._id)
        kind, reason = (waiver.kind, waiver.reason) if waiver else (kind_of_code(code.name), None)
        severity: Severity = "warning" if waiver and kind in WAIVED[self.report.profile] else code.severity
        diagnostic = code.name, severity, message, self.report.file, line, None, id, attribute, rule
        own = detail, express, values, kind, reason, None, None, None, False
        return filled(Finding, _FIELDS, diagnostic + own)


def _subject(instance: Any, attribute: str | None) -> str:
    if instance is None:
        return "the model"
    name: str = instance._binding.name
    return f"{name}.{attribute}" if attribute else name
