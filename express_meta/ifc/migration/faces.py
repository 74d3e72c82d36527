"""Advanced faces as flat ones, which are all that a B-rep of IFC2X3 may have.

A curved face is approximated from its edges alone. That is close for cylinders and cones, and rough for a
face that bulges between its edges.
"""

import math
from itertools import pairwise
from typing import Any

from express_meta.answers.matrices import Vector, dot
from express_meta.diagnostics import ExpressError
from express_meta.ifc.frames import frame_of
from express_meta.traversal.migration.instances import MigratingInstance, unless_damaged

_PIECES_OF_A_CIRCLE = 24
_DEVIATION = 0.02  # How far an edge may stray from its curve, as a share of its size.


def _is_true(value: Any) -> bool:
    return value in (True, "T")


def _mixed(*terms: tuple[float, Vector]) -> Vector:
    return tuple(sum(share * point[axis] for share, point in terms) for axis in range(3))


def _on_conic(conic: MigratingInstance, start: Vector, end: Vector, forwards: bool) -> list[Vector]:
    try:
        x, y, _, centre = zip(*frame_of(conic["Position"].source)[:3], strict=True)
    except ExpressError as error:
        raise ValueError from error
    a, b = (conic["Radius"],) * 2 if conic.was("IfcCircle") else (conic["SemiAxis1"], conic["SemiAxis2"])
    offsets = (_mixed((1, each), (-1, centre)) for each in (start, end))
    first, last = (math.atan2(dot(each, y) / b, dot(each, x) / a) for each in offsets)
    sign = 1 if forwards else -1
    sweep = sign * ((sign * (last - first)) % math.tau or math.tau)
    pieces = max(round(abs(sweep) / math.tau * _PIECES_OF_A_CIRCLE), 2)
    angles = (first + sweep * step / pieces for step in range(1, pieces))
    return [_mixed((1, centre), (a * math.cos(each), x), (b * math.sin(each), y)) for each in angles]


def _on_polyline(curve: MigratingInstance, start: Vector, end: Vector, forwards: bool) -> list[Vector]:
    points = [tuple(each["Coordinates"]) for each in curve["Points"]][:: 1 if forwards else -1]
    if closed := math.dist(points[0], points[-1]) <= 1e-9 * math.dist(points[0], points[1]):
        points.pop()
    first, last = (min(range(len(points)), key=lambda at: math.dist(points[at], x)) for x in (start, end))
    if closed and last <= first:
        return points[first + 1 :] + points[:last]
    return points[first + 1 : last] if first <= last else points[last + 1 : first][::-1]


def _distance(point: Vector, start: Vector, end: Vector) -> float:
    """From a point to the segment between two others."""
    along, offset = _mixed((1, end), (-1, start)), _mixed((1, point), (-1, start))
    share = min(max(dot(offset, along) / (dot(along, along) or 1.0), 0.0), 1.0)
    return math.dist(offset, _mixed((share, along)))


def _thinned(points: list[Vector]) -> list[Vector]:
    """Douglas and Peucker's algorithm. A face's triangles grow with the product of its sides' points."""
    limit = _DEVIATION * max(math.dist(points[0], each) for each in points)
    kept, pending = [0], [len(points) - 1]
    while pending:
        first, last = kept[-1], pending[-1]
        between = ((_distance(points[at], points[first], points[last]), at) for at in range(first + 1, last))
        distance, furthest = max(between, default=(0.0, 0))
        if distance > limit:
            pending.append(furthest)
        else:
            kept.append(pending.pop())
    return [points[at] for at in kept]


def _side(oriented: MigratingInstance) -> list[Vector]:
    """Points along an oriented edge, with both of its ends."""
    edge = oriented["EdgeElement"]
    points: list[Vector] = edge.workspace.shared(("edge", edge), lambda: _along(edge))
    return points[:: 1 if _is_true(oriented["Orientation"]) else -1]


def _along(edge: MigratingInstance) -> list[Vector]:
    start, end = (tuple(edge[name]["VertexGeometry"]["Coordinates"]) for name in ("EdgeStart", "EdgeEnd"))
    curve, forwards, inner = edge["EdgeGeometry"], _is_true(edge["SameSense"]), []
    if curve.was("IfcSurfaceCurve"):
        curve = curve["Curve3D"]
    if curve.was("IfcTrimmedCurve"):
        curve, forwards = curve["BasisCurve"], forwards == _is_true(curve["SenseAgreement"])
    if curve.was("IfcConic"):
        inner = _on_conic(curve, start, end, forwards)
    elif curve.will_be("IfcPolyline"):
        return _thinned([start, *_on_polyline(curve, start, end, forwards), end])
    return [start, *inner, end]


