"""Removes instances, and redirects or takes out the references to them."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from express_meta.binding.display import describe_found
from express_meta.binding.graph import instances_in, relinked
from express_meta.binding.instance import Instance, admitted, put
from express_meta.diagnostics import EditError
from express_meta.diagnostics import value_codes as codes
from express_meta.model.editing.changes import AnchorChange, Membership
from express_meta.model.population import Population
from express_meta.part21.outline import Anchor
from express_meta.values import Aggregate
from express_meta.values.positions import SCANNED


def remove(population: Population, instances: Collection[Instance], *, detach: bool) -> None:
    leaving = dict.fromkeys(instances)
    users: dict[Instance, None] = {}
    for instance in leaving:
        staying = [user for user in population.users(instance) if user not in leaving]
        if not detach and (staying or population.anchors.names_of.get(instance)):
            raise _in_use(population, instance, staying)
        users.update(dict.fromkeys(staying))
    if leaving:
        with population.journal.step():
            redirect(population, users, leaving)
            population.journal.apply(
                Membership([(each, each._id, each._row) for each in leaving], entering=False)
            )


def _in_use(population: Population, instance: Instance, users: list[Instance]) -> EditError:
    names = [describe_found(user) for user in users[:3]] or [
        f"the anchor <{min(population.anchors.names_of[instance])}>"
    ]
    listed = ", ".join(names) + (f" and {len(users) - 3:,} more" if len(users) > 3 else "")
    message = f"{instance._binding.name} is in use by {listed}; remove those too, or pass detach=True"
    return EditError(codes.INSTANCE_IN_USE(message, instance=instance._id))


def redirect(population: Population, users: Collection[Instance], targets: dict[Instance, Any]) -> None:
    """Point each reference to one of `targets` at its replacement, or where that is None, take it out."""
    for user in users:
        for position, value in enumerate(user._values):
            if isinstance(value, Aggregate):
                _redirect_elements(value, targets)
            elif _touches(value, targets):
                new = _redirected(value, targets)
                checked = isinstance(value, Instance) and position < len(user._binding.fields)
                put(user, position, admitted(user, position, new) if checked else new)
    anchors = population.anchors
    for name in {name for target in targets for name in anchors.names_of.get(target, ())}:
        anchor = anchors.by_name[name]
        tags = {tag: _redirected(value, targets) for tag, value in anchor.tags.items()}
        population.journal.apply(AnchorChange(name, Anchor(_redirected(anchor.value, targets), tags)))


def _redirect_elements(aggregate: Aggregate[Any], targets: dict[Instance, Any]) -> None:
    if len(aggregate) > max(SCANNED, 16 * len(targets)) and not (index := aggregate._indexed()).nested:
        # From the end, so that taking one out does not move those that are still to come.
        for position in sorted((at for target in targets for at in index.of(target)), reverse=True):
            if (new := targets[aggregate[position]]) is not None:
                aggregate[position] = new
            else:
                gap = [None] if aggregate.kind == "ARRAY" else []
                aggregate._splice(position, position + 1, gap, admitted=True)
        return
    touched = []
    for position, element in enumerate(aggregate):
        if isinstance(element, Aggregate):
            _redirect_elements(element, targets)
        elif isinstance(element, Instance) and targets.get(element) is not None:
            aggregate[position] = targets[element]
        elif element in targets if isinstance(element, Instance) else _touches(element, targets):
            touched.append(position)
    if touched:
        start, stop, keeps_gaps = touched[0], touched[-1] + 1, aggregate.kind == "ARRAY"
        left = (
            each
            for each in aggregate[start:stop]
            if keeps_gaps or not isinstance(each, Instance) or each not in targets
        )
        kept = [each if isinstance(each, Aggregate) else _redirected(each, targets) for each in left]
        aggregate._splice(start, stop, kept, admitted=True)


def _touches(value: Any, targets: dict[Instance, Any]) -> bool:
    return any(instance in targets for instance in instances_in([value]))


def _redirected(value: Any, targets: dict[Instance, Any]) -> Any:
    return relinked(value, lambda link: targets.get(link, link)) if _touches(value, targets) else value
