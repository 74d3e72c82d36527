"""Chooses the edition that a file declares, or the nearest that fits it."""

from collections.abc import Iterator, Sequence, Set
from pathlib import Path

from express_meta.catalog.aliases import identifiers_in
from express_meta.catalog.choosing import Choice, choose_schema, fetch_advice, fetch_publication, lacks_schema
from express_meta.catalog.consent import may_fetch
from express_meta.catalog.editions import Edition, declared_edition, edition_at
from express_meta.catalog.fitting import Evidence, misfits
from express_meta.catalog.folders import SchemaFile, catalog_files, edition_in
from express_meta.diagnostics import FileError


def choose_declared(
    identifiers: Sequence[str], keywords: Set[str], *, fetch: bool, evidence: Evidence
) -> Choice:
    """As `choose_schema`, but among the editions of one schema the declared one is preferred.

    An edition fits if no other knows more of the file's entities, with their numbers of attributes. With
    `fetch`, editions are downloaded, the nearest first, until one fits wholly.
    """
    declared = declared_edition(identifiers)
    if declared is None:
        return choose_schema(identifiers, keywords, fetch=fetch, evidence=evidence)
    if not _at_hand(declared) and not _has_its_own_schema(identifiers):
        nearest = declared.published()[0]
        if not (fetch or may_fetch(nearest)):
            raise lacks_schema(declared.schema, [nearest])
        fetch_publication(nearest)
    usual = choose_schema(identifiers, keywords, evidence=evidence)
    if usual.paths[0] not in [Path(file.path) for file in _at_hand(declared)]:
        return usual

    failures: list[str] = []
    best, fewest = _at_hand(declared)[0], None
    if fetch or len(_at_hand(declared)) > 1:
        for file in _nearest_first(declared, failures) if fetch else _at_hand(declared):
            unknown = len(keywords - file.entity_names())
            # Loading a schema is the costly part, so none is loaded that cannot win.
            if fewest is None or unknown < fewest:
                faults = unknown + len(misfits(file, evidence.parameter_counts))
                if fewest is None or faults < fewest:
                    best, fewest = file, faults
            if fewest == 0:
                break
    renamed = usual.note and usual.note.replace(usual.paths[0].stem.lower(), best.stem)
    notes = (renamed, _note(declared, best, keywords, evidence, failures))
    return Choice((Path(best.path),), "; ".join(filter(None, notes)) or None)


def _has_its_own_schema(identifiers: Sequence[str]) -> bool:
    """Whether the catalog has a schema of the very name, such as a user's extension of a protocol."""
    names = {each.name for each in identifiers_in(identifiers)}
    return any(not names.isdisjoint(file.schemas) for file in catalog_files())


def _at_hand(declared: Edition) -> list[SchemaFile]:
    """The files with an edition of that schema, the nearest first."""
    files = [file for file in catalog_files() if declared.schema in file.schemas]
    return sorted(files, key=lambda file: declared.distance(edition_at(file.path)))


def _nearest_first(declared: Edition, failures: list[str]) -> Iterator[SchemaFile]:
    """As `_at_hand`, but each published edition is downloaded when its turn comes, until a download fails."""
    published = {edition_in(each.name): each for each in declared.published()}
    present = {edition_at(file.path) for file in _at_hand(declared)}
    for number in sorted(present | published.keys(), key=declared.distance):
        if number not in present and not failures:
            try:
                fetch_publication(published[number])
            except FileError as error:
                failures.append(error.diagnostic.message)
        yield from (file for file in _at_hand(declared) if edition_at(file.path) == number)


def _note(
    declared: Edition, chosen: SchemaFile, keywords: Set[str], evidence: Evidence, failures: list[str]
) -> str | None:
    if edition_at(chosen.path) == declared.number:
        return None
    outcome = f"so it is read with {chosen.stem}"
    for file in _at_hand(declared):
        if edition_at(file.path) == declared.number:
            lacking = sorted(keywords & chosen.entity_names() - file.entity_names())
            if lacking:
                more = f" and {len(lacking) - 3} more" if len(lacking) > 3 else ""
                return f"{declared.declaration}, which lacks {', '.join(lacking[:3])}{more}, {outcome}"
            counts = evidence.parameter_counts
            unfit = min(set(misfits(file, counts)) - set(misfits(chosen, counts)))
            return f"{declared.declaration}, where {unfit} has another number of attributes, {outcome}"
    if declared.publication is None:
        if not edition_at(chosen.path):
            return None  # For all that is known, it is the declared one.
        return f"{declared.declaration}, which is not in the catalog and cannot be fetched, {outcome}"
    advice = failures[0] if failures else f"{fetch_advice(declared.publication)}, or give `--fetch`"
    return f"{declared.declaration}, which is not in the catalog, {outcome}; {advice}"
