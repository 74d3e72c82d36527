"""The quick test of assigned values. It takes what plainly fits, and leaves the rest to `Domain.admit`."""

from typing import TYPE_CHECKING, Any

from express_meta.accelerator import COMPILED
from express_meta.values import Aggregate

__all__ = ["Check"]


class Check:
    """The pure-Python stand-in for the accelerator's fast check. It leaves every value to the full one."""

    def __init__(self, kind: str, domain: Any, **details: Any) -> None:
        self._domain = domain

    def admit(self, value: Any) -> Any:
        """What is stored when `value` is assigned, or None if the domain has to decide."""
        return None

    def typed(self, cls: type, value: Any) -> Any:
        """The same, as a value of the defined type `cls`."""
        return None

    def of_instances(self, instances: list[Any]) -> Any:
        """An aggregate of instances that need no check."""
        return self._domain.cls._of(self._domain, instances)


if COMPILED and not TYPE_CHECKING:
    from express_meta.accelerator.admitting import Check, set_up

    set_up(Aggregate)
