"""Which references mean ownership, for removal: from the schema, and from tables where it does not say."""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from express_meta.binding.instance import Instance
from express_meta.dictionary import AggregateType, Attribute, Entity, Layout
from express_meta.rules.runtime.usage import Role, inverse_role

Reassignment = tuple[Instance, str, Any]
"""An instance, the name of an attribute, and its new value."""


@dataclass(frozen=True)
class Ownership:
    """What one family of schemas means by its references, beyond what EXPRESS can declare.

    A styled item and a shape both refer to geometry, and the schema does not say that only the shape uses it.
    Each table is a string of entities or of links, `entity.attribute`, with spaces between. A name that a
    schema lacks is unused.
    """

    independent: str = ""
    """Entities whose instances stay although nothing uses them."""
    dependent: str = ""
    """Subtypes that are exceptions to `independent`."""
    vital: str = ""
    """Entities whose instances go only if they are chosen. A removal that would take one is refused."""
    descriptions: str = ""
    """Links. The referrer does not use its targets but describes them, and lasts as long as one does."""
    uses: str = ""
    """Links of subtypes, which are exceptions to `descriptions`."""
    held: str = ""
    """Entities whose instances go with their last user, although what they describe stays."""
    ties: str = ""
    """Links. The referrer joins its targets, which use each other through it, unless it has a referrer."""
    essential: str = ""
    """Links. The referrer goes with any target, even where the schema lets it do without."""
    components: str = ""
    """Links. A target goes with its last referrer through any of them, whatever else refers to it."""
    parts: str = ""
    """Like `components`, for independent targets, which stay if the referrer itself was chosen to go."""
    further_descriptions: Callable[[Any], Iterable[str]] | None = None
    """Gives links that depend on the model's schema."""
    further_parts: Callable[[Instance, Container[Instance]], Iterable[Instance]] | None = None
    """Given an instance and all that goes so far, gives what goes with it although no link says so."""
    reassignments: Callable[[Collection[Instance]], Iterable[Reassignment]] | None = None
    """Given all that goes, gives the edits by which what stays keeps its meaning."""


class Need(NamedTuple):
    """An inverse attribute's lower bound: an instance needs at least `fewest` referrers in these roles."""

    roles: tuple[Role, ...]
    fewest: int


class Traits(NamedTuple):
    """How removal treats the instances of one layout. The sets hold positions of attributes."""

    independent: bool
    vital: bool
    held: bool
    describing: frozenset[int]
    tying: frozenset[int]
    essential: frozenset[int]
    to_components: frozenset[int]
    to_parts: frozenset[int]
    needs: dict[Attribute, list[Need]]
    """Its inverse attributes that have a lower bound, by the first declaration of what they invert."""


class Meanings:
    """The `Ownership` tables of all schema families, with their names looked up in one model's dictionary."""

    def __init__(self, model: Any, families: Sequence[Ownership]) -> None:
        self.families, self.dictionary = families, model.registry.dictionary
        further = [
            x for each in families if each.further_descriptions for x in each.further_descriptions(model)
        ]
        self._independent, self._dependent, self._vital, self._held = (
            set(filter(None, map(self.dictionary.entities.get, self._names(table))))
            for table in ("independent", "dependent", "vital", "held")
        )
        self.has_tables = bool(self._independent)
        """Whether it is known which instances stand by themselves."""
        self._describing = self._roles([*self._names("descriptions"), *further])
        self._using, self._tying, self._essential, components, parts = (
            self._roles(self._names(table)) for table in ("uses", "ties", "essential", "components", "parts")
        )
        self.component, self.part = Need(components, 1), Need(parts, 1)
        self._traits: dict[Layout, Traits] = {}

    def of(self, instance: Instance) -> Traits:
        layout = instance._layout
        return self._traits.get(layout) or self._traits.setdefault(layout, self._traits_of(layout))

    def _traits_of(self, layout: Layout) -> Traits:
        def positions(roles: Iterable[Role]) -> frozenset[int]:
            return frozenset(
                layout.positions[each.original] for each in roles if each.entity in layout.members
            )

        needs: dict[Attribute, list[Need]] = {}
        for attribute in layout.narrowest.values():
            if attribute.kind == "inverse" and _fewest(attribute) and (role := inverse_role(attribute)):
                needs.setdefault(role.original, []).append(Need((role,), _fewest(attribute)))
        return Traits(
            bool(self._independent & layout.members) and not self._dependent & layout.members,
            bool(self._vital & layout.members),
            bool(self._held & layout.members),
            positions(self._describing) - positions(self._using),
            positions(self._tying),
            positions(self._essential),
            positions(self.component.roles),
            positions(self.part.roles),
            needs,
        )

    def _names(self, table: str) -> list[str]:
        return [name for family in self.families for name in getattr(family, table).split()]

    def _roles(self, links: Iterable[str]) -> tuple[Role, ...]:
        roles = []
        for owner, _, name in (link.rpartition(".") for link in links):
            entity: Entity | None = self.dictionary.entities.get(owner)
            attribute = entity.attribute_in_scope(name) if entity else None
            if entity and attribute and attribute.original.kind == "explicit":
                roles.append(Role(entity, attribute.original))
        return tuple(roles)


def _fewest(inverse: Attribute) -> int:
    """A bound that is an expression is left to validation."""
    if not isinstance(inverse.type, AggregateType):
        return 1
    return inverse.type.lower if isinstance(inverse.type.lower, int) else 0
