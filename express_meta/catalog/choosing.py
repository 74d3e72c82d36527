"""Finds a schema by name, and chooses the one that fits an exchange file."""

from collections.abc import Iterable, Sequence, Set
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from express_meta.catalog.aliases import Identifier, identifiers_in
from express_meta.catalog.consent import may_fetch
from express_meta.catalog.fitting import Evidence, fittest, misfits
from express_meta.catalog.folders import (
    SchemaFile,
    catalog_files,
    names_the_catalog,
    newest_first,
    paths_at,
)
from express_meta.catalog.published import PUBLICATIONS, Publication, in_family, publications_called
from express_meta.diagnostics import FileError, SchemaNotFoundError, did_you_mean
from express_meta.diagnostics.schema_codes import SCHEMA_NOT_FOUND

_ADD = "run `express-meta schemas add PATH` on its .exp file, or name that file's folder in EXPRESS_META_PATH"
_THIS_ONCE = "To use a schema just this once, give `--schema PATH` (schema=)"
_NO_NAME = "FILE_SCHEMA names no schema"
_SCHEMALESS = "Some jobs need no schema, and take `--schemaless` (schemaless=True)"


class Choice(NamedTuple):
    """The files to load. `note` says why, if they are not simply the schemas that were named."""

    paths: tuple[Path, ...]
    note: str | None


def find_schema(name: str, *, fetch: bool = False) -> Path:
    """Find a schema's file in the catalog.

    Args:
        name: A file's stem, a schema's name or a family such as "ap242", tried in that order and in any
            letter case. Of several editions, the newest is chosen.
        fetch: Download a published schema that the catalog lacks.

    Returns:
        The path of the file.

    Raises:
        SchemaNotFoundError: The catalog has no such schema.
    """
    files = catalog_files()
    if found := _called(name.lower(), files) or _in_other_form(Identifier(name.lower(), None), files):
        return Path(found[0].path)
    published = publications_called(name.lower())
    if published and (fetch or may_fetch(published[0])):
        return fetch_publication(published[0])
    known = (each for file in files for each in (file.stem, *file.schemas))
    hint = "" if published else did_you_mean(name, (*known, *(each.name for each in PUBLICATIONS)))
    raise _not_found(name, published, hint)


def schema_paths(given: str, *, fetch: bool = False) -> list[str]:
    """The schema files that a path, a folder or a name in the catalog stands for."""
    return [str(find_schema(given, fetch=fetch))] if names_the_catalog(given) else paths_at(given)


def choose_schema(
    identifiers: Iterable[str], keywords: Set[str], *, fetch: bool = False, evidence: Evidence | None = None
) -> Choice:
    """The schemas for a file with these strings in FILE_SCHEMA and these upper-case entity names in its data.

    The candidates are those of the name that was asked for, the newest first, and then its stand-ins;
    `fittest` picks among them. If no name means anything, the protocol that the records name is used.
    With `fetch`, the published schema is downloaded if it is not at hand.
    """
    wanted, files = identifiers_in(identifiers), catalog_files()
    if evidence is not None and not any(_is_known(each, files) for each in wanted):
        for protocol in identifiers_in(evidence.protocols):
            if _is_known(protocol, files):
                choice = _choose([protocol], files, keywords, fetch, evidence)
                lack = f"schema {wanted[0].name.upper()} is unknown" if wanted else _NO_NAME
                note = (
                    f"{lack}, and APPLICATION_PROTOCOL_DEFINITION names {protocol.name.upper()}, "
                    f"so the file is read with {choice.paths[0].stem}"
                )
                return choice._replace(note=note)
    if not wanted:
        message = f"{_NO_NAME}; give one, as with `--schema NAME`. {_SCHEMALESS}"
        raise SchemaNotFoundError(SCHEMA_NOT_FOUND(message))
    return _choose(wanted, files, keywords, fetch, evidence)


def _choose(
    wanted: Sequence[Identifier],
    files: Sequence[SchemaFile],
    keywords: Set[str],
    fetch: bool,
    evidence: Evidence | None,
) -> Choice:
    lacking = _lacking(wanted, files)
    if lacking and (
        fetch or (not any(_candidates(each, files) for each in wanted) and may_fetch(lacking[0]))
    ):
        fetch_publication(lacking[0])
        files, lacking = catalog_files(), []
    options = {each.name: found for each in wanted if (found := _candidates(each, files))}
    if not options:
        raise lacks_schema(wanted[0].name, lacking)

    # One schema that covers all the names is better than several, which would each have their own `product`.
    shared = [file for file in next(iter(options.values())) if all(file in each for each in options.values())]
    if shared:
        chosen = dict.fromkeys(options, fittest(options.keys(), shared, keywords, evidence))
    else:
        chosen = {name: fittest({name}, found, keywords, evidence) for name, found in options.items()}
    notes = [_note(each.name, chosen.get(each.name), files, keywords) for each in wanted]
    absent = [each for each in wanted[0].stand_ins() if not _declaring(each.schema, files)]
    if absent and len(wanted) == 1 and (unfit := _unfit(wanted[0], chosen[wanted[0].name], evidence)):
        if fetch and _fetched(absent[0]):
            return _choose(wanted, catalog_files(), keywords, fetch, evidence)
        notes.append(f"{unfit[0]} has another number of attributes there")
        lacking = absent
    if lacking and any(notes):
        notes.append(f"for a closer match, {fetch_advice(lacking[0])}")
    paths = tuple(dict.fromkeys(Path(file.path) for file in chosen.values()))
    return Choice(paths, "; ".join(filter(None, notes)) or None)


