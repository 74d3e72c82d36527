"""Checks types, required values, bounds and widths. The full check runs only on batches that fail a fast
one.
"""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

from express_meta.binding.domains.aggregates import AggregateDomain
from express_meta.binding.domains.domain import Domain, Faults
from express_meta.dictionary import AggregateType, DataType, Formula, SimpleType
from express_meta.values import Aggregate


def formulas(type: DataType) -> Iterator[Formula]:
    """The bounds and widths of `type` that are expressions."""
    type = type.fundamental
    if isinstance(type, AggregateType):
        yield from (each for each in (type.lower, type.upper) if isinstance(each, Formula))
        yield from formulas(type.element)
    elif isinstance(type, SimpleType) and isinstance(type.width, Formula):
        yield type.width


def all_sound(instances: Sequence[Any]) -> bool:
    """Whether `faults_of` would find nothing in these instances of one class. False means: check each one.

    It looks at one attribute of all of them at a time, which Python's built-ins do several times faster.
    """
    binding = instances[0]._binding
    rows = [each._values for each in instances]
    if binding.illegality or binding.unknown or set(map(len, rows)) != {len(binding.fields)}:
        return False
    for slot, field, column in zip(
        binding.layout.slots, binding.fields, zip(*rows, strict=True), strict=True
    ):
        if field.derived:
            continue
        if any(formula for each in slot.declarations for formula in formulas(each.type)):
            return False
        if not _sound(
            field.domain, [each for each in column if each is not None] if field.optional else column
        ):
            return False
    return True


def _sound(domain: Domain, values: Sequence[Any]) -> bool:
    samples = dict(zip(map(type, values), values, strict=True))
    if type(None) in samples:
        return False
    if isinstance(domain, AggregateDomain) and domain.kind != "ARRAY":
        return all(issubclass(cls, Aggregate) for cls in samples) and _sound_aggregates(domain, values)
    # A domain learns from the samples which classes it can be sure of.
    return _pass(domain, [*samples.values()]) and (domain.all_fit(values) or _pass(domain, values))


def _pass(domain: Domain, values: Sequence[Any]) -> bool:
    faults: Faults = []
    for value in values:
        domain.check(value, None, faults)
    return not faults


def _sound_aggregates(domain: AggregateDomain, values: Sequence[Any]) -> bool:
    fewest, most = domain.constant_bounds
    elements = list(chain.from_iterable(values))
    if any(size < (fewest or 0) or (most is not None and size > most) for size in set(map(len, values))):
        return False
    if not _sound(domain.element, elements):
        return False
    if not domain.unique:
        return True
    if domain.element.sure.issuperset(map(type, elements)):
        return sum(map(len, map(set, values))) == len(elements)
    return _pass(domain, values)
