"""Gives the dictionary of some EXPRESS texts, from the cache if it can."""

import hashlib
import marshal
from collections.abc import Sequence

from express_meta import cache
from express_meta.diagnostics import SchemaError
from express_meta.dictionary.dictionary import Dictionary
from express_meta.dictionary.records import Tables
from express_meta.express.source import Source

_FORMAT = "dictionary4"


def load_dictionary(
    sources: Sequence[Source], *, search: bool = True, path: Sequence[str] = ()
) -> Dictionary:
    """Resolves the schemas in `sources`. Raises `SchemaError` for faults of syntax, and lists all others.

    With `search`, schemas that they interface and lack are looked for beside them, at any depth in the
    folders of `path`, and in the catalog.
    """
    dictionary = _load(sources)
    wanted = {each.schema_name for schema in dictionary.schemas.values() for each in schema.interfaces}
    if search and not all(name in dictionary.schemas for name in wanted):
        from express_meta.catalog.interfaced_schemas import find_interfaced

        if found := find_interfaced(dictionary.sources, trees=path):
            return _load([*sources, *found])
    return dictionary


def distinct(sources: Sequence[Source]) -> tuple[Source, ...]:
    """The same text given twice is one source."""
    return tuple(
        each for at, each in enumerate(sources) if all(each.text != other.text for other in sources[:at])
    )


def _load(given: Sequence[Source]) -> Dictionary:
    sources = distinct(given)
    hasher = hashlib.sha256()
    for source in sources:
        data = source.text.encode("utf-8", "surrogatepass")
        hasher.update(b"%d:" % len(data))
        hasher.update(data)
    digest = hasher.hexdigest()
    if (cached := cache.get(_FORMAT, digest)) is not None:
        return Dictionary(sources, digest, Tables._make(marshal.loads(cached)))
    tables = _build(sources)
    cache.put(_FORMAT, digest, marshal.dumps(tuple(tables)))
    return Dictionary(sources, digest, tables)


def _build(sources: tuple[Source, ...]) -> Tables:
    from express_meta.dictionary.resolver.resolving import resolve
    from express_meta.express.parser import parse_declarations

    parsed = [parse_declarations(source) for source in sources]
    if faults := [fault for _, met in parsed for fault in met if fault.severity == "error"]:
        raise SchemaError(*faults)
    return resolve(sources, [schemas for schemas, _ in parsed], {})
