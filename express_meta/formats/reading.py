"""`read`: a Part 21 file becomes a model."""

import os
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Literal

from express_meta.binding.display import describe
from express_meta.binding.loading import dictionary_of
from express_meta.binding.registry import Registry, registry_of
from express_meta.catalog.loading import load_dictionary
from express_meta.diagnostics import (
    InvalidValueError,
    SchemaNotFoundError,
    TypeMismatchError,
    exchange_codes,
    file_codes,
)
from express_meta.express.source import Source
from express_meta.model.faults import refuse_any_fault
from express_meta.model.keywords import ShortNames, long_names_of
from express_meta.model.model import Model
from express_meta.model.reader.garbage_collection import make_room
from express_meta.part21.exchange import Exchange
from express_meta.part21.faults import FaultLog
from express_meta.part21.files.packaging import Input, load, name_of
from express_meta.part21.limits import DEFAULT_LIMITS, Limits

if TYPE_CHECKING:
    from express_meta.catalog.trees import SearchPath
    from express_meta.formats.json_reading import Quoted

_BEFORE_JSON = b" \t\r\n\0\xef\xbb\xbf\xfe\xff"  # Space, byte-order marks and the zeros of UTF-16.


def read(
    source: Input,
    registry: Registry | None = None,
    strict: bool = False,
    encoding: str | None = None,
    *,
    schema: str | os.PathLike[str] | Registry | None = None,
    schemaless: bool = False,
    short_names: ShortNames | None = None,
    limits: Limits = DEFAULT_LIMITS,
    fetch: bool = False,
    path: "SearchPath | None" = None,
    warn: bool = True,
    edition: Literal["declared"] | None = None,
) -> Model:
    """Open a Part 21 file, or its JSON export. It may be compressed.

    Faults are recovered from and listed in `model.diagnostics`. The schema is found in the catalog by the
    name in the header, unless one of `registry`, `schema` and `schemaless` is given.

    Args:
        source: A path, bytes or a binary file.
        registry: The schema to read with, as `load_schema` gives it.
        strict: Refuse a file that has any fault.
        encoding: The code page of unescaped text, such as "cp1251".
        schema: The schema to read with: an EXPRESS file, a name in the catalog or a registry.
        schemaless: Read without a schema. Values are then reached through `meta(x).values`.
        short_names: A table of short entity names and their long forms, or its path.
        limits: The limits on nesting and size.
        fetch: Download a published schema that the catalog lacks.
        path: Folders to search at any depth, before the catalog, for the schema and those that it interfaces.
        warn: Give one warning if the file has faults.
        edition: "declared" takes the edition of the schema that the header declares, or else the nearest that
            fits. The default is the edition that knows the most of the file's entities.

    Returns:
        The model. Its records are decoded when they are first used.

    Raises:
        FileError: The file cannot be opened, or the schema cannot be downloaded.
        ReadError: It is not an exchange file, goes past a limit, or has a fault and `strict` is set.
        SchemaNotFoundError: The catalog has no schema for it.

    Examples:
        >>> read("shapes.stp", schema="shapes.exp").by_type("circle")[0].radius
        0.03
    """
    if not isinstance(registry, Registry | None):
        message = f"expected what load_schema gives, found {describe(registry)}; a name goes in schema="
        raise TypeMismatchError(file_codes.BAD_ARGUMENT(message))
    if not isinstance(limits, Limits):
        raise TypeMismatchError(file_codes.BAD_ARGUMENT(f"expected Limits(...), found {describe(limits)}"))
    if (registry is not None) + (schema is not None) + schemaless > 1:
        raise TypeMismatchError(file_codes.BAD_ARGUMENT("give only one of registry, schema and schemaless"))
    if edition not in ("declared", None):
        message = f"expected edition='declared', found {describe(edition)}; an edition's name goes in schema="
        raise InvalidValueError(file_codes.BAD_ARGUMENT(message))
    if edition and (registry is not None or schema is not None or schemaless):
        message = "edition= chooses from the catalog, so give it without registry, schema and schemaless"
        raise TypeMismatchError(file_codes.BAD_ARGUMENT(message))
    long_names, log = long_names_of(short_names), FaultLog(name_of(source), strict=strict, warn=warn)
    make_room()
    data, package = load(source, limits)
    if log.file and os.path.isfile(log.file):
        log.folder = os.path.realpath(os.path.dirname(log.file))
    lines, quoted = None, list["Quoted"]()
    if data[:4096].lstrip(_BEFORE_JSON).startswith((b"{", b"[")):
        from express_meta.formats.json_reading import part21_of

        (data, lines, quoted), package, encoding = part21_of(data, log.file, limits), None, None
    exchange = Exchange(data, log, limits, encoding, package, lines)
    for text, offset, instance in quoted:
        message = f"has text that could not be read, which is now a string: {describe(text)}"
        log.fault(exchange_codes.BAD_RECORD, message, offset, instance)
    if schemaless:
        registry = _registry_of([])
    elif registry is None and schema is None:
        registry = _from_trees(exchange, path) or _from_catalog(exchange, long_names, fetch, edition)
    else:
        registry = registry or registry_for(schema, fetch=fetch, path=path)
        named = exchange.outline.header().schemas
        if named and not any(name in registry.schemas for name in named):
            _substituted(
                exchange, f"the file names {named[0]}, and is read with {next(iter(registry.schemas), '')}"
            )
    model = Model._of(registry, exchange, long_names)
    if strict:
        refuse_any_fault(model._population)
    log.warn_once()
    return model


