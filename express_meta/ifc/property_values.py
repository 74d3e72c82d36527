"""Decodes property sets, properties and quantities into plain values, each once."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from express_meta.answers.inquiry import Inquiry, required, text
from express_meta.answers.units import Measure, Unit
from express_meta.binding.display import describe
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.diagnostics import InvalidValueError
from express_meta.formats.cells import plain
from express_meta.ifc.measures import ProjectUnits, in_si, kind_measured_by, kinds_of
from express_meta.traversal.navigation import is_a, stored
from express_meta.values import UNKNOWN, Binary, DefinedValue, Enumeration, TypedParameter

Entry = tuple[str, Any, str | None, Instance]
"""A name, its value, the symbol of its unit, and the instance that it is from."""
Entries = dict[str, Entry]
Kinds = tuple[str, ...]
Cell = tuple[tuple[str, ...], Any, str | None]
"""The names that lead to a value that has no parts, that value, and the symbol of its unit."""

OVERRIDES = "IfcRelOverridesProperties"
# The attributes of a predefined set that describe the set itself.
NO_PROPERTIES = frozenset(
    {"GlobalId", "OwnerHistory", "Name", "Description", "Material", "ProfileDefinition"}
)

_MEMBERS = ("HasProperties", "Quantities", "HasQuantities", "Properties", "ExtendedProperties")
_PREDEFINED = ("IfcPropertySetDefinition", "IfcMaterialProperties", "IfcProfileProperties")
_BOUNDS = {"lower": "LowerBoundValue", "upper": "UpperBoundValue", "set_point": "SetPointValue"}
# Complex properties that share their parts can unfold to any size.
_DEEPEST, _MOST_NESTED = 32, 10_000


def members_attribute(group: Instance) -> str | None:
    """The attribute that lists a set's properties. A predefined set has none."""
    return next((each for each in _MEMBERS if each in group), None)


def name_of_set(group: Instance) -> str:
    return text(group, "Name") or meta(group).name


def keep(inquiry: Inquiry, entries: Entries, entry: Entry, owner: Instance) -> None:
    """Add an entry. An earlier one with its name and another value stays, as "Name (#id)"."""
    name = entry[0]
    earlier = entries.get(name)
    if earlier is not None and earlier[3] is not entry[3]:
        reason = f"it has two properties named {name!r}"
        if earlier[1:3] != entry[1:3]:
            other = f"{name} (#{meta(earlier[3]).id})"
            entries[other] = other, *earlier[1:]
            reason += f"; the first is given as {other!r}"
        inquiry.assume(owner, reason)
    entries[name] = entry


