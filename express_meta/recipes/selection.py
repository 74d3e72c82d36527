"""Works out what must go along with some instances for them to make a file of their own."""

from collections import defaultdict, deque
from collections.abc import Iterable
from typing import Any, NamedTuple

from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.dictionary import AggregateType, Attribute, Entity
from express_meta.model.model import Model
from express_meta.recipes import relationships
from express_meta.recipes.navigation import extent, is_a, position_of, stored, targets
from express_meta.values import Aggregate


class _Use(NamedTuple):
    """An instance that points back. `cut` is the position of the aggregate to cut down, if any."""

    referrer: Instance
    cut: int | None
    link: str


class Selection:
    """`kept` says of each instance whether it is whole, with its parts, or only the setting of others."""

    def __init__(self, model: Model, chosen: Iterable[Instance], *, related: bool) -> None:
        self._model = model
        self.kept: dict[Instance, bool] = {}
        self.cuts: dict[Instance, int] = {}
        self._parts = _uses(model, relationships.PARTS.split() if related else [])
        self._descriptions = _uses(
            model, [*relationships.DESCRIPTIONS.split(), *_assignments(model)] if related else []
        )
        self._holders = _uses(model, relationships.HOLDERS.split() if related else [])
        self._conditions = _conditions(model) if related else {}
        self._inverses: dict[Attribute, dict[Instance, list[_Use]]] = {}
        self._required: dict[Any, list[tuple[Attribute, int]]] = {}
        self._waiting: dict[Instance, list[_Use]] = defaultdict(list)
        self._pending: list[Instance] = []
        self._unchecked: deque[Instance] = deque()
        chosen = list(chosen)
        for instance in chosen:
            self._keep(instance, whole=True)
        self._spread()
        if related:
            # Where an assembly maps a shape in, the product that has the shape is one of its components.
            maps = [each for each in extent(model, "representation_map") if each in self.kept]
            self._find_holders(
                chosen + [shape for each in maps for shape in targets(each, "mapped_representation")]
            )
            self._meet_bounds()
            if any(is_a(each, "IfcRoot") for each in self.kept):
                self._take_one_of([_Use(each, None, "") for each in extent(model, "IfcProject")])
                self._meet_bounds()
            self._take_unknown()

    def _keep(self, instance: Instance, *, whole: bool, cut: int | None = None) -> None:
        if instance not in self.kept:
            self._unchecked.append(instance)
            if cut is not None:
                self.cuts[instance] = cut
        elif not (whole and (not self.kept[instance] or (cut is None and instance in self.cuts))):
            return
        elif cut is None:
            self.cuts.pop(instance, None)
        self.kept[instance] = whole
        self._pending.append(instance)

    def _follow(self, use: _Use, whole: bool) -> None:
        lacking = next(
            (each for each in self._conditions.get(use.referrer, ()) if each not in self.kept), None
        )
        if lacking is None:
            self._keep(use.referrer, whole=whole and use.referrer not in self._conditions, cut=use.cut)
        else:
            self._waiting[lacking].append(use)

    def _spread(self) -> None:
        while self._pending:
            instance = self._pending.pop()
            whole, cut = self.kept[instance], self.cuts.get(instance)
            for target in instances_in(value for at, value in enumerate(instance._values) if at != cut):
                self._keep(target, whole=whole)
            for use in self._parts.get(instance, ()) if whole else ():
                self._follow(use, whole=True)
            for use in (*self._descriptions.get(instance, ()), *self._waiting.pop(instance, ())):
                self._follow(use, whole=False)

    def _find_holders(self, chosen: list[Instance]) -> None:
        climbing, seen = list(dict.fromkeys(chosen)), set(chosen)
        for instance in climbing:
            uses = [use for use in self._holders.get(instance, ()) if use.referrer not in self._conditions]
            holder = self._take_one_of([use for use in uses if use.link == uses[0].link])
            for above in [holder, *targets(holder, "rep_1"), *targets(holder, "rep_2")] if holder else ():
                if above not in seen:
                    seen.add(above)
                    climbing.append(above)

    def _take_one_of(self, uses: list[_Use]) -> Instance | None:
        for use in [use for use in uses if use.referrer in self.kept] or uses:
            self._keep(use.referrer, whole=False, cut=use.cut)
            self._spread()
            return use.referrer
        return None

    def _take_unknown(self) -> None:
        """An instance of an entity that the schema lacks is taken to describe what it refers to."""
        for instance in self._model._population.select(lambda binding: not binding.layout.members):
            referred = instances_in(instance._values)
            if referred and all(each in self.kept for each in referred):
                self.kept.setdefault(instance, False)

    def _meet_bounds(self) -> None:
        """Take more referrers for inverse attributes, and more elements for aggregates that were cut."""
        while self._unchecked:
            instance = self._unchecked.popleft()
            for inverse, fewest in self._required_inverses(instance):
                self._take_enough([use.referrer for use in self._users(inverse).get(instance, ())], fewest)
            if instance in self.cuts:
                aggregate = instance._values[self.cuts[instance]]
                self._take_enough(instances_in(aggregate), aggregate.lower_bound)

    def _take_enough(self, candidates: list[Instance], fewest: int) -> None:
        lacking = [each for each in dict.fromkeys(candidates) if each not in self.kept]
        for instance in lacking[: max(0, fewest - len(set(candidates)) + len(lacking))]:
            self._keep(instance, whole=False)
        self._spread()

    def _required_inverses(self, instance: Instance) -> list[tuple[Attribute, int]]:
        layout = instance._layout
        if layout not in self._required:
            inverses = (each for each in layout.narrowest.values() if each.kind == "inverse" and each.inverts)
            self._required[layout] = [(each, fewest) for each in inverses if (fewest := _fewest(each))]
        return self._required[layout]

    def _users(self, inverse: Attribute) -> dict[Instance, list[_Use]]:
        if inverse not in self._inverses:
            entity = inverse.type.element if isinstance(inverse.type, AggregateType) else inverse.type
            known = isinstance(entity, Entity) and inverse.inverts
            links = [f"{entity.key}.{inverse.inverts.name}"] if known else []  # type: ignore[union-attr]
            self._inverses[inverse] = _uses(self._model, links)
        return self._inverses[inverse]


