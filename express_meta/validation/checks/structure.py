"""Checks types, required values, bounds and widths. The full check runs only on batches that fail a fast
one.
"""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any

from express_meta.binding.domains.aggregates import AggregateDomain
from express_meta.binding.domains.choices import SelectDomain
from express_meta.binding.domains.domain import Domain, Faults
from express_meta.binding.domains.simple import EnumerationDomain, StringDomain
from express_meta.dictionary import AggregateType, DataType, Formula, SimpleType
from express_meta.rules.runtime.state import COMPILED
from express_meta.values import Aggregate, DefinedValue


def formulas(type: DataType) -> Iterator[Formula]:
    """The bounds and widths of `type` that are expressions."""
    type = type.fundamental
    if isinstance(type, AggregateType):
        yield from (each for each in (type.lower, type.upper) if isinstance(each, Formula))
        yield from formulas(type.element)
    elif isinstance(type, SimpleType) and isinstance(type.width, Formula):
        yield type.width


def rows_of(instances: Sequence[Any]) -> list[Any]:
    """The values of each instance."""
    return [each._values for each in instances]


def samples_of(values: Sequence[Any]) -> dict[type, Any]:
    """The last value of each class."""
    return dict(zip(map(type, values), values, strict=True))


def columns_of(rows: list[Any], width: int) -> Sequence[Sequence[Any]] | None:
    """The values at each position. None if a row has more or fewer than `width`."""
    return list(zip(*rows, strict=True)) if set(map(len, rows)) == {width} else None


def elements_of(aggregates: Sequence[Any]) -> tuple[list[Any], set[int]]:
    """The elements of all of them, and the sizes that they come in."""
    return list(chain.from_iterable(aggregates)), set(map(len, aggregates))


def any_repeats(aggregates: Sequence[Any]) -> bool:
    """Whether one of them has an element twice."""
    return sum(map(len, map(set, aggregates))) < sum(map(len, aggregates))


if COMPILED and not TYPE_CHECKING:
    from express_meta.accelerator.rule_instances import (
        any_repeats,
        columns_of,
        elements_of,
        rows_of,
        samples_of,
    )


def all_sound(instances: Sequence[Any]) -> bool:
    """Whether `faults_of` would find nothing in these instances of one class. False means: check each one.

    It looks at one attribute of all of them at a time, which Python's built-ins do several times faster.
    """
    binding = instances[0]._binding
    columns = columns_of(rows_of(instances), len(binding.fields))
    if binding.illegality or binding.unknown or columns is None:
        return False
    for slot, field, column in zip(binding.layout.slots, binding.fields, columns, strict=True):
        if field.derived:
            if samples_of(column).keys() != {type(None)}:
                return False
            continue
        if any(formula for each in slot.declarations for formula in formulas(each.type)):
            return False
        if not _sound(field.domain, column, optional=field.optional):
            return False
    return True


def _sound(domain: Domain, values: Sequence[Any], *, optional: bool = False) -> bool:
    samples = samples_of(values)
    if type(None) in samples:
        if not optional:
            return False
        del samples[type(None)]
        values = [each for each in values if each is not None] if samples else ()
    if isinstance(domain, AggregateDomain) and domain.kind != "ARRAY":
        return all(issubclass(cls, Aggregate) for cls in samples) and _sound_aggregates(domain, values)
    # A domain learns from the samples which classes it can be sure of.
    if not _pass(domain, [*samples.values()]):
        return False
    if domain.sure.issuperset(samples) or domain.all_fit(values):
        return True
    if isinstance(domain, SelectDomain):
        return all(_sound_choice(domain, cls, values) for cls in samples if cls not in domain.sure)
    return _pass(domain, _telling(domain, values, samples))


def _sound_choice(select: SelectDomain, cls: Any, values: Sequence[Any]) -> bool:
    alike = [each for each in values if type(each) is cls]
    if issubclass(cls, DefinedValue) and select.holds(alike[0]):
        named = alike[0]._type
        if not any(formulas(named)):
            return _sound(select.domain_of(named), alike)
    return _pass(select, alike)


def _telling(domain: Domain, values: Sequence[Any], samples: dict[type, Any]) -> Sequence[Any]:
    """Some of the values, such that all fit the domain if these do."""
    if isinstance(domain, StringDomain) and all(map(domain.holds, samples.values())):
        return [min(values, key=len), max(values, key=len)]
    if isinstance(domain, EnumerationDomain):
        return [*dict(zip(map(id, values), values, strict=True)).values()]
    return values


def _pass(domain: Domain, values: Sequence[Any]) -> bool:
    faults: Faults = []
    for value in values:
        domain.check(value, None, faults)
    return not faults


def _sound_aggregates(domain: AggregateDomain, values: Sequence[Any]) -> bool:
    fewest, most = domain.constant_bounds
    elements, sizes = elements_of(values)
    if any(size < (fewest or 0) or (most is not None and size > most) for size in sizes):
        return False
    if not _sound(domain.element, elements):
        return False
    if not domain.unique:
        return True
    if domain.element.sure.issuperset(samples_of(elements)):
        return not any_repeats(values)
    return _pass(domain, values)
