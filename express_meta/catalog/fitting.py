"""Ranks schema files by how well they fit the records of an exchange file."""

from collections.abc import Mapping, Sequence, Set
from typing import Protocol

from express_meta.catalog.folders import SchemaFile
from express_meta.catalog.loading import load_dictionary
from express_meta.diagnostics import SchemaError
from express_meta.express.source import Source


class Evidence(Protocol):
    """What a file's records tell of its schema. It is asked for only where the header leaves doubt."""

    @property
    def parameter_counts(self) -> Mapping[str, Set[int]]:
        """For each upper-case entity name, the numbers of parameters in a sample of its simple records."""

    @property
    def protocols(self) -> Sequence[str]:
        """The schema names in its APPLICATION_PROTOCOL_DEFINITION records."""


def fittest(
    names: Set[str], candidates: Sequence[SchemaFile], keywords: Set[str], evidence: Evidence | None
) -> SchemaFile:
    """The candidate that knows the most keywords; between equals, the first.

    If that one only stands in for the schemas in `names`, an entity whose records have another number of
    parameters counts as much as an unknown one, because its values would go to the wrong attributes.
    """
    if len(candidates) == 1:
        return candidates[0]

    def unknown(file: SchemaFile) -> int:
        return len(keywords - file.entity_names())

    best = min(candidates, key=unknown) if unknown(candidates[0]) else candidates[0]
    if not names.isdisjoint(best.schemas) or evidence is None:
        return best
    counts = evidence.parameter_counts
    fewest = unknown(best) + len(misfits(best, counts))
    for file in sorted(candidates, key=unknown):
        # Loading a schema is the costly part, so none is loaded that cannot win.
        if unknown(file) < fewest and (faults := unknown(file) + len(misfits(file, counts))) < fewest:
            best, fewest = file, faults
    return best


def misfits(file: SchemaFile, counts: Mapping[str, Set[int]]) -> list[str]:
    """The entities with a number of explicit attributes that none of their sampled records has."""
    try:
        dictionary = load_dictionary([Source.from_path(file.path)])
    except SchemaError:
        return sorted(counts)
    entities = {keyword: entity for keyword in sorted(counts) if (entity := dictionary.entities.get(keyword))}
    return [
        keyword
        for keyword, entity in entities.items()
        if len(dictionary.layout([entity]).slots) not in counts[keyword]
    ]
