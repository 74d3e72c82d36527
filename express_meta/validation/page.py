"""Reports as one HTML page that needs nothing else: no script, no font, no image."""

from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files

from express_meta.validation.report import Finding, Group, Report, counted, grouped
from express_meta.version import __version__

_MOST_ROWS = 500
_OPEN_GROUPS = 5
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def as_html(reports: Sequence[Report]) -> str:
    title = escape(reports[0].file or "model") if len(reports) == 1 else counted(len(reports), "file")
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            f"<title>Validation of {title}</title>\n<style>\n{style}</style>\n</head>\n<body>",
            "<h1>Validation report</h1>",
            *(_contents(reports) if len(reports) > 1 else ()),
            *(line for number, report in enumerate(reports) for line in _section(number, report)),
            f"<footer>express-meta {__version__}</footer>\n</body>\n</html>\n",
        ]
    )


def _verdict(report: Report) -> str:
    if report.ok:
        return '<span class="badge valid">valid</span>'
    if report.instances is None or not report.errors:
        return (
            f'<span class="badge unevaluated">{"unread" if report.instances is None else "undecided"}</span>'
        )
    return '<span class="badge error">invalid</span>'


def _contents(reports: Sequence[Report]) -> Iterator[str]:
    yield '<table class="files">\n<tr><th>Verdict</th><th>File</th><th>Findings</th></tr>'
    for number, report in enumerate(reports):
        link = f'<a href="#file{number}">{escape(report.file or "model")}</a>'
        yield f"<tr><td>{_verdict(report)}</td><td>{link}</td><td>{report.summary}</td></tr>"
    yield "</table>"


def _section(number: int, report: Report) -> Iterator[str]:
    yield f'<section id="file{number}">\n<h2>{_verdict(report)} {escape(report.file or "model")}</h2>'
    schema = f" of <code>{escape(report.against)}</code>" if report.schema else ""
    yield f'<p class="summary">{report.summary}{schema}</p>'
    groups = [(group, group.findings[0].severity) for group in grouped(report.findings)]
    for group, kind in [*groups, *((group, "unevaluated") for group in grouped(report.unevaluated))]:
        yield from _group(group, kind, len(groups) <= _OPEN_GROUPS and len(group.findings) <= 20)
    yield "</section>"


def _group(group: Group, kind: str, expanded: bool) -> Iterator[str]:
    first, count = group.findings[0], len(group.findings)
    code = f'<span class="code">{escape(first.code)}</span>' if first.rule else ""
    yield f'<details class="{kind}"{" open" * expanded}>'
    yield (
        f'<summary><span class="count">{count:,}</span> <span class="name">{escape(group.name)}</span> {code}'
        f'<span class="kind">{kind}</span></summary>'
    )
    yield f"<pre>{escape(group.about)}</pre>" if first.express else f"<p>{escape(group.about)}.</p>"
    yield "<table>\n<tr><th>Line</th><th>Instance</th><th>Found</th></tr>"
    yield from map(_row, group.findings[:_MOST_ROWS])
    yield "</table>"
    if count > _MOST_ROWS:
        yield f"<p>and {count - _MOST_ROWS:,} more; <code>--json</code> lists them all</p>"
    yield "</details>"


def _row(finding: Finding) -> str:
    line = "" if finding.line is None else finding.line
    instance = "" if finding.instance is None else f"#{finding.instance}"
    return f"<tr><td>{line}</td><td>{instance}</td><td>{escape(finding.detail)}</td></tr>"
