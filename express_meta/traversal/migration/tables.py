"""`MigrationTable`: what a migration cannot tell from the names in two schemas."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from express_meta.part21.header import Header
from express_meta.traversal.migration.instances import MigratingInstance


@dataclass(frozen=True, kw_only=True)
class MigrationTable:
    """Renames, defaults and hooks for `migrate`. Names can be in any letter case.

    Attributes:
        entities: The new name of each renamed entity. A rename is no loss.
        fallbacks: For an entity, what its instances and those of its subtypes become if the target has
            nothing nearer. That is a loss. With None they are dropped, and do not become a supertype.
        attributes: The new name of each renamed attribute, by "entity.attribute" of the source.
        items: The new name of each renamed enumeration item, by "type.item" of the source.
        defaults: By "entity.attribute" of the target, the value for a mandatory attribute that would have
            none, or a function that takes the `MigratingInstance` and returns it. Each use is a loss.
        conversions: By the name of a type or entity of the target, a function for the values of attributes
            of that type. It takes a value and its `MigratingInstance`, and returns the value to use.
        hooks: By the name of an entity of the source, a function that is called with each of its instances
            as a `MigratingInstance`. Hooks run in this order, before any value is converted.
        substitutes: Enumeration items, and types in a select, to use where the target lacks the one that a
            value has. The first that fits is taken.
        essential: The entities of the source whose instances get a placeholder for a mandatory reference
            that has no value. Others become a supertype, or are dropped. If no table says, all are essential.
        header: A function that edits the new header, in which the schema's name is already set.

    Examples:
        >>> table = MigrationTable(entities={"crate": "box"}, attributes={"crate.label": "name"})
    """

    entities: Mapping[str, str] = field(default_factory=dict)
    fallbacks: Mapping[str, str | None] = field(default_factory=dict)
    attributes: Mapping[str, str] = field(default_factory=dict)
    items: Mapping[str, str] = field(default_factory=dict)
    defaults: Mapping[str, Any] = field(default_factory=dict)
    conversions: Mapping[str, Callable[[Any, MigratingInstance], Any]] = field(default_factory=dict)
    hooks: Mapping[str, Callable[[MigratingInstance], None]] = field(default_factory=dict)
    substitutes: Sequence[str] = ()
    essential: Collection[str] | None = None
    header: Callable[[Header], None] | None = None
