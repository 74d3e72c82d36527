"""Finds a schema by name, and chooses the one that fits an exchange file."""

from collections.abc import Iterable, Sequence, Set
from pathlib import Path
from typing import NamedTuple

from express_meta.diagnostics import SchemaNotFoundError, did_you_mean
from express_meta.diagnostics.schema_codes import SCHEMA_NOT_FOUND
from express_meta.dictionary.aliases import Identifier, identifiers_in
from express_meta.dictionary.folders import SchemaFile, catalog_files, newest_first
from express_meta.dictionary.published import PUBLICATIONS, Publication, in_family, publications_called

_ADD = "run `express-meta schemas add PATH` on its .exp file, or name that file's folder in EXPRESS_META_PATH"


class Choice(NamedTuple):
    """The files to load. `note` says why, if they are not simply the schemas that were named."""

    paths: tuple[Path, ...]
    note: str | None


def find_schema(name: str, *, fetch: bool = False) -> Path:
    """The catalog's file with this stem, or else the newest with this schema name or in this family.

    With `fetch`, a published schema that is not at hand is downloaded.
    """
    files = catalog_files()
    if found := _called(name.lower(), files):
        return Path(found[0].path)
    published = publications_called(name.lower())
    if published and fetch:
        return _fetch(published[0])
    known = (each for file in files for each in (file.stem, *file.schemas))
    hint = "" if published else did_you_mean(name, (*known, *(each.name for each in PUBLICATIONS)))
    raise _not_found(name, published, hint)


def choose_schema(identifiers: Iterable[str], keywords: Set[str], *, fetch: bool = False) -> Choice:
    """The schemas for a file with these strings in FILE_SCHEMA and these upper-case entity names in its data.

    Of the editions at hand, the one that knows the most of `keywords` wins; then one of the name that was
    asked for; then the newest. With `fetch`, the published schema is downloaded if it is not at hand.
    """
    wanted = identifiers_in(identifiers)
    if not wanted:
        message = "FILE_SCHEMA names no schema; give one, as with `--schema NAME`"
        raise SchemaNotFoundError(SCHEMA_NOT_FOUND(message))
    files = catalog_files()
    lacking = _lacking(wanted, files)
    if fetch and lacking:
        _fetch(lacking[0])
        files, lacking = catalog_files(), []
    options = {each.name: found for each in wanted if (found := _candidates(each, files))}
    if not options:
        raise _not_found(wanted[0].name.upper(), lacking)

    # One schema that covers all the names is better than several, which would each have their own `product`.
    shared = [file for file in next(iter(options.values())) if all(file in each for each in options.values())]
    chosen = {name: _fittest(shared or found, keywords) for name, found in options.items()}
    notes = [_note(each.name, chosen.get(each.name), files, keywords) for each in wanted]
    if lacking and any(notes):
        notes.append(f"for a closer match, {_fetch_advice(lacking[0])}")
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


def _candidates(identifier: Identifier, files: Sequence[SchemaFile]) -> list[SchemaFile]:
    found = _declaring(identifier.name, files)
    for each in identifier.stand_ins():
        found += _declaring(each.schema, files)
    return list(dict.fromkeys(found or _called(identifier.name, files)))


def _lacking(wanted: Sequence[Identifier], files: Sequence[SchemaFile]) -> list[Publication]:
    """The published schema that would suit best, unless it or all that were named are at hand."""
    if all(_declaring(each.name, files) for each in wanted):
        return []
    first, *others = [found for each in wanted if (found := each.stand_ins())] or [[]]
    best = [each for each in first if all(each in other for other in others)] or first
    return [each for each in best[:1] if not _declaring(each.schema, files)]


def _fittest(candidates: Sequence[SchemaFile], keywords: Set[str]) -> SchemaFile:
    if len(candidates) == 1 or keywords <= candidates[0].entity_names():
        return candidates[0]
    return min(candidates, key=lambda file: len(keywords - file.entity_names()))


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


def _fetch(publication: Publication) -> Path:
    from express_meta.dictionary.downloads import download

    return download(publication)


def _fetch_advice(publication: Publication) -> str:
    return f"run `express-meta schemas fetch {publication.name}`"


def _not_found(name: str, published: Sequence[Publication], hint: str = "") -> SchemaNotFoundError:
    advice = f"{_fetch_advice(published[0])} to download it, or {_ADD}" if published else _ADD
    return SchemaNotFoundError(SCHEMA_NOT_FOUND(f"schema {name!r} is not in the catalog: {advice}{hint}"))
