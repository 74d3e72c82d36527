"""Prints a validation report for people: the verdicts, then the faults, then a line for each waived rule."""

import shutil
import sys
import textwrap
from collections import Counter

import click

from express_meta.cli.printing.terminal import inert, say
from express_meta.validation.outline import Followers, comparison, folded, verdicts
from express_meta.validation.report import Finding, Group, Report, grouped

_COLOURS = {"error": "red", "warning": "yellow", "unevaluated": "magenta"}
_WIDTH = 120
_RULE_LINES = 3
_FOLLOWING_RULES = 3
_MOST_EXAMPLES = 5
_EXAMPLES_IN_ALL = 8
_GROUPS_IN_FULL = 5
_FEW_GROUPS = 2


def show_report(report: Report, *, everything: bool, unfold: bool) -> None:
    """Print a report.

    Args:
        report: The report on one file.
        everything: Print each finding and each rule's text, uncut.
        unfold: Show practices and errata as other findings are shown, not as a line for each rule.
    """
    if report.instances is None:
        for finding in report.findings:
            say(finding, err=True)
        return
    say(f"{report.file}: {_opening(report)}{report.summary} of {report.against}")
    if report.findings or report.unevaluated or report.gone:
        _show_verdicts(report)
        _Printer(report, everything).show(unfold or everything)


def _opening(report: Report) -> str:
    if not report.ok:
        return ""
    if report.errors or report.unevaluated:
        return "no new errors; "
    return "valid; " if report.schema else "syntax and references are sound; "


def _show_verdicts(report: Report) -> None:
    failing = {each.kind for each in report.new if each.severity == "error"}
    for kind, verdict in verdicts(report).items():
        if kind == "practice" and kind in failing:
            verdict += " (warnings with --profile practical)"
        elif kind == "rule" and report.unevaluated:
            verdict += f"; {len(report.unevaluated):,} unevaluated"
        click.echo(f"  {kind:<11}{click.style(verdict, fg='red' if kind in failing else None)}")
    if report.gone is not None:
        say(f"  {'baseline':<11}{comparison(report)}")
    say()


