"""Reads a unit that is defined by other units: each once, and never in a circle."""

from collections.abc import Callable

from express_meta.answers.inquiry import fault
from express_meta.answers.units import Unit
from express_meta.binding.instance import Instance
from express_meta.diagnostics import InvalidValueError

UnitReader = Callable[[Instance, tuple[Instance, ...], dict[Instance, Unit]], Unit]
"""Takes a unit, those that it is being read for, and those that are known already."""


def chained_unit(
    build: UnitReader,
    deepest: int,
    instance: Instance,
    within: tuple[Instance, ...],
    known: dict[Instance, Unit],
) -> Unit:
    """What `build` makes of a unit, unless it is `known`. Raises if it is damaged or nested too deep."""
    if instance not in known:
        if instance in within or len(within) > deepest:
            raise fault(instance, f"it is defined by itself, or by more than {deepest} other units in turn")
        try:
            known[instance] = build(instance, (*within, instance), known)
        except InvalidValueError:
            raise
        except ValueError as error:
            raise fault(instance, str(error)) from None
    return known[instance]
