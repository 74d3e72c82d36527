"""What an instance of a user's class holds besides its entity's attributes. No file has a place for it."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from types import MemberDescriptorType
from typing import Any

from express_meta.binding.storage import Storage
from express_meta.binding.subclassing.kinds import is_users


def is_declared(cls: type, name: str) -> bool:
    """Whether `name` is private, or annotated in a user's class, so that assigning to it is no mistake."""
    own = (each for each in cls.__mro__ if is_users(each))
    return name.startswith("_") or any(name in getattr(each, "__annotations__", ()) for each in own)


def takes_any_name(cls: Any) -> bool:
    """Whether any attribute may be set, as on an ordinary Python subclass that has no `__slots__`."""
    extended = cls._binding.registry._extensions.classes
    return not extended and any(is_users(each) and "__slots__" not in vars(each) for each in cls.__mro__)


def state_of(instance: Storage) -> dict[str, Any]:
    """What is in its `__dict__` and in the slots of the user's classes."""
    if not instance._made_from:
        return {}
    state = dict(vars(instance))
    state.pop("_notes", None)
    for name, slot in slots_of(type(instance)):
        with suppress(AttributeError):
            state[name] = slot.__get__(instance)
    return state


def set_state(instance: Storage, state: Mapping[str, Any]) -> None:
    """Store what `state_of` gave, without running any of the user's code."""
    slots = dict(slots_of(type(instance))) if state else {}
    for name, value in state.items():
        if name in slots:
            slots[name].__set__(instance, value)
        else:
            vars(instance)[name] = value


def slots_of(cls: type) -> Iterator[tuple[str, MemberDescriptorType]]:
    for each in reversed(cls.__mro__):
        if vars(each).get("__slots__") and is_users(each):
            yield from (pair for pair in vars(each).items() if isinstance(pair[1], MemberDescriptorType))
