"""The matrix of one axis placement or grid placement, relative to its parent. Each raises on a fault."""

from typing import Any

from express_meta.answers import matrices
from express_meta.answers.inquiry import fault, numbers, required
from express_meta.answers.matrices import Matrix, Vector, cross, scaled, unit_vector
from express_meta.binding.instance import Instance
from express_meta.traversal.navigation import is_a, stored, targets

_PARALLEL = 1e-9


def vector_of(instance: Instance, attribute: str) -> Vector:
    values = numbers(instance, attribute)
    if len(values) not in (2, 3):
        raise fault(instance, f"expected two or three {attribute}, found {len(values)}")
    return (*values, 0.0)[:3]


def frame_of(axes: Instance) -> Matrix:
    """The matrix of an `IfcAxis2Placement2D` or `IfcAxis2Placement3D`."""
    z, x = (
        None if stored(axes, each) is None else vector_of(required(axes, each), "DirectionRatios")
        for each in ("Axis", "RefDirection")
    )
    return _frame(axes, vector_of(required(axes, "Location"), "Coordinates"), z, x)


def grid_frame(placement: Instance) -> Matrix:
    """The matrix of an `IfcGridPlacement`, relative to its grid."""
    origin, x = _intersection(required(placement, "PlacementLocation"))
    if stored(placement, "PlacementRefDirection") is not None:
        towards = required(placement, "PlacementRefDirection")
        if is_a(towards, "IfcDirection"):
            x = vector_of(towards, "DirectionRatios")
        else:
            x = _between(origin, _intersection(towards)[0])
    return _frame(placement, origin, None, x)


def _frame(item: Instance, origin: Vector, z: Vector | None, x: Vector | None) -> Matrix:
    try:
        return matrices.frame(origin, z, x)
    except ValueError as error:
        raise fault(item, str(error)) from None


def _intersection(crossing: Instance) -> tuple[Vector, Vector]:
    """The point, and the direction of the first axis. A positive offset is to the left of its axis."""
    axes, offsets = targets(crossing, "IntersectingAxes"), vector_of(crossing, "OffsetDistances")
    if len(axes) != 2:
        raise fault(crossing, f"expected two IntersectingAxes, found {len(axes)}")
    (p, u), (q, v) = map(_line, axes)
    if abs(sine := cross(u, v)[2]) < _PARALLEL:
        raise fault(crossing, "its axes are parallel")
    # A point r is at the distance d to the left of the line through p along u if u x r = u x p + d.
    a, b = cross(u, p)[2] + offsets[0], cross(v, q)[2] + offsets[1]
    return ((a * v[0] - b * u[0]) / sine, (a * v[1] - b * u[1]) / sine, offsets[2]), u


def _line(axis: Instance) -> tuple[Vector, Vector]:
    """A point on a straight grid axis, and its direction."""
    curve: Any = required(axis, "AxisCurve")
    forwards = stored(axis, "SameSense") is not False
    if is_a(curve, "IfcTrimmedCurve"):
        forwards ^= stored(curve, "SenseAgreement") is False
        curve = required(curve, "BasisCurve")
    if is_a(curve, "IfcLine"):
        start = vector_of(required(curve, "Pnt"), "Coordinates")
        steps = [vector_of(required(required(curve, "Dir"), "Orientation"), "DirectionRatios")]
    else:
        start, *others = _corners(curve) or [(0.0, 0.0, 0.0)]
        steps = [_between(start, each) for each in others]
    directions = [unit_vector((x, y, 0.0)) for x, y, _ in steps if x or y]
    if not directions or any(abs(cross(directions[0], each)[2]) > _PARALLEL for each in directions):
        raise fault(axis, "its curve is not a straight line, so the intersection needs a geometry kernel")
    return start, scaled(directions[0], 1.0 if forwards else -1.0)


def _corners(curve: Instance) -> list[Vector]:
    if is_a(curve, "IfcPolyline"):
        return [vector_of(each, "Coordinates") for each in targets(curve, "Points")]
    if is_a(curve, "IfcIndexedPolyCurve"):
        try:
            points = [(float(x), float(y), 0.0) for x, y, *_ in stored(curve, "Points", "CoordList")]
            order = [at for segment in stored(curve, "Segments") or () for at in segment]
            return [points[at - 1] for at in order] or list(points)
        except (TypeError, ValueError, IndexError, OverflowError):
            raise fault(curve, "expected a list of points, and segments that index it") from None
    return []


def _between(start: Vector, end: Vector) -> Vector:
    return tuple(b - a for a, b in zip(start, end, strict=True))
