"""Checks schema files from end to end, and gathers every fault."""

import os
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise

from express_meta.catalog.choosing import schema_paths
from express_meta.catalog.folders import is_catalog_name
from express_meta.catalog.interfaced_schemas import find_interfaced
from express_meta.catalog.skimming import schema_names
from express_meta.catalog.trees import SearchPath, file_declaring, paths_under, roots_of
from express_meta.checker.declarations import check_schema
from express_meta.checker.findings import Findings
from express_meta.diagnostics import Diagnostic, LimitError, TypeMismatchError, file_codes
from express_meta.diagnostics.schema_codes import SCHEMA_NOT_FOUND
from express_meta.dictionary.dictionary import Dictionary
from express_meta.dictionary.resolver.resolving import resolve
from express_meta.express.declarations import SchemaDeclaration
from express_meta.express.lexical import mask
from express_meta.express.parser import parse_declarations
from express_meta.express.source import Source

_Parser = Callable[[Source], tuple[tuple[SchemaDeclaration, ...], list[Diagnostic]]]


def check_schemas(
    *paths: str | os.PathLike[str], fetch: bool = False, path: SearchPath | None = None
) -> list[Diagnostic]:
    """Find every fault of syntax, names and types in some schemas.

    The files may interface each other. Other schemas that they interface are looked for as when loading,
    and a fault in one of those is reported only if it is why a declaration is missing.

    Args:
        *paths: Schema files, folders that hold them at any depth, or names of schemas.
        fetch: Download a published schema that the catalog lacks.
        path: Folders to search at any depth for interfaced schemas, and for a schema given by name.

    Returns:
        The errors and warnings, by file, line and column.

    Raises:
        FileError: A file cannot be read, or a folder holds no schema.
        SchemaNotFoundError: A name is neither in `path` nor in the catalog.
        TypeMismatchError: An argument is no path or name.

    Examples:
        >>> check_schemas("shapes.exp")
        []
    """
    for each in paths:
        if not isinstance(each, str | os.PathLike):
            message = f"expected a path or a name in each argument, found {type(each).__name__}"
            raise TypeMismatchError(file_codes.BAD_ARGUMENT(message))
    given, roots = [os.fspath(each) for each in paths], roots_of(path)
    listed = {each: _files_for(each, roots, fetch) for each in given}
    files = {os.path.realpath(file): file for each in listed.values() for file in each}
    sources = [Source.from_path(file) for file in files.values()]
    trees = [each for each in listed if os.path.isdir(each)]
    folders = [os.path.dirname(listed[each][0]) or os.curdir for each in listed if each not in trees]
    parse = _parser()
    found = dict.fromkeys(
        fault
        for batch in _batches(sources)
        for fault in _check(batch, find_interfaced(batch, folders, trees=[*trees, *roots]), parse)
    )
    order = {source.name: position for position, source in enumerate(sources)}
    return sorted(
        found,
        key=lambda each: (order.get(each.file or "", len(order)), each.file, each.line, each.column),
    )


def _files_for(given: str, roots: list[str], fetch: bool) -> list[str]:
    if os.path.isdir(given):
        return paths_under(given)
    found = is_catalog_name(given) and file_declaring(given, roots)
    return [found] if found else schema_paths(given, fetch=fetch)


def _parser() -> _Parser:
    """Parses each text once: the editions in a tree interface the same files again and again."""
    parse = cache(lambda name, text: parse_declarations(Source(name, text)))
    return lambda source: parse(source.name, source.text)


def _batches(sources: list[Source]) -> list[list[Source]]:
    """Files that declare the same schema are editions of it, and each of those is checked on its own."""
    names = {source: set(schema_names(source.text)) for source in sources}
    counts = Counter(name for each in names.values() for name in each)
    editions = [source for source in sources if any(counts[name] > 1 for name in names[source])]
    return [[source for source in sources if source not in editions], *([source] for source in editions)]


def _check(given: list[Source], interfaced: list[Source], parse: _Parser) -> Iterator[Diagnostic]:
    sources = (*given, *interfaced)
    trees = []
    unread: dict[str, set[str]] = {}
    for source in sources:
        schemas, faults = parse(source)
        trees.append(schemas)
        if faults:
            yield from faults
            unread |= {schema.name.lower(): _unread_words(source, schema) for schema in schemas}
    dictionary = Dictionary(sources, "", resolve(sources, trees, unread))
    names = {source.name for source in given}
    for fault in dictionary.diagnostics:
        if fault.file in names or fault.code == SCHEMA_NOT_FOUND.name:
            yield fault
    findings = Findings(dictionary)
    for source, nodes in zip(given, trees, strict=False):
        for node in nodes:
            schema = dictionary.schemas[node.name]
            if schema.source is source and schema.span[0] == node.offset:
                try:
                    check_schema(schema, node, findings)
                except LimitError as error:
                    yield error.diagnostic
    yield from findings.diagnostics


def _unread_words(source: Source, schema: SchemaDeclaration) -> set[str]:
    """The words outside its sound declarations. A use of one may be right, and is not held against it."""
    sound = sorted((each.offset, each.end) for each in (*schema.constants, *schema.declarations))
    spans = [(0, schema.offset), *sound, (schema.end, 0)]
    gaps = (mask(source.text[before[1] : after[0]])[0] for before, after in pairwise(spans))
    return {word.lower() for gap in gaps for word in re.findall(r"\w+", gap)}
