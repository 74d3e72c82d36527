"""Makes a user's class with several entity bases the class of that complex entity."""

from typing import Any

from express_meta.binding.subclassing.kinds import is_generated, is_mixin
from express_meta.diagnostics import TypeMismatchError
from express_meta.diagnostics import value_codes as codes


def entity_bases(name: str, bases: tuple[Any, ...]) -> tuple[type, ...]:
    """The bases to use for a user's class, in place of those in its `class` statement.

    Each entity class has its own positions for values. So the first entity class in the MRO must be the one
    that combines all the entities, and the others may come only as its ancestors.
    """
    ancestors = {each for base in bases for each in base.__mro__}
    given = [base for base in bases if hasattr(base, "_binding")]
    if not given:
        return bases
    whole = _class_of_all(name, given)
    strangers = ancestors.difference(whole.__mro__)
    if parts := [each for each in strangers if is_mixin(each)]:
        message = f"{name} cannot extend the partial entity {parts[0].__name__}; extend its entity's class"
        raise TypeMismatchError(codes.ILLEGAL_COMBINATION(message))
    if len(given) == 1 or (whole in ancestors and not any(map(is_generated, strangers))):
        return bases
    end = bases.index(given[-1]) + 1
    before, after = ([each for each in part if each in strangers] for part in (bases[:end], bases[end:]))
    # A base whose entity class is not an ancestor of `whole` must wait until that has been reached.
    late = [each for each in before if any(map(is_generated, strangers.intersection(each.__mro__)))]
    early = [each for each in before if each not in late]
    fitting = [each for each in late if issubclass(each, whole)]
    return *early, *fitting, whole, *(each for each in late if each not in fitting), *after


def _class_of_all(name: str, given: list[Any]) -> Any:
    registries = [each._binding.registry for each in given]
    registry = max(registries, key=lambda each: len(each._extensions.classes))
    if any(each._unextended is not registry._unextended for each in registries):
        raise TypeMismatchError(codes.FOREIGN_INSTANCE(f"{name} extends classes of different registries"))
    if len(given) == 1:
        return next(filter(is_generated, given[0].__mro__))
    layout = registry.dictionary.layout(leaf for each in given for leaf in each._layout.leaves)
    if all(each._layout is not layout for each in given):
        registry._classes.binding(layout).refuse_if_illegal()
    unknown = {keyword for each in given for keyword in each._binding.unknown}
    return registry._classes.of_layout(layout, tuple(sorted(unknown)))
