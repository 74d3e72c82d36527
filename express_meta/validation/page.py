"""Reports as one HTML page that needs nothing else: no script, no font, no image. Its filters are CSS."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from express_meta.validation.kinds import KINDS
from express_meta.validation.outline import Followers, comparison, folded, verdicts
from express_meta.validation.page_head import page_head
from express_meta.validation.report import Finding, Group, Report, counted, grouped
from express_meta.version import __version__

_MOST_ROWS = 500
_MOST_FOLLOWERS = 50
_OPEN_GROUPS = 5

_Rules = dict[str, str]
"""The CSS class of each rule or code. Names come from schemas, so they are never used as classes."""


def as_html(reports: Sequence[Report]) -> str:
    """The page for one or more reports."""
    title = escape(reports[0].file or "model") if len(reports) == 1 else counted(len(reports), "file")
    findings = [each for report in reports for each in (*report.findings, *report.unevaluated)]
    names = sorted({_name(each) for each in findings}, key=lambda name: (name.lower(), name))
    rules = {name: f"r{number}" for number, name in enumerate(names)}
    return "\n".join(
        [
            *page_head(f"Validation of {title}", __package__),
            *_filter_style(rules),
            "</style>\n</head>\n<body>\n<h1>Validation report</h1>",
            *(_filters(findings, rules) if findings else ()),
            *(_contents(reports) if len(reports) > 1 else ()),
            *(line for number, report in enumerate(reports) for line in _section(number, report, rules)),
            f"<footer>express-meta {__version__}</footer>\n</body>\n</html>\n",
        ]
    )


def _name(finding: Finding) -> str:
    return finding.rule or finding.code


def _filter_style(rules: _Rules) -> Iterator[str]:
    """A group has the classes of the findings that are folded in it too, so that a filter finds those."""
    for key in (*(f"k-{kind}" for kind in KINDS), *rules.values()):
        yield f'body:has(option[value="{key}"]:checked) .filtered:not(.{key}) {{ display: none; }}'


def _filters(findings: list[Finding], rules: _Rules) -> Iterator[str]:
    kinds, names = Counter(each.kind for each in findings), Counter(map(_name, findings))
    yield '<form class="filters">\n<label>Kind <select id="kind"><option value="">all</option>'
    yield from (
        f'<option value="k-{kind}">{kind} ({kinds[kind]:,})</option>' for kind in KINDS if kinds[kind]
    )
    yield '</select></label>\n<label>Rule <select id="rule"><option value="">all</option>'
    yield from (
        f'<option value="{key}">{escape(name)} ({names[name]:,})</option>' for name, key in rules.items()
    )
    yield "</select></label>"
    if any(each.known for each in findings):
        yield '<label><input type="checkbox" id="new"> New only</label>'
    yield '<button type="reset">Show all</button>\n</form>'


def _classes(findings: Iterable[Finding], rules: _Rules) -> str:
    keys = {(f"k-{each.kind}", rules[_name(each)], "known" if each.known else "new") for each in findings}
    return " ".join(["filtered", *sorted({key for each in keys for key in each})])


def _badge(report: Report) -> str:
    if report.ok:
        text = "no new errors" if report.errors or report.unevaluated else "valid"
        return f'<span class="badge valid">{text}</span>'
    if report.instances is None or not report.errors:
        return (
            f'<span class="badge unevaluated">{"unread" if report.instances is None else "undecided"}</span>'
        )
    return '<span class="badge error">invalid</span>'


def _contents(reports: Sequence[Report]) -> Iterator[str]:
    yield '<table class="files">\n<tr><th>Verdict</th><th>File</th><th>Findings</th></tr>'
    for number, report in enumerate(reports):
        link = f'<a href="#file{number}">{escape(report.file or "model")}</a>'
        yield f"<tr><td>{_badge(report)}</td><td>{link}</td><td>{report.summary}</td></tr>"
    yield "</table>"


def _section(number: int, report: Report, rules: _Rules) -> Iterator[str]:
    yield f'<section id="file{number}">\n<h2>{_badge(report)} {escape(report.file or "model")}</h2>'
    schema = f" of <code>{escape(report.against)}</code>, profile {report.profile}" if report.schema else ""
    baseline = "" if report.gone is None else f". Against the baseline: {comparison(report)}"
    yield f'<p class="summary">{report.summary}{schema}{baseline}</p>'
    if report.findings and report.instances is not None:
        yield '<dl class="verdicts">'
        for kind, verdict in verdicts(report).items():
            levels = [each.severity for each in report.findings if each.kind == kind]
            yield f'<div class="{min(levels, default="valid")}"><dt>{kind}</dt><dd>{verdict}</dd></div>'
        yield "</dl>"
    alone, followers = folded(report.findings)
    groups = [(group, str(group.findings[0].severity)) for group in grouped(alone)]
    groups += [(group, "unevaluated") for group in grouped(report.unevaluated)]
    is_short = sum(group.findings[0].reason is None for group, _ in groups) <= _OPEN_GROUPS
    for group, level in groups:
        expanded = is_short and group.findings[0].reason is None and len(group.findings) <= 20
        yield from _group(group, level, expanded, followers, rules)
    yield "</section>"


def _group(group: Group, level: str, expanded: bool, followers: Followers, rules: _Rules) -> Iterator[str]:
    first, count, advice = group.findings[0], len(group.findings), group.findings[0].advice
    following = [each for cause in group.findings for each in followers.get(cause, ())] if followers else []
    notes = [first.code] * bool(first.rule) + [f"leads to {len(following):,} more"] * bool(following)
    meaning = advice.asks if advice else "" if first.express else f"{group.about}."
    yield f'<details class="{level} {_classes([*group.findings, *following], rules)}"{" open" * expanded}>'
    yield (
        f'<summary><span class="count">{count:,}</span> <span class="name">{escape(group.name)}</span> '
        f'<span class="code">{escape(", ".join(notes))}</span><span class="kind">{first.kind} {level}</span>'
        f'<span class="asks">{escape(meaning)}</span></summary>'
    )
    if advice:
        yield f"<p><b>To mend it:</b> {escape(advice.mend)}</p>"
    for reason in dict.fromkeys(each.reason for each in group.findings if each.reason):
        yield f"<p><b>{first.kind.capitalize()}:</b> {escape(reason)}</p>"
    if first.express:
        text = f"<pre>{escape(first.express)}</pre>"
        yield f'<details class="express"><summary>EXPRESS</summary>{text}</details>' if advice else text
    yield "<table>\n<tr><th>Line</th><th>Instance</th><th>Belongs to</th><th>Found</th></tr>"
    # What is new, or has consequences, must not be among the rows that are left out.
    for finding in sorted(group.findings, key=lambda each: (each.known, each not in followers))[:_MOST_ROWS]:
        yield from _rows(finding, followers.get(finding, []), rules)
    yield "</table>"
    if count > _MOST_ROWS:
        yield f"<p>and {count - _MOST_ROWS:,} more; <code>--json</code> lists them all</p>"
    yield "</details>"


def _rows(finding: Finding, following: list[Finding], rules: _Rules) -> Iterator[str]:
    yield _row(finding, _classes([finding, *following], rules), "")
    for each in following[:_MOST_FOLLOWERS]:
        yield _row(each, f"follower {_classes([each], rules)}", f"leads to <b>{escape(_name(each))}</b>: ")
    if rest := following[_MOST_FOLLOWERS:]:
        text = f"and to {len(rest):,} more; <code>--json</code> lists them all"
        yield f'<tr class="follower {_classes(rest, rules)}"><td colspan="3"></td><td>{text}</td></tr>'


def _row(finding: Finding, classes: str, lead: str) -> str:
    cells = (
        "" if finding.line is None else finding.line,
        "" if finding.instance is None else f"#{finding.instance}",
        escape(str(finding.owner or "")),
        lead + escape(finding.detail) + ' <span class="code">known</span>' * finding.known,
    )
    return f'<tr class="{classes}">{"".join(f"<td>{cell}</td>" for cell in cells)}</tr>'
