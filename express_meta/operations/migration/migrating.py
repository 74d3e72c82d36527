"""`migrate`: a model of one schema as a model of another."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from express_meta.binding.display import shortened
from express_meta.binding.domains.domain import as_parameter
from express_meta.binding.graph import comment_of
from express_meta.binding.registry import Registry
from express_meta.diagnostics import Diagnostic, EditError, InvalidValueError, file_codes
from express_meta.diagnostics import migration_codes as codes
from express_meta.dictionary import Layout
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.reading import registry_for
from express_meta.formats.sources import Source, model_of
from express_meta.ifc.migration.tables import ifc_tables
from express_meta.model.keywords import Keywords
from express_meta.model.model import Model
from express_meta.model.own_classes import warn_of_lost_classes
from express_meta.model.sections import sections_of
from express_meta.model.unread import unread_text
from express_meta.model.writer.composing import Draft, DraftSection, header_records
from express_meta.operations.migration.converting import Converter
from express_meta.operations.migration.entities import EntityChooser
from express_meta.operations.migration.fitting import Fitter
from express_meta.operations.migration.loading import load
from express_meta.operations.migration.lookup import Lookup
from express_meta.operations.migration.losses import losses_of
from express_meta.operations.migration.parameters import unlinked
from express_meta.operations.transcribing import model_from
from express_meta.part21.header import Header
from express_meta.part21.outline import Anchor
from express_meta.step.migration import step_tables
from express_meta.traversal.migration.instances import MigratingInstance, Workspace
from express_meta.traversal.migration.tables import MigrationTable


@dataclass(frozen=True)
class Migration:
    """The result of `migrate`.

    Attributes:
        model: The new model.
        losses: Each value that was dropped, defaulted or changed, and each instance that was dropped or
            changed its entity. Their lines are those of the source.
    """

    model: Model
    losses: list[Diagnostic]

    def __repr__(self) -> str:
        return f"<Migration to {self.model!r}, losses: {len(self.losses):,}>"


def migrate(
    source: Source,
    schema: str | os.PathLike[str] | Registry,
    *,
    tables: MigrationTable | Iterable[MigrationTable] = (),
    strict: bool = False,
    reading: ReadOptions | None = None,
) -> Migration:
    """Make a model of another schema, or of another edition. Ids stay as they are.

    Entities and attributes are matched by name. Built-in tables cover the editions of IFC, and AP203 and
    AP214 to AP242. An instance with no counterpart becomes the nearest legal thing.

    Args:
        source: A model, or a file to read. It is not changed.
        schema: The target: a name in the catalog, an EXPRESS file or a registry.
        tables: Renames, defaults and hooks of your own. They win over the built-in ones.
        strict: Refuse to lose anything.
        reading: Options for `read`, for the source. Its `fetch` and `path` serve to find the target too.

    Returns:
        The new model, and what was lost.

    Raises:
        EditError: `strict` is set and something would be lost. Its `diagnostics` has the losses.
        InvalidValueError: The source was read without a schema.
        TypeMismatchError: A table has an entry of the wrong kind, or a default that does not fit.
        UnknownNameError: A table names something that the schemas lack.

    Examples:
        >>> moved = migrate(model, shapes)
        >>> len(moved.model) == len(model), moved.losses
        (True, [])
    """
    reading = reading or {}
    model = model_of(source, reading)
    if not model.registry.schemas:
        message = "a migration needs the source's schema, and this model was read without one"
        raise InvalidValueError(file_codes.BAD_ARGUMENT(message, file=model.file))
    registry = registry_for(schema, fetch=reading.get("fetch", False), path=reading.get("path"))
    lookup = _lookup(model, registry, tables)
    header = _header(model, registry, lookup)
    workspace, chooser = Workspace(model, lookup.new), EntityChooser(lookup)
    load(workspace, chooser)
    _run_hooks(workspace, lookup)
    fitter = Fitter(workspace, lookup, chooser, Keywords(lookup.new, header.schemas, {}))
    fitter.run()
    draft = _draft(workspace, fitter, header)
    losses = [*losses_of(workspace, fitter, chooser), *_carry_the_rest(workspace, lookup, draft)]
    if strict and losses:
        message = f"the migration to {header.schemas[0]} is strict, and would have losses: {len(losses):,}"
        raise EditError(codes.LOSSY_MIGRATION(message, file=model.file), *losses)
    moved = model_from(draft, registry, model._population.exchange.limits)
    warn_of_lost_classes(model._population, moved._population)
    return Migration(moved, losses)


def _lookup(model: Model, registry: Registry, tables: Any) -> Lookup:
    old, new = model.registry.dictionary, registry.dictionary
    lookup = Lookup(old, new)
    for table in (*ifc_tables(old, new), *step_tables(old, new)):
        lookup.add(table, built_in=True)
    for table in tables if isinstance(tables, Iterable) and not isinstance(tables, dict) else [tables]:
        lookup.add(table, built_in=False)
    return lookup


def _header(model: Model, registry: Registry, lookup: Lookup) -> Header:
    header = Header.of(header_records(model._population))
    header.schema_identifiers = list(Model(registry).header.schema_identifiers)
    header.other_records = [
        each._replace(parameters=[header.schemas[0], *each.parameters[1:]])
        if each.keyword == "FILE_POPULATION"
        else each
        for each in header.other_records
    ]
    for edit in lookup.headers:
        edit(header)
    return header


def _run_hooks(workspace: Workspace, lookup: Lookup) -> None:
    by_layout: defaultdict[Layout, list[tuple[int, MigratingInstance]]] = defaultdict(list)
    for at, instance in enumerate(workspace.by_id.values() if lookup.hooks else ()):
        if instance.source is not None and not instance.source._binding.unknown:
            by_layout[instance.source._layout].append((at, instance))
    for entity, hook in lookup.hooks:
        found = (
            each for layout, members in by_layout.items() if entity in layout.members for each in members
        )
        for _, instance in sorted(found):
            hook(instance)


def _draft(workspace: Workspace, fitter: Fitter, header: Header) -> Draft:
    draft, records = Draft(header.records(header)), fitter.records
    for section, members in sections_of(workspace.model._population):
        draft.sections.append(DraftSection(section.name, section.schema and header.schemas[0]))
        for source in members:
            if fitted := records.get(workspace.by_id[source._id]):
                draft.sections[-1].add(source._id, fitted.text, comment_of(source))
    for instance in workspace.created:
        if fitted := records.get(instance):
            draft.sections[-1].add(instance.id, fitted.text, None)
    return draft


def _carry_the_rest(workspace: Workspace, lookup: Lookup, draft: Draft) -> Iterator[Diagnostic]:
    """Add all that is in no record to the draft, and yield what that loses."""
    model, converter = workspace.model, Converter(lookup)
    draft.references = dict(model.references)
    draft.value_names = model._population.exchange.outline.features().value_names
    for name, anchor in model.anchors.items():
        given = workspace.linked(as_parameter([anchor.value, *anchor.tags.values()]))
        value, *tags = (unlinked(converter.as_found(each)) for each in given)
        draft.anchors[name] = Anchor(value, dict(zip(anchor.tags, tags, strict=True)))
        yield from (code(f"anchor <{name}>: {text}", file=model.file) for code, text in converter.notes)
        converter.notes.clear()
    draft.unread = unread_text(model._population)
    for text in draft.unread:
        message = f"text that could not be read is kept only as a comment: {shortened(repr(text))}"
        yield codes.VALUE_CHANGED(message, file=model.file)
    for _ in model.signatures:
        yield codes.VALUE_DROPPED("a signature is dropped: it does not sign the new text", file=model.file)
