"""What a validation found."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, NamedTuple

from express_meta import hooks
from express_meta.diagnostics import CATALOGUE, Diagnostic
from express_meta.diagnostics.rule_codes import CANCELLED
from express_meta.validation.kinds import KINDS, Kind, Profile, kind_of_code

if TYPE_CHECKING:
    from express_meta.validation.known_rules.advice import Advice

JSON_VERSION = 1
_BY_CODE: Any = None


@dataclass(frozen=True)
class Owner:
    """The part or element that a finding belongs to.

    Attributes:
        instance: Its id.
        entity: The name of its entity.
        name: Its name, if it has one.
        identifier: Its part number or GlobalId, if it has one.
    """

    instance: int
    entity: str
    name: str | None = None
    identifier: str | None = None

    def __str__(self) -> str:
        label = self.name or self.identifier
        return f"#{self.instance} {self.entity}" + (f" '{' '.join(label.split())}'" if label else "")


@dataclass(frozen=True)
class Finding(Diagnostic):
    """A diagnostic with its kind, and with the parts of its message kept apart.

    Attributes:
        detail: The message without the rule's name and text.
        express: The text of the rule.
        values: Parts of the rule, each with what it came to.
        kind: "syntax", "structure" or "rule" for a fault of the file; "practice" or "erratum" for a known way
            of breaking a published rule. The default follows from the code.
        reason: Why it is a practice or an erratum.
        owner: The part or element that its instance belongs to, if there is exactly one.
        cause: The finding that this one only follows from.
        fingerprint: Stays the same when the file is renumbered or reordered. Like findings share it.
        known: Whether the baseline has it.
    """

    detail: str = ""
    express: str | None = None
    values: tuple[tuple[str, str], ...] = ()
    kind: Kind = _BY_CODE
    reason: str | None = None
    owner: Owner | None = field(default=None, compare=False)
    cause: "Finding | None" = field(default=None, compare=False, repr=False)
    fingerprint: str | None = field(default=None, compare=False, repr=False)
    known: bool = field(default=False, compare=False)

    def __post_init__(self) -> None:
        if self.kind is _BY_CODE:
            object.__setattr__(self, "kind", kind_of_code(self.code))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A finding that was pickled without a kind gets that of its code."""
        vars(self).update(state)
        self.__post_init__()

    @property
    def advice(self) -> "Advice | None":
        """What the rule asks (`asks`) and the usual remedy (`mend`), where there is advice on it."""
        from express_meta.validation.known_rules.advice import advice_on

        return advice_on(self.rule, self.express)


class Group(NamedTuple):
    """The findings of one kind and severity, and of one rule or code."""

    name: str
    findings: list[Finding]

    @property
    def about(self) -> str:
        """The rule's text, or the code's meaning."""
        return self.findings[0].express or CATALOGUE[self.findings[0].code].meaning


@dataclass(repr=False)
class Report:
    """What `validate` found. It is true if it is `ok`, and printing it lists the findings.

    Attributes:
        findings: The errors and warnings, by kind and then in the order of the file.
        unevaluated: A finding for each rule that could not be run.
        file: The path or name of the file, if it has one.
        schema: The name of the schema that it was checked against.
        instances: How many instances were checked. None if the file could not be read at all; the findings
            then say why.
        schema_file: The name of the schema's file, which tells the edition.
        profile: The profile that decided which findings are errors.
        gone: How many of the baseline's findings no longer occur. None if there is no baseline.

    Examples:
        >>> validate(model).summary
        '0 errors, 0 warnings in 5 instances'
    """

    findings: list[Finding] = field(default_factory=list)
    unevaluated: list[Finding] = field(default_factory=list)
    file: str | None = None
    schema: str | None = None
    instances: int | None = 0
    schema_file: str | None = None
    profile: Profile = "published"
    gone: int | None = None

    @property
    def ok(self) -> bool:
        """Whether there is no error, and every rule was run. Warnings and known findings do not count."""
        return all(each.known for each in (*self.errors, *self.unevaluated))

    @property
    def new(self) -> list[Finding]:
        """The findings that the baseline lacks; all of them if there is no baseline."""
        return [each for each in self.findings if not each.known]

    @property
    def errors(self) -> list[Finding]:
        """The findings whose severity is "error"."""
        return [each for each in self.findings if each.severity == "error"]

    @property
    def warnings(self) -> list[Finding]:
        """The findings whose severity is "warning"."""
        return [each for each in self.findings if each.severity == "warning"]

    @property
    def cancelled(self) -> bool:
        """Whether validation was cancelled before it finished."""
        return any(each.code == CANCELLED.name for each in self.unevaluated)

    @property
    def summary(self) -> str:
        """The counts as one line, such as "2 errors, 1 warning in 460 instances"."""
        if self.instances is None:
            return "could not be read"
        counts = [counted(len(self.errors), "error"), counted(len(self.warnings), "warning")]
        if self.unevaluated:
            counts.append(f"{len(self.unevaluated):,} unevaluated")
        return f"{', '.join(counts)} in {counted(self.instances, 'instance')}"

    @property
    def against(self) -> str:
        """The schema's name with its file's, since several editions of a schema can share a name."""
        return f"{self.schema} ({self.schema_file})" if self.schema_file else "no schema"

    def as_data(self) -> dict[str, Any]:
        """Return the report as dictionaries, lists and plain values, ready for `json.dumps`."""
        names = [each.name for each in fields(Finding) if each.name != "detail"]
        causes = {each.cause for each in self.findings if each.cause}
        places = {each: at for at, each in enumerate(self.findings if causes else ()) if each in causes}

        def data(findings: list[Finding]) -> list[dict[str, Any]]:
            return [
                {name: getattr(each, name) for name in names}
                | {
                    "values": dict(each.values),
                    "owner": each.owner and dict(vars(each.owner)),
                    "cause": each.cause and places.get(each.cause),
                }
                for each in findings
            ]

        return {
            "file": self.file,
            "schema": self.schema,
            "schema_file": self.schema_file,
            "instances": self.instances,
            "profile": self.profile,
            "ok": self.ok,
            "gone": self.gone,
            "findings": data(self.findings),
            "unevaluated": data(self.unevaluated),
        }

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return "\n".join([*map(str, self.findings), *map(str, self.unevaluated), self.summary])

    def _repr_html_(self) -> str:
        html: str = hooks.NOTEBOOK_HTML(self)
        return html

    def __repr__(self) -> str:
        return f"<Report{f' of {self.file}' if self.file else ''}: {self.summary}>"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def in_report_order(finding: Finding) -> tuple[int, bool, int, int]:
    """A sort key. Within a kind, what has no line comes last: the whole model, and added instances."""
    return KINDS.index(finding.kind), finding.line is None, finding.line or 0, finding.instance or 0


def grouped(findings: Iterable[Finding]) -> list[Group]:
    """By rule, or else by code: in order of kind, then errors before warnings, and the commonest first."""
    groups: dict[tuple[int, str, str, str], list[Finding]] = {}
    for each in findings:
        key = (KINDS.index(each.kind), each.severity, each.rule or each.code, each.code)
        groups.setdefault(key, []).append(each)
    ordered = sorted(groups, key=lambda key: (key[:2], -len(groups[key]), key))
    return [Group(key[2], groups[key]) for key in ordered]


def as_document(reports: Iterable[Report]) -> dict[str, Any]:
    """What `express-meta validate --json` prints."""
    data = [report.as_data() for report in reports]
    return {"version": JSON_VERSION, "ok": all(each["ok"] for each in data), "reports": data}
