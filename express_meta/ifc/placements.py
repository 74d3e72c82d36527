"""`placement`: where a product is in the world."""

from typing import Any

from express_meta.answers.inquiry import Inquiry, fault, required
from express_meta.answers.matrices import IDENTITY, Matrix, multiply
from express_meta.binding.instance import Instance
from express_meta.ifc.frames import frame_of, grid_frame
from express_meta.ifc.links import relations
from express_meta.ifc.opening import inquire_about
from express_meta.model.model import Model
from express_meta.traversal.navigation import cached, is_a, stored, targets

_PLACEMENT = "IfcObjectPlacement"


def placement(element: Instance, *, warn: bool = True) -> Matrix | None:
    """The matrix from a product's own coordinates to the world's, in the project's unit of length.

    Args:
        element: A product, or an `IfcObjectPlacement`.
        warn: Whether to warn of a placement that cannot be worked out.

    Returns:
        4 rows of 4, with the position in the last column. None if the product has no placement, or has one
        that is damaged, is cyclic or needs geometry: a curved grid axis, or a linear placement with no
        `CartesianPosition`.

    Examples:
        >>> x, y, z = (row[3] for row in ifc.placement(wall)[:3])  # doctest: +SKIP
    """
    inquiry = inquire_about(element, warn)
    found = placement_of(inquiry, element)
    inquiry.finish()
    return found


def placement_of(inquiry: Inquiry, element: Instance) -> Matrix | None:
    found = None
    with inquiry.reading(element):
        start = element if is_a(element, _PLACEMENT) else _optional(element, "ObjectPlacement")
        if start is not None:
            found = _to_world(inquiry.model, start)
    return found


def _to_world(model: Model, current: Any) -> Matrix:
    known = cached(model, _matrices)
    chain: dict[Instance, Matrix] = {}
    while current is not None and current not in known:
        if current in chain:
            raise fault(current, "it is placed relative to itself")
        chain[current] = relative_matrix(current)
        current = parent_of(model, current)
    matrix = known.get(current, IDENTITY)
    for each, relative in reversed(chain.items()):
        matrix = known[each] = multiply(matrix, relative)
    return matrix


def _matrices(model: Model) -> dict[Instance, Matrix]:
    return {}


def relative_matrix(item: Instance) -> Matrix:
    if is_a(item, "IfcGridPlacement"):
        return grid_frame(item)
    if not is_a(item, "IfcLinearPlacement"):
        return frame_of(required(item, "RelativePlacement"))
    if stored(item, "CartesianPosition") is None:
        raise fault(item, "it has no CartesianPosition, and a position along a curve needs a geometry kernel")
    return frame_of(required(item, "CartesianPosition"))


def parent_of(model: Model, item: Instance) -> Any:
    if is_a(item, "IfcGridPlacement"):
        axis = targets(item, "PlacementLocation", "IntersectingAxes")[0]
        for attribute in ("UAxes", "VAxes", "WAxes"):
            for grid in relations(model, axis, "IfcGrid", attribute):
                return _optional(grid, "ObjectPlacement")
        if stored(item, "PlacementRelTo") is None:
            raise fault(axis, "it is in no IfcGrid")
    return _optional(item, "PlacementRelTo")


def _optional(instance: Instance, attribute: str) -> Any:
    return None if stored(instance, attribute) is None else required(instance, attribute, _PLACEMENT)