class PropertyReader:
    """With `symbols`, entries name their units. `units` and `si` are as for `properties`."""

    def __init__(self, inquiry: Inquiry, *, units: bool, si: bool, symbols: bool = False) -> None:
        self._inquiry, self._project = inquiry, ProjectUnits(inquiry)
        self._units, self._si, self._needs_units = units, si, units or si or symbols
        self._sets: dict[Instance, tuple[str, Entries]] = {}
        self._entries: dict[Instance, Entry] = {}
        self._set_readers: dict[type, Callable[[Any], tuple[str, Entries]]] = {}
        self._readers: dict[type, Callable[[Any], Entry]] = {}
        self._shortcuts: dict[type, tuple[Callable[[Any], Any], str | None]] = {}
        """For a class of values with no unit of their own: how to make one plain, and its unit's symbol."""
        self._symbols: dict[str, str | None] = {}
        """The same for quantities, by the attribute that holds the value."""
        self._parts: dict[int, tuple[Any, Entries]] = {}
        """By the `id` of a value whose parts have units of their own: that value, and an entry for each."""
        self._within: list[Instance] = []

    def close(self) -> None:
        """Free what it has read now. It holds its own methods, and so would wait for the collector."""
        for table in (self._sets, self._entries, self._parts, self._set_readers, self._readers):
            table.clear()

    def of_set(self, group: Instance) -> tuple[str, Entries]:
        """A set's name and its entries, which the caller must not change."""
        found = self._sets.get(group)
        if found is None:
            found = self._sets[group] = (self._set_readers.get(type(group)) or self._set_reader(group))(group)
        return found

    def cells(self, entry: Entry, path: tuple[str, ...] = ()) -> Iterator[Cell]:
        """An entry's value, or else each of its parts with that part's own unit."""
        name, value, symbol, item = entry
        if not (isinstance(value, dict) and value):
            yield (*path, name), value, symbol
        elif id(value) in self._parts:
            for part in self._parts[id(value)][1].values():
                yield from self.cells(part, (*path, name))
        else:
            for key, each in value.items():
                yield from self.cells((key, each, symbol, item), (*path, name))

    def _of_parts(self, parts: Entries) -> dict[str, Any]:
        value = {name: entry[1] for name, entry in parts.items()}
        self._parts[id(value)] = value, parts
        return value

    def _set_reader(self, group: Instance) -> Callable[[Any], tuple[str, Entries]]:
        reader = self._overriding if is_a(group, OVERRIDES) else partial(self._set, members_attribute(group))
        self._set_readers[type(group)] = reader
        return reader

    def _set(self, attribute: str | None, group: Instance) -> tuple[str, Entries]:
        name = name_of_set(group)
        return name, self._of_members(group, attribute) if attribute else self._predefined(group)

    def _overriding(self, link: Instance) -> tuple[str, Entries]:
        group = stored(link, "RelatingPropertyDefinition")
        name, entries = self._set(members_attribute(group), group)
        return name, entries | self._of_members(link, "OverridingProperties")

    def _of_members(self, group: Instance, attribute: str) -> Entries:
        entries: Entries = {}
        known, readers = self._entries, self._readers
        for each in self._inquiry.members(group, attribute):
            if each in known:
                entry = known[each]
            else:
                entry = known[each] = (readers.get(type(each)) or self._reader(each))(each)
            if entry[0] in entries:
                keep(self._inquiry, entries, entry, group)
            else:
                entries[entry[0]] = entry
        return entries

    def _reader(self, item: Instance) -> Callable[[Any], Entry]:
        reader: Callable[[Any], Entry] = self._other
        if is_a(item, "IfcPropertySingleValue"):
            reader = self._single
        elif is_a(item, "IfcPhysicalSimpleQuantity") and len(attributes := meta(item).attributes) > 3:
            reader = partial(self._quantity, attributes[3].name, kinds_of(attributes[3].entry.type))
        self._readers[type(item)] = reader
        return reader

    def _single(self, item: Any) -> Entry:
        """Nearly every property is one of these, so what can be is worked out once for a class of values."""
        name, value = item.Name, item.NominalValue
        name = name if type(name) is str else self._name(item)
        if item.Unit is not None:
            return name, *self._value(item, value, item, "Unit"), item
        if shortcut := self._shortcuts.get(type(value)):
            return name, shortcut[0](value), shortcut[1], item
        result, symbol = self._value(item, value)
        is_unchanged = type(result) is str or not (self._units or self._si)
        if is_unchanged and isinstance(value, DefinedValue):
            if type(result) in (str, float, int) and isinstance(value, type(result)):
                self._shortcuts[type(value)] = type(result), symbol
            elif type(result) is bool:
                self._shortcuts[type(value)] = _logical, None
        return name, result, symbol, item

    def _quantity(self, attribute: str, kinds: Kinds, item: Any) -> Entry:
        name, value = item.Name, getattr(item, attribute)
        name = name if type(name) is str else self._name(item)
        is_usual = type(value) is float and item.Unit is None and not (self._units or self._si)
        if is_usual and attribute in self._symbols:
            return name, value, self._symbols[attribute], item
        result, symbol = self._value(item, value, item, "Unit", kinds)
        if is_usual:
            self._symbols[attribute] = symbol
        return name, result, symbol, item

    def _other(self, item: Any) -> Entry:
        value: Any = None
        symbol = None
        if is_a(item, "IfcPropertyEnumeratedValue"):
            value, symbol = self._value(item, item.EnumerationValues, item.EnumerationReference, "Unit")
        elif is_a(item, "IfcPropertyListValue"):
            value, symbol = self._value(item, item.ListValues, item, "Unit")
        elif is_a(item, "IfcPropertyBoundedValue"):
            bounds = {key: self._value(item, stored(item, x), item, "Unit") for key, x in _BOUNDS.items()}
            value = {key: bound for key, (bound, _) in bounds.items()}
            symbol = next((each for _, each in bounds.values() if each), None)
        elif is_a(item, "IfcPropertyTableValue"):
            sides: Entries = {
                key: (key, *self._value(item, item[f"{side}Values"], item, f"{side}Unit"), item)
                for key, side in (("defining", "Defining"), ("defined", "Defined"))
            }
            value, symbol = self._of_parts(sides), sides["defined"][2]
        elif is_a(item, "IfcPropertyReferenceValue"):
            value, _ = self._value(item, item.PropertyReference)
        elif attribute := members_attribute(item):
            value = self._complex(item, attribute)
        else:
            self._inquiry.report(item, "expected a property or a quantity")
        return self._name(item), value, symbol, item

    def _complex(self, item: Instance, attribute: str) -> dict[str, Any] | None:
        if item in self._within or len(self._within) >= _DEEPEST:
            self._inquiry.report(item, f"it is a part of itself, or is nested more than {_DEEPEST} deep")
            return None
        self._within.append(item)
        found = self._of_parts(self._of_members(item, attribute))
        self._within.pop()
        if _size(found) > _MOST_NESTED:
            self._inquiry.report(item, f"it unfolds to more than {_MOST_NESTED:,} properties")
            return None
        return found

    def _predefined(self, group: Instance) -> Entries:
        if not any(is_a(group, x) for x in _PREDEFINED):
            self._inquiry.report(group, "expected a set of properties or quantities")
            return {}
        return {
            x.name: (x.name, *self._value(group, x.value, kinds=kinds_of(x.entry.type)), group)
            for x in meta(group).attributes
            if x.name not in NO_PROPERTIES and x.value is not None
        }

    def _name(self, item: Instance) -> str:
        name = stored(item, "Name")
        if isinstance(name, str):
            return str(name)
        self._inquiry.assume(item, "it has no name, so it is given under its id")
        return f"#{meta(item).id}"

    def _value(
        self, item: Instance, value: Any, holder: Any = None, attribute: str = "", kinds: Kinds = ()
    ) -> tuple[Any, str | None]:
        """A plain value and its unit's symbol. `holder` may have the unit in `attribute`."""
        if isinstance(value, TypedParameter):  # The schema lacks the type, or does not allow it here.
            kinds, value = tuple(filter(None, [kind_measured_by(value.keyword)])), value.value
        if isinstance(value, list | tuple):
            pairs = [self._value(item, each, holder, attribute, kinds) for each in value]
            return [each for each, _ in pairs], next((each for _, each in pairs if each), None)
        result = self._plain(item, value)
        if not self._needs_units or type(result) not in (int, float):
            return result, None
        try:
            unit = self._unit(holder, attribute, kinds or kinds_of(getattr(value, "_type", None)))
        except InvalidValueError as error:
            self._inquiry.add(error.diagnostic)
            return None if self._si else result, None
        if unit is None:
            return result, None
        if self._si:
            result, unit = unit.to_si(result), in_si(unit)
        return Measure(result, unit) if self._units else result, unit.symbol

    def _unit(self, holder: Any, attribute: str, kinds: Kinds) -> Unit | None:
        if attribute and stored(holder, attribute) is not None:
            return self._project.of(required(holder, attribute))
        return self._project.of_kinds(kinds)

    def _plain(self, item: Instance, value: Any) -> Any:
        if value is None or type(value) in (float, str, int, bool):
            return value
        if isinstance(value, Instance):
            return {"id": meta(value).id, "entity": meta(value).name, "name": text(value, "Name")}
        if value is UNKNOWN or getattr(value, "value", None) is UNKNOWN:
            return "UNKNOWN"
        if isinstance(value, DefinedValue | Enumeration | Binary):
            return plain(value)
        self._inquiry.report(item, f"expected a value, found {describe(value)}")
        return None


def _logical(value: Any) -> Any:
    return "UNKNOWN" if value.value is UNKNOWN else value.value


def _size(value: Any) -> int:
    return 1 + sum(map(_size, value.values())) if isinstance(value, dict) else 1
