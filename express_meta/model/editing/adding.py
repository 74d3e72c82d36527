"""Adds, copies and replaces instances, so that no reference ever leads out of the model."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

from express_meta.binding.display import describe_found
from express_meta.binding.graph import closure, copy_into, instances_in, newcomers, relinked
from express_meta.binding.instance import Instance
from express_meta.binding.storage import blank, fill
from express_meta.binding.subclassing.state import slots_of
from express_meta.diagnostics import EditError
from express_meta.diagnostics import value_codes as codes
from express_meta.model.editing.removing import redirect, remove
from express_meta.model.journal import Change
from express_meta.model.population import Population
from express_meta.model.unread import warn_of_unread_in_copies
from express_meta.part21.literals import ID_DIGITS
from express_meta.values import Aggregate, OccurrenceName, Reference

_ID_LIMIT = 10**ID_DIGITS


def apply_with_targets(population: Population, change: Change, values: Sequence[Any]) -> None:
    """Apply a change that stores `values`, and add the instances in them that are not yet in a model."""
    outside = [each for each in instances_in(values) if each._population is not population]
    if not outside:
        population.journal.apply(change)
        return
    for instance in outside:
        if instance._population is not None:
            message = f"{describe_found(instance)} is in another model; use the copy that model.add() returns"
            raise EditError(codes.FOREIGN_INSTANCE(message))
    with population.journal.step():
        add(population, outside)
        population.journal.apply(change)


def add(population: Population, roots: Sequence[Instance]) -> list[Instance]:
    """Instances in no model move in. One of another model is copied, unless an equal copy is here."""
    entering = newcomers(population, roots)
    if entering is not None and population.next_id + len(entering) < _ID_LIMIT:
        population.take_in(entering)
        return list(roots)
    copies = population.copies

    def is_outside(instance: Instance) -> bool:
        return instance._population is None or not (
            instance._population is population or copies.is_current(instance)
        )

    outside = closure(roots, is_outside)
    foreign = [each for each in outside if each._population is not None]
    to_copy = set(copies.outdated(foreign, population))
    entering = [each for each in outside if each._population is None or each in to_copy]
    copies.record(foreign, _bring_in(population, entering, to_copy))
    return [root if root._population is population else copies.of(root) or root for root in roots]


def add_copies(population: Population, roots: Sequence[Instance]) -> list[Instance]:
    """New copies of `roots`, and of all that they need which is not in the model."""
    chosen = set(roots)
    originals = closure(roots, lambda instance: instance in chosen or instance._population is not population)
    copies = _bring_in(population, originals, originals)
    return [copies[root] for root in roots]


def _bring_in(
    population: Population, instances: list[Instance], to_copy: Collection[Instance]
) -> dict[Instance, Instance]:
    """Put `instances` in the model, or copies of those that are in `to_copy`. Returns these copies."""
    for instance in instances:
        _expect_portable(population, instance)
    if population.next_id + len(instances) >= _ID_LIMIT:
        raise EditError(
            codes.CANNOT_INSTANTIATE(f"no id of {ID_DIGITS} digits is left above the model's highest")
        )
    warn_of_unread_in_copies(to_copy)
    counterpart = population.registry._classes.counterpart
    fresh = {original: blank(counterpart(type(original))) for original in to_copy}
    _convert([each for each in instances if each not in fresh], counterpart)
    gaps: dict[tuple[Any, int], Reference] = {}

    def target(link: Any, source: Any) -> Any:
        if isinstance(link, Instance):
            return fresh.get(link) or (
                link if link._population in (None, population) else population.copies.of(link)
            )
        if not isinstance(link, Reference) or link.uri is not None:
            return link
        # A dangling reference stays one: its old id may be in use here.
        if (source, link.id) not in gaps:
            gaps[source, link.id] = Reference(population.new_id())
        return gaps[source, link.id]

    for instance in instances:

        def own_target(link: Any, source: Any = instance._population) -> Any:
            return target(link, source)

        if instance in fresh:
            copy_into(fresh[instance], instance, own_target)
        else:
            _relink_in_place(instance, own_target)
    population.take_in([fresh.get(each, each) for each in instances])
    return fresh


def _convert(instances: list[Instance], counterpart: Callable[[type[Instance]], type[Instance]]) -> None:
    """Give instances that move in from a plain or an extended registry the classes of the model's."""
    changes = [(each, cls) for each in instances if (cls := counterpart(type(each))) is not type(each)]
    for instance, cls in changes:
        if dict(slots_of(cls)) != dict(slots_of(type(instance))):
            message = (
                f"{describe_found(instance)} lacks the __slots__ that it needs in this model; create it with "
                "model.registry, or use model.add_copy()"
            )
            raise EditError(codes.CLASS_NOT_USED(message))
    for instance, cls in changes:
        object.__setattr__(instance, "__class__", cls)


def _relink_in_place(instance: Instance, target: Callable[[Any], Any]) -> None:
    """Redirect the instance's references without replacing its aggregates, which the caller may hold."""

    def updated(value: Any) -> Any:
        if all(target(link) is link for link in instances_in([value], (Instance, Reference))):
            return value
        if not isinstance(value, Aggregate):
            return relinked(value, target)
        value._replace(0, len(value), [updated(element) for element in value])
        return value

    fill(instance, [updated(value) for value in instance._values])


def _expect_portable(population: Population, instance: Instance) -> None:
    if instance._binding.registry._unextended is not population.registry._unextended:
        theirs, ours = instance._binding.registry, population.registry
        message = (
            f"{describe_found(instance)} is of {theirs!r}, and the model is of another registry, {ours!r}"
        )
        raise EditError(codes.FOREIGN_INSTANCE(message))
    entries = population.exchange.outline.references
    for link in instances_in(instance._values, (Reference, OccurrenceName)):
        name = link.text if isinstance(link, OccurrenceName) else f"#{link.id}"
        if isinstance(link, OccurrenceName):
            known = not name[1].isdigit() or (name in entries and instance._population in (None, population))
        else:
            known = link.uri is None or (name in entries and entries[name].value == link.uri)
        if not known:
            message = (
                f"{describe_found(instance)} uses {name} of another file's REFERENCE section; unset it first"
            )
            raise EditError(codes.FOREIGN_INSTANCE(message))


def replace(population: Population, old: Instance, new: Instance) -> Instance:
    """Redirect references from `old` to `new`. Those that `new` depends on are kept, and then `old` stays."""
    with population.journal.step():
        (new,) = add(population, [new])
        if new is not old:
            needed = _needed_by(population, new, old)
            users = [user for user in population.users(old) if user is not old and user not in needed]
            redirect(population, users, {old: new})
            if all(user is old for user in population.users(old)):
                remove(population, [old], detach=False)
    return new


def _needed_by(population: Population, new: Instance, old: Instance) -> set[Instance]:
    """Instances that `new` leads to, among them all those that lead on to `old`.

    The search runs down from `new` and up from `old` in turns, so it costs only as much as the smaller side.
    """
    below, above = {new}, {old}
    upwards = _spread(above, population.users)
    for _ in _spread(below, lambda instance: instances_in(instance._values)):
        if next(upwards, None) is None:
            return set(closure([new], above.__contains__))
    return below


def _spread(found: set[Instance], neighbours: Callable[[Instance], list[Instance]]) -> Iterator[Instance]:
    """Grow `found` by all that its members lead to, yielding at each reference that is followed."""
    pending = list(found)
    while pending:
        for each in neighbours(pending.pop()):
            if each not in found:
                found.add(each)
                pending.append(each)
            yield each
