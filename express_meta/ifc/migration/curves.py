"""Curves, profiles and placements that only some editions of IFC have."""

import math
from bisect import bisect_right
from itertools import pairwise
from typing import Any

from express_meta.answers.matrices import cross, dot
from express_meta.ifc.migration.meshes import point_of
from express_meta.traversal.migration.instances import MigratingInstance, unless_damaged

_SAMPLES_IN_A_SPAN = 8
_STRAIGHT = 1e-18  # The squared sine of the angle below which three points are on a line.


def _arc(points: list[MigratingInstance]) -> MigratingInstance:
    """The arc through three points."""
    create, dimension = points[0].create, len(points[0]["Coordinates"])
    start, middle, end = ([*each["Coordinates"], 0.0][:3] for each in points)
    u, v = (tuple(b - a for a, b in zip(start, each, strict=True)) for each in (middle, end))
    normal = cross(u, v)
    if (size := dot(normal, normal)) <= _STRAIGHT * dot(u, u) * dot(v, v):
        return create("IfcPolyline", Points=points)
    pairs = zip(cross(v, normal), cross(normal, u), strict=True)
    offset = [(a * dot(u, u) + b * dot(v, v)) / (2 * size) for a, b in pairs]
    centre = [a + b for a, b in zip(start, offset, strict=True)][:dimension]
    position = create(
        f"IfcAxis2Placement{dimension}D", Location=create("IfcCartesianPoint", Coordinates=centre)
    )
    radius = dot(offset, offset) ** 0.5
    if dimension == 3:
        position["Axis"] = create("IfcDirection", DirectionRatios=[each / size**0.5 for each in normal])
        position["RefDirection"] = create("IfcDirection", DirectionRatios=[-each / radius for each in offset])
    arc = create(
        "IfcTrimmedCurve",
        BasisCurve=create("IfcCircle", Position=position, Radius=radius),
        Trim1=[points[0]],
        Trim2=[points[2]],
        SenseAgreement=dimension == 3 or normal[2] > 0,
        MasterRepresentation="CARTESIAN",
    )
    # An arc turns twice as far as the two chords through its middle point do.
    w = tuple(b - a for a, b in zip(middle, end, strict=True))
    angles = arc.workspace.shared("angles of arcs", dict[MigratingInstance, float])
    angles[arc] = 2 * math.atan2(size**0.5, dot(u, w))
    return arc


@unless_damaged
def _from_indexed(curve: MigratingInstance) -> None:
    points, segments = curve["Points"], curve["Segments"] or []
    indices = [each.value for each in segments] or [range(1, len(points["CoordList"]) + 1)]
    runs = [[point_of(points, at) for at in each] for each in indices]
    del curve["Points"], curve["Segments"]
    if all(each.keyword == "IFCLINEINDEX" for each in segments):
        joined = runs[0]
        for run in runs[1:]:
            joined += run[run[0] is joined[-1] :]
        if joined[0]["Coordinates"] == joined[-1]["Coordinates"]:
            joined[-1] = joined[0]
        curve.become("IfcPolyline")
        curve["Points"] = joined
        return
    made = [
        curve.create(
            "IfcCompositeCurveSegment",
            Transition="CONTINUOUS",
            SameSense=True,
            ParentCurve=_arc(run)
            if each.keyword == "IFCARCINDEX"
            else curve.create("IfcPolyline", Points=run),
        )
        for each, run in zip(segments, runs, strict=True)
    ]
    if runs[0][0]["Coordinates"] != runs[-1][-1]["Coordinates"]:
        made[-1]["Transition"] = "DISCONTINUOUS"
    curve.become("IfcCompositeCurve")
    curve["Segments"] = made


