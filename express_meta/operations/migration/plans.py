"""Works out, once for each pair of layouts, where each value of the target's record comes from."""

from typing import Any, NamedTuple

from express_meta.dictionary import Layout, Slot
from express_meta.dictionary.counterparts import matched_attributes
from express_meta.operations.migration.lookup import Default, Lookup
from express_meta.traversal.migration.instances import key_of


class Step(NamedTuple):
    """How one attribute of the target is filled."""

    slot: Slot
    old: Slot | None
    key: str
    """The key of its value."""
    own_key: str | None
    """The key under which a hook gives it a value by its new name, if that is another."""
    conversion: Any
    default: Default | None
    narrowed: bool
    derived: bool


def plan_for(old: Layout | None, new: Layout, lookup: Lookup) -> list[Step]:
    sources: dict[object, Slot] = {}
    keys: dict[Slot, str] = {}
    if old is not None:
        keys = {slot: key_of(old, slot) for slot in old.slots}
        renames = {
            attribute: name
            for entity, attribute, name in lookup.attributes
            if entity in old.members and new.find(name)
        }
        matches = matched_attributes(old, new, renames, by_position=False)
        for original, found in matches.items():
            if original in old.positions:
                sources[found] = old.slots[old.positions[original]]
            else:
                sources[found] = Slot(original, old.narrowest[original], ())
    defaults = {attribute: value for entity, attribute, value in lookup.defaults if entity in new.members}
    steps = []
    for slot in new.slots:
        source, own = sources.get(slot.original), key_of(new, slot)
        if own in keys.values() and (source is None or keys.get(source) != own):
            own = f"new {own}"  # The source's attribute of that name goes elsewhere.
        key = keys.get(source, own) if source else own
        conversion, default = lookup.conversions.get(slot.attribute.type), defaults.get(slot.original)
        narrowed = slot.declarations != (slot.original,)
        own_key = None if own == key else own
        steps.append(Step(slot, source, key, own_key, conversion, default, narrowed, slot.derived))
    return steps
