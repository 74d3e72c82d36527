"""Finds, combines and packs the EXPRESS texts that a registry is made from."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable, Sequence, Set
from typing import Any

from express_meta.catalog.loading import load_dictionary
from express_meta.diagnostics import EditError, TypeMismatchError, file_codes, schema_codes
from express_meta.diagnostics.warning import warn_of
from express_meta.dictionary import Dictionary, Schema
from express_meta.express.source import Source


def sources_of(
    schemas: Iterable[Any], text: str | None, *, fetch: bool = False, roots: Sequence[str] = ()
) -> list[Source]:
    names = [name for given in schemas for name in _listed(given)]
    if not isinstance(text, str | None) or (text is None and not names):
        raise TypeMismatchError(
            file_codes.BAD_ARGUMENT("expected a path, a name in the catalog, or text= a string")
        )
    return [_source_of(name, fetch, roots) for name in names] + (
        [] if text is None else [Source("<text>", text)]
    )


def _listed(given: object) -> Iterable[object]:
    if isinstance(given, Set):  # The first schema decides ambiguous names, so the order must be stable.
        return sorted(given, key=str)
    if isinstance(given, Iterable) and not isinstance(given, str | bytes | bytearray | io.IOBase):
        return given
    return [given]


def _source_of(name: object, fetch: bool, roots: Sequence[str]) -> Source:
    if not isinstance(name, str | os.PathLike):
        message = f"expected a path or a name in the catalog, found {type(name).__name__}"
        raise TypeMismatchError(file_codes.BAD_ARGUMENT(message))
    if isinstance(name, str) and not os.path.isfile(name):
        if "END_SCHEMA" in name.upper():
            raise TypeMismatchError(
                file_codes.BAD_ARGUMENT("a str is a path or a name; pass EXPRESS as text=")
            )
        from express_meta.catalog.folders import is_catalog_name

        if is_catalog_name(name):
            from express_meta.catalog.choosing import find_schema
            from express_meta.catalog.trees import file_declaring

            return Source.from_path(file_declaring(name, roots) or find_schema(name, fetch=fetch))
    return Source.from_path(name)


def extended(dictionary: Dictionary, sources: Sequence[Source]) -> Dictionary:
    larger = load_dictionary(
        [*dictionary.sources, *filter(None, (_news(dictionary, each) for each in sources))]
    )
    known = {(each.code, each.message) for each in dictionary.diagnostics}
    errors = [
        each
        for each in larger.diagnostics
        if each.severity == "error" and (each.code, each.message) not in known
    ]
    if errors:
        warn_of(errors, "registry.diagnostics lists them")
    return larger


def _news(dictionary: Dictionary, source: Source) -> Source | None:
    """`source` without the schemas that are already loaded, such as those that were found as interfaces."""
    from express_meta.catalog.interfaced_schemas import reduced
    from express_meta.catalog.skimming import sketches

    if any(source.text == each.text for each in dictionary.sources):
        return None
    found = sketches(source.text)
    for sketch in found:
        known = dictionary.schemas.get(sketch.name)
        if known and not source.text.startswith(known.express, sketch.start):
            message = f"another schema {known.name} is loaded, from {known.source.name}; drop that one first"
            raise EditError(schema_codes.DUPLICATE_NAME(message, file=source.name))
    new = [sketch for sketch in found if sketch.name not in dictionary.schemas]
    if len(new) == len(found):
        return source
    return reduced(source, new) if new else None


def without(dictionary: Dictionary, schema: Schema) -> Dictionary:
    for other in dictionary.schemas.values():
        if other is not schema and any(each.schema_name.lower() == schema.key for each in other.interfaces):
            raise EditError(
                schema_codes.BAD_INTERFACE(f"cannot drop {schema.name}: {other.name} interfaces it")
            )
    sources = list(dictionary.sources)
    at, (start, end), text = sources.index(schema.source), schema.span, schema.source.text
    shared = any(
        other is not schema and other.source is schema.source for other in dictionary.schemas.values()
    )
    rest = text[:start] + "\n" * text.count("\n", start, end) + text[end:]  # The lines keep their numbers.
    sources[at : at + 1] = [Source(schema.source.name, rest)] if shared else []
    return load_dictionary(sources, search=False)


def pack(sources: Sequence[Source]) -> bytes:
    import json

    with file_codes.needing_modules("pickling a schema"):
        import zlib

    return zlib.compress(json.dumps([[os.path.basename(each.name), each.text] for each in sources]).encode())


def unpack(packed: bytes) -> list[Source]:
    import json

    with file_codes.needing_modules("unpickling a schema"):
        import zlib

    return [Source(name, text) for name, text in json.loads(zlib.decompress(packed))]