def _on_spline(degree: int, knots: list[float], poles: list[list[float]], at: float) -> list[float]:
    """De Boor's algorithm. The poles are in homogeneous coordinates."""
    span = min(bisect_right(knots, at) - 1, len(poles) - 1)
    points = poles[span - degree : span + 1]
    for level in range(1, degree + 1):
        for j in range(degree, level - 1, -1):
            low, high = knots[span - degree + j], knots[span + 1 + j - level]
            share = (at - low) / (high - low) if high > low else 0.0
            points[j] = [a + (b - a) * share for a, b in zip(points[j - 1], points[j], strict=True)]
    *coordinates, weight = points[degree]
    return [each / weight for each in coordinates]


@unless_damaged
def _from_spline(curve: MigratingInstance) -> None:
    if any(each.was("IfcTrimmedCurve") for each in curve.referrers()):
        return  # A polyline has other parameters, so the trims would be wrong.
    degree, controls, counts = curve["Degree"], curve["ControlPointsList"], curve["KnotMultiplicities"]
    if sum(map(abs, counts)) != len(controls) + degree + 1:
        return
    knots = [knot for knot, count in zip(curve["Knots"], counts, strict=True) for _ in range(count)]
    weights = curve.values.get("weightsdata") or [1.0] * len(controls)
    poles = [[x * w for x in each["Coordinates"]] + [w] for each, w in zip(controls, weights, strict=True)]
    breaks = sorted(set(knots[degree : len(poles) + 1]))
    steps = 1 if degree == 1 else _SAMPLES_IN_A_SPAN
    samples = [a + (b - a) * step / steps for a, b in pairwise(breaks) for step in range(steps)]
    coordinates = [_on_spline(degree, knots, poles, at) for at in (*samples, breaks[-1])]
    curve.become("IfcPolyline")
    curve["Points"] = [curve.create("IfcCartesianPoint", Coordinates=each) for each in coordinates]


@unless_damaged
def _from_bezier(curve: MigratingInstance) -> None:
    degree = curve["Degree"]
    pieces = max((len(curve["ControlPointsList"]) - 1) // degree, 1)
    curve.become(f"Ifc{'Rational' * curve.was('IfcRationalBezierCurve')}BSplineCurveWithKnots")
    curve["KnotMultiplicities"] = [degree + 1, *[degree] * (pieces - 1), degree + 1]
    curve["Knots"] = [float(each) for each in range(pieces + 1)]
    curve["KnotSpec"] = "UNSPECIFIED"


def _from_mirrored(profile: MigratingInstance) -> None:
    create = profile.create
    profile["Operator"] = create(
        "IfcCartesianTransformationOperator2D",
        Axis1=create("IfcDirection", DirectionRatios=[-1.0, 0.0]),
        Axis2=create("IfcDirection", DirectionRatios=[0.0, 1.0]),
        LocalOrigin=create("IfcCartesianPoint", Coordinates=[0.0, 0.0]),
    )


def _from_linear(placement: MigratingInstance) -> None:
    """Only the Cartesian position can be kept. Without one, the default reports that the position is lost."""
    placement.become("IfcLocalPlacement")
    placement["RelativePlacement"] = placement["CartesianPosition"]
    del placement["CartesianPosition"]
    if placement["RelativePlacement"] is None:
        placement.report("it has no CartesianPosition, so its position along the curve is lost")


REMOVED: dict[str, Any] = {
    "IfcIndexedPolyCurve": _from_indexed,
    "IfcBSplineCurveWithKnots": _from_spline,
    "IfcBezierCurve": _from_bezier,
    "IfcSurfaceCurve": lambda curve: curve.replace_with(curve["Curve3D"]),
    "IfcMirroredProfileDef": _from_mirrored,
    "IfcLinearPlacement": _from_linear,
    "IfcAnnotationSurface": lambda surface: surface.replace_with(surface["Item"]),
    "IfcDraughtingCallout": lambda callout: callout.replace_with(callout["Contents"]),
    "IfcOneDirectionRepeatFactor": lambda factor: factor.replace_with(list(factor.values.values())),
}
"""Hooks for entities that the target lacks."""
