"""Tells when a model has another edition of its schema than its header declares."""

import os
from collections.abc import Mapping
from typing import Any

from express_meta.diagnostics import Diagnostic
from express_meta.diagnostics.exchange_codes import SCHEMA_SUBSTITUTED
from express_meta.model.population import Population


def preferring_declared(reading: Mapping[str, Any]) -> dict[str, Any]:
    """The options of `read`, with the declared edition as the default unless they choose a schema."""
    chosen = reading.get("schemaless") or any(
        reading.get(name) is not None for name in ("schema", "registry")
    )
    return dict(reading) if chosen else {"edition": "declared", **reading}


def edition_notice(population: Population) -> Diagnostic | None:
    """None if the editions agree, if either is unknown, or if reading has already said why they differ."""
    from express_meta.catalog.editions import declared_edition, edition_at

    given = population.header.schema_identifiers
    strings = given if isinstance(given, list) else [given]
    declared = declared_edition(each for each in strings if isinstance(each, str))
    if declared is None:
        return None
    schema = population.registry.dictionary.schemas.get(declared.schema)
    if schema is None or any(
        declared.declaration in each.message for each in population.exchange.log.diagnostics
    ):
        return None
    path = population.schema_files.get(schema.source, schema.source.name)
    if edition_at(path) in (0, declared.number):
        return None
    message = f"{declared.declaration}, but was read with {os.path.basename(path)}, whose rules differ"
    if declared.publication:
        message += f"; edition='declared' takes {declared.publication.name} if that is at hand and fits"
    return SCHEMA_SUBSTITUTED(message, file=population.file)
