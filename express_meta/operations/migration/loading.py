"""Gives each migrating instance its values, and its first choice of entities."""

from functools import cache
from typing import Any

from express_meta.binding.instance import Instance
from express_meta.binding.records import parameters_of, parts_of
from express_meta.diagnostics import migration_codes as codes
from express_meta.dictionary import Layout
from express_meta.dictionary.counterparts import counterpart
from express_meta.model.unread import unreadable_values
from express_meta.operations.migration.entities import EntityChooser
from express_meta.operations.migration.parameters import shown
from express_meta.part21.spelling import spell
from express_meta.traversal.migration.instances import MigratingInstance, Workspace, key_of
from express_meta.values import DERIVED

# Keys that no attribute has.
SURPLUS = "(surplus)"
AS_FOUND = "(as found)"


def load(workspace: Workspace, chooser: EntityChooser) -> None:
    keys = cache(lambda layout: [key_of(layout, slot) for slot in layout.slots])
    damaged = workspace.model._population.exchange.outline.unreadable_in
    for instance in workspace.by_id.values():
        source = instance.source
        assert source is not None
        if instance.id in damaged:
            for value in unreadable_values(source):
                if spell(value) != value.text:
                    instance.report(f"text that could not be read becomes the string {shown(value)}")
        if source._binding.unknown:
            _load_unknown(instance, source)
            continue
        names, parameters = keys(source._layout), workspace.linked(parameters_of(source))
        instance.values = dict(zip(names, parameters, strict=False))
        if len(parameters) > len(names):
            instance.values[SURPLUS] = parameters[len(names) :]
        instance.layout = chooser.nearest(source._layout, frozenset())
        if instance.layout is None:
            instance.replace_with(None)


def _load_unknown(instance: MigratingInstance, source: Instance) -> None:
    """A record whose keyword its own schema lacks is read by position, if the target has it."""
    workspace = instance.workspace
    found, external = parts_of(source, lambda entity: entity.name.upper())
    parts = [(keyword, workspace.linked(parameters)) for keyword, parameters in found]
    entities = [entity for keyword, _ in parts if (entity := workspace.target.entities.get(keyword))]
    if len(entities) < len(parts) or workspace.target.illegality(entities):
        if external:
            parts = [(keyword, _by_name(instance, keyword, parameters)) for keyword, parameters in parts]
        instance.values = {AS_FOUND: (parts, external)}
        return
    layout = instance.layout = instance.chosen = workspace.target.layout(entities)
    known = source._layout
    by_name = {counterpart(each, workspace.target) for each in known.members}
    values = workspace.linked(parameters_of(source))
    instance.values = {key_of(known, slot): value for slot, value in zip(known.slots, values, strict=False)}
    for entity, (_, parameters) in zip(entities, parts, strict=True):
        if entity not in by_name:
            slots = [slot for slot in layout.slots if slot.original.owner is entity or not external]
            _fill(instance, layout, slots, parameters)


def _by_name(instance: MigratingInstance, keyword: str, parameters: list[Any]) -> list[Any]:
    """A known part of a record that has an unknown one too, with its values in the target's order."""
    workspace = instance.workspace
    dictionaries = workspace.model.registry.dictionary, workspace.target
    if not all(keyword in each.entities for each in dictionaries):
        return parameters
    old, new = (
        [slot.original.name.lower() for slot in each.layout([entity]).slots if slot.original.owner is entity]
        for each in dictionaries
        for entity in [each.entities[keyword]]
    )
    if old == new:
        return parameters
    values = dict(zip(old, parameters, strict=False))
    for name, value in values.items():
        if name not in new and value is not None and value is not DERIVED:
            message = f"{shown(value)} is dropped: {keyword.lower()} has no such attribute"
            instance.notes += ((codes.VALUE_DROPPED, message, name),)
    return [*map(values.get, new), *parameters[len(old) :]]


def _fill(instance: MigratingInstance, layout: Layout, slots: list[Any], parameters: list[Any]) -> None:
    for slot, value in zip(slots, parameters, strict=False):
        key = key_of(layout, slot)
        instance.values[f"new {key}" if key in instance.values else key] = value
    for value in parameters[len(slots) :]:
        if value is not None:
            message = f"{shown(value)} is dropped: {layout.name} has fewer attributes"
            instance.notes += ((codes.VALUE_DROPPED, message, None),)
