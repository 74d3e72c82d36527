"""The names that a user's class must leave alone: the schema's attributes, and what the library calls."""

from collections.abc import Iterable, Iterator
from typing import Any

from express_meta.binding.names import python_name
from express_meta.binding.subclassing.kinds import is_users
from express_meta.diagnostics import Diagnostic, TypeMismatchError
from express_meta.diagnostics import value_codes as codes
from express_meta.dictionary import Entity

STORAGE = ("_binding", "_id", "_layout", "_notes", "_population", "_row", "_stored", "_values")

_RESERVED = {
    **dict.fromkeys((*STORAGE, "_place_of", "_splice_in"), "holds the instance's data"),
    **dict.fromkeys(("__eq__", "__hash__"), "would break models, which tell instances apart by identity"),
    **dict.fromkeys(("__bool__", "__len__"), "would let an instance pass for an unset value"),
    "__new__": "is not run alike for instances that are created, read and copied",
    "__iter__": "would let one instance pass for several",
    **dict.fromkeys(
        ("__getitem__", "__setitem__", "__delitem__", "__contains__"), "gives access to attributes by name"
    ),
    **dict.fromkeys(
        ("__reduce__", "__reduce_ex__", "__getstate__", "__setstate__"),
        "would not be used as pickle uses it, since instances are pickled together",
    ),
}


def clashes(cls: Any, entities: Iterable[Entity]) -> Iterator[Diagnostic]:
    """Each name of `cls`, or of its other bases, that is the library's or an attribute of `entities`."""
    for name, owner in _owners(cls).items():
        if name == "__hash__" and "__eq__" in vars(owner):
            continue  # Python put it there, and `__eq__` is reported.
        # A mixin that stands after the entity class overrides nothing of it.
        if name in _RESERVED and next(each for each in cls.__mro__ if name in vars(each)) is owner:
            yield codes.HIDDEN_NAME(f"{owner.__name__} should not define {name}, which {_RESERVED[name]}")
    yield from hidden_attributes(cls, entities)


def hidden_attributes(cls: type, entities: Iterable[Entity]) -> Iterator[Diagnostic]:
    owners = _owners(cls)
    for entity in entities:
        for attribute in (*entity.explicit, *entity.derived, *entity.inverse):
            if (name := python_name(attribute.name)) in owners:
                yield codes.HIDDEN_NAME(
                    f"{owners[name].__name__}.{name} has the name of the attribute {entity.name}."
                    f"{attribute.name}, so one hides the other; rename it"
                )


def refuse_clashes(cls: Any) -> None:
    """For a class that is to stand for its entities, and so to be a base of all their subtypes."""
    layout = cls._layout
    below = dict.fromkeys(layout.leaves[0].subtypes)
    pending = list(below)
    for entity in pending:
        pending += (each for each in entity.subtypes if each not in below)
        below.update(dict.fromkeys(entity.subtypes))
    subtypes = (each for each in below if layout.members <= {*each.lineage})
    entities = dict.fromkeys((*layout.entities, *(above for each in subtypes for above in each.lineage)))
    if found := list(clashes(cls, entities)):
        raise TypeMismatchError(*found)


def _owners(cls: type) -> dict[str, type]:
    """Which of the user's classes defines each name. `_placed` lists accessors that the library put there."""
    own = filter(is_users, reversed(cls.__mro__))
    return {name: each for each in own for name in vars(each) if name not in vars(each).get("_placed", ())}
