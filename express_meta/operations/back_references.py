"""Indexes a model's back references for `extract`, so that one extraction costs only what it keeps."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.dictionary import AggregateType, Attribute, Entity, Layout
from express_meta.model.model import Model
from express_meta.operations.uses import Uses
from express_meta.traversal.navigation import cached, extent, is_a, targets
from express_meta.traversal.relationships import Relationships


class Links:
    """The tables of some families of schemas, applied to one model. They stay true while it is edited.

    `parts`, `descriptions` and `holders` give the uses of each instance.
    """

    def __init__(self, model: Model, families: Sequence[Relationships]) -> None:
        self.model, self.families = model, families
        further = [
            link
            for each in families
            if each.further_descriptions
            for link in each.further_descriptions(model)
        ]
        self.parts = Uses(model, self._names("parts"))
        self.descriptions = Uses(model, [*self._names("descriptions"), *further])
        self.holders = Uses(model, self._names("holders"))
        self.subjects = frozenset(name.lower() for name in self._names("subjects"))
        self.independent = frozenset(name.lower() for name in self._names("independent"))
        self._held_with = [path.split(".") for path in self._names("held_with")]
        self._direct = [path.split(".") for path in self._names("conditions")]
        self._direct_of: dict[Layout, list[list[str]]] = {}
        self._indirect: dict[str, list[list[str]]] = defaultdict(list)
        for entity, first, *rest in (path.split(".") for path in self._names("indirect_conditions")):
            self._indirect[f"{entity}.{first}"].append(rest)
        self._conditioned = Uses(model, self._indirect)
        self._inverses: dict[Layout, list[tuple[Attribute, int]]] = {}
        self._users: dict[Attribute, Uses] = {}

    @property
    def roots(self) -> list[tuple[Relationships, list[Instance]]]:
        return cached(self.model, self._roots)

    @property
    def unknown(self) -> dict[Instance, list[Instance]]:
        """The instances of entities that the schema lacks, under each instance that they refer to."""
        return cached(self.model, _unknown)

    def conditions(self, instance: Instance) -> list[Instance]:
        """The instances that must be kept before this one is."""
        if (paths := self._direct_of.get(instance._layout)) is None:
            paths = [attributes for entity, *attributes in self._direct if is_a(instance, entity)]
            self._direct_of[instance._layout] = paths
        for link in dict.fromkeys(use.link for use in self._conditioned.of(instance)):
            paths = paths + self._indirect[link]
        return [each for attributes in paths for each in targets(instance, *attributes)]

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
            self._users[inverse] = Uses(self.model, links)
        return self._users[inverse].referrers(instance)

    def _roots(self, model: Model) -> list[tuple[Relationships, list[Instance]]]:
        return [(each, roots) for each in self.families if each.root and (roots := extent(model, each.root))]

    def _names(self, table: str) -> list[str]:
        return [name for family in self.families for name in getattr(family, table).split()]


def _unknown(model: Model) -> dict[Instance, list[Instance]]:
    found: dict[Instance, list[Instance]] = defaultdict(list)
    for instance in model._population.select(lambda binding: not binding.layout.members):
        for target in dict.fromkeys(instances_in(instance._values)):
            found[target].append(instance)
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
