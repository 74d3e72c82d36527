"""Gives an attribute's numbers as a NumPy array, whose kind and dimensions follow from the schema."""

import sys
from importlib import import_module
from typing import Any, NamedTuple

from express_meta.binding.domains.aggregates import AggregateDomain
from express_meta.binding.domains.choices import GenericDomain, SelectDomain
from express_meta.binding.domains.domain import AllOf, Domain
from express_meta.binding.domains.simple import IntegerDomain, RealDomain, WholeNumberDomain
from express_meta.binding.instance import Instance, find, placed, value_of
from express_meta.binding.numeric.grids import grid_in_text, grid_of_value
from express_meta.diagnostics import TypeMismatchError, file_codes, value_codes
from express_meta.diagnostics.errors import MissingModuleError
from express_meta.dictionary import Attribute


class _Plan(NamedTuple):
    """What the schema says of one attribute's numbers."""

    original: Attribute
    levels: list[AggregateDomain]
    integers: bool | None
    """None if only the value can tell, as in a select."""
    position: int | None
    """Where its value is stored, if a record's text has the numbers just as they are stored."""


def array_of(instance: Instance, name: str) -> Any:
    numpy = sys.modules.get("numpy") or _import_numpy()
    plans = instance._binding.array_plans
    plan = plans.get(name) if isinstance(name, str) else None
    original, levels, integers, position = plan or plans.setdefault(name, _plan(instance, name))
    grid = None if position is None else grid_in_text(instance, position, len(levels), bool(integers))
    if grid is None:
        if (value := value_of(instance, original)) is None:
            return None
        try:
            grid = grid_of_value(value, len(levels) or 1, integers, sparse=bool(levels) and levels[-1].sparse)
        except TypeMismatchError as error:
            raise placed(error, instance, instance._layout.narrowest[original].name) from None
    shape = grid.shape
    if len(shape) < len(levels):
        shape += tuple(map(_fixed_length, levels[len(shape) :]))
    numbers = numpy.ndarray(shape, numpy.int64 if grid.integers else numpy.float64, grid.numbers)
    if not grid.unset:
        return numbers
    mask = numpy.zeros(shape, bool)
    mask.flat[list(grid.unset)] = True
    return numpy.ma.array(numbers, mask=mask)


def _plan(instance: Instance, name: str) -> _Plan:
    binding, original = instance._binding, find(instance, name)
    attribute = binding.layout.narrowest[original]
    position = binding.layout.positions[original] if attribute.kind == "explicit" else None
    domain = binding.domains.of_slot((attribute,)) if position is None else binding.fields[position].domain
    levels, element = _levels(domain)
    if isinstance(element, SelectDomain | GenericDomain | AllOf | AggregateDomain):
        return _Plan(original, levels, None, None)
    if not levels or not isinstance(element, IntegerDomain | RealDomain):
        message = f"expected an aggregate of numbers for an array, found {domain.description}"
        raise placed(TypeMismatchError(value_codes.INCOMPATIBLE_TYPES(message)), instance, attribute.name)
    is_converted = isinstance(element, WholeNumberDomain)
    return _Plan(original, levels, isinstance(element, IntegerDomain), None if is_converted else position)


def _import_numpy() -> Any:
    try:
        return import_module("numpy")
    except ModuleNotFoundError as error:
        if error.name != "numpy":
            raise
        message = "an array needs NumPy, which is not installed; run `pip install numpy`"
        raise MissingModuleError(file_codes.MISSING_MODULE(message)) from error


def _levels(domain: Domain) -> tuple[list[AggregateDomain], Domain]:
    """The nested aggregate types, outermost first, and what they hold. A type may hold itself."""
    levels: list[AggregateDomain] = []
    while isinstance(domain, AggregateDomain) and domain not in levels:
        levels.append(domain)
        domain = domain.element
    return levels, domain


def _fixed_length(level: AggregateDomain) -> int:
    """The length that the rows of an empty aggregate would have, or 0 if the schema leaves it open."""
    lower, upper = level.constant_bounds
    if lower is None or upper is None:
        return 0
    return max(upper - lower + 1 if level.kind == "ARRAY" else upper * (lower == upper), 0)
