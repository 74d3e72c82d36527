"""Gives an attribute's numbers as a NumPy array, whose kind and dimensions follow from the schema."""

from importlib import import_module
from typing import Any

from express_meta.binding.domains.aggregates import AggregateDomain
from express_meta.binding.domains.choices import GenericDomain, SelectDomain
from express_meta.binding.domains.domain import AllOf, Domain
from express_meta.binding.domains.simple import IntegerDomain, RealDomain, WholeNumberDomain
from express_meta.binding.instance import Instance, value_of
from express_meta.binding.numeric.grids import grid_in_text, grid_of_value
from express_meta.diagnostics import TypeMismatchError, file_codes, value_codes
from express_meta.diagnostics.errors import MissingModuleError
from express_meta.dictionary import Attribute


def array_of(instance: Instance, original: Attribute, domain: Domain) -> Any:
    numpy = _numpy()
    levels, element = _levels(domain)
    if isinstance(element, SelectDomain | GenericDomain | AllOf | AggregateDomain):
        integers = None  # Only the value can tell.
    elif levels and isinstance(element, IntegerDomain | RealDomain):
        integers = isinstance(element, IntegerDomain)
    else:
        message = f"expected an aggregate of numbers for an array, found {domain.description}"
        raise TypeMismatchError(value_codes.INCOMPATIBLE_TYPES(message))
    layout, grid = instance._layout, None
    is_stored = layout.narrowest[original].kind == "explicit"
    if is_stored and integers is not None and not isinstance(element, WholeNumberDomain):
        grid = grid_in_text(instance, layout.positions[original], len(levels), integers)
    if grid is None:
        if (value := value_of(instance, original)) is None:
            return None
        grid = grid_of_value(value, len(levels) or 1, integers, sparse=bool(levels) and levels[-1].sparse)
    shape = (*grid.shape, *map(_fixed_length, levels[len(grid.shape) :]))
    numbers = numpy.frombuffer(grid.numbers, "int64" if grid.integers else "float64")
    if grid.unset:
        numbers = numpy.ma.array(numbers)
        numbers[list(grid.unset)] = numpy.ma.masked
    return numbers.reshape(shape)


def _numpy() -> Any:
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