class _Printer:
    def __init__(self, report: Report, everything: bool) -> None:
        self._everything = everything
        self._width = max(shutil.get_terminal_size().columns, 60) if sys.stdout.isatty() else _WIDTH
        self._abridged = False
        findings, unevaluated = (
            [each for each in found if everything or not each.known]
            for found in (report.findings, report.unevaluated)
        )
        self._followers: Followers
        alone, self._followers = folded(findings)
        self._groups = [(group, str(group.findings[0].severity)) for group in grouped(alone)]
        self._groups += [(group, "unevaluated") for group in grouped(unevaluated)]

    def show(self, unfold: bool) -> None:
        faults = self._groups if self._everything else self._in_full(unfold)
        examples = min(_EXAMPLES_IN_ALL // max(len(faults), 1), _MOST_EXAMPLES)
        in_full = {id(group) for group, _ in faults}
        for group, level in self._groups:
            if id(group) in in_full:
                self._show_group(group, level, None if self._everything else examples)
        brief = [each for each in self._groups if id(each[0]) not in in_full]
        for group, level in brief:
            self._show_line(group, level)
        if brief or self._abridged:
            say("--all lists every finding; `express-meta explain RULE` says more of a rule.\n")

    def _in_full(self, unfold: bool) -> list[tuple[Group, str]]:
        """The groups that get more than a line. A practice that is an error does if there is room."""
        faults = [each for each in self._groups if unfold or each[0].findings[0].reason is None]
        failing = [each for each in self._groups if each[0].findings[0].reason and each[1] != "warning"]
        if not unfold and len(faults) + len(failing) <= _FEW_GROUPS:
            faults += failing
        return sorted(faults, key=lambda each: each[1] == "warning")[:_GROUPS_IN_FULL]

    def _show_group(self, group: Group, level: str, examples: int | None) -> None:
        first = group.findings[0]
        notes = [first.code] * bool(first.rule) + [first.kind] * (first.reason is not None)
        click.echo(f"{_heading(group, level)}{''.join(f' [{each}]' for each in notes)}")
        self._show_meaning(group)
        # Those with consequences come first, as mending them does the most.
        shown = sorted(group.findings, key=lambda each: each not in self._followers)[:examples]
        for finding in shown if examples else group.findings:
            self._show_finding(finding, "  ")
            self._show_followers(self._followers.get(finding, []))
        if rest := len(group.findings) - len(shown):
            self._abridged = True
            following = self._following(group.findings) - self._following(shown)
            say(f"  and {rest:,} more" + f", with {following:,} following from them" * bool(following))
        say()

    def _show_meaning(self, group: Group) -> None:
        first, lines = group.findings[0], group.about.splitlines()
        if advice := first.advice:
            self._show_prose(f"{advice.asks} To mend it: {advice.mend}")
        for reason in dict.fromkeys(each.reason for each in group.findings if each.reason):
            self._show_prose(f"{first.kind.capitalize()}: {reason}")
        if not self._everything:
            self._abridged |= len(lines) > _RULE_LINES and not advice
            lines = [] if advice else lines[:_RULE_LINES] + ["..."] * (len(lines) > _RULE_LINES)
        for line in lines:
            say(self._cut(f"  | {line}", self._width))

    def _show_prose(self, text: str) -> None:
        say(textwrap.fill(text, min(self._width, _WIDTH), initial_indent="  ", subsequent_indent="  "))

    def _show_finding(self, finding: Finding, lead: str) -> None:
        place = ":".join(str(part) for part in (finding.file, finding.line) if part is not None)
        instance = "" if finding.instance is None else f"#{finding.instance} "
        # The values of a rule can run to many lines. Other messages are short.
        detail = self._cut(finding.detail, self._width - 20) if finding.values else finding.detail
        owner = ""
        if finding.owner and finding.owner.instance != finding.instance:
            owner = f" (in {finding.owner})"
        elif finding.owner and finding.owner.name:
            instance, detail = "", f"{finding.owner}{detail.removeprefix(finding.owner.entity)}"
            detail = detail.replace("'.", "' ", 1) if finding.attribute else detail
        say(f"{lead}{place}: {instance}{detail}{owner}{' [known]' * finding.known}")

    def _show_followers(self, followers: list[Finding]) -> None:
        if self._everything:
            for finding in followers:
                self._show_finding(finding, f"    leads to {finding.rule or finding.code}: ")
        elif followers:
            counts = Counter(each.rule or each.code for each in followers)
            named = [f"{name} ({count:,})" for name, count in counts.most_common(_FOLLOWING_RULES)]
            more = len(counts) - len(named)
            say(f"    leads to {', '.join(named)}" + f" and {more:,} more" * bool(more))

    def _show_line(self, group: Group, level: str) -> None:
        first = group.findings[0]
        tail = f" [{first.kind}]" * (first.reason is not None)
        if following := self._following(group.findings):
            tail += f", leading to {following:,} more"
        sentence = first.advice.asks if first.advice else first.reason
        meaning = sentence or self._cut(" ".join(group.about.split()), self._width // 2)
        click.echo(f"{_heading(group, level)}{tail} {inert(meaning)}")

    def _following(self, findings: list[Finding]) -> int:
        return sum(len(self._followers.get(each, ())) for each in findings) if self._followers else 0

    def _cut(self, text: str, width: int) -> str:
        if self._everything or len(text) <= width:
            return text
        self._abridged = True
        return f"{text[: width // 2 - 5].rstrip()} ... {text[-(width // 2) :].lstrip()}"


def _heading(group: Group, level: str) -> str:
    name = click.style(inert(group.name), bold=True)
    return f"{click.style(level, fg=_COLOURS[level])}: {name} ({len(group.findings):,})"