def copies_of(publication: Publication, files: Sequence[SchemaFile]) -> list[SchemaFile]:
    """The files that hold a published schema, under its stem or any other."""
    return [file for file in files if file.stem == publication.name] or [
        file for file in _declaring(publication.schema, files) if _may_be(publication, file)
    ]


def _may_be(publication: Publication, file: SchemaFile) -> bool:
    if file.edition and publication.name[-2] == "e":
        return publication.name.endswith(f"e{file.edition}")
    return sum(each.schema == publication.schema for each in PUBLICATIONS) == 1


def _declaring(schema: str, files: Sequence[SchemaFile]) -> list[SchemaFile]:
    return newest_first(file for file in files if schema in file.schemas)


def _called(name: str, files: Sequence[SchemaFile]) -> list[SchemaFile]:
    if found := [file for file in files if file.stem == name] or _declaring(name, files):
        return found
    published = publications_called(name)
    found = [file for each in published for file in copies_of(each, files)]
    if all(each.name != name for each in published):
        found += [file for each in published for file in _declaring(each.schema, files)]
        found += [file for file in files if in_family(file.stem, name)]
    return newest_first(found)


def _is_known(identifier: Identifier, files: Sequence[SchemaFile]) -> bool:
    return bool(identifier.stand_ins() or _candidates(identifier, files))


def _in_other_form(identifier: Identifier, files: Sequence[SchemaFile]) -> list[SchemaFile]:
    return [file for name in identifier.other_forms() for file in _declaring(name, files)]


def _candidates(identifier: Identifier, files: Sequence[SchemaFile]) -> list[SchemaFile]:
    found = _declaring(identifier.name, files)
    if not found and identifier.name.endswith(("_mim", "_arm")):
        found = _in_other_form(identifier, files)  # Its own long form is closer than any stand-in.
    for each in identifier.stand_ins():
        found += _declaring(each.schema, files)
    return list(dict.fromkeys(found or _called(identifier.name, files) or _in_other_form(identifier, files)))


def _lacking(wanted: Sequence[Identifier], files: Sequence[SchemaFile]) -> list[Publication]:
    """The published schema that would suit best, unless it or all that were named are at hand."""
    if all(_declaring(each.name, files) for each in wanted):
        return []
    first, *others = [found for each in wanted if (found := each.stand_ins())] or [[]]
    best = [each for each in first if all(each in other for other in others)] or first
    return [each for each in best[:1] if not _declaring(each.schema, files)]


def _unfit(identifier: Identifier, file: SchemaFile, evidence: Evidence | None) -> list[str]:
    """The entities whose records do not fit `file`, if that is a stand-in."""
    if evidence is None or identifier.name in file.schemas:
        return []
    return misfits(file, evidence.parameter_counts)


def _note(name: str, file: SchemaFile | None, files: Sequence[SchemaFile], keywords: Set[str]) -> str | None:
    if file is None:
        return f"schema {name.upper()} is not in the catalog, and is left out"
    if name in file.schemas:
        return None
    reason = "is not in the catalog"
    if named := _declaring(name, files):
        gained = sorted(keywords & file.entity_names() - named[0].entity_names())
        more = f" and {len(gained) - 3} more" if len(gained) > 3 else ""
        reason = f"lacks {', '.join(gained[:3])}{more}" if gained else "is named along with others"
    return f"schema {name.upper()} {reason}, so {file.stem} stands in for it"


def fetch_publication(publication: Publication) -> Path:
    from express_meta.catalog.downloads import download

    return download(publication)


def _fetched(publication: Publication) -> bool:
    """Tries to download a further stand-in. If that fails, the one at hand still serves."""
    with suppress(FileError):
        fetch_publication(publication)
    return bool(_declaring(publication.schema, catalog_files()))


def fetch_advice(publication: Publication) -> str:
    return f"run `express-meta schemas fetch {publication.name}`"


def lacks_schema(name: str, published: Sequence[Publication]) -> SchemaNotFoundError:
    """The error for a file whose schema is not at hand. It advises fetching the first of `published`."""
    return _not_found(name.upper(), published, f". {_THIS_ONCE}. {_SCHEMALESS}")


def _not_found(name: str, published: Sequence[Publication], hint: str = "") -> SchemaNotFoundError:
    advice = _ADD
    if published:
        by_hand = f"get {published[0].shown_address} (SHA-256 {published[0].sha256})"
        advice = f"{fetch_advice(published[0])} to download it; or {by_hand}, and {_ADD}"
    return SchemaNotFoundError(SCHEMA_NOT_FOUND(f"schema {name!r} is not in the catalog: {advice}{hint}"))
