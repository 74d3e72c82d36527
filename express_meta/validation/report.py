"""What a validation found."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from express_meta.diagnostics import CATALOGUE, Diagnostic
from express_meta.diagnostics.rule_codes import CANCELLED

JSON_VERSION = 1


@dataclass(frozen=True)
class Finding(Diagnostic):
    """A diagnostic with the parts of its message kept apart.

    `express` is the text of the rule. `detail` is the message without that text, and `values` pairs parts of
    the rule with what they came to.
    """

    detail: str = ""
    express: str | None = None
    values: tuple[tuple[str, str], ...] = ()


class Group(NamedTuple):
    """The findings of one rule, or of one code."""

    name: str
    findings: list[Finding]

    @property
    def about(self) -> str:
        """The rule's text, or the code's meaning."""
        return self.findings[0].express or CATALOGUE[self.findings[0].code].meaning


@dataclass(repr=False)
class Report:
    """`findings` are in the order of the file. `unevaluated` has the rules that could not be run, and why.

    `instances` is None if the file could not be read at all; the findings then say why.
    """

    findings: list[Finding] = field(default_factory=list)
    unevaluated: list[Finding] = field(default_factory=list)
    file: str | None = None
    schema: str | None = None
    instances: int | None = 0
    schema_file: str | None = None

    @property
    def ok(self) -> bool:
        """Whether there is no error, and every rule was run. Warnings do not count."""
        return not self.errors and not self.unevaluated

    @property
    def errors(self) -> list[Finding]:
        return [each for each in self.findings if each.severity == "error"]

    @property
    def warnings(self) -> list[Finding]:
        return [each for each in self.findings if each.severity == "warning"]

    @property
    def cancelled(self) -> bool:
        return any(each.code == CANCELLED.name for each in self.unevaluated)

    @property
    def summary(self) -> str:
        """Such as "2 errors, 1 warning in 460 instances"."""
        if self.instances is None:
            return "could not be read"
        counts = [counted(len(self.errors), "error"), counted(len(self.warnings), "warning")]
        if self.unevaluated:
            counts.append(f"{len(self.unevaluated):,} unevaluated")
        return f"{', '.join(counts)} in {counted(self.instances, 'instance')}"

    @property
    def against(self) -> str:
        """The schema with the name of its file, which alone tells the editions of some schemas apart."""
        return f"{self.schema} ({self.schema_file})" if self.schema_file else "no schema"

    def as_data(self) -> dict[str, Any]:
        """The report as JSON can hold it."""
        names = [each.name for each in fields(Finding) if each.name != "detail"]

        def data(findings: list[Finding]) -> list[dict[str, Any]]:
            return [
                {name: getattr(each, name) for name in names} | {"values": dict(each.values)}
                for each in findings
            ]

        return {
            "file": self.file,
            "schema": self.schema,
            "schema_file": self.schema_file,
            "instances": self.instances,
            "ok": self.ok,
            "findings": data(self.findings),
            "unevaluated": data(self.unevaluated),
        }

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return "\n".join([*map(str, self.findings), *map(str, self.unevaluated), self.summary])

    def __repr__(self) -> str:
        return f"<Report{f' of {self.file}' if self.file else ''}: {self.summary}>"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def grouped(findings: Iterable[Finding]) -> list[Group]:
    """By rule, or else by code: errors before warnings, and the commonest first."""
    groups: dict[tuple[str, str, str], list[Finding]] = {}
    for each in findings:
        groups.setdefault((each.severity, each.rule or each.code, each.code), []).append(each)
    ordered = sorted(groups, key=lambda key: (key[0], -len(groups[key]), key))
    return [Group(key[1], groups[key]) for key in ordered]


def as_document(reports: Iterable[Report]) -> dict[str, Any]:
    """What `express-meta validate --json` prints."""
    data = [report.as_data() for report in reports]
    return {"version": JSON_VERSION, "ok": all(each["ok"] for each in data), "reports": data}
