"""Lays nested lists of numbers out flat, with their shape. NumPy is not needed for this."""

from array import array
from itertools import chain
from typing import Any, NamedTuple

from express_meta.accelerator import COMPILED
from express_meta.binding.display import describe_found
from express_meta.binding.instance import Instance
from express_meta.diagnostics import Code, InvalidValueError
from express_meta.diagnostics import value_codes as codes

if COMPILED:
    from express_meta.accelerator.numbers import read_numbers


class Grid(NamedTuple):
    """`numbers` is a buffer of 64-bit integers or of doubles, in which the positions `unset` hold 0."""

    shape: tuple[int, ...]
    numbers: Any
    integers: bool
    unset: tuple[int, ...] = ()


def grid_in_text(instance: Instance, position: int, depth: int, integers: bool) -> Grid | None:
    """Read a value from its record, and leave the record undecoded.

    None if the record has been decoded, and so may have been edited, or if anything in the value is unusual.
    """
    population, row = instance._population, instance._row
    if instance._stored is not None or row < 0:
        return None
    index = population.index
    form = population.python_decoder.forms[index.kinds[row]]
    if index.starts[row] in index.irregular:
        return None
    for part, positions in enumerate(form.positions):  # noqa: B007
        if positions and position in positions:
            break
    else:
        return None
    at = positions.index(position)
    if COMPILED:
        text = population.exchange.data, index.starts[row], index.ends[row]
        found = read_numbers(*text, form.external, part, at, depth, integers)
        return None if found is None else Grid(*found, integers)
    leaves, shape = population.exchange.parts(row)[part][1][at : at + 1], []
    for _ in range(depth):
        if set(map(type, leaves)) != {list} or len(set(map(len, leaves))) != 1:
            return None
        shape.append(len(leaves[0]))
        leaves = list(chain.from_iterable(leaves))
    if set(map(type, leaves)) != {int if integers else float}:
        return None
    return Grid(tuple(shape), array("q" if integers else "d", leaves), integers)


def grid_of_value(value: Any, depth: int, integers: bool | None, *, sparse: bool) -> Grid:
    """`value` has `depth` levels of lists. Where `integers` is None, the value decides both.

    The shape stops at the first level that is empty. With `sparse`, None may stand for a number.
    """
    leaves, shape = [value], list[int]()
    while leaves and (len(shape) < depth or (integers is None and isinstance(leaves[0], list))):
        for at, row in enumerate(leaves):
            if not isinstance(row, list):
                raise _fault(codes.AGGREGATE_EXPECTED, "an aggregate", describe_found(row), at, shape)
            if len(row) != len(leaves[0]):
                wanted = f"{len(leaves[0])} elements as in the first, since an array cannot be ragged"
                raise _fault(codes.AGGREGATE_BOUNDS, wanted, str(len(row)), at, shape)
        shape.append(len(leaves[0]))
        leaves = list(chain.from_iterable(leaves))
    classes = set(map(type, leaves))
    if integers is None:
        integers = bool(leaves) and not any(issubclass(each, float) for each in classes)
    unset = []
    if classes - {int if integers else float} or (integers and leaves and max(map(abs, leaves)) >= 2**63):
        for at, leaf in enumerate(leaves):
            if leaf is None and sparse:
                unset.append(at)
                leaves[at] = 0
            elif not _fits(leaf, integers):
                code = codes.INTEGER_EXPECTED if integers else codes.REAL_EXPECTED
                wanted = f"a number that {'int64' if integers else 'float64'} holds exactly"
                raise _fault(
                    codes.MISSING_VALUE if leaf is None else code, wanted, describe_found(leaf), at, shape
                )
    return Grid(tuple(shape), array("q" if integers else "d", leaves), integers, tuple(unset))


def _fits(leaf: Any, integers: bool) -> bool:
    if isinstance(leaf, float):
        return not integers
    if not isinstance(leaf, int) or isinstance(leaf, bool):
        return False
    return -(2**63) <= leaf < 2**63 if integers else leaf.bit_length() < 1024 and float(leaf) == leaf


def _fault(code: Code, wanted: str, found: str, at: int, shape: list[int]) -> InvalidValueError:
    """`at` counts through all the elements of one level."""
    place = ""
    for length in reversed(shape):
        at, index = divmod(at, length)
        place = f"[{index}]{place}"
    return InvalidValueError(code(f"{f'at {place}: ' if place else ''}expected {wanted}, found {found}"))
