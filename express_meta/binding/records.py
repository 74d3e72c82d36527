"""Maps the parts of a Part 21 record to an instance's values, and back (ISO 10303-21, 12.2.5).

Values that the schema has no place for follow the others. The instance's "surplus" note says where each run
of them came from: the keyword, how many, and whether they trail a known entity's values or are a part.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from express_meta.binding.display import shortened
from express_meta.binding.domains.domain import Reading, as_parameter
from express_meta.binding.entity_binding import Binding, Field
from express_meta.binding.instance import Instance
from express_meta.binding.registry import Registry
from express_meta.diagnostics import Code
from express_meta.diagnostics import value_codes as codes
from express_meta.dictionary import Entity
from express_meta.part21.records import Part
from express_meta.part21.spelling import spell
from express_meta.values import DERIVED

Surplus = tuple[tuple[str, int, bool], ...]


class Fault(NamedTuple):
    """Something wrong with a record, at one parameter of one part if `place` says so."""

    code: Code
    message: str
    attribute: str | None = None
    place: tuple[int, int] | None = None


class RecordForm:
    """What records with the same keywords share. `entities` has None for a keyword unknown to the schema."""

    def __init__(
        self, registry: Registry, keywords: Sequence[str], entities: Sequence[Entity | None], external: bool
    ) -> None:
        self.keywords, self.entities, self.external = keywords, entities, external
        unknown = tuple(sorted({word for word, entity in zip(keywords, entities, strict=True) if not entity}))
        layout = registry.dictionary.layout(filter(None, entities))
        self.binding: Binding = registry._classes.binding(layout, unknown)

    @cached_property
    def cls(self) -> type[Instance]:
        registry: Registry = self.binding.registry
        return registry._classes.of_layout(self.binding.layout, self.binding.unknown)

    @property
    def current_binding(self) -> Binding:
        """`binding`, brought up to date if schemas were added to the registry after the file was read."""
        return (
            self.binding if self.binding.dictionary is self.binding.registry.dictionary else self.cls._binding
        )

    @cached_property
    def positions(self) -> list[list[int] | None]:
        """For each part, where its values go. None for one that is unknown, or a repeat."""
        slots = list(enumerate(self.binding.layout.slots))
        return [
            [position for position, slot in slots if slot.original.owner is entity or not self.external]
            if entity and entity not in self.entities[:at]
            else None
            for at, entity in enumerate(self.entities)
        ]

    @cached_property
    def lacking(self) -> list[Entity]:
        """The supertypes that a complex record fails to list."""
        return (
            [each for each in self.binding.layout.entities if each not in self.entities]
            if self.external
            else []
        )

    def faults(self) -> Iterator[Fault]:
        """What is wrong with every record of this form, leaving aside unknown entities."""
        if self.binding.illegality:
            yield Fault(*self.binding.illegality)
        if self.lacking:
            names = ", ".join(entity.name for entity in self.lacking)
            yield Fault(codes.PARTIAL_ENTITIES, f"the complex record lacks its supertypes' parts: {names}")
        for at, (keyword, entity) in enumerate(zip(self.keywords, self.entities, strict=True)):
            if entity and entity in self.entities[:at]:
                yield Fault(
                    codes.PARTIAL_ENTITIES, f"the complex record has {keyword} twice; the first counts"
                )

    def decode(self, parts: Sequence[Part], reading: Reading) -> tuple[list[Any], Surplus, list[Fault]]:
        binding = self.cls._binding
        fields, faults, surplus = binding.fields, list[Fault](), []
        values: list[Any] = [None] * len(fields)
        for at, ((keyword, parameters), positions) in enumerate(zip(parts, self.positions, strict=True)):
            for index, (position, parameter) in enumerate(zip(positions or (), parameters, strict=False)):
                field = fields[position]
                if parameter is None and not field.derived:
                    continue
                if parameter is not None and parameter is not DERIVED:
                    values[position] = field.domain.decode(parameter, reading)
                if field.derived and parameter is not DERIVED:
                    message = f"expected `*`, as it is derived, found {shortened(spell(parameter))}"
                    reading.faults[:] = [(codes.STAR_EXPECTED, message)]
                elif parameter is DERIVED and not field.derived:
                    reading.faults.append(
                        (codes.MISPLACED_STAR, "`*` stands for no derived value; it is read as unset")
                    )
                if reading.faults:
                    where = f"{binding.name}.{field.name}"
                    faults += [Fault(c, f"{where}: {m}", field.name, (at, index)) for c, m in reading.faults]
                    reading.faults.clear()
            if positions is None or len(parameters) != len(positions):
                entity, extra = self.entities[at], parameters[len(positions or ()) :]
                if positions is None or extra:
                    values += map(reading.as_found, extra)
                    surplus.append(
                        (entity.name.upper() if entity else keyword, len(extra), positions is not None)
                    )
                if entity and positions is not None:
                    faults.append(self._miscount(entity, positions, len(parameters)))
        return values, tuple(surplus), faults

    def _miscount(self, entity: Entity, positions: list[int], found: int) -> Fault:
        missing = [self.binding.fields[position] for position in positions[found:]]
        message = f"{entity.name} has {len(positions)} attributes, found {found} values"
        if not missing:
            return Fault(codes.TOO_MANY_ATTRIBUTES, f"{message}; the surplus is kept")
        code = (
            codes.OPTIONAL_LEFT_OUT
            if all(field.optional for field in missing)
            else codes.INSUFFICIENT_ATTRIBUTES
        )
        return Fault(code, f"{message}; from {missing[0].name} on they are unset")


def surplus_of(instance: Instance) -> Surplus:
    instance._values  # noqa: B018  Decoding is what notes it.
    return instance._notes.get("surplus", ()) if instance._notes else ()


def parameters_of(instance: Instance) -> list[Any]:
    """One parameter for each of its values."""
    return encoded(instance._binding.fields, instance._values)


def encoded(fields: Sequence[Field], values: Sequence[Any]) -> list[Any]:
    parameters = [
        (DERIVED if field.derived else None) if value is None else field.domain.encode(value)
        for field, value in zip(fields, values, strict=False)
    ]
    return parameters + [as_parameter(value) for value in values[len(fields) :]]


def parts_of(instance: Instance, keyword_of: Callable[[Entity], str]) -> tuple[list[Part], bool]:
    """Its record, and whether that is in external mapping."""
    layout, parameters, surplus = instance._layout, parameters_of(instance), surplus_of(instance)
    leaf = None if layout.external else layout.leaves[0]
    if leaf and all(trails and keyword == leaf.name.upper() for keyword, _, trails in surplus):
        return [Part(keyword_of(leaf), parameters)], False
    own: dict[Entity, list[Any]] = {entity: [] for entity in layout.entities}
    for slot, parameter in zip(layout.slots, parameters, strict=False):
        own[slot.original.owner].append(parameter)
    parts = [Part(keyword_of(entity), values) for entity, values in own.items()]
    start = len(layout.slots)
    for keyword, count, trails in surplus:
        run, start = parameters[start : start + count], start + count
        if trails:
            next(values for entity, values in own.items() if entity.name.upper() == keyword).extend(run)
        else:
            parts.append(Part(keyword, run))
    return sorted(parts, key=lambda part: part.keyword), len(parts) > 1