def registry_for(schema: object, *, fetch: bool = False, path: "SearchPath | None" = None) -> Registry:
    """The registry that the option `schema` stands for."""
    return (
        schema
        if isinstance(schema, Registry)
        else registry_of(dictionary_of([schema], None, fetch=fetch, path=path))
    )


def _from_trees(exchange: Exchange, path: "SearchPath | None") -> Registry | None:
    """The schemas that the header names, if the folders of `path` hold them all."""
    if path is None:
        return None
    from express_meta.catalog.trees import file_declaring, roots_of

    roots = roots_of(path)
    files = [file_declaring(name, roots) for name in exchange.outline.header().schemas]
    return registry_of(dictionary_of(files, None, path=roots)) if files and all(files) else None


def _from_catalog(
    exchange: Exchange, long_names: Mapping[str, str], fetch: bool, edition: str | None
) -> Registry:
    from dataclasses import replace

    from express_meta.catalog.choosing import Choice, choose_schema
    from express_meta.formats.schema_evidence import RecordEvidence

    given = exchange.outline.header().schema_identifiers
    identifiers = [each for each in (given if isinstance(given, list) else [given]) if isinstance(each, str)]
    keywords = {long_names.get(word, word) for words, _ in exchange.index.kind_table for word in words}
    choose: Callable[..., Choice] = choose_schema
    if edition:
        from express_meta.catalog.declared import choose_declared

        choose = choose_declared
    try:
        choice = choose(identifiers, keywords, fetch=fetch, evidence=RecordEvidence(exchange, long_names))
    except SchemaNotFoundError as error:
        raise SchemaNotFoundError(replace(error.diagnostic, file=exchange.log.file)) from None
    if choice.note:
        _substituted(exchange, choice.note)
    return _registry_of([Source.from_path(path) for path in choice.paths])


def _registry_of(sources: list[Source]) -> Registry:
    """With no warning: a schema's own slips are in `registry.diagnostics`, and are not this file's."""
    return registry_of(load_dictionary(sources))


def _substituted(exchange: Exchange, message: str) -> None:
    places = (record.start for record in exchange.outline.header_records if record.name == "FILE_SCHEMA")
    exchange.log.fault(exchange_codes.SCHEMA_SUBSTITUTED, message, next(places, None))
