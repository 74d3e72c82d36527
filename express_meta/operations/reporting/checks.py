"""The verdict, its findings, and what could not be read or interpreted."""

from collections.abc import Iterable

from express_meta.diagnostics import Diagnostic
from express_meta.sheets.tables import Cell, Link, Sheet, Text, columns, instance_link
from express_meta.validation.report import Report, counted, grouped


def verdict_of(report: Report | None) -> Cell:
    if report is None:
        return Text("Not validated", "faint")
    if report.errors:
        return Text(f"Not valid: {report.summary}", "error")
    if not report.ok:
        return Text(f"Not fully checked: {report.summary}", "warning")
    return Text(f"Valid: {report.summary}", "good")


def verdict_sheets(report: Report) -> list[Sheet]:
    rules = Sheet(
        "Verdict",
        f"What validation found, by rule: {report.summary}.",
        columns("Rule or code", "Severity", "Kind", "Findings", "Asks", "Usual remedy", "Why it is known"),
        "Checks",
    )
    findings = Sheet(
        "Findings",
        "Each finding of the validation.",
        columns("Rule or code", "Severity", "Id", "Line", "Belongs to", "Follows from", "Message"),
        "Checks",
    )
    groups = [(each, False) for each in grouped(report.findings)]
    for group, unevaluated in groups + [(each, True) for each in grouped(report.unevaluated)]:
        first, anchor = group.findings[0], ("findings", len(rules.rows))
        severity = Text("not evaluated", "warning") if unevaluated else Text(first.severity, first.severity)
        advice = first.advice
        asks, remedy = (advice.asks, advice.mend) if advice else (" ".join(group.about.split()), None)
        rules.add(
            Link(group.name, anchor), severity, first.kind, len(group.findings), asks, remedy, first.reason
        )
        for each in group.findings:
            cause = _named(each.cause) if each.cause else None
            place = instance_link(each.instance), each.line, str(each.owner) if each.owner else None
            findings.add(group.name, severity, *place, cause, each.detail or each.message, anchor=anchor)
    return [rules, findings]


def _named(finding: Diagnostic) -> str:
    return (finding.rule or finding.code) + f" of #{finding.instance}" * (finding.instance is not None)


def diagnostic_sheet(diagnostics: Iterable[Diagnostic]) -> Sheet:
    sheet = Sheet(
        "Diagnostics",
        "Faults of the file's text, and what the other sheets lack or had to assume.",
        columns("Code", "Severity", "Id", "Line", "Message"),
        "Checks",
    )
    for each in diagnostics:
        sheet.add(
            each.code,
            Text(each.severity, each.severity),
            instance_link(each.instance),
            each.line,
            each.message,
        )
    return sheet


def diagnostic_fact(diagnostics: list[Diagnostic]) -> Cell:
    if not diagnostics:
        return "None"
    errors = sum(each.severity == "error" for each in diagnostics)
    counts = f"{counted(errors, 'error')}, {counted(len(diagnostics) - errors, 'warning')}"
    return Text(f"{counts}; see the sheet Diagnostics", "error" if errors else "warning")
