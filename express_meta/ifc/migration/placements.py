"""Placements for IFC2X3, in which each one belongs to exactly one product."""

from typing import Any

from express_meta.answers.matrices import IDENTITY, Matrix, multiply
from express_meta.diagnostics import ExpressError
from express_meta.ifc.frames import frame_of
from express_meta.traversal.migration.instances import MigratingInstance


def _products(placement: MigratingInstance) -> list[MigratingInstance]:
    return placement.workspace.shared(
        ("products", placement), lambda: [each for each in placement.referrers() if each.was("IfcProduct")]
    )


def _is_local(placement: Any) -> bool:
    return isinstance(placement, MigratingInstance) and placement.will_be("IfcLocalPlacement")


def _matrix(placement: MigratingInstance) -> Matrix | None:
    axes = placement["RelativePlacement"]
    if not isinstance(axes, MigratingInstance) or axes.source is None:
        return None
    try:
        return frame_of(axes.source)
    except ExpressError:
        return None


def _spare_parents(placement: MigratingInstance) -> tuple[Any, Matrix]:
    """The nearest placement above that must stay, and the product of the matrices on the way to it."""
    known: dict[MigratingInstance, tuple[Any, Matrix]] = placement.workspace.shared("spare parents", dict)
    chain: dict[MigratingInstance, Matrix] = {}
    above = placement["PlacementRelTo"]
    while _is_local(above) and above not in known and above not in chain and not _products(above):
        if (own := _matrix(above)) is None:
            break
        chain[above] = own
        above = above["PlacementRelTo"]
    top, matrix = known.get(above, (above, IDENTITY)) if _is_local(above) else (above, IDENTITY)
    for each, own in reversed(chain.items()):
        matrix = multiply(matrix, own)
        known[each] = top, matrix
    return top, matrix


def _skip_spare_parents(placement: MigratingInstance) -> None:
    """A parent that places no product is multiplied into its children, which stay where they are."""
    if not (_is_local(placement) and _products(placement)):
        return
    top, matrix = _spare_parents(placement)
    if top is not placement["PlacementRelTo"] and (own := _matrix(placement)) is not None:
        placement.report(f"#{placement['PlacementRelTo'].id} places no product, and is merged into this one")
        placement["PlacementRelTo"] = top
        if matrix != IDENTITY:
            x, _, z, origin = zip(*multiply(matrix, own)[:3], strict=True)
            placement["RelativePlacement"] = placement.create(
                "IfcAxis2Placement3D",
                Location=placement.create("IfcCartesianPoint", Coordinates=origin),
                Axis=placement.create("IfcDirection", DirectionRatios=z),
                RefDirection=placement.create("IfcDirection", DirectionRatios=x),
            )
    needed: set[MigratingInstance] = placement.workspace.shared("needed parents", set)
    above = placement["PlacementRelTo"]
    while _is_local(above) and above not in needed and not _products(above):
        needed.add(above)
        above = above["PlacementRelTo"]


def _one_for_each_product(placement: MigratingInstance) -> None:
    if not _is_local(placement):
        return
    products = _products(placement)
    for product in products[1:]:
        values = {name: placement[name] for name in ("PlacementRelTo", "RelativePlacement")}
        product["ObjectPlacement"] = copy = placement.create("IfcLocalPlacement", **values)
        product.report(f"#{placement.id} is shared, and becomes its copy #{copy.id}", "ObjectPlacement")
    needed: set[MigratingInstance] = placement.workspace.shared("needed parents", set)
    others = [each for each in placement.referrers() if each.replacement is None and not _is_local(each)]
    if not (products or others or placement in needed):
        placement.replace_with(None)


STAGES = (_skip_spare_parents, _one_for_each_product)
"""Hooks for IfcObjectPlacement, of which each must see all placements before the next."""
