"""Turns what was noted during a migration into diagnostics."""

from collections.abc import Iterator

from express_meta.diagnostics import Diagnostic
from express_meta.diagnostics import migration_codes as codes
from express_meta.operations.migration.entities import EntityChooser
from express_meta.operations.migration.fitting import Fitter
from express_meta.operations.migration.parameters import shown, stand_ins
from express_meta.traversal.migration.instances import MigratingInstance, Note, Workspace


def losses_of(workspace: Workspace, fitter: Fitter, chooser: EntityChooser) -> Iterator[Diagnostic]:
    """In the order of the source, and with its lines. Those of new instances come last."""
    population = workspace.model._population
    for instance in (*workspace.by_id.values(), *workspace.created):
        fitted, source = fitter.records.get(instance), instance.source
        notes = [*_of_entity(instance, fitter, chooser), *instance.notes, *(fitted.notes if fitted else ())]
        if not notes:
            continue
        line = None if source is None else population.line_of(source)
        name = instance.layout and instance.layout.name if source is None else source._binding.name
        for code, message, attribute in notes:
            where = f"{name}.{attribute}" if attribute else name
            yield code(
                f"{where}: {message}",
                file=population.file,
                line=line,
                instance=instance.id,
                attribute=attribute,
            )


def _of_entity(instance: MigratingInstance, fitter: Fitter, chooser: EntityChooser) -> Iterator[Note]:
    if instance.source is None:
        return
    old, new = instance.source._layout, instance.layout
    if instance.replacement is None and (new is None or new is chooser.exact(old)):
        return
    reason = fitter.reasons.get(instance)
    if reason is None and (exact := chooser.exact(old)) is None:
        reason = "the target has no such entity"
    elif reason is None and exact:
        reason = instance.workspace.target.illegality(exact.members)
    ending = f", as {reason}" if reason else ""
    if new is not None:
        if not (instance.source._binding.unknown and new is instance.chosen):
            yield codes.ENTITY_CHANGED, f"becomes {new.name}{ending}", None
    elif found := stand_ins(instance):
        yield codes.ENTITY_CHANGED, f"is replaced by {shown(found if found[1:] else found[0])}{ending}", None
    else:
        yield codes.INSTANCE_DROPPED, f"is dropped{ending}", None
