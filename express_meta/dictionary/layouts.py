"""What an instance of some entities holds, and in which order Part 21 lists it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from express_meta.dictionary.entry import lazy

if TYPE_CHECKING:
    from express_meta.dictionary.entities import Attribute, Entity

_KINDS = ("explicit", "derived", "inverse")


class Slot(NamedTuple):
    """The place of one explicit attribute.

    `original` fixes the position and the encoding, `attribute` is its narrowest redeclaration, and a value
    must fit each of `declarations`: two branches of a hierarchy may narrow it in different ways.
    """

    original: Attribute
    attribute: Attribute
    declarations: tuple[Attribute, ...]

    @property
    def derived(self) -> bool:
        return self.attribute.kind == "derived"

    @property
    def optional(self) -> bool:
        return all(declaration.optional for declaration in self.declarations)


def with_supertypes(entities: Iterable[Entity]) -> frozenset[Entity]:
    """The entities and all their supertypes. The deepest go first, since they bring most of the others."""
    found: set[Entity] = set()
    for entity in sorted(entities, key=lambda each: -each.depth):
        if entity not in found:
            found.update(entity.lineage)
    return frozenset(found)


class Layout:
    """One combination of entities, legal or not. `entities` and `slots` are in Part 21 order.

    With no entity at all, it is the layout of an instance that the schema does not know.
    """

    def __init__(self, entities: Iterable[Entity]) -> None:
        self.members = with_supertypes(entities)
        by_name = sorted(self.members, key=lambda entity: (entity.name.upper(), entity.key))
        supertypes = {above for entity in by_name for above in entity.supertypes}
        self.leaves = tuple(entity for entity in by_name if entity not in supertypes)
        self.external = len(self.leaves) != 1
        self.entities = tuple(by_name) if self.external else self.leaves[0].lineage
        self.name = "&".join(entity.name for entity in self.leaves)
        self._positions_by_name: dict[str, int] = {}

    # A file has a layout for each kind of record. The attributes are worked out only for those that are used.

    @lazy
    def narrowest(self) -> dict[Attribute, Attribute]:
        """For each attribute as first declared, the redeclaration that holds here. Explicit ones lead."""
        # Once one branch derives an attribute, it is derived whatever another branch says.
        return {
            original: next((each for each in found[::-1] if each.kind == "derived"), found[-1])
            for original, found in self._versions.items()
        }

    @lazy
    def slots(self) -> tuple[Slot, ...]:
        return tuple(
            Slot(original, self.narrowest[original], _unsuperseded(found))
            for original, found in self._versions.items()
            if original.kind == "explicit"
        )

    @lazy
    def positions(self) -> dict[Attribute, int]:
        return {slot.original: position for position, slot in enumerate(self.slots)}

    @lazy
    def spellings(self) -> dict[str, Attribute]:
        """Each name of an attribute, RENAMED ones too. A shared name means the first in Part 21 order."""
        return {attribute.name: attribute.original for attribute in reversed(self._declared)}

    @lazy
    def _originals(self) -> dict[str, Attribute]:
        return {attribute.name.lower(): attribute.original for attribute in reversed(self._declared)}

    @lazy
    def _declared(self) -> list[Attribute]:
        declared = (attribute for entity in self.entities for attribute in entity.own_attributes)
        return sorted(declared, key=lambda attribute: _KINDS.index(attribute.original.kind))

    @lazy
    def _versions(self) -> dict[Attribute, list[Attribute]]:
        versions: dict[Attribute, list[Attribute]] = {a: [] for a in self._declared if a.original is a}
        for attribute in sorted(self._declared, key=lambda each: each.owner.depth):
            versions[attribute.original].append(attribute)
        return versions

    def position_of(self, name: str) -> int | None:
        """Where the value of the attribute that `find` gives is stored, if that is an explicit one."""
        position = self._positions_by_name.get(name)
        if position is None and (original := self.find(name)) is not None and original in self.positions:
            position = self._positions_by_name[name] = self.positions[original]
        return position

    def find(self, name: str) -> Attribute | None:
        """The first declaration of the attribute called `name` or `entity.name`, in any letter case."""
        qualifier, _, bare = name.lower().rpartition(".")
        if not qualifier:
            return self._originals.get(bare)
        found = (group.attribute_in_scope(bare) for group in self._groups(qualifier))
        return next((each.original for each in found if each), None)

    def name_of(self, attribute: Attribute) -> str:
        """The name that finds it: qualified if the bare one means another attribute."""
        if self.find(attribute.name) is attribute.original:
            return attribute.name
        if self.find(attribute.qualified_name) is attribute.original:
            return attribute.qualified_name
        return f"{attribute.schema.name}.{attribute.qualified_name}"

    def _groups(self, qualifier: str) -> Iterator[Entity]:
        """The members that are called so: by their own name, or else by one that AS gives them."""
        yield from (each for each in self.entities if qualifier in (each.name.lower(), each.key))
        for schema in self.entities[0]._store.schemas if self.entities else ():
            found = schema.lookup(qualifier.removeprefix(f"{schema.key}."))
            yield from (each for each in self.entities if each is found)

    def __repr__(self) -> str:
        return f"<Layout {self.name}>"


def _unsuperseded(versions: list[Attribute]) -> tuple[Attribute, ...]:
    explicit = [each for each in versions if each.kind == "explicit"]
    if len(explicit) < 2:
        return tuple(explicit)
    above = with_supertypes(supertype for each in explicit for supertype in each.owner.supertypes)
    return tuple(each for each in explicit if each.owner not in above)
