"""Tessellated shapes as the faceted ones of IFC2X3, and the representations that hold shapes."""

from collections import Counter
from typing import Any

from express_meta.traversal.migration.instances import MigratingInstance, unless_damaged


def point_of(points: MigratingInstance, index: int) -> MigratingInstance:
    """The instance for a point of an IfcCartesianPointList. Indices count from 1."""
    if index < 1:
        raise IndexError(index)
    coordinates = points["CoordList"][index - 1]
    return points.workspace.shared(
        (points, index), lambda: points.create("IfcCartesianPoint", Coordinates=coordinates)
    )


def _loops(face: MigratingInstance) -> list[list[int]]:
    inner = face["InnerCoordIndices"] if face.was("IfcIndexedPolygonalFaceWithVoids") else []
    return [face["CoordIndex"], *inner]


def _is_closed(faces: list[list[list[int]]]) -> bool:
    """Whether each edge is run through as often in one direction as in the other."""
    edges = Counter((loop[at - 1], loop[at]) for face in faces for loop in face for at in range(len(loop)))
    return all(edges[end, start] == count for (start, end), count in edges.items())


@unless_damaged
def _becomes_faceted(mesh: MigratingInstance) -> None:
    polygons = mesh["Faces"] if mesh.was("IfcPolygonalFaceSet") else None
    faces = [[each] for each in mesh["CoordIndex"]] if polygons is None else list(map(_loops, polygons))
    if mesh.was("IfcTriangulatedIrregularNetwork"):
        faces = [face for face, flag in zip(faces, mesh["Flags"], strict=True) if flag >= 0]  # Not the holes.
    if "pnindex" in mesh.values and (indices := mesh["PnIndex"]):
        faces = [[[indices[at - 1] for at in loop] for loop in face] for face in faces]
    corners = [[[point_of(mesh["Coordinates"], at) for at in loop] for loop in face] for face in faces]
    made = []
    for at, loops in enumerate(corners):
        bounds = [
            mesh.create(
                "IfcFaceBound" if number else "IfcFaceOuterBound",
                Bound=mesh.create("IfcPolyLoop", Polygon=_distinct(loop)),
                Orientation=True,
            )
            for number, loop in enumerate(loops)
        ]
        made.append(_face(polygons[at] if polygons else None, mesh, bounds))
    if mesh["Closed"] in (True, "T") or (mesh["Closed"] is None and _is_closed(faces)):
        mesh.become("IfcFacetedBrep")
        mesh["Outer"] = mesh.create("IfcClosedShell", CfsFaces=made)
    else:
        mesh.become("IfcFaceBasedSurfaceModel")
        mesh["FbsmFaces"] = [mesh.create("IfcConnectedFaceSet", CfsFaces=made)]
    for key in ("coordinates", "closed", "coordindex", "faces", "pnindex"):
        mesh.values.pop(key, None)


def _distinct(loop: list[MigratingInstance]) -> list[MigratingInstance]:
    """A loop may not have an instance twice, so a corner that it returns to gets another."""
    first = {point: at for at, point in reversed(list(enumerate(loop)))}
    return [
        point if first[point] == at else point.create("IfcCartesianPoint", Coordinates=point["Coordinates"])
        for at, point in enumerate(loop)
    ]


def _face(polygon: MigratingInstance | None, mesh: MigratingInstance, bounds: list[Any]) -> MigratingInstance:
    """A polygon keeps its id in the first mesh that uses it."""
    if polygon is None or polygon.chosen:
        return mesh.create("IfcFace", Bounds=bounds)
    polygon.become("IfcFace")
    polygon["Bounds"] = bounds
    return polygon


def _forget_indices(polygon: MigratingInstance) -> None:
    if polygon.chosen:
        polygon.values = {"bounds": polygon["Bounds"]}


@unless_damaged
def _rename_the_kind(representation: MigratingInstance) -> None:
    kind = representation["RepresentationType"]
    entity = {"Tessellation": "IfcTessellatedItem", "AdvancedBrep": "IfcAdvancedBrep"}.get(kind)
    if entity and entity not in representation.workspace.target.entities:
        solid = all(each.will_be("IfcManifoldSolidBrep") for each in representation["Items"])
        representation["RepresentationType"] = new = "Brep" if solid else "SurfaceModel"
        representation.report(f"'{kind}' becomes '{new}'", "RepresentationType")


@unless_damaged
def _drop_with_the_aspect(aspect: MigratingInstance) -> None:
    """An aspect of IFC2X3 must be part of a product's shape, and a representation must have a user."""
    whole = aspect["PartOfProductDefinitionShape"]
    if "IfcProductRepresentationSelect" in aspect.workspace.target.types:
        return
    if "IfcProductRepresentationSelect" in aspect.workspace.model.registry.types and (
        whole is None or whole.was("IfcRepresentationMap")
    ):
        for each in aspect["ShapeRepresentations"]:
            if not any(
                user.was("IfcProductRepresentation") or user.was("IfcRepresentationMap")
                for user in each.referrers()
            ):
                each.replace_with(None)


@unless_damaged
def _leave_out_the_holes(network: MigratingInstance) -> None:
    """A plain mesh has no flags, so it would show the triangles that they hide."""
    if network.will_be("IfcTriangulatedFaceSet"):
        faces = network["CoordIndex"]
        kept = [face for face, flag in zip(faces, network["Flags"], strict=True) if flag >= 0]
        if 0 < len(kept) < len(faces):
            network["CoordIndex"] = kept
            network.report(f"its hidden triangles are dropped: {len(faces) - len(kept)}", "CoordIndex")


REMOVED: dict[str, Any] = {
    "IfcTessellatedFaceSet": _becomes_faceted,
    "IfcTriangulatedIrregularNetwork": _leave_out_the_holes,
    "IfcIndexedPolygonalFace": _forget_indices,
}
"""Hooks for entities that the target lacks."""
HOOKS: dict[str, Any] = {"IfcShapeRepresentation": _rename_the_kind, "IfcShapeAspect": _drop_with_the_aspect}
