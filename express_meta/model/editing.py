"""Adds, copies, removes and replaces instances, so that no reference ever leads out of the model."""

from __future__ import annotations

from collections.abc import Callable, Collection, MutableMapping, Sequence
from typing import TYPE_CHECKING, Any

from express_meta.binding.display import describe_found
from express_meta.binding.graph import closure, copy_into, instances_in, relinked
from express_meta.binding.instance import Instance, admitted, put, swap
from express_meta.binding.storage import blank
from express_meta.diagnostics import EditError
from express_meta.diagnostics import value_codes as codes
from express_meta.model.changes import AnchorChange, Change, Membership
from express_meta.part21.literals import ID_DIGITS
from express_meta.part21.outline import Anchor
from express_meta.values import Aggregate, OccurrenceName, Reference

if TYPE_CHECKING:
    from express_meta.model.population import Population


def apply_with_targets(population: Population, change: Change, values: Sequence[Any]) -> None:
    """Make a change that stores `values`. The instances in them that are in no model come into this one."""
    outside = [each for each in instances_in(values) if each._model is not population]
    if not outside:
        population.journal.apply(change)
        return
    for instance in outside:
        if instance._model is not None:
            message = f"{describe_found(instance)} is in another model; use the copy that model.add() returns"
            raise EditError(codes.FOREIGN_INSTANCE(message))
    with population.journal.step():
        add(population, outside)
        population.journal.apply(change)


def add(population: Population, roots: Sequence[Instance]) -> list[Instance]:
    """Instances in no model move in. One of another model is copied, and again only if it has changed."""
    copies, stamps = population.copies, population.copied_stamps

    def is_outside(instance: Instance) -> bool:
        if instance._model is None or instance._model is population:
            return instance._model is None
        copied = instance in copies and copies[instance]._model is population
        return not copied or stamps[instance] is not instance._model.stamps.get(instance)

    outside = closure(roots, is_outside)
    foreign = [each for each in outside if each._model is not None]
    _bring_in(population, outside, foreign, copies)
    for instance in foreign:
        stamps[instance] = instance._model.stamps.get(instance)
    return [root if root._model is population else copies[root] for root in roots]


def add_copies(population: Population, roots: Sequence[Instance]) -> list[Instance]:
    """New copies of `roots`, and of all that they need which is not in the model."""
    chosen, copies = set(roots), dict[Instance, Instance]()
    originals = closure(roots, lambda instance: instance in chosen or instance._model is not population)
    _bring_in(population, originals, originals, copies)
    return [copies[root] for root in roots]


def _bring_in(
    population: Population,
    instances: list[Instance],
    to_copy: list[Instance],
    copies: MutableMapping[Instance, Instance],
) -> None:
    for instance in instances:
        _expect_portable(population, instance)
    if population.next_id + len(instances) >= 10**ID_DIGITS:
        raise EditError(
            codes.CANNOT_INSTANTIATE(f"no id of {ID_DIGITS} digits is left above the model's highest")
        )
    fresh = {original: blank(type(original)) for original in to_copy}
    copies.update(fresh)
    gaps: dict[tuple[Any, int], Reference] = {}

    def target(link: Any, source: Any) -> Any:
        if isinstance(link, Instance):
            return fresh.get(link) or (link if link._model in (None, population) else copies[link])
        if not isinstance(link, Reference) or link.uri is not None:
            return link
        # A dangling reference stays one: its old id may be in use here.
        if (source, link.id) not in gaps:
            gaps[source, link.id] = Reference(population.new_id())
        return gaps[source, link.id]

    for instance in instances:

        def own_target(link: Any, source: Any = instance._model) -> Any:
            return target(link, source)

        if instance in fresh:
            copy_into(fresh[instance], instance, own_target)
        else:
            _relink_in_place(instance, own_target)
    if instances:
        places = [(fresh.get(each, each), population.new_id(), -1) for each in instances]
        population.journal.apply(Membership(places, entering=True))


def _relink_in_place(instance: Instance, target: Callable[[Any], Any]) -> None:
    for position, value in enumerate(instance._values):
        if any(target(link) is not link for link in instances_in([value], (Instance, Reference))):
            swap(instance, position, relinked(value, target))


def _expect_portable(population: Population, instance: Instance) -> None:
    if instance._binding.registry is not population.registry:
        theirs, ours = instance._binding.registry, population.registry
        message = (
            f"{describe_found(instance)} is of {theirs!r}, and the model is of another registry, {ours!r}"
        )
        raise EditError(codes.FOREIGN_INSTANCE(message))
    entries = population.exchange.outline.references
    for link in instances_in(instance._values, (Reference, OccurrenceName)):
        name = link.text if isinstance(link, OccurrenceName) else f"#{link.id}"
        if isinstance(link, OccurrenceName):
            known = not name[1].isdigit() or (name in entries and instance._model in (None, population))
        else:
            known = link.uri is None or (name in entries and entries[name].value == link.uri)
        if not known:
            message = (
                f"{describe_found(instance)} uses {name} of another file's REFERENCE section; unset it first"
            )
            raise EditError(codes.FOREIGN_INSTANCE(message))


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
            _redirect(population, users, leaving)
            population.journal.apply(
                Membership([(each, each._id, each._row) for each in leaving], entering=False)
            )


def replace(population: Population, old: Instance, new: Instance) -> Instance:
    """What `new` itself needs keeps its references to `old`, which then stays."""
    with population.journal.step():
        users = [user for user in population.users(old) if user is not old]
        (new,) = add(population, [new])
        if new is not old:
            _redirect(population, [user for user in users if user is not new], {old: new})
            if all(user is old for user in population.users(old)):
                remove(population, [old], detach=False)
    return new


def _in_use(population: Population, instance: Instance, users: list[Instance]) -> EditError:
    names = [describe_found(user) for user in users[:3]] or [
        f"the anchor <{min(population.anchors.names_of[instance])}>"
    ]
    listed = ", ".join(names) + (f" and {len(users) - 3:,} more" if len(users) > 3 else "")
    message = f"{instance._binding.name} is in use by {listed}; remove those too, or pass detach=True"
    return EditError(codes.INSTANCE_IN_USE(message, instance=instance._id))


def _redirect(population: Population, users: Collection[Instance], targets: dict[Instance, Any]) -> None:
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
