"""The user's classes of an extended registry, and the bases that they give each entity class.

An MRO is: the registry's own classes, `Boundary`, the user's classes, and the plain classes. All MROs of a
registry follow one order, which is worked out at the start. So no combination can fail to linearize later,
in the middle of reading a file.
"""

from collections.abc import Sequence
from typing import Any

from express_meta.binding.subclassing.kinds import is_generated, is_mixin, is_users
from express_meta.binding.subclassing.names import refuse_clashes
from express_meta.binding.subclassing.state import slots_of
from express_meta.diagnostics import TypeMismatchError
from express_meta.diagnostics import value_codes as codes
from express_meta.dictionary import Entity, Layout

Rank = tuple[Any, ...]


def boundary() -> type:
    """A base that keeps a user's `__init_subclass__` from being run for the classes that a registry makes."""

    class Boundary:
        __slots__ = ()

        def __init_subclass__(cls, **keywords: Any) -> None:
            if not is_generated(cls):
                super().__init_subclass__(**keywords)

    return Boundary


def rank_of(entity: Entity) -> Rank:
    """The one order of all entity classes: deepest first."""
    return -entity.depth, entity.key


class Extensions:
    """`classes` stand for their entities. Among those of one entity, the first overrides the others."""

    def __init__(self, classes: Sequence[Any] = ()) -> None:
        self.classes = tuple(classes)
        if not classes:
            return
        for cls in classes:
            refuse_clashes(cls)
        _expect_one_layout(classes)
        self._boundary = boundary()
        self._registry = classes[0]._binding.registry
        self._roots = [each for each in classes[0].__mro__ if self._is_root(each)]
        # Rank each user's class just after the plain class that precedes it in the merged MRO.
        self._places: dict[type, Rank] = {}
        after: Rank = ()
        for at, cls in enumerate(self._linearized()):
            if self._is_plain(cls):
                after = self._rank(cls)
            else:
                self._places[cls] = after, at + 1

    def of(self, layout: Layout) -> tuple[type, ...]:
        """The classes that stand for some of the entities of `layout`."""
        keys = {entity.key for entity in layout.members}
        return tuple(cls for cls in self.classes if all(leaf.key in keys for leaf in cls._layout.leaves))

    def bases(self, layout: Layout, plain: type, above: Sequence[type]) -> tuple[type, ...]:
        """All bases of the class that extends `plain`. `above` are the registry's classes of supertypes."""
        rest = {each for cls in (plain, *self.of(layout)) for each in cls.__mro__[:-1]}
        ordered = sorted(rest, key=lambda each: self._places.get(each) or (self._rank(each), 0))
        return *above, self._boundary, *ordered

    def _is_root(self, cls: type) -> bool:
        return not (is_users(cls) or is_generated(cls) or is_mixin(cls) or cls.__module__ == __name__)

    def _is_plain(self, cls: Any) -> bool:
        if is_generated(cls):
            return not cls._made_from and not cls._binding.registry._extensions.classes
        return is_mixin(cls) or cls in self._roots

    def _rank(self, cls: Any) -> Rank:
        """A plain class's place: complex ones, then each entity's with its mixin, then the root classes."""
        if is_mixin(cls):
            return 1, rank_of(self._registry.entities[cls._partial_entity]), 1
        if not is_generated(cls):
            return 2, self._roots.index(cls)
        if cls._layout.external or cls._binding.unknown:
            return 0, -len(cls._layout.members), cls._binding.name
        return 1, rank_of(cls._layout.leaves[0]), 0

    def _linearized(self) -> list[type]:
        """Merge the classes' MROs as C3 does, taking the user's classes as early as they allow."""
        by_depth = sorted(self.classes, key=_depth_order)
        plain = {each for cls in by_depth for each in cls.__mro__ if self._is_plain(each)}
        orders = [list(cls.__mro__[:-1]) for cls in by_depth]
        orders.append(sorted(plain - {object}, key=self._rank))
        merged: list[type] = []
        while orders := [order for order in orders if order]:
            later = {each for order in orders for each in order[1:]}
            free = [order[0] for order in orders if order[0] not in later]
            if not free:
                names = " and ".join(dict.fromkeys(each[0].__name__ for each in orders if is_users(each[0])))
                message = f"the classes disagree on the order of {names} among their bases; list them alike"
                raise TypeMismatchError(codes.ILLEGAL_COMBINATION(message))
            # A supertype's class waits for those of deeper entities, if anything else can go first.
            waiting = [cls for cls in by_depth if cls not in merged][1:]
            merged.append(min(free, key=lambda each: (each in waiting, self._is_plain(each))))
            orders = [order[order[0] is merged[-1] :] for order in orders]
        return merged


def _depth_order(cls: Any) -> Rank:
    layout = cls._layout
    return (0, -len(layout.members)) if layout.external else (1, rank_of(layout.leaves[0]))


def _expect_one_layout(classes: Sequence[type]) -> None:
    """Python cannot combine two classes that each add slots, and any two may meet in a complex instance."""
    owners = list({slot.__objclass__: None for cls in classes for _, slot in slots_of(cls)})
    for one in owners:
        for other in owners:
            if not issubclass(one, other) and not issubclass(other, one):
                message = (
                    f"{one.__name__} and {other.__name__} both have __slots__, which Python cannot combine; "
                    "declare the names by annotation, as in `note: str`"
                )
                raise TypeMismatchError(codes.ILLEGAL_COMBINATION(message))
