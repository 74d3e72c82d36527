"""Joins migration tables into one, with their names looked up in the two schemas."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import Any, NamedTuple

from express_meta.binding.display import shortened
from express_meta.diagnostics import (
    TypeMismatchError,
    UnknownAttributeError,
    UnknownNameError,
    did_you_mean,
    file_codes,
)
from express_meta.dictionary import Attribute, Dictionary, Entity
from express_meta.part21.header import Header
from express_meta.traversal.migration.instances import MigratingInstance
from express_meta.traversal.migration.tables import MigrationTable


class Default(NamedTuple):
    """A value, or a function that gives one. Only a user's must fit: a built-in one serves many editions."""

    value: Any
    built_in: bool


class Lookup:
    """The entries of all tables. Those of a later table win."""

    def __init__(self, old: Dictionary, new: Dictionary) -> None:
        self.old, self.new = old, new
        self.entities: dict[Entity, Entity] = {}
        self.fallbacks: dict[str, Entity | None] = {}
        self.attributes: list[tuple[Entity, Attribute, str]] = []
        self.items: dict[tuple[str, str], str] = {}
        self.defaults: list[tuple[Entity, Attribute, Default]] = []
        self.conversions: dict[object, Callable[[Any, MigratingInstance], Any]] = {}
        self.hooks: list[tuple[Entity, Callable[[MigratingInstance], None]]] = []
        self.substitutes: list[str] = []
        self.essential: set[Entity] | None = None
        self.headers: list[Callable[[Header], None]] = []

    def add(self, table: MigrationTable, *, built_in: bool) -> None:
        """A built-in table serves several editions, so its entries that name nothing here are skipped."""
        if not isinstance(table, MigrationTable):
            message = f"expected a MigrationTable in tables=, found {type(table).__name__}"
            raise TypeMismatchError(file_codes.BAD_ARGUMENT(message))
        _expect_well_formed(table)

        def add_default(name: str, value: Any) -> None:
            self.defaults.append((*_attribute(self.new, name), Default(value, built_in)))

        adders: Iterable[tuple[Mapping[str, Any], Callable[[str, Any], None]]] = (
            (table.entities, self._add_entity),
            (table.fallbacks, self._add_fallback),
            (table.attributes, self._add_attribute),
            (table.items, self._add_item),
            (table.defaults, add_default),
            (table.conversions, self._add_conversion),
            (table.hooks, lambda name, hook: self.hooks.append((self.old.entities[name], hook))),
        )
        for entries, add in adders:
            for name, value in entries.items():
                with _skipping_unknown(built_in):
                    add(name, value)
        self.substitutes[:0] = [name.upper() for name in table.substitutes]
        if table.essential is not None:
            self.essential = self.essential or set()
            for name in table.essential:
                with _skipping_unknown(built_in):
                    self.essential.add(self.old.entities[name])
        if table.header:
            self.headers.append(table.header)

    def _add_entity(self, old: str, new: str) -> None:
        self.entities[self.old.entities[old]] = self.new.entities[new]

    def _add_fallback(self, old: str, new: str | None) -> None:
        self.fallbacks[self.old.entities[old].name.lower()] = None if new is None else self.new.entities[new]

    @cached_property
    def _new_attribute_names(self) -> set[str]:
        return {each.name.lower() for entity in self.new.entities.values() for each in entity.explicit}

    def _add_attribute(self, old: str, new: str) -> None:
        entity, attribute = _attribute(self.old, old)
        # A hook can give an instance any entity, so the name need only be somewhere in the target.
        if new.lower() not in self._new_attribute_names:
            message = f"the target has no attribute '{new}'{did_you_mean(new, self._new_attribute_names)}"
            raise UnknownAttributeError(file_codes.UNKNOWN_NAME(message))
        self.attributes.append((entity, attribute, new))

    def _add_item(self, old: str, new: str) -> None:
        name, item = _split(old, "type.item")
        items = [each.upper() for each in getattr(self.old.types[name].fundamental, "items", ())]
        if item.upper() not in items:
            message = f"{name} has no item '{item}'{did_you_mean(item, items)}"
            raise UnknownNameError(file_codes.UNKNOWN_NAME(message))
        known = [each.upper() for type in self.new.types.values() for each in getattr(type, "items", ())]
        if new.upper() not in known:
            message = f"the target has no enumeration item '{new}'{did_you_mean(new, known)}"
            raise UnknownNameError(file_codes.UNKNOWN_NAME(message))
        self.items[self.old.types[name].fundamental.description.lower(), item.upper()] = new.upper()

    def _add_conversion(self, name: str, convert: Callable[[Any, MigratingInstance], Any]) -> None:
        self.conversions[self.new.entities.get(name) or self.new.types[name]] = convert


def _expect_well_formed(table: MigrationTable) -> None:
    def expect(holds: bool, wanted: str, place: str, found: object) -> None:
        if not holds:
            message = f"expected {wanted} as a MigrationTable's {place}, found {shortened(repr(found))}"
            raise TypeMismatchError(file_codes.BAD_ARGUMENT(message))

    for field in ("entities", "fallbacks", "attributes", "items", "defaults", "conversions", "hooks"):
        entries = getattr(table, field)
        expect(isinstance(entries, Mapping), "a mapping", field, entries)
        for name, value in entries.items():
            expect(isinstance(name, str), "a name", f"key in {field}", name)
            if field in ("conversions", "hooks"):
                expect(callable(value), "a function", f"{field}[{name!r}]", value)
            elif field != "defaults" and (field, value) != ("fallbacks", None):
                expect(isinstance(value, str), "a name", f"{field}[{name!r}]", value)
    for field, names in (("substitutes", table.substitutes), ("essential", table.essential or ())):
        listed = isinstance(names, Collection) and not isinstance(names, str)
        expect(listed and all(isinstance(each, str) for each in names), "a list of names", field, names)
    expect(table.header is None or callable(table.header), "a function", "header", table.header)


@contextmanager
def _skipping_unknown(skip: bool) -> Iterator[None]:
    try:
        yield
    except (UnknownNameError, UnknownAttributeError):
        if not skip:
            raise


def _split(name: str, form: str) -> tuple[str, str]:
    owner, _, member = name.rpartition(".")
    if not owner:
        raise UnknownNameError(file_codes.UNKNOWN_NAME(f"expected '{form}' in a table, found '{name}'"))
    return owner, member


def _attribute(dictionary: Dictionary, name: str) -> tuple[Entity, Attribute]:
    owner, member = _split(name, "entity.attribute")
    entity = dictionary.entities[owner]
    return entity, entity.attribute(member).original
