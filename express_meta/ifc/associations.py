"""`materials` and `classifications`: what is associated with an element, or else with its type."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from express_meta.answers.inquiry import Inquiry, number, required, text
from express_meta.answers.results import Result, Results
from express_meta.binding.instance import Instance
from express_meta.ifc.links import TYPE, linked, relations
from express_meta.ifc.opening import inquire_about
from express_meta.traversal.navigation import is_a, stored, targets

_MATERIAL = ("IfcRelAssociatesMaterial", "RelatingMaterial", "RelatedObjects")
_USAGES = {"IfcMaterialLayerSetUsage": "ForLayerSet", "IfcMaterialProfileSetUsage": "ForProfileSet"}
_SETS = {
    "IfcMaterialLayerSet": "MaterialLayers",
    "IfcMaterialProfileSet": "MaterialProfiles",
    "IfcMaterialConstituentSet": "MaterialConstituents",
    "IfcMaterialList": "Materials",
}
_KINDS = {
    "IfcMaterialLayer": "layer",
    "IfcMaterialProfile": "profile",
    "IfcMaterialConstituent": "constituent",
}


@dataclass(frozen=True, eq=False)
class Material(Result):
    """A material of an element, or of one of its layers, profiles or constituents.

    Attributes:
        name: The material's name. Empty for a layer that has none, such as an air gap.
        category: The material's category, such as "concrete", or "".
        kind: "material", "layer", "profile" or "constituent".
        thickness: A layer's thickness, in the project's unit of length.
        fraction: A constituent's share of the whole, from 0 to 1.
        set_name: The name of the set of layers, profiles or constituents, or "".
        instance: The `IfcMaterial`, or None.
        part: The layer, profile or constituent, or None.
    """

    name: str
    category: str
    kind: str
    thickness: float | None
    fraction: float | None
    set_name: str
    instance: Any = field(repr=False)
    part: Any = field(repr=False)


@dataclass(frozen=True, eq=False)
class Classification(Result):
    """An entry of a classification system. What the file does not say is "".

    Attributes:
        system: The system's name, such as "Uniclass".
        code: The entry's identification, such as "EF_25_10".
        name: The entry's name.
        location: Its address.
        instance: The reference, the notation, or the `IfcClassification` where no entry is named.
    """

    system: str
    code: str
    name: str
    location: str
    instance: Any = field(repr=False)


def materials(element: Instance, *, warn: bool = True) -> Results[Material]:
    """The materials of an element, or else those of its type.

    Args:
        element: An object or a type object.
        warn: Whether to warn if the result has diagnostics.

    Returns:
        One for each layer, profile, constituent or material, in the file's order.

    Examples:
        >>> [(each.kind, each.thickness) for each in ifc.materials(wall)]  # doctest: +SKIP
        [('layer', 0.24)]
    """
    inquiry = inquire_about(element, warn)
    return inquiry.results(materials_of(inquiry, element))


def materials_of(inquiry: Inquiry, element: Instance) -> list[Material]:
    whole = linked(inquiry, element, *_MATERIAL)
    if whole is None and (type_object := linked(inquiry, element, *TYPE)):
        whole = linked(inquiry, type_object, *_MATERIAL)
    found: list[Material] = []
    if whole is None:
        return found
    with inquiry.reading(whole):
        whole = next((required(whole, to) for usage, to in _USAGES.items() if is_a(whole, usage)), whole)
        members = next((attribute for entity, attribute in _SETS.items() if is_a(whole, entity)), None)
        if members is None:
            return [_material(whole, "")]
        if stored(whole, members) is not None or members != "MaterialConstituents":  # That one is optional.
            for part in inquiry.members(whole, members):
                with inquiry.reading(part):
                    found.append(_material(part, text(whole, "LayerSetName") or text(whole, "Name")))
    return found


def _material(item: Any, set_name: str) -> Material:
    kind = next((kind for entity, kind in _KINDS.items() if is_a(item, entity)), "material")
    if is_a(item, "IfcMaterial"):
        material, part = item, None
    else:
        is_void = kind != "material" and stored(item, "Material") is None
        material, part = None if is_void else required(item, "Material", "IfcMaterial"), item
    thickness, fraction = (
        None if stored(item, each) is None else number(item, each) for each in ("LayerThickness", "Fraction")
    )
    name, category = text(material, "Name"), text(material, "Category")
    return Material(name, category, kind, thickness, fraction, set_name, material, part)


def classifications(element: Instance, *, warn: bool = True) -> Results[Classification]:
    """How an element is classified.

    Args:
        element: An object, a type object or a material.
        warn: Whether to warn if the result has diagnostics.

    Returns:
        Its own entries, and then its type's from the systems in which it has none.
    """
    inquiry = inquire_about(element, warn)
    found = dict(_entries(inquiry, element))
    if type_object := linked(inquiry, element, *TYPE):
        systems = set(found.values())
        found |= {entry: system for entry, system in _entries(inquiry, type_object) if system not in systems}
    return inquiry.results(found)


def _entries(inquiry: Inquiry, element: Instance) -> Iterator[tuple[Classification, Any]]:
    """Each entry, with the `IfcClassification` that it is from."""
    model, items = inquiry.model, []
    for link in relations(model, element, "IfcRelAssociatesClassification", "RelatedObjects"):
        with inquiry.reading(link):
            items.append(required(link, "RelatingClassification"))
    for link in relations(model, element, "IfcMaterialClassificationRelationship", "ClassifiedMaterial"):
        items += inquiry.members(link, "MaterialClassifications")
    for link in relations(model, element, "IfcExternalReferenceRelationship", "RelatedResourceObjects"):
        items += [x for x in targets(link, "RelatingReference") if is_a(x, "IfcClassificationReference")]
    for item in items:
        system = _system(inquiry, item)
        facets = " ".join(text(each, "NotationValue") for each in targets(item, "NotationFacets"))
        code = text(item, "Identification") or text(item, "ItemReference") or facets
        name = "" if item is system else text(item, "Name")
        yield Classification(text(system, "Name"), code, name, text(item, "Location"), item), system


def _system(inquiry: Inquiry, item: Any) -> Any:
    seen = set()
    while item not in seen and stored(item, "ReferencedSource") is not None:
        seen.add(item)
        with inquiry.reading(item):
            item = required(item, "ReferencedSource")
            if item in seen:
                inquiry.report(item, "it is its own ReferencedSource, so its system is unknown")
    return item if is_a(item, "IfcClassification") else None
