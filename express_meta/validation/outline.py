"""How a report is arranged for people, in the terminal and on the page."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from express_meta.validation.kinds import KINDS, Kind
from express_meta.validation.report import Finding, Report, counted

Followers = dict[Finding, list[Finding]]


def verdicts(report: Report) -> dict[Kind, str]:
    """For each kind, such as "2 errors, 1 warning; 1 follows from another", or "none"."""
    by_kind: dict[Kind, list[Finding]] = {kind: [] for kind in KINDS}
    for finding in report.findings:
        by_kind[finding.kind].append(finding)
    return {kind: _verdict(findings, report.gone is not None) for kind, findings in by_kind.items()}


def _verdict(findings: list[Finding], compared: bool) -> str:
    if not findings:
        return "none"
    counts = Counter(each.severity for each in findings)
    parts = [", ".join(counted(counts[severity], severity) for severity in sorted(counts))]
    if compared:
        parts.append(f"{sum(not each.known for each in findings):,} new")
    if following := sum(each.cause is not None for each in findings):
        parts.append(f"{following:,} {'follows from another' if following == 1 else 'follow from others'}")
    return "; ".join(parts)


def comparison(report: Report) -> str:
    """Such as "1 new, 40 known, 2 gone"."""
    known = Counter(each.known for each in (*report.findings, *report.unevaluated))
    return f"{known[False]:,} new, {known[True]:,} known, {report.gone or 0:,} gone"


def folded(findings: Iterable[Finding]) -> tuple[list[Finding], Followers]:
    """The findings that stand alone, and those that follow from each. One whose cause is not among them
    stands alone."""
    findings = list(findings)
    present = set(findings) if any(each.cause for each in findings) else set()
    alone: list[Finding] = []
    followers: Followers = defaultdict(list)
    for finding in findings:
        (followers[finding.cause] if finding.cause and finding.cause in present else alone).append(finding)
    return alone, dict(followers)
