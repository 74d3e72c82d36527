"""Lets a function take a model, or a file to read."""

from collections.abc import Iterator, Mapping
from typing import Any

from express_meta.diagnostics import ExpressError, file_codes
from express_meta.diagnostics.warning import warn_of
from express_meta.formats.declared_edition import edition_notice
from express_meta.formats.read_options import expect_read_options
from express_meta.formats.reading import read, registry_for
from express_meta.model.keywords import long_names_of
from express_meta.model.model import Model
from express_meta.part21.files.packaging import Input

Source = Model | Input


def model_of(source: Source, reading: Mapping[str, Any]) -> Model:
    """Read a file with the options in `reading`. A model is returned as it is.

    An unknown option raises. One that would have changed how the model was read gives a warning.
    """
    expect_read_options(reading)
    if not isinstance(source, Model):
        return read(source, **reading)
    for name, fact in _unmet(source, reading):
        message = f"{name}= applies only to files, and this model {fact}; give the option to read()"
        warn_of([file_codes.OPTION_IGNORED(message, file=source._population.file)], "")
    return source


def _unmet(model: Model, reading: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Each option that the model does not already satisfy, and what is true of the model instead."""
    population, schemas = model._population, model.registry.schemas
    keeps = f"keeps the schema {next(iter(schemas))}" if schemas else "has no schema"
    for name in ("registry", "schema"):
        if reading.get(name) is not None and not _has_schema(model, reading[name], reading.get("path")):
            yield name, keeps
    if reading.get("schemaless") and schemas:
        yield "schemaless", keeps
    if reading.get("edition") and edition_notice(model._population):
        yield "edition", "keeps another edition than its header declares"
    if reading.get("strict") and model.diagnostics:
        yield "strict", "was read with faults"
    if reading.get("encoding") and not (population.exchange.encoding or population.exchange.data.isascii()):
        yield "encoding", "has text outside ASCII that was decoded without it"
    if reading.get("short_names") and not population.long_names:
        short = long_names_of(reading["short_names"])
        if any(word in short for words, _ in population.index.kind_table for word in words):
            yield "short_names", "has short names that were read without the table"


def _has_schema(model: Model, schema: Any, path: Any) -> bool:
    try:
        return registry_for(schema, path=path) in (model.registry, model.registry._unextended)
    except ExpressError:
        return False
