"""The instances that expressions make: constructors, `||`, and assignment to an attribute (9.2.6, 12.10)."""

from collections.abc import Sequence
from typing import Any, ClassVar

from express_meta.dictionary import Attribute, Dictionary, Entity, Layout
from express_meta.rules.runtime.logic import absent
from express_meta.rules.runtime.run import Failure, Operation, Run, Table
from express_meta.values import EntityValue


class Made(EntityValue):
    """An instance that belongs to no model and never changes. `_parts` are its partial entities."""

    __slots__ = ("_values",)
    _layout: ClassVar[Layout]
    _parts: ClassVar[frozenset[Entity]]
    _model = None

    def __init__(self, values: Sequence[Any]) -> None:
        self._values = values


def own_attributes(entity: Entity) -> list[Attribute]:
    """The parameters of its constructor."""
    return [each for each in entity.explicit if each.original is each]


def _parts(cls: Any) -> frozenset[Entity]:
    parts: frozenset[Entity] = cls._parts if issubclass(cls, Made) else cls._layout.members
    return parts


def _picker(cls: Any, sources: list[Attribute | None]) -> Operation:
    """Makes a `cls` from values that come in the order of `sources`."""
    places = {source: at for at, source in enumerate(sources)}
    picks = [-1 if slot.derived else places.get(slot.original, -1) for slot in cls._layout.slots]

    def pick(run: Run, *given: Any) -> Any:
        run.made += 1
        given += (None,)
        return cls([given[at] for at in picks])

    return pick


def _sources(cls: Any, parts: frozenset[Entity]) -> list[Attribute | None]:
    return [slot.original if slot.original.owner in parts else None for slot in cls._layout.slots]


def _slots(instance: Any) -> Sequence[Any]:
    values: Sequence[Any] = instance._values[: len(instance._layout.slots)]
    return values


class Constructors:
    def __init__(self, dictionary: Dictionary) -> None:
        self._classes = Table(
            lambda parts: type(
                "Made", (Made,), {"__slots__": (), "_layout": dictionary.layout(parts), "_parts": parts}
            )
        )
        self._combiners = Table(self._combiner)

    def constructor(self, entity: Entity, complete: bool) -> Operation:
        """It takes the entity's own attributes or, if `complete`, those that it inherits as well."""
        cls = self._classes[frozenset(entity.lineage if complete else [entity])]
        return _picker(cls, _sources(cls, cls._parts) if complete else [*own_attributes(entity)])

    def combine(self, run: Run, left: Any, right: Any) -> Any:
        if absent(left, "instance", "'||'") | absent(right, "instance", "'||'"):
            return None
        return self._combiners[left.__class__, right.__class__](run, *_slots(left), *_slots(right))

    def _combiner(self, classes: tuple[Any, Any]) -> Operation:
        left, right = classes
        sources = _sources(left, _parts(left)) + _sources(right, _parts(right))
        return _picker(self._classes[_parts(left) | _parts(right)], sources)

    def partial(self, entity: Entity) -> Operation:
        """Takes from an instance of `entity` the part that a group qualifier names."""
        part = frozenset([entity])
        pickers = Table(lambda cls: _picker(self._classes[part], _sources(cls, part)))
        return lambda run, value: None if value is None else pickers[value.__class__](run, *_slots(value))

    def changed(self, run: Run, instance: Any, original: Attribute | None, value: Any) -> Made:
        """A copy of `instance` with another value: a function must leave the model as it is."""
        position = instance._layout.positions.get(original)
        if position is None or instance._layout.slots[position].derived:
            raise Failure(
                f"an assignment to something that is no explicit attribute of {instance._layout.name}"
            )
        run.made += 1
        values = list(_slots(instance))
        values[position] = value
        copy: Made = self._classes[_parts(instance.__class__)](values)
        return copy
