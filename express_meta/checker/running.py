"""Checks schema files from end to end, and gathers every fault."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from express_meta.catalog.choosing import schema_paths
from express_meta.catalog.interfaced_schemas import find_interfaced
from express_meta.catalog.skimming import schema_names
from express_meta.checker.declarations import check_schema
from express_meta.checker.findings import Findings
from express_meta.diagnostics import Diagnostic, LimitError
from express_meta.diagnostics.schema_codes import SCHEMA_NOT_FOUND
from express_meta.dictionary.dictionary import Dictionary
from express_meta.dictionary.resolver.resolving import resolve
from express_meta.express.declarations import SchemaDeclaration
from express_meta.express.lexical import mask
from express_meta.express.parser import parse_declarations
from express_meta.express.source import Source


def check_schemas(*paths: str | os.PathLike[str], fetch: bool = False) -> list[Diagnostic]:
    """Every fault in these schema files, folders of them, or catalog names; by file, line and column.

    The files may interface each other. Schemas that they interface besides are looked for as when loading,
    and a fault in one of those is reported only if it is why a declaration is missing.
    With `fetch`, a published schema that the catalog lacks is downloaded.
    """
    files = {
        os.path.realpath(file): file for path in paths for file in schema_paths(os.fspath(path), fetch=fetch)
    }
    sources = [Source.from_path(file) for file in files.values()]
    folders = list(dict.fromkeys(os.path.dirname(file) or os.curdir for file in files.values()))
    found = dict.fromkeys(fault for batch in _batches(sources) for fault in _check(batch, folders))
    order = {source.name: position for position, source in enumerate(sources)}
    return sorted(
        found,
        key=lambda each: (order.get(each.file or "", len(order)), each.file, each.line, each.column),
    )


def _batches(sources: list[Source]) -> list[list[Source]]:
    """Files that declare the same schema are editions of it, and each of those is checked on its own."""
    names = {source: set(schema_names(source.text)) for source in sources}
    counts = Counter(name for each in names.values() for name in each)
    editions = [source for source in sources if any(counts[name] > 1 for name in names[source])]
    return [[source for source in sources if source not in editions], *([source] for source in editions)]


def _check(given: list[Source], folders: list[str]) -> Iterator[Diagnostic]:
    sources = (*given, *find_interfaced(given, folders))
    trees = []
    unread: dict[str, set[str]] = {}
    for source in sources:
        schemas, faults = parse_declarations(source)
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
