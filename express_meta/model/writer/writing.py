"""Chooses how a model becomes text."""

import os
from collections.abc import Iterable

from express_meta.diagnostics import InvalidValueError, file_codes
from express_meta.model.population import Population
from express_meta.model.writer.canonical import canonical_text
from express_meta.model.writer.splicing import edits_of, spliced
from express_meta.part21.files.code_pages import UTF_8
from express_meta.part21.files.file_kinds import FileKind
from express_meta.part21.files.overwriting import check_output
from express_meta.part21.files.packaging import Output, store
from express_meta.part21.files.transcoding import keeping_its_meaning


def text_of(
    population: Population, *, canonical: bool = False, rename_schema: bool = True
) -> tuple[Iterable[bytes | memoryview], bool]:
    """The text in pieces, and whether it is the very text that was read.

    Without `rename_schema` the header names what the model's does: a copy takes its registry along.
    """
    edits = None if canonical else edits_of(population, rename_schema=rename_schema)
    if edits is None:
        return canonical_text(population, rename_schema=rename_schema), False
    exchange = population.exchange
    pieces: Iterable[bytes | memoryview] = spliced(exchange.data, edits)
    if edits and not exchange.encoding and exchange.page != UTF_8:
        pieces = [keeping_its_meaning(b"".join(pieces), exchange.start, exchange.page)]
    return (pieces, False) if population.mends.narrow else (exchange.widened(pieces), not edits)


def format_of(target: Output) -> str:
    """Whether `Model.write` gives `target` "json" or "p21". Refuses a path that promises another format."""
    path = os.fsdecode(target) if isinstance(target, str | os.PathLike) else ""
    suffix = os.path.splitext(path.lower().removesuffix(".gz"))[1]
    if suffix in (".csv", ".db", ".sqlite", ".sqlite3"):
        message = f"write() gives Part 21 or JSON, but the name ends in {suffix}; use export()"
        raise InvalidValueError(file_codes.BAD_ARGUMENT(message, file=path))
    return "json" if suffix == ".json" else "p21"


def write(population: Population, target: Output, *, canonical: bool = False) -> None:
    check_output(target, FileKind.PART21, also=FileKind.JSON)
    pieces, unchanged = text_of(population, canonical=canonical)
    store(pieces, target, population.exchange.package, unchanged, population.exchange.limits)
