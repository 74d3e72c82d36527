"""The options of the commands that take many files."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

import click


def many_options(function: Callable[..., None]) -> Callable[..., None]:
    """Gives the command the parameters `jobs` and `scheduler`."""
    jobs = click.option(
        "--jobs", "-j", type=click.IntRange(1), default=1, metavar="N", help="Work on N files at a time."
    )
    scheduler = click.option(
        "--scheduler", metavar="ADDRESS", help="Work on the Dask cluster at this address."
    )
    return jobs(scheduler(function))


def are_many(files: tuple[str, ...], out: str) -> bool:
    """Whether `out` stands for a folder, with an output for each file."""
    return len(files) > 1 or os.path.isdir(files[0]) or os.path.isdir(out) or out.endswith(("/", os.sep))


@contextmanager
def executor_for(jobs: int, scheduler: str | None) -> Iterator[Executor | None]:
    from express_meta.batch.jobs import cluster

    if jobs > 1 and scheduler is not None:
        raise click.UsageError("--jobs and --scheduler exclude each other")
    with cluster(scheduler) as executor:
        yield executor
