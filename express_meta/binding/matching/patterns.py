"""The names by which a `match` statement reads the positional patterns of an entity class."""

from typing import Any

from express_meta.binding.names import python_name
from express_meta.dictionary import Attribute, Layout
from express_meta.dictionary.legality import exclusive


class MatchArguments:
    """`__match_args__`, worked out for each class when a pattern first needs it."""

    def __get__(self, instance: object, owner: type) -> tuple[str, ...]:
        binding: Any = getattr(owner, "_binding", None)
        return () if binding is None else binding.pattern_names


def pattern_names(layout: Layout) -> tuple[str, ...]:
    """One name for each of the constructor's positional arguments.

    Python looks these names up on the subject, which may be of a subtype or a complex entity. If a bare name
    could mean another attribute there, it is given as `entity.name`.
    """
    attributes = [slot.attribute for slot in layout.slots if not slot.derived]
    shared = _with_namesakes(layout, attributes)
    names = []
    for attribute in attributes:
        name = layout.name_of(attribute)
        names.append(attribute.qualified_name if attribute in shared and "." not in name else name)
    return tuple(map(python_name, names))


def _with_namesakes(layout: Layout, attributes: list[Attribute]) -> set[Attribute]:
    """The attributes whose name is also used by another entity that can be in the same instance."""
    by_name = {attribute.name: attribute for attribute in reversed(attributes)}
    shared = set[Attribute]()
    related, seen = list(layout.entities), set(layout.entities)
    for entity in related:
        if entity not in layout.members and any(exclusive(entity, leaf) for leaf in layout.leaves):
            continue
        for other in (*entity.explicit, *entity.derived):
            ours = by_name.get(other.name)
            if ours and other.original is not ours.original and other.original.kind == "explicit":
                shared.add(ours)
        if len(shared) == len(by_name):
            break
        neighbours = [each for each in (*entity.supertypes, *entity.subtypes) if each not in seen]
        related += neighbours
        seen.update(neighbours)
    return shared