def _sides(bound: MigratingInstance) -> list[list[Vector]]:
    sides = list(map(_side, bound["Bound"]["EdgeList"]))
    return sides if _is_true(bound["Orientation"]) else [side[::-1] for side in sides[::-1]]


def _ring(sides: list[list[Vector]]) -> list[Vector]:
    return [point for side in sides for point in side[:-1]]


def _resampled(side: list[Vector], pieces: int) -> list[Vector]:
    places = (divmod(step * (len(side) - 1), pieces) for step in range(pieces + 1))
    return [
        _mixed((1 - x / pieces, side[at]), (x / pieces, side[at + 1])) if x else side[at] for at, x in places
    ]


def _patch(sides: list[list[Vector]]) -> list[list[Vector]]:
    """The rows of the Coons patch between four sides."""
    across, up = (max(len(sides[at]), len(sides[at + 2])) - 1 for at in (0, 1))
    bottom, top = _resampled(sides[0], across), _resampled(sides[2][::-1], across)
    left, right = _resampled(sides[3][::-1], up), _resampled(sides[1], up)

    def inside(i: int, j: int) -> Vector:
        u, v = i / across, j / up
        ruled = ((1 - v, bottom[i]), (v, top[i]), (1 - u, left[j]), (u, right[j]))
        corners = (
            ((1 - u) * (1 - v), bottom[0]),
            (u * (1 - v), bottom[-1]),
            ((1 - u) * v, top[0]),
            (u * v, top[-1]),
        )
        return _mixed(*ruled, *((-share, point) for share, point in corners))

    rows = ([left[j], *(inside(i, j) for i in range(1, across)), right[j]] for j in range(1, up))
    return [bottom, *rows, top]


def _triangles(loops: list[list[list[Vector]]], outer: int) -> list[list[Vector]]:
    rings = list(map(_ring, loops))
    if len(loops[outer]) in (3, 4):
        rows = _patch([*loops[outer], [rings[outer][0]] * 2][:4])
    elif len(loops) == 2:  # A band, such as a whole cylinder between two circles.
        low, high = rings[0], rings[1][::-1]
        turn = min(range(len(high)), key=lambda at: math.dist(high[at], low[0]))
        pieces = max(len(low), len(high))
        rows = [_resampled([*each, each[0]], pieces) for each in (low, high[turn:] + high[:turn])]
    else:
        ring = rings[outer]
        rows = [[*ring, ring[0]], [_mixed(*((1 / len(ring), each) for each in ring))] * (len(ring) + 1)]
    return [
        triangle
        for low, high in pairwise(rows)
        for at in range(len(low) - 1)
        for triangle in ([low[at], low[at + 1], high[at + 1]], [low[at], high[at + 1], high[at]])
        if len(set(triangle)) == 3
    ]


def _polygon(face: MigratingInstance, ring: list[Vector], outer: bool) -> MigratingInstance:
    points = face.workspace.shared("corners of faces", dict[Vector, MigratingInstance])
    for each in ring:
        if each not in points:
            points[each] = face.create("IfcCartesianPoint", Coordinates=each)
    loop = face.create("IfcPolyLoop", Polygon=[points[each] for each in dict.fromkeys(ring)])
    return face.create("IfcFaceOuterBound" if outer else "IfcFaceBound", Bound=loop, Orientation=True)


@unless_damaged
def _flatten(face: MigratingInstance) -> None:
    if not any(each.was("IfcConnectedFaceSet") for each in face.referrers()):
        return  # On its own, as for a structural member, it can be an IfcFaceSurface.
    bounds = [each for each in face["Bounds"] if not each["Bound"].was("IfcVertexLoop")]
    loops = list(map(_sides, bounds))
    outer = next((at for at, each in enumerate(bounds) if each.was("IfcFaceOuterBound")), None)
    if face["FaceSurface"].was("IfcPlane"):
        made = [_polygon(face, _ring(each), at == outer) for at, each in enumerate(loops)]
        face.report("its loops of edges become polygons, with curves as straight pieces", "Bounds")
        face.report(f"#{face['FaceSurface'].id} is dropped: the polygons give the plane", "FaceSurface")
        face.become("IfcFace")
        face["Bounds"] = made
        del face["FaceSurface"], face["SameSense"]
    else:
        triangles = _triangles(loops, outer or 0)
        face.replace_with([face.create("IfcFace", Bounds=[_polygon(face, x, True)]) for x in triangles])


REMOVED: dict[str, Any] = {"IfcAdvancedFace": _flatten}
"""Hooks for entities that the target lacks. They need those of `curves` to have run."""
