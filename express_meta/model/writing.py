"""Chooses how a model becomes text."""

from collections.abc import Iterable

from express_meta.model.canonical import canonical_text
from express_meta.model.population import Population
from express_meta.model.splicing import edits_of, spliced
from express_meta.part21.packaging import Output, store


def text_of(population: Population, *, canonical: bool = False) -> tuple[Iterable[bytes | memoryview], bool]:
    """The text in pieces, and whether it is the very text that was read."""
    edits = None if canonical else edits_of(population)
    if edits is None:
        return canonical_text(population), False
    return population.exchange.widened(spliced(population.exchange.data, edits)), not edits


def write(population: Population, target: Output, *, canonical: bool = False) -> None:
    pieces, unchanged = text_of(population, canonical=canonical)
    store(pieces, target, population.exchange.package, unchanged)
