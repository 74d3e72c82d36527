"""Keeps users' classes on a model's instances, where the model is searched or is made again from text."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from express_meta.binding.instance import Instance
from express_meta.binding.storage import blank, place
from express_meta.binding.subclassing.state import set_state, state_of
from express_meta.diagnostics import TypeMismatchError
from express_meta.diagnostics import value_codes as codes
from express_meta.diagnostics.warning import warn_of
from express_meta.model.population import Population


def only_of_class(population: Population, found: list[Instance], wanted: Any) -> list[Instance]:
    """Those of `found` that are of the user's classes in `wanted`, if it is a class and has any."""
    own = getattr(wanted, "_made_from", ()) if isinstance(wanted, type) else ()
    if not own:
        return found
    fitting = {cls for cls in set(map(type, found)) if all(issubclass(cls, each) for each in own)}
    ever_added = any(issubclass(cls, own) for cls in population.added_by_class)
    if not fitting and not ever_added and any(each._row >= 0 for each in found):
        name = own[0].__name__
        message = (
            f"the file's instances of {wanted._binding.name} are not of the class {name}; "
            f"read it with registry.extended({name})"
        )
        raise TypeMismatchError(codes.CLASS_NOT_USED(message, file=population.file))
    return [each for each in found if type(each) in fitting]


def made_instances(population: Population) -> list[Instance]:
    """The instances that have been created so far. Only these can have a user's class or data."""
    instances = (*filter(None, population.python_decoder.made), *population.added.values())
    return [each for each in instances if each._population is population]


def classes_of(population: Population, among: Iterable[Instance] | None = None) -> dict[int, type[Instance]]:
    """By id, each class that reading the model's text would not give, of all instances or `among` some."""
    own = [each for each in (made_instances(population) if among is None else among) if each._made_from]
    of_layout = population.registry._classes.of_layout
    present = {type(each) for each in own}
    unusual = {cls for cls in present if cls is not of_layout(cls._layout, cls._binding.unknown)}
    return {each._id: type(each) for each in own if type(each) in unusual}


def give_classes(population: Population, classes: Mapping[int, type[Instance]]) -> None:
    """Create some instances of a newly read model with users' classes, before they are first used."""
    decoder, index = population.python_decoder, population.index
    for id, cls in classes.items():
        row = index.row_of(id)
        binding = decoder.forms[index.kinds[row]].binding
        instance = blank(population.registry._with_classes(cls._made_from, binding.layout, binding.unknown))
        place(instance, population, id, row)
        decoder.made[row] = instance


def carry_over(
    source: Population,
    target: Population,
    id_of: Callable[[Instance], int | None],
    among: Iterable[Instance] | None = None,
) -> None:
    """Give the instances of `target`, which has just been read, the classes and state of their originals.

    `id_of` gives the id that an instance of `source` has in `target`, or None. If the originals are
    all `among` some instances, the cost does not grow with `source`.
    """
    own = [each for each in (made_instances(source) if among is None else among) if each._made_from]
    originals = {id: each for each in own if (id := id_of(each)) is not None}
    if source.registry._unextended is not target.registry._unextended:
        warn_of_lost_classes(source, target)
        return
    unusual = classes_of(source, own)
    give_classes(target, {id: type(each) for id, each in originals.items() if each._id in unusual})
    for id, original in originals.items():
        if (state := state_of(original)) and (copy := target.get(id)) is not None:
            set_state(copy, state)


def warn_of_lost_classes(source: Population, target: Population) -> None:
    """A user's class extends the classes of one registry, and cannot follow its instances to another."""
    classes = [own for cls in set(classes_of(source).values()) for own in cls._made_from]
    if not target.registry._extensions.classes:
        classes += source.registry._extensions.classes
    if classes:
        names = ", ".join(sorted({cls.__name__ for cls in classes}))
        message = f"the result is of another registry, so its instances are not of your classes: {names}"
        warn_of([codes.UNSAVED_STATE(message, file=source.file)], "")
