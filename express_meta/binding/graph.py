"""Follows and copies the references between instances, without recursing from one instance to the next."""

from collections.abc import Callable, Iterable, Sequence
from copy import deepcopy
from typing import TYPE_CHECKING, Any, TypeVar

from express_meta.accelerator import COMPILED
from express_meta.binding.storage import Storage, blank, fill
from express_meta.binding.subclassing.state import set_state, state_of
from express_meta.values import Aggregate, OccurrenceName, Reference, TypedParameter

I = TypeVar("I", bound=Storage)  # noqa: E741

_LEAVES = frozenset({float, int, str, bool, type(None)})
_PLACEHOLDERS = (Reference, OccurrenceName)
_LINKS = (Storage, *_PLACEHOLDERS)


def instances_in(values: Iterable[Any], kinds: type | tuple[type, ...] = Storage) -> list[Any]:
    """The instances among `values` at any depth, as often as each occurs."""
    found = []
    for value in values:
        if type(value) in _LEAVES:
            continue
        if isinstance(value, kinds):
            found.append(value)
        elif isinstance(value, list | tuple):
            found += instances_in(value, kinds)
        elif isinstance(value, TypedParameter):
            found += instances_in([value.value], kinds)
    return found


def newcomers(population: Any, roots: Sequence[Any]) -> list[Any] | None:
    """The instances that `roots` lead to and that are in no model, each after those that it refers to.

    None if they cannot be added as they are: one is of another registry, or its values hold a placeholder or
    an instance of another model.
    """
    if any(each._population not in (None, population) for each in roots):
        return None
    found = closure(roots, lambda instance: instance._population is None)
    for each in found:
        if each._binding.registry is not population.registry:
            return None
        for link in instances_in(each._values, _LINKS):
            if not isinstance(link, Storage) or link._population not in (None, population):
                return None
    return found


def join(population: Any, root: object) -> bool:
    """Try to add the new instance `root` with the accelerator. False means that Python must add it."""
    return False


def relinked(value: Any, target: Callable[[Any], Any]) -> Any:
    """A copy of `value` in which each instance, and each placeholder for one, is what `target` gives."""
    if type(value) in _LEAVES:
        return value
    if isinstance(value, _LINKS):
        return target(value)
    if isinstance(value, list | tuple):
        elements = [relinked(element, target) for element in value]
        return value._of(value._shape, elements) if isinstance(value, Aggregate) else tuple(elements)
    if isinstance(value, TypedParameter):
        return TypedParameter(value.keyword, relinked(value.value, target))
    return value


def closure(roots: Iterable[I], wanted: Callable[[I], bool]) -> list[I]:
    """The instances reachable from `roots` through wanted ones only, each after those that it refers to."""
    found: list[I] = []
    seen: set[Storage] = set()
    path: list[tuple[Any, Any]] = [(None, iter(roots))]
    while path:
        for instance in path[-1][1]:
            if instance not in seen and wanted(instance):
                seen.add(instance)
                path.append((instance, iter(instances_in(instance._values))))
                break
        else:
            found.append(path.pop()[0])
    return found[:-1]


if COMPILED and not TYPE_CHECKING:
    from express_meta.accelerator.linking import Walker

    _walker = Walker(TypedParameter, _PLACEHOLDERS)
    instances_in, newcomers, join = _walker.instances_in, _walker.newcomers, _walker.join


def comment_of(instance: Storage) -> str | None:
    if instance._notes and "comment" in instance._notes:
        return instance._notes["comment"]  # type: ignore[no-any-return]
    return None if instance._row < 0 else instance._population.exchange.comment(instance._row)


def portable_notes(instance: Storage) -> dict[str, Any] | None:
    """The comment, user data and surplus values for a copy or a pickle. A user's dictionary is copied."""
    instance._values  # noqa: B018  Surplus values are found only by decoding.
    notes = {**(instance._notes or {}), "comment": comment_of(instance)}
    if type(notes.get("user_data")) is dict:
        notes["user_data"] = dict(notes["user_data"])
    return {name: note for name, note in notes.items() if note is not None} or None


def copy_notes(copy: Storage, original: Storage) -> None:
    """Give `copy` the comment, user data and surplus values of `original`."""
    if (notes := portable_notes(original)) or copy._notes:
        copy._notes = notes


def copy_into(copy: Storage, original: Storage, target: Callable[[Any], Any]) -> None:
    fill(copy, [relinked(value, target) for value in original._values])
    if notes := portable_notes(original):
        copy._notes = notes
    if original._made_from:
        set_state(copy, state_of(original))


def shallow_copy(instance: I) -> I:
    """A copy that is in no model. It has new aggregates, but refers to the same instances."""
    copy = blank(type(instance))
    copy_into(copy, instance, lambda target: target)
    return copy


def deep_copy(instance: I, memo: dict[int, Any]) -> I:
    """Copy an instance and all it refers to. Reuse the instances of a model that is already in `memo`."""

    def uncopied(each: Storage) -> bool:
        if each._population is not None and id(each._population.model) in memo:
            memo[id(each)] = memo[id(each._population.model)][each._id]
        return id(each) not in memo

    originals = closure([instance], uncopied)
    memo.setdefault(id(memo), []).extend(originals)  # Keep them alive, so that no id is reused.
    memo.update((id(original), blank(type(original))) for original in originals)
    for original in originals:
        copy_into(memo[id(original)], original, lambda target: memo.get(id(target), target))
    for original in originals:
        copy = memo[id(original)]
        if copy._notes and "user_data" in copy._notes:
            copy._notes["user_data"] = deepcopy(copy._notes["user_data"], memo)
        if state := state_of(original):
            set_state(copy, deepcopy(state, memo))
    return memo[id(instance)]  # type: ignore[no-any-return]
