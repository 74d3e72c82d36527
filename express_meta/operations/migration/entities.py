"""Chooses the entities of the target schema that an instance becomes."""

from functools import cache

from express_meta.dictionary import Entity, Layout
from express_meta.dictionary.counterparts import counterpart
from express_meta.operations.migration.lookup import Lookup


class EntityChooser:
    """Takes the entity of the same name or, going up its supertypes, the nearest that can stand alone."""

    def __init__(self, lookup: Lookup) -> None:
        self._lookup, self._new = lookup, lookup.new
        self.nearest = cache(self._nearest)
        self.exact = cache(self._exact)

    def _same(self, entity: Entity) -> Entity | None:
        return self._lookup.entities.get(entity) or counterpart(entity, self._new)

    def _exact(self, layout: Layout) -> Layout | None:
        """The layout of the same or renamed entities, legal or not."""
        found = [same for each in layout.leaves if (same := self._same(each))]
        return self._new.layout(found) if len(found) == len(layout.leaves) else None

    def _nearest(self, layout: Layout, banned: frozenset[Entity]) -> Layout | None:
        """The legal layout nearest to one of either schema, without the `banned` entities."""
        exact = self.exact(layout)
        if exact and not banned and self._lookup.old.illegality(layout.members):
            return exact  # The fault is the file's own.
        skipped: frozenset[Entity] = frozenset()
        while (found := self._mapped(layout, banned, skipped)).leaves:
            if not self._new.illegality(found.members):
                return found
            if abstract := {each for each in found.leaves if each.abstract}:
                skipped |= abstract
            else:
                options = [skipped | {each} for each in found.leaves]
                skipped = max(
                    options, key=lambda each: self._merit(layout, self._mapped(layout, banned, each))
                )
        below = [each for leaf in exact.leaves for each in leaf.descendants] if exact and not banned else []
        legal = [each for each in below if not self._new.illegality([each])]
        return self._new.layout(legal) if len(legal) == 1 else None

    def _merit(self, old: Layout, new: Layout) -> tuple[bool, int, int]:
        names = {slot.original.name.lower() for slot in old.slots}
        kept = sum(slot.original.name.lower() in names for slot in new.slots)
        return not self._new.illegality(new.members), kept, len(new.members)

    def _mapped(self, layout: Layout, banned: frozenset[Entity], skipped: frozenset[Entity]) -> Layout:
        """`skipped` entities may be supertypes in the result, but `banned` ones may not."""
        found, pending = [], list(layout.leaves)
        for entity in pending:
            candidates = (self._same(entity), self._lookup.fallbacks.get(entity.name.lower()))
            usable = (each for each in candidates if each and each not in skipped)
            if nearest := next((each for each in usable if banned.isdisjoint(each.lineage)), None):
                found.append(nearest)
            elif self._lookup.fallbacks.get(entity.name.lower(), entity) is not None:
                pending += [each for each in entity.supertypes if each not in pending]
        return self._new.layout(found)
