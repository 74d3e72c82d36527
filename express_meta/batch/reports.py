"""A report for each of many files."""

from collections.abc import Generator
from concurrent.futures import Executor
from functools import partial
from typing import Any

from express_meta.batch.files import Exported, Rendered, write_each
from express_meta.batch.jobs import Paths
from express_meta.formats.declared_edition import preferring_declared
from express_meta.model.model import Model
from express_meta.operations.reporting.contents import Contents
from express_meta.operations.reporting.writing import form_of, rendered, shortenings


def reports(
    paths: Paths,
    to: str,
    folder: str,
    contents: Contents,
    reading: dict[str, Any],
    jobs: int,
    executor: Executor | None,
) -> Generator[Exported, None, None]:
    """Write the reports into `folder`, which mirrors the input folders. A bad file does not stop the rest."""
    render = partial(_rendered, form=form_of(to, ""), contents=contents)
    return write_each(paths, folder, f".{to}", None, render, preferring_declared(reading), jobs, executor)


def _rendered(model: Model, form: str, contents: Contents) -> Rendered:
    data, diagnostics = rendered(model, form, contents)
    warnings = shortenings(diagnostics)
    return Rendered(data, [each for each in diagnostics if each not in warnings], warnings)
