"""Indexes a model's back references for `extract`, so that one extraction costs only what it keeps."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.dictionary import AggregateType, Attribute, Entity, Layout
from express_meta.model.model import Model
from express_meta.traversal.navigation import extent, is_a, position_of, targets
from express_meta.traversal.relationships import Relationships
from express_meta.values import Aggregate


class Use(NamedTuple):
    """An instance that points back. `cut` is the position of the aggregate to cut down, if any."""

    referrer: Instance
    cut: int | None
    link: str


class Links:
    """The tables of some families of schemas, applied to one state of one model.

    `parts`, `descriptions` and `holders` give the uses of each instance, and `conditions` the instances that
    must be kept before it is.
    """

    def __init__(self, model: Model, families: Sequence[Relationships]) -> None:
        self.model, self.families = model, families
        further = [
            link
            for each in families
            if each.further_descriptions
            for link in each.further_descriptions(model)
        ]
        self.parts = _uses(model, self._names("parts"))
        self.descriptions = _uses(model, [*self._names("descriptions"), *further])
        self.holders = _uses(model, self._names("holders"))
        self.conditions = self._conditions()
        self.subjects = frozenset(name.lower() for name in self._names("subjects"))
        self.independent = frozenset(name.lower() for name in self._names("independent"))
        self.roots = [(each, roots) for each in families if each.root and (roots := extent(model, each.root))]
        self.unknown: dict[Instance, list[Instance]] = defaultdict(list)
        """The instances of entities that the schema lacks, under each instance that they refer to."""
        for instance in model._population.select(lambda binding: not binding.layout.members):
            for target in dict.fromkeys(instances_in(instance._values)):
                self.unknown[target].append(instance)
        self._held_with = [path.split(".") for path in self._names("held_with")]
        self._inverses: dict[Layout, list[tuple[Attribute, int]]] = {}
        self._users: dict[Attribute, dict[Instance, dict[Instance, None]]] = {}
        self._elements: dict[tuple[Instance, int], dict[Instance, list[int]]] = {}

    def held_with(self, holder: Instance) -> list[Instance]:
        paths = (attributes for entity, *attributes in self._held_with if is_a(holder, entity))
        return [each for attributes in paths for each in targets(holder, *attributes)]

    def inverses(self, instance: Instance) -> list[tuple[Attribute, int]]:
        """Its inverse attributes that need a referrer or allow only one, each with how many it needs."""
        layout = instance._layout
        if layout not in self._inverses:
            inverses = (each for each in layout.narrowest.values() if each.kind == "inverse" and each.inverts)
            self._inverses[layout] = [
                (each, _fewest(each)) for each in inverses if _fewest(each) or _is_optional_single(each)
            ]
        return self._inverses[layout]

    def users(self, instance: Instance, inverse: Attribute) -> Collection[Instance]:
        """The value of an inverse attribute, in the model's order."""
        if inverse not in self._users:
            entity = inverse.type.element if isinstance(inverse.type, AggregateType) else inverse.type
            known = isinstance(entity, Entity) and inverse.inverts
            links = [f"{entity.key}.{inverse.inverts.name}"] if known else []  # type: ignore[union-attr]
            self._users[inverse] = {
                target: dict.fromkeys(use.referrer for use in uses)
                for target, uses in _uses(self.model, links).items()
            }
        return self._users[inverse].get(instance, ())

    def elements(self, instance: Instance, position: int) -> dict[Instance, list[int]]:
        """The instances in one of its aggregates, each with the indexes at which it stands."""
        if (instance, position) not in self._elements:
            found: dict[Instance, list[int]] = {}
            for index, element in enumerate(instance._values[position]):
                if isinstance(element, Instance):
                    found.setdefault(element, []).append(index)
            self._elements[instance, position] = found
        return self._elements[instance, position]

    def _names(self, table: str) -> list[str]:
        return [name for family in self.families for name in getattr(family, table).split()]

    def _conditions(self) -> dict[Instance, list[Instance]]:
        found: dict[Instance, list[Instance]] = defaultdict(list)
        for table, steps in (("conditions", 0), ("indirect_conditions", 1)):
            for entity, *attributes in (path.split(".") for path in self._names(table)):
                for start in extent(self.model, entity):
                    for instance in targets(start, *attributes[:steps]):
                        if needed := targets(instance, *attributes[steps:]):
                            found[instance] += needed
        return found


def _fewest(inverse: Attribute) -> int:
    if not isinstance(inverse.type, AggregateType):
        return 1
    return inverse.type.lower if isinstance(inverse.type.lower, int) else int(inverse.type.lower is not None)


def _is_optional_single(inverse: Attribute) -> bool:
    """Whether it is `SET [0:1]`, for an attribute that is no aggregate."""
    forward = inverse.inverts
    single = forward is not None and not isinstance(forward.type.fundamental, AggregateType)
    return single and isinstance(inverse.type, AggregateType) and inverse.type.upper == 1


def _uses(model: Model, links: Iterable[str]) -> dict[Instance, list[Use]]:
    """For each instance, those that refer to it in one of these ways."""
    found: dict[Instance, list[Use]] = defaultdict(list)
    for link in links:
        kind, _, attribute = link.removesuffix("!").rpartition(":")
        entity = attribute.rpartition(".")[0].removesuffix("*")
        attribute = attribute.rpartition("*.")[2]
        for referrer in extent(model, entity):
            if (position := position_of(referrer, attribute)) is not None:
                value = referrer._values[position]
                flat = isinstance(value, Aggregate) and not any(isinstance(each, list) for each in value)
                use = Use(referrer, position if flat and not link.endswith("!") else None, link)
                for target in instances_in([value]):
                    if not kind or is_a(target, kind):
                        found[target].append(use)
    return found
