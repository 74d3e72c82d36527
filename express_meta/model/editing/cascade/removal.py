"""Carries out a removal with `cascade=True`, as one step."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from express_meta import hooks
from express_meta.binding.instance import Instance, assign, find, position_of
from express_meta.model.editing.cascade.ownership import Meanings
from express_meta.model.editing.cascade.planning import Plan
from express_meta.model.editing.removing import remove
from express_meta.model.population import Population
from express_meta.model.reader import garbage_collection


def remove_in_cascade(population: Population, chosen: Collection[Instance]) -> dict[int, Instance]:
    """Remove instances with all that depends on them. Returns what was removed, by former id."""
    meanings, removed = _meanings_of(population), dict[int, Instance]()
    plan: Plan | None = Plan(population, meanings, chosen)
    with garbage_collection.paused(), population.journal.step():
        while plan:
            plan.complete()
            replaced = _adjust_what_stays(plan, meanings)
            removed.update((each._id, each) for each in plan.leaving)
            remove(population, plan.leaving, detach=True)
            # The values that were replaced may have been the last to use something.
            plan = Plan(population, meanings, ()) if replaced else None
            for user, position, value in replaced:
                plan.release(user, position, value)  # type: ignore[union-attr]
    return dict(sorted(removed.items()))


def _adjust_what_stays(plan: Plan, meanings: Meanings) -> list[tuple[Instance, int, Any]]:
    """Edit the instances that stay. Returns (instance, position, old value) for each replaced value."""
    edits: dict[tuple[Instance, int], Any] = {x: None for x in plan.to_unset if x[0] not in plan.leaving}
    for family in meanings.families:
        for instance, name, value in family.reassignments(plan.leaving) if family.reassignments else ():
            edits[instance, position_of(instance, find(instance, name))] = value
    replaced = [(instance, position, instance._values[position]) for instance, position in edits]
    for (instance, position), value in edits.items():
        assign(instance, position, value)
    return replaced


def _meanings_of(population: Population) -> Meanings:
    meanings: Meanings | None = population.indexes.get(Meanings)
    if meanings is None or meanings.dictionary is not population.registry.dictionary:
        meanings = population.indexes[Meanings] = Meanings(population.model, hooks.OWNERSHIP())
    return meanings
