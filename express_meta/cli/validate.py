"""`express-meta validate`."""

import json
import os
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import click

from express_meta.atomic import replacing
from express_meta.batch.files import validate_files
from express_meta.batch.jobs import find_files
from express_meta.cli.options.many import executor_for, many_options
from express_meta.cli.options.output_option import output_option
from express_meta.cli.options.reading import reading_options, schemaless_option
from express_meta.cli.printing.report_text import show_report
from express_meta.cli.printing.terminal import inert, json_option, say_json
from express_meta.rules.budget import Budget
from express_meta.validation.baseline import Baseline
from express_meta.validation.kinds import PROFILES
from express_meta.validation.report import Report, as_document
from express_meta.validation.selection import WhereKnown


@click.command("validate")
@click.argument("files", metavar="FILE|FOLDER...", nargs=-1, required=True)
@click.option(
    "--profile",
    type=click.Choice(PROFILES),
    default="standard",
    show_default=True,
    help="What is only a warning: nothing (published), errata (standard), or practices too (practical).",
)
@click.option("--no-rules", is_flag=True, help="Leave out the WHERE and global rules.")
@click.option("--rule", "chosen", metavar="NAME", multiple=True, help="Run only this rule. Takes * and ?.")
@click.option("--skip", metavar="NAME", multiple=True, help="Leave out this rule. Takes * and ?.")
@click.option("--steps", type=click.IntRange(1), metavar="N", help="The budget of steps for each rule.")
@click.option(
    "--depth", type=click.IntRange(1), metavar="N", default=Budget.depth, help="The budget of nested calls."
)
@click.option("--all", "show_all", is_flag=True, help="Print every finding and the EXPRESS of every rule.")
@click.option(
    "--baseline", metavar="PATH", help="An earlier --json report. Only findings that it lacks fail."
)
@output_option("--sarif", help="Also write a SARIF 2.1.0 log.")
@output_option("--html", help="Also write a self-contained HTML report.")
@many_options
@json_option
@schemaless_option("Only syntax and references are checked.")
@reading_options
def command(
    files: tuple[str, ...],
    profile: str,
    no_rules: bool,
    chosen: tuple[str, ...],
    skip: tuple[str, ...],
    steps: int | None,
    depth: int,
    show_all: bool,
    baseline: str | None,
    sarif: str | None,
    html: str | None,
    jobs: int,
    scheduler: str | None,
    as_json: bool,
    reading: dict[str, Any],
) -> None:
    """Check files against their schemas: structure, UNIQUE, WHERE and global rules.

    A NAME is Declaration.Label, or Declaration for all its rules. Exit status: 0 valid, 1 errors or rules
    that could not be run, 2 a file could not be read. With --baseline, only new findings give 1.
    """
    if no_rules and chosen:
        raise click.UsageError("--no-rules and --rule exclude each other")
    if reading.get("schemaless") and (chosen or skip):
        raise click.UsageError("--schemaless runs no rules, so --rule and --skip do not apply")
    if len(files) > 1 or os.path.isdir(files[0]):
        skip = WhereKnown(skip)
    options = {
        "rules": chosen or not no_rules,
        "skip": skip,
        "budget": Budget(steps, depth),
        "profile": profile,
    }
    earlier = None if baseline is None else Baseline(baseline)
    reports = []
    with executor_for(jobs, scheduler) as executor:
        arriving = _reports(files, jobs, executor, reading | options)
        if reading.get("schemaless"):
            # All that is unevaluated is that there is no schema, which was asked for.
            arriving = (replace(each, unevaluated=[]) for each in arriving)
        if earlier is not None:
            arriving = earlier.compared([file.path for file in find_files(files)], arriving)
        for report in arriving:
            reports.append(report)
            if not as_json:
                show_report(report, everything=show_all, unfold=bool(chosen))
    if as_json:
        say_json(as_document(reports))
    if html is not None:
        _write_page(reports, html)
    if sarif is not None:
        _write_sarif(reports, sarif)
    raise SystemExit(max(2 if each.instances is None else int(not each.ok) for each in reports))


def _reports(
    files: tuple[str, ...], jobs: int, executor: Executor | None, options: dict[str, Any]
) -> Iterator[Report]:
    if jobs > 1 or executor:
        yield from validate_files(files, jobs=jobs, executor=executor, **options)
        return
    for file in find_files(files):
        with _progress_bar(file.path) as progress:
            reports = list(validate_files(file.path, progress=progress, **options))
        yield from reports


@contextmanager
def _progress_bar(file: str) -> Iterator[Callable[[int, int], object] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    bar = Progress(*columns, console=Console(stderr=True), transient=True)
    task = bar.add_task(inert(file), total=None)

    def update(done: int, total: int) -> None:
        bar.start()  # Not before the file is read, as it would draw over an offer to download the schema.
        bar.update(task, completed=done, total=total)

    try:
        yield update
    finally:
        bar.stop()


def _write_page(reports: list[Report], path: str) -> None:
    from express_meta.validation.page import as_html

    with replacing(path) as stream:
        stream.write(inert(as_html(reports)).encode())


def _write_sarif(reports: list[Report], path: str) -> None:
    from express_meta.validation.sarif import as_sarif

    with replacing(path) as stream:
        stream.write(f"{json.dumps(as_sarif(reports), indent=2)}\n".encode())
