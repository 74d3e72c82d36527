"""Links that IFC2X3 states in another way than later editions, or from their other end."""

from functools import partial
from typing import Any

from express_meta.traversal.migration.instances import MigratingInstance, unless_damaged

# A reference's attribute from IFC4 on, the entity that it points to, and that entity's attribute in IFC2X3.
_WHOLES = (
    ("ReferencedDocument", "IfcDocumentInformation", "DocumentReferences"),
    ("ReferencedLibrary", "IfcLibraryInformation", "LibraryReference"),
)


@unless_damaged
def _connect_ports(nesting: MigratingInstance) -> None:
    """IFC2X3 nests only objects of one entity, and has a relationship for each port of an element."""
    element, parts = nesting["RelatingObject"], nesting["RelatedObjects"]
    if not (element.will_be("IfcElement") and parts and all(each.was("IfcPort") for each in parts)):
        return
    nesting.become("IfcRelConnectsPortToElement")
    nesting["RelatedElement"], nesting["RelatingPort"] = element, parts[0]
    del nesting["RelatingObject"], nesting["RelatedObjects"]
    shared = {name: nesting[name] for name in ("OwnerHistory", "Name", "Description", "RelatedElement")}
    for port in parts[1:]:
        nesting.report(f"#{port.id} gets a relationship of its own", "RelatedObjects")
        nesting.create("IfcRelConnectsPortToElement", RelatingPort=port, **shared)


@unless_damaged
def _skip_to_the_classification(reference: MigratingInstance) -> None:
    """In IFC2X3 a reference names its classification, and never a broader reference."""
    parent = above = reference["ReferencedSource"]
    seen = set()
    while above is not None and above not in seen and above.was("IfcClassificationReference"):
        seen.add(above)
        above = above["ReferencedSource"]
    if above is not parent and above is not None and above.was("IfcClassification"):
        reference["ReferencedSource"] = above
        reference.report(f"#{parent.id} becomes its classification #{above.id}", "ReferencedSource")


@unless_damaged
def _list_in_the_whole(to_whole: str, to_references: str, whole: MigratingInstance) -> None:
    references = [each for each in whole.referrers() if each.values.get(to_whole.lower()) is whole]
    if references:
        whole[to_references] = references
    for each in references:
        del each[to_whole]


@unless_damaged
def _point_to_the_whole(to_whole: str, to_references: str, whole: MigratingInstance) -> None:
    left = []
    for each in whole[to_references]:
        if isinstance(each, MigratingInstance) and each.slot(to_whole) and each[to_whole] is None:
            each[to_whole] = whole
        else:
            left.append(each)
    whole[to_references] = left or None


@unless_damaged
def _layer_the_items(layer: MigratingInstance) -> None:
    """From IFC4 on, a layer with styles holds the items of a representation, and not the representation.

    It stays as it is if an item is on another layer too, or is used by a representation that is not on this.
    """
    assigned = layer["AssignedItems"]
    here = {layer, *assigned}

    def is_only_here(item: MigratingInstance) -> bool:
        holders = (
            each
            for each in item.referrers()
            if each.was("IfcRepresentation") or each.was("IfcPresentationLayerAssignment")
        )
        drawn = item.was("IfcGeometricRepresentationItem") or item.was("IfcMappedItem")
        return drawn and here.issuperset(holders)

    def is_replaceable(shape: MigratingInstance) -> bool:
        layers = (each for each in shape.referrers() if each.was("IfcPresentationLayerAssignment"))
        return here.issuperset(layers) and bool(shape["Items"]) and all(map(is_only_here, shape["Items"]))

    shapes = {each for each in assigned if each.was("IfcRepresentation") and is_replaceable(each)}
    if shapes:
        items = (item for each in assigned for item in (each["Items"] if each in shapes else [each]))
        layer["AssignedItems"] = list(dict.fromkeys(items))
        for shape in filter(shapes.__contains__, assigned):
            layer.report(f"#{shape.id} is replaced by its items", "AssignedItems")


DOWN: dict[str, Any] = {
    "IfcRelNests": _connect_ports,
    "IfcClassificationReference": _skip_to_the_classification,
    **{whole: partial(_list_in_the_whole, up, down) for up, whole, down in _WHOLES},
}
"""Hooks from a later edition to IFC2X3."""
UP: dict[str, Any] = {
    "IfcPresentationLayerWithStyle": _layer_the_items,
    **{whole: partial(_point_to_the_whole, up, down) for up, whole, down in _WHOLES},
}
"""Hooks from IFC2X3 to a later edition."""
