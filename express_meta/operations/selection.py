"""Works out what must go along with some instances for them to make a file of their own."""

from collections import defaultdict, deque
from collections.abc import Collection
from functools import cache
from itertools import islice
from typing import Any

from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.operations.attachments import Attachments, references
from express_meta.operations.back_references import Links
from express_meta.operations.uses import Use
from express_meta.traversal.navigation import extent, is_a


class Selection:
    """The instances to extract. `kept` tells for each whether its parts come too, or it is only context."""

    def __init__(self, links: Links, chosen: list[Instance]) -> None:
        self._links = links
        self.kept: dict[Instance, bool] = {}
        self._cuts: dict[Instance, int] = {}
        self._conditions = cache(links.conditions)
        self._waiting: dict[Instance, list[Use]] = defaultdict(list)
        self._pending: list[Instance] = []
        self._unchecked: deque[Instance] = deque()
        for instance in (*chosen, *self._contents_of_roots(chosen)):
            self._keep(instance, whole=True)
        self._spread()
        held = [
            each
            for family in links.families
            if family.further_held
            for each in family.further_held(self.kept)
        ]
        self._find_holders(chosen + held)
        self._take_attachments()
        self._meet_bounds()
        for family, roots in links.roots:
            if any(is_a(each, family.rooted) for each in self.kept):
                self._take_one_of([Use(each, None, "") for each in roots])
                self._meet_bounds()
        self._take_unknown()

    def changes(self, instance: Instance) -> dict[int, list[Instance]]:
        """If one of its aggregates is cut down: its position, and the elements that are left."""
        if (cut := self._cuts.get(instance)) is None:
            return {}
        elements = instance._values[cut]
        kept = self._kept_among(elements)
        if len(elements) > len(self.kept):  # They came in the order in which they were kept.
            if any(elements.count(each) > 1 for each in kept):
                return {cut: [each for each in elements if isinstance(each, Instance) and each in self.kept]}
            kept.sort(key=elements.index)
        return {cut: kept}

    def _contents_of_roots(self, chosen: list[Instance]) -> list[Instance]:
        """If a file's only root is chosen, take the unconnected and the unknown instances too."""
        model, contents = self._links.model, []
        for family, roots in self._links.roots:
            if len(roots) == 1 and roots[0] in chosen:
                for entity in (family.rooted, *family.libraries.split()):
                    contents += extent(model, entity)
                contents += model._population.select(lambda binding: not binding.layout.members)
        return contents

    def _keep(self, instance: Instance, *, whole: bool, cut: int | None = None) -> None:
        if instance not in self.kept:
            self._unchecked.append(instance)
            if cut is not None:
                self._cuts[instance] = cut
        elif not (whole and (not self.kept[instance] or (cut is None and instance in self._cuts))):
            return
        elif cut is None:
            self._cuts.pop(instance, None)
        self.kept[instance] = whole
        self._pending.append(instance)

    def _follow(self, use: Use, whole: bool) -> None:
        conditions = self._conditions(use.referrer)
        lacking = next((each for each in conditions if each not in self.kept), None)
        if lacking is None:
            self._keep(use.referrer, whole=whole and not conditions, cut=use.cut)
        else:
            self._waiting[lacking].append(use)

    def _spread(self) -> None:
        parts, descriptions = self._links.parts, self._links.descriptions
        while self._pending:
            instance = self._pending.pop()
            whole, cut = self.kept[instance], self._cuts.get(instance)
            for target in instances_in(value for at, value in enumerate(instance._values) if at != cut):
                self._keep(target, whole=whole)
            for use in parts.of(instance) if whole else ():
                self._follow(use, whole=True)
            for use in (*descriptions.of(instance), *self._waiting.pop(instance, ())):
                self._follow(use, whole=False)

    def _find_holders(self, chosen: list[Instance]) -> None:
        links, climbing, seen = self._links, list(dict.fromkeys(chosen)), set(chosen)
        for instance in climbing:
            uses = [use for use in links.holders.of(instance) if not self._conditions(use.referrer)]
            holder = self._take_one_of([use for use in uses if use.link == uses[0].link])
            for above in [holder, *links.held_with(holder)] if holder else ():
                if above not in seen:
                    seen.add(above)
                    climbing.append(above)

    def _take_one_of(self, uses: list[Use]) -> Instance | None:
        for use in [use for use in uses if use.referrer in self.kept] or uses:
            self._keep(use.referrer, whole=False, cut=use.cut)
            self._spread()
            return use.referrer
        return None

    def _take_attachments(self) -> None:
        """Those of the whole subjects, and then those of any subjects that the attachments bring in."""
        attachments, subjects = Attachments(self._links, self.kept), self._links.subjects
        found = [each for each, whole in self.kept.items() if whole]
        while found:
            before = len(self.kept)
            for subject in (each for each in found if subjects & each._binding.entity_names):
                for attachment in attachments.of(subject):
                    self._keep(attachment, whole=False)
            self._spread()
            new = list(islice(reversed(self.kept), len(self.kept) - before))
            found = [each for each in new if not self._links.independent & each._binding.entity_names]

    def _take_unknown(self) -> None:
        """An instance of an entity that the schema lacks is taken to describe what it refers to."""
        described, unknown = list(self.kept), self._links.unknown
        for target in described:
            for instance in unknown.get(target, ()):
                lacking = [each for each in instances_in(instance._values) if each not in self.kept]
                if instance not in self.kept and all(map(self._is_detail, lacking)):
                    self.kept.update(dict.fromkeys((instance, *lacking), False))
                    described.append(instance)

    def _is_detail(self, instance: Instance) -> bool:
        """Whether it only holds plain values for a single referrer, as a name or a category may."""
        if instances_in(instance._values) or self._links.independent & instance._binding.entity_names:
            return False
        return len(self._links.model._population.users(instance)) == 1

    def _meet_bounds(self) -> None:
        """Take more referrers for inverse attributes, and more elements for aggregates that were cut."""
        while self._unchecked:
            instance = self._unchecked.popleft()
            for inverse, fewest in self._links.inverses(instance):
                users = self._links.users(instance, inverse)
                self._take_enough(users, fewest or int(self._is_extension(users)))
            if (cut := self._cuts.get(instance)) is not None:
                self._take_enough(instance._values[cut], instance._values[cut].lower_bound)

    @staticmethod
    def _is_extension(users: Collection[Instance]) -> bool:
        """The only referrer that the schema allows, if it refers to nothing else, acts as an attribute."""
        return len(users) == 1 and all(len(list(islice(references(each), 2))) == 1 for each in users)

    def _take_enough(self, candidates: Collection[Any], fewest: int) -> None:
        if fewest and (lacking := fewest - len(set(self._kept_among(candidates)))) > 0:
            others = (each for each in candidates if isinstance(each, Instance) and each not in self.kept)
            for instance in islice(others, lacking):
                self._keep(instance, whole=False)
            self._spread()

    def _kept_among(self, candidates: Collection[Any]) -> list[Instance]:
        """Goes through the smaller of the two: a storey may hold far more elements than are kept."""
        few, many = sorted((candidates, self.kept), key=len)
        return [each for each in few if isinstance(each, Instance) and each in many]