def _fewest(inverse: Attribute) -> int:
    if not isinstance(inverse.type, AggregateType):
        return 1
    return inverse.type.lower if isinstance(inverse.type.lower, int) else int(inverse.type.lower is not None)


def _uses(model: Model, links: Iterable[str]) -> dict[Instance, list[_Use]]:
    """For each instance, those that refer to it in one of these ways."""
    found: dict[Instance, list[_Use]] = defaultdict(list)
    for link in links:
        kind, _, attribute = link.removesuffix("!").rpartition(":")
        for referrer in extent(model, attribute.rpartition(".")[0]):
            if (position := position_of(referrer, attribute)) is not None:
                value = referrer._values[position]
                flat = isinstance(value, Aggregate) and not any(isinstance(each, list) for each in value)
                use = _Use(referrer, position if flat and not link.endswith("!") else None, link)
                for target in instances_in([value]):
                    if not kind or is_a(target, kind):
                        found[target].append(use)
    return found


def _assignments(model: Model) -> list[str]:
    if "product_definition" not in model.registry.entities:
        return []
    owners = {
        slot.original.owner: None
        for name in model.counts()
        for part in name.split("&")
        if (entity := model.registry.entities.get(part))
        for slot in entity._layout.slots
        if slot.original.name == relationships.ASSIGNMENTS
    }
    return [
        f"{owner.key}.{relationships.ASSIGNMENTS}"
        for owner in owners
        if not any(above.name.startswith("representation") for above in owner.lineage)
    ]


def _conditions(model: Model) -> dict[Instance, list[Instance]]:
    found: dict[Instance, list[Instance]] = defaultdict(list)
    for path in relationships.CONDITIONS.split():
        entity, *attributes = path.split(".")
        for instance in extent(model, entity):
            if needed := targets(instance, *attributes):
                found[instance] += needed
    # A component may also be placed by a relationship that has no transformation.
    for placing in extent(model, "context_dependent_shape_representation"):
        if isinstance(relation := stored(placing, "representation_relation"), Instance):
            found[relation] += [*targets(relation, "rep_1"), *targets(relation, "rep_2")]
    return found
