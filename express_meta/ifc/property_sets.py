"""`properties`: which sets an element has, and how they combine with those of its type."""

from collections.abc import Iterable
from typing import Any

from express_meta.answers.inquiry import Inquiry, required
from express_meta.binding.instance import Instance
from express_meta.diagnostics import Diagnostic
from express_meta.ifc.links import TYPE, linked, relations
from express_meta.ifc.opening import inquire_about
from express_meta.ifc.property_values import OVERRIDES, Entries, PropertyReader, keep
from express_meta.traversal.navigation import is_a, stored

DEFINES = "IfcRelDefinesByProperties"


class Properties(dict[str, dict[str, Any]]):
    """`{set: {name: value}}`.

    Attributes:
        diagnostics: What could not be interpreted, and names that occur twice.
    """

    diagnostics: list[Diagnostic]


def properties(element: Instance, *, units: bool = False, si: bool = False, warn: bool = True) -> Properties:
    """The properties and quantities of an element, with those of its type that it does not override.

    Args:
        element: An object, a type object, a material or a profile.
        units: Give each number that has a unit as a `Measure`.
        si: Convert each number that has a unit to SI. If the unit is damaged, the value is None.
        warn: Whether to warn if the result has diagnostics.

    Returns:
        A new dictionary, `{set: {name: plain value}}`. Two sets of one name are joined, with a diagnostic.
        Of two values with one name, the earlier is given as "Name (#id)".

    Raises:
        InvalidValueError: The element is not in an IFC model.

    Examples:
        >>> ifc.properties(wall)["Pset_WallCommon"]["ThermalTransmittance"]  # doctest: +SKIP
        1.5
    """
    inquiry = inquire_about(element, warn)
    reader = PropertyReader(inquiry, units=units, si=si)
    sets = joined(inquiry, reader, element, own_sets(inquiry, element))
    if type_object := linked(inquiry, element, *TYPE):
        sets = overridden(joined(inquiry, reader, type_object, type_sets(inquiry, type_object)), sets)
    found = Properties({group: {x[0]: x[1] for x in entries.values()} for group, entries in sets.items()})
    found.diagnostics = inquiry.finish()
    return found


def own_sets(inquiry: Inquiry, element: Instance) -> list[Any]:
    """The sets that are not inherited, in the order of their relationships."""
    model = inquiry.model
    if not is_a(element, "IfcRoot"):
        of_material = relations(model, element, "IfcMaterialProperties", "Material")
        return of_material + relations(model, element, "IfcProfileProperties", "ProfileDefinition")
    links = relations(model, element, DEFINES, "RelatedObjects")
    return type_sets(inquiry, element) + [group for link in links for group in sets_of_link(inquiry, link)]


def type_sets(inquiry: Inquiry, element: Instance) -> list[Any]:
    return [] if stored(element, "HasPropertySets") is None else inquiry.members(element, "HasPropertySets")


def sets_of_link(inquiry: Inquiry, link: Any) -> list[Any]:
    """The sets of an `IfcRelDefinesByProperties`. IFC2X3's `IfcRelOverridesProperties` stands for itself."""
    definition = link.RelatingPropertyDefinition
    if isinstance(definition, Instance):
        return [link if is_a(link, OVERRIDES) else definition]
    if isinstance(definition, list):
        return inquiry.members(link, "RelatingPropertyDefinition")
    with inquiry.reading(link):
        required(link, "RelatingPropertyDefinition")
    return []


def joined(
    inquiry: Inquiry, reader: PropertyReader, owner: Instance, groups: Iterable[Any]
) -> dict[str, Entries]:
    """The entries of one owner's sets, by the name of the set."""
    found: dict[str, Entries] = {}
    for group in groups:
        name, entries = reader.of_set(group)
        earlier = found.setdefault(name, entries)
        if earlier is not entries:
            inquiry.assume(owner, f"it has more than one set named {name!r}; they were joined")
            both = found[name] = dict(earlier)
            for entry in entries.values():
                keep(inquiry, both, entry, owner)
    return found


def overridden(inherited: dict[str, Entries], own: dict[str, Entries]) -> dict[str, Entries]:
    return inherited | {name: inherited[name] | x if name in inherited else x for name, x in own.items()}
