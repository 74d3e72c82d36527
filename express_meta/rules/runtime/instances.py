"""The instances that expressions make: constructors, `||`, and assignment to an attribute (9.2.6, 12.10)."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from express_meta.dictionary import Attribute, Dictionary, Entity, Layout
from express_meta.rules.memo import Source
from express_meta.rules.runtime.aggregates import Collection
from express_meta.rules.runtime.logic import absent
from express_meta.rules.runtime.run import Failure, Operation, Run, Table
from express_meta.rules.runtime.state import COMPILED, Constructed
from express_meta.values import EntityValue


class Made(Constructed, EntityValue):
    """An instance that belongs to no model and never changes. `_parts` are its partial entities.

    It is `_lasting` if a constant or a derived attribute has it, and so is the same whenever it is asked for.
    """

    _lasting = False
    _layout: ClassVar[Layout]
    _parts: ClassVar[frozenset[Entity]]
    _population = None


_NESTING = (Made, list)
_NESTS = Table(lambda cls: issubclass(cls, _NESTING))


def lasting(value: Any) -> Any:
    if isinstance(value, Made) and not value._lasting:
        value._lasting = True
        lasting(list(value._values))
    elif isinstance(value, list):
        for each in value:
            lasting(each)
    return value


def renewed(value: Any, twins: dict[Made, Made]) -> Any:
    """Copy the constructed instances in `value`, so that `:=:` tells them from an earlier call's."""
    if isinstance(value, Made):
        if value._lasting:
            return value
        if value not in twins:
            values = [renewed(x, twins) if isinstance(x, _NESTING) else x for x in value._values]
            twins[value] = type(value)(values)
        return twins[value]
    if not isinstance(value, Collection) or not any(map(_NESTS.__getitem__, map(type, value))):
        return value
    twin = type(value)([renewed(each, twins) for each in value])
    twin.lower_bound, twin.upper_bound = value.lower_bound, value.upper_bound
    return twin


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
    if COMPILED:
        from express_meta.accelerator.rule_instances import Picker

        return Picker(cls, picks).pick
    in_order = picks == list(range(len(sources)))

    def pick(run: Run, *given: Any) -> Any:
        run.made += 1
        if in_order:
            return cls(given)
        given += (None,)
        return cls([given[at] for at in picks])

    return pick


def _sources(cls: Any, parts: frozenset[Entity]) -> list[Attribute | None]:
    return [slot.original if slot.original.owner in parts else None for slot in cls._layout.slots]


def all_values(run: Run, instance: Any) -> Sequence[Any]:
    """The value of each slot. Any edit of the model invalidates a result that read them all."""
    if instance._population is not None:
        run.reads.add(Source.EVERYTHING)
    values: Sequence[Any] = instance._values[: len(instance._layout.slots)]
    return values


class Constructors:
    def __init__(self, dictionary: Dictionary) -> None:
        self._classes = Table(
            lambda parts: type("Made", (Made,), {"_layout": dictionary.layout(parts), "_parts": parts})
        )
        self._combiners = Table(self._joining)

    def constructor(self, parts: Sequence[Entity]) -> Operation:
        """It takes the own attributes of each partial entity in turn."""
        return _picker(
            self._classes[frozenset(parts)], [each for part in parts for each in own_attributes(part)]
        )

    def combiner(self) -> Operation:
        """The quickest form of `combine`."""
        if not COMPILED:
            return self.combine
        from express_meta.accelerator.rule_instances import Combiner

        return Combiner(self._combiners, self.combine).combine

    def combine(self, run: Run, left: Any, right: Any) -> Any:
        if absent(left, "instance", "'||'") | absent(right, "instance", "'||'"):
            return None
        return self._combiners[type(left), type(right)](run, *all_values(run, left), *all_values(run, right))

    def _joining(self, classes: tuple[Any, Any]) -> Operation:
        left, right = classes
        sources = _sources(left, _parts(left)) + _sources(right, _parts(right))
        return _picker(self._classes[_parts(left) | _parts(right)], sources)

    def partial(self, entity: Entity) -> Operation:
        """Takes from an instance of `entity` the part that a group qualifier names."""
        part = frozenset([entity])
        pickers = Table(lambda cls: _picker(self._classes[part], _sources(cls, part)))
        return lambda run, value: (
            None if value is None else pickers[type(value)](run, *all_values(run, value))
        )

    def assigner(self, name: str, original_in: Callable[[Layout], Attribute | None]) -> Operation:
        """Make the function that assigns to an attribute."""

        def position_in(cls: Any) -> int | None:
            position: int | None = cls._layout.positions.get(original_in(cls._layout))
            return None if position is None or cls._layout.slots[position].derived else position

        def assign(run: Run, instance: Any, value: Any) -> Made:
            if absent(instance, "instance", "an assignment to an attribute"):
                raise Failure(f"an assignment to the attribute '{name}' of ?")
            return self._changed(run, instance, positions[type(instance)], value)

        positions = Table(position_in)
        if not COMPILED:
            return assign
        from express_meta.accelerator.rule_instances import Assigner

        return Assigner(positions, assign).assign

    def _changed(self, run: Run, instance: Any, position: int | None, value: Any) -> Made:
        """A copy of `instance` with another value: a function must leave the model as it is."""
        if position is None:
            raise Failure(
                f"an assignment to something that is no explicit attribute of {instance._layout.name}"
            )
        run.made += 1
        if isinstance(instance, Made):
            cls, values = type(instance), list(instance._values)
        else:
            cls, values = self._classes[instance._layout.members], list(all_values(run, instance))
        values[position] = value
        return cls(values)
