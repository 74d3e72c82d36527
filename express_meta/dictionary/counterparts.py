"""Matches the entities, attributes and types of two versions of a schema, by name."""

from collections.abc import Mapping

from express_meta.dictionary.dictionary import Dictionary
from express_meta.dictionary.entities import Attribute, Entity
from express_meta.dictionary.layouts import Layout
from express_meta.dictionary.types import (
    AggregateType,
    Bound,
    DataType,
    DefinedType,
    EnumerationType,
    GenericType,
    NamedType,
    SelectType,
    SimpleType,
)

_WIDER = {("INTEGER", "NUMBER"), ("REAL", "NUMBER"), ("BOOLEAN", "LOGICAL")}


def counterpart(entity: Entity, dictionary: Dictionary) -> Entity | None:
    """The entity of the same name in another dictionary."""
    found: Entity | None = dictionary.entities.get(entity.key) or dictionary.entities.get(entity.name)
    return found


def matched_attributes(
    old: Layout, new: Layout, renames: Mapping[Attribute, str] | None = None, *, by_position: bool = True
) -> dict[Attribute, Attribute]:
    """For each attribute of `old` that `new` has too, its counterpart. Both are as first declared.

    The name decides, or the one in `renames`. Where a layout has a name twice, the entity that declares it
    decides. With `by_position`, an explicit attribute that is left over matches a new one in the same
    position, if their types have the same name: that is likely a rename.
    """
    names = {each: (renames or {}).get(each, each.name).lower() for each in old.narrowest}
    matches: dict[Attribute, Attribute] = {}
    free = dict.fromkeys(new.narrowest)
    for by_owner in (True, False):
        candidates = {
            (each.owner.name.lower() * by_owner, each.name.lower()): each for each in reversed(free)
        }
        for each, name in names.items():
            key = (each.owner.name.lower() * by_owner, name)
            if each not in matches and (found := candidates.pop(key, None)):
                matches[each] = found
                del free[found]
    visible = {new.narrowest[each].name.lower(): each for each in free}
    for each, narrowest in old.narrowest.items():  # By the names that RENAMED gives.
        name = (renames or {}).get(each, narrowest.name).lower()
        if each not in matches and (found := visible.get(name) or new.find(name)) in free and found:
            matches[each] = found
            del free[found]
    if by_position:
        for before, after in zip(old.slots, new.slots, strict=False):
            was, now = before.original, after.original
            unmatched = was not in matches and now in free
            if unmatched and was.type.description.lower() == now.type.description.lower():
                matches[was] = now
    return matches


def choices_of(type: DataType) -> tuple[DataType, ...]:
    """What a value of the type can be: a select's choices, or else the type itself."""
    fundamental = type.fundamental
    if isinstance(fundamental, Entity):
        return (fundamental,)
    return fundamental.choices if isinstance(fundamental, SelectType) else (type,)


def accepts(new: DataType, old: DataType, dictionary: Dictionary) -> bool:
    """Whether each Part 21 value of the type `old` is one of `new`, which is of `dictionary`.

    Rules are left aside, and so are changes inside a named type that both use.
    """
    if new.description.lower() == old.description.lower():
        return True
    return same_encoding(new.fundamental, old.fundamental, dictionary)


def same_encoding(new: DataType, old: DataType, dictionary: Dictionary) -> bool:
    """As `accepts`, for fundamental types, whatever their names."""
    match old, new:
        case (Entity() | SelectType(), Entity() | SelectType()):
            return all(offers(new, each, dictionary) for each in choices_of(old))
        case (Entity(), GenericType()):
            return True
        case (GenericType(), GenericType()):
            return old.entity_only or not new.entity_only
        case (EnumerationType(), EnumerationType()):
            return set(map(str.lower, old.items)) <= set(map(str.lower, new.items))
        case (SimpleType(), SimpleType()):
            if new.fixed and not (old.fixed and str(old.width) == str(new.width)):
                return False
            same_kind = old.kind == new.kind or (old.kind, new.kind) in _WIDER
            return same_kind and _at_most(old.width, new.width)
        case (AggregateType(), AggregateType()):
            (least, most), (new_least, new_most) = sizes_of(old), sizes_of(new)
            return (
                _at_most(new_least, least)
                and _at_most(most, new_most)
                and (old.unique or old.kind == "SET" or not (new.unique or new.kind == "SET"))
                and (new.optional or not old.optional)
                and accepts(new.element, old.element, dictionary)
            )
    return False


def offers(new: DataType, choice: DataType, dictionary: Dictionary) -> bool:
    """Whether `new` takes the values of one choice of an old type, as far as `dictionary` still has them."""
    choices = choices_of(new)
    if not isinstance(choice, Entity):
        names = {choice.description.lower(), *bases_of(dictionary.types.get(choice.description))}
        return any(each.description.lower() in names for each in choices)
    concrete = (each for each in (choice, *choice.descendants) if not each.abstract)
    kept = [found for each in concrete if (found := counterpart(each, dictionary))]
    allowed = set(choices)
    return bool(kept) and all(not allowed.isdisjoint(each.lineage) for each in kept)


def bases_of(type: DataType | None) -> list[str]:
    """The names of the types that a defined type specializes. A select that has one of them takes it too."""
    names: list[str] = []
    while isinstance(type, DefinedType) and isinstance(type := type.underlying, NamedType):
        if type.name.lower() in names:
            break
        names.append(type.name.lower())
    return names


def sizes_of(aggregate: AggregateType) -> tuple[Bound, Bound]:
    """The least and the greatest number of elements. None stands for no limit."""
    lower, upper = aggregate.lower, aggregate.upper
    if aggregate.kind == "ARRAY" and isinstance(lower, int) and isinstance(upper, int):
        return upper - lower + 1, upper - lower + 1
    return lower or 0, upper


def _at_most(small: Bound, large: Bound) -> bool:
    if isinstance(small, int) and isinstance(large, int):
        return small <= large
    return large is None or small == 0 or str(small).lower() == str(large).lower()
