"""`MigratingInstance`: an instance on its way from one schema to another."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import wraps
from typing import Any, TypeVar

from express_meta.binding.domains.domain import as_parameter
from express_meta.binding.instance import Instance
from express_meta.diagnostics import Code, UnknownAttributeError, did_you_mean, file_codes
from express_meta.diagnostics import migration_codes as codes
from express_meta.dictionary import Dictionary, Layout, Slot
from express_meta.model.model import Model
from express_meta.values import Reference, TypedParameter

T = TypeVar("T")
Note = tuple[Code, str, str | None]
"""A loss: its code, its message and the name of the attribute."""


class Workspace:
    """All the instances of one migration."""

    def __init__(self, model: Model, target: Dictionary) -> None:
        self.model, self.target = model, target
        self.by_id = {each._id: MigratingInstance(self, each._id, each) for each in model}
        self.created: list[MigratingInstance] = []
        self._shared: dict[Hashable, Any] = {}

    def add(self, layout: Layout) -> MigratingInstance:
        made = MigratingInstance(self, self.model._population.next_id + len(self.created), None)
        made.layout = made.chosen = layout
        self.created.append(made)
        return made

    def shared(self, key: Hashable, make: Callable[[], T]) -> T:
        """What `make` gave at the first call with this key."""
        if key not in self._shared:
            self._shared[key] = make()
        found: T = self._shared[key]
        return found

    def linked(self, parameter: Any) -> Any:
        """A Part 21 parameter with instances in place of its references."""
        kind = type(parameter)
        if kind is Reference:
            return self.by_id.get(parameter.id, parameter)
        if kind is list:
            return [each if type(each) is float else self.linked(each) for each in parameter]
        if kind is TypedParameter:
            return TypedParameter(parameter.keyword, self.linked(parameter.value))
        return parameter


class MigratingInstance:
    """An instance during a migration, as hooks get it. `instance["name"]` reads, sets and deletes a value.

    A name is that of an attribute in the source or in the target. Values are as in Part 21: None, numbers,
    strings, lists, `EnumerationItem`, `TypedParameter` and other migrating instances. A string can be given
    for an enumeration item. What a hook sets or deletes is no loss, unless it calls `report`.

    Attributes:
        id: Its id, which it keeps.
        source: The instance of the source model, to read from. None if it was made by `create`.
    """

    __slots__ = (
        "assigned",
        "chosen",
        "id",
        "layout",
        "notes",
        "replacement",
        "source",
        "values",
        "workspace",
    )

    def __init__(self, workspace: Workspace, id: int, source: Instance | None) -> None:
        self.id = id
        self.source = source
        self.workspace = workspace
        """Internal: the migration that it is part of."""
        self.values: dict[str, Any] = {}
        """Internal: its values, by `key_of`."""
        self.assigned: tuple[str, ...] = ()
        """Internal: the keys of the values that are not the source's."""
        self.layout: Layout | None = None
        """Internal: its entities in the target. None if it is left out, or is written as it was found."""
        self.chosen: Layout | None = None
        """Internal: the entities that a hook chose."""
        self.replacement: list[Any] | None = None
        """Internal: if it is left out, the values that stand for it."""
        self.notes: tuple[Note, ...] = ()
        """Internal: its losses that hold whatever becomes of other instances."""

    def __getitem__(self, name: str) -> Any:
        return self.values.get(self._key(name))

    def __setitem__(self, name: str, value: Any) -> None:
        self.store(self._key(name), value)

    def __delitem__(self, name: str) -> None:
        self.store(self._key(name), None)

    def store(self, key: str, value: Any) -> None:
        """Internal: set a value by its key."""
        self.values[key] = self.prepared(value)
        if key not in self.assigned:
            self.assigned += (key,)

    def was(self, entity: str) -> bool:
        """Return whether it is of an entity in the source schema.

        Args:
            entity: The entity's name. Subtypes count.
        """
        source = self.workspace.model.registry.dictionary
        return self.source is not None and source.entities.get(entity) in self.source._layout.members

    def will_be(self, entity: str) -> bool:
        """Return whether it will be of an entity in the target schema, unless a later hook changes it.

        Args:
            entity: The entity's name. Subtypes count.
        """
        return self.layout is not None and self.workspace.target.entities.get(entity) in self.layout.members

    def slot(self, name: str) -> Slot | None:
        """Internal: the target's explicit attribute of that name, if it has one."""
        original = self.layout.find(name) if self.layout else None
        if self.layout is None or original not in self.layout.positions:
            return None
        return self.layout.slots[self.layout.positions[original]]

    def become(self, *entities: str) -> None:
        """Give it another entity. Its values go to the attributes of the same names.

        Args:
            *entities: The name of an entity of the target, or several for a complex instance.
        """
        target = self.workspace.target
        self.layout = self.chosen = target.layout(target.entities[name] for name in entities)
        self.replacement = None

    def replace_with(self, value: Any) -> None:
        """Leave it out, and give a value to all that refer to it.

        Args:
            value: An instance or any other value. A list is spliced into aggregates. None drops it.
        """
        value = self.prepared(value)
        self.layout = None
        self.replacement = value if isinstance(value, list) else [] if value is None else [value]

    def create(self, entity: str, /, **attributes: Any) -> MigratingInstance:
        """Add an instance to the new model.

        Args:
            entity: The name of an entity of the target.
            **attributes: Its values, by name.

        Returns:
            The instance, which has a new id.
        """
        target = self.workspace.target
        made = self.workspace.add(target.layout([target.entities[entity]]))
        for name, value in attributes.items():
            made[name] = value
        return made

    def referrers(self) -> list[MigratingInstance]:
        """Return the instances that refer to it in the source model."""
        found = [] if self.source is None else self.workspace.model.referrers(self.source)
        return [self.workspace.by_id[each._id] for each in found]

    def report(self, message: str, attribute: str | None = None) -> None:
        """Add a `value-changed` to the losses.

        Args:
            message: What was changed.
            attribute: The name of the attribute, if the change is of one.
        """
        self.notes += ((codes.VALUE_CHANGED, message, attribute),)

    def _key(self, name: str) -> str:
        if (key := name.lower()) in self.values:
            return key
        layouts = [] if self.source is None else [self.source._layout]
        layouts += [self.layout] if self.layout else []
        for layout in layouts:
            if (original := layout.find(name)) in layout.positions:
                return key_of(layout, layout.slots[layout.positions[original]])
        hint = did_you_mean(name, (slot.original.name for each in layouts for slot in each.slots))
        message = f"{self!r} has no explicit attribute '{name}' in either schema{hint}"
        raise UnknownAttributeError(file_codes.UNKNOWN_NAME(message))

    def prepared(self, value: Any) -> Any:
        """Internal: a value that a hook gave, in the form that `values` has."""
        if isinstance(value, list | tuple):
            return [self.prepared(each) for each in value]
        return self.workspace.linked(as_parameter(value))

    def __repr__(self) -> str:
        layout = self.layout if self.source is None else self.source._layout
        return f"#{self.id} {layout.name if layout else ''}".rstrip()


def key_of(layout: Layout, slot: Slot) -> str:
    """An attribute's name in lower case, with its entity's if the layout has the name twice."""
    return layout.name_of(slot.original).lower()


def unless_damaged(hook: Callable[..., T]) -> Callable[..., T | None]:
    """For a hook that computes with values: gives None where a faulty record has others than it expects.

    The instance then takes the general way, which reports what it loses.
    """

    @wraps(hook)
    def guarded(*arguments: Any) -> T | None:
        with suppress(TypeError, ValueError, LookupError, AttributeError, ArithmeticError):
            return hook(*arguments)
        return None

    return guarded
