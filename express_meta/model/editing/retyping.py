"""Turns an instance into one of other entities, keeping the object, its id and its referrers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from express_meta.binding.display import describe, describe_found
from express_meta.binding.domains.domain import Domain
from express_meta.binding.instance import Instance, admitted, assign, by_position, put, value_of
from express_meta.binding.records import surplus_of
from express_meta.binding.subclassing.state import slots_of
from express_meta.diagnostics import EvaluationError, TypeMismatchError
from express_meta.diagnostics import value_codes as codes
from express_meta.diagnostics.warning import warn_of
from express_meta.dictionary import Layout
from express_meta.model.editing.changes import Retyping
from express_meta.model.population import Population
from express_meta.values import Aggregate
from express_meta.values.positions import SCANNED

# A referrer, the name of its attribute, and the type that the attribute or its elements must have.
_Place = tuple[Instance, str, Domain]


def class_for(population: Population, instance: Instance, entities: Any) -> type[Instance]:
    """The class that `create` would use, with those of the user's classes of `instance` that still apply.

    Naming a class of the same entities is the way to take a user's class off.
    """
    cls: type[Instance] = population.registry.complex(entities)
    if isinstance(entities, type) and cls._layout is instance._layout:
        return cls
    own: Any = instance._made_from
    kept = [each for each in own if each._layout.members <= cls._layout.members]
    return population.registry._with_classes([*cls._made_from, *kept], cls._layout) if kept else cls


def retype(population: Population, instance: Instance, cls: type[Instance], given: Mapping[str, Any]) -> None:
    """Make `instance` one of `cls`, with the `given` attributes, in one step or not at all."""
    with population.journal.step():
        if cls is type(instance):
            _assign(instance, by_position(instance, given))
            return
        _expect_same_slots(instance, cls)
        before, values = instance._binding, list(instance._values)
        if cls._binding is before:
            population.journal.apply(Retyping(instance, cls, values, surplus_of(instance)))
            _assign(instance, by_position(instance, given))
            return
        # A reference that was at fault already is no reason to refuse.
        places = [each for each in _places_of(population, instance) if each[2].holds(instance)]
        sources = _sources(before.layout, cls._layout)
        kept: list[Any] = [None] * len(cls._layout.slots)
        to_check = {}
        for position, source in sources.items():
            old, new = before.layout.slots[source], cls._layout.slots[position]
            if old.derived:
                with suppress(EvaluationError):
                    to_check[position] = value_of(instance, old.original)
            elif old.declarations == new.declarations:
                kept[position] = values[source]
            else:
                to_check[position] = values[source]
        population.journal.apply(Retyping(instance, cls, kept))
        assigned = by_position(instance, given)
        for position, value in to_check.items():
            if position not in assigned and value is not None:
                old = before.layout.slots[sources[position]]
                applies = not old.derived and old.original in cls._layout.positions
                if not _carry(instance, position, value, must_fit=applies):
                    del sources[position]
        _assign(instance, assigned)
        own = set(_places_in(instance, instance))
        _expect_to_fit(instance, before.name, [x for x in places if x[0] is not instance or x in own])
        names = [field.name for field in before.fields]
        names += (f"value {at + 1}" for at in range(len(names), len(values)))
        carried = {at for at in sources.values() if not before.layout.slots[at].derived}
        dropped = [(names[at], x) for at, x in enumerate(values) if x is not None and at not in carried]
        # Inside the step, so that a warning which is made an error refuses the whole edit.
        _warn_of_dropped(instance, before.name, dropped)


def _expect_same_slots(instance: Instance, cls: type[Instance]) -> None:
    """Python cannot change the size of an object."""
    if differing := {name for name, _ in slots_of(type(instance))} ^ {name for name, _ in slots_of(cls)}:
        message = (
            f"{type(instance).__name__} cannot become {cls.__name__}, as only one of them has the slot "
            f"{min(differing)}; declare it by annotation instead, as in `{min(differing)}: str`"
        )
        raise TypeMismatchError(codes.CLASS_NOT_USED(message, instance=instance._id))


def _sources(old: Layout, new: Layout) -> dict[int, int]:
    """For each new position that can hold a value: the old one of the same attribute, or else of its name."""
    lost = {
        slot.attribute.name.lower(): position
        for position, slot in reversed(list(enumerate(old.slots)))
        if slot.original not in new.positions and not slot.derived
    }
    sources = {}
    for position, slot in enumerate(new.slots):
        if slot.derived:
            continue
        if slot.original in old.positions:
            sources[position] = old.positions[slot.original]
        elif slot.attribute.name.lower() in lost:
            sources[position] = lost.pop(slot.attribute.name.lower())
    return sources


def _assign(instance: Instance, values: Mapping[int, Any]) -> None:
    for position, value in values.items():
        assign(instance, position, value)


def _carry(instance: Instance, position: int, value: Any, *, must_fit: bool) -> bool:
    """Store a value from an attribute that was declared otherwise. Returns whether it fits."""
    try:
        stored = admitted(instance, position, value)
    except TypeMismatchError as error:
        if not must_fit:
            return False
        error.add_note("Pass retype another value for this attribute, or None.")
        raise
    put(instance, position, stored)
    return True


def _places_of(population: Population, instance: Instance) -> list[_Place]:
    return [place for user in population.users(instance) for place in _places_in(user, instance)]


def _places_in(user: Instance, instance: Instance) -> Iterator[_Place]:
    for field, value in zip(user._binding.fields, user._values, strict=False):
        if value is instance:
            yield user, field.name, field.domain
        elif isinstance(value, Aggregate):
            yield from ((user, field.name, domain) for domain in _element_domains(value, instance))


def _element_domains(aggregate: Aggregate[Any], instance: Instance) -> Iterator[Domain]:
    """The element type of each aggregate, at any depth, that has `instance` in it."""
    if instance in aggregate and (domain := getattr(aggregate._shape, "element", None)):
        yield domain
    if len(aggregate) <= SCANNED or aggregate._indexed().nested:
        for element in aggregate:
            if isinstance(element, Aggregate):
                yield from _element_domains(element, instance)


def _expect_to_fit(instance: Instance, earlier: str, places: list[_Place]) -> None:
    if misfits := [each for each in places if not each[2].holds(instance)]:
        user, attribute, domain = misfits[0]
        others = len({each[0] for each in misfits}) - 1
        message = (
            f"{earlier} cannot become {instance._binding.name}: {describe_found(user)} has it in "
            f"{attribute}, which takes {domain.description}"
            + (f", and it would not fit {others:,} more of its referrers" if others else "")
        )
        raise TypeMismatchError(codes.INAPPROPRIATE_ENTITY(message, instance=instance._id))


def _warn_of_dropped(instance: Instance, earlier: str, dropped: list[tuple[str, Any]]) -> None:
    if dropped:
        listed = ", ".join(f"{name} = {describe(value)}" for name, value in dropped)
        message = f"{earlier} became {instance._binding.name}, which has no place for {listed}"
        warn_of([codes.VALUE_DROPPED(message, instance=instance._id)], "")
