"""Values for the attributes that only some editions of IFC require."""

from calendar import timegm
from typing import Any
from uuid import NAMESPACE_OID, uuid5

from express_meta.ifc.guids import guid_from_uuid
from express_meta.ifc.measures import units
from express_meta.traversal.migration.instances import MigratingInstance, unless_damaged
from express_meta.values import TypedParameter
from express_meta.version import __version__

_PROXY_TYPES = ("Product", "Process", "Control", "Resource", "Actor", "Group")


def origin(instance: MigratingInstance, dimension: int = 3) -> MigratingInstance:
    """The placement that moves nothing, which is what an unset one means."""

    def make() -> MigratingInstance:
        point = instance.create("IfcCartesianPoint", Coordinates=[0.0] * dimension)
        return instance.create(f"IfcAxis2Placement{dimension}D", Location=point)

    return instance.workspace.shared(("origin", dimension), make)


def new_guid(instance: MigratingInstance) -> str:
    """A GlobalId that is the same each time that this file is migrated."""
    model = instance.workspace.model
    roots = instance.workspace.shared("roots", lambda: [e._values[0] for e in model.by_type("IfcRoot")[:8]])
    return guid_from_uuid(uuid5(NAMESPACE_OID, ascii((roots, model.header.time_stamp, instance.id))))


def _owner_history(instance: MigratingInstance) -> MigratingInstance:
    """A history of its own, since one of the file's would name someone who may not be the owner."""

    def make() -> MigratingInstance:
        create, time = instance.create, instance.workspace.model.header.time
        organization = create("IfcOrganization", Name="Unknown")
        person = create("IfcPerson", FamilyName="Unknown")
        application = create(
            "IfcApplication",
            ApplicationDeveloper=organization,
            Version=__version__,
            ApplicationFullName=f"express-meta migration {organization.id}",
            ApplicationIdentifier=f"express-meta-{organization.id}",
        )
        return create(
            "IfcOwnerHistory",
            OwningUser=create("IfcPersonAndOrganization", ThePerson=person, TheOrganization=organization),
            OwningApplication=application,
            ChangeAction="NOCHANGE",
            CreationDate=timegm(time.utctimetuple()) if time else 0,
        )

    return instance.workspace.shared("owner history", make)


def _virtual_element(boundary: MigratingInstance) -> MigratingInstance:
    return boundary.workspace.shared("virtual element", lambda: boundary.create("IfcVirtualElement"))


def _change_action(history: MigratingInstance) -> str:
    return "MODIFIED" if str(history["ChangeAction"]).startswith("MODIFIED") else "NOCHANGE"


def _sweep(arc: MigratingInstance) -> float:
    """The angle of an arc that `curves` made, in the project's unit."""
    workspace = arc.workspace
    unit = workspace.shared("angle unit", lambda: units(workspace.model, warn=False).angle)
    radians: float = workspace.shared("angles of arcs", dict[MigratingInstance, float])[arc]
    return radians / (unit.scale if unit else 1.0)


def _parameter_range(curve: MigratingInstance, depth: int = 0) -> tuple[float, float]:
    if curve.will_be("IfcPolyline"):
        return 0.0, len(curve["Points"]) - 1.0
    if curve.will_be("IfcTrimmedCurve"):
        if curve.source is None:
            return 0.0, _sweep(curve)
        start, end = (
            next((each.value for each in curve[trim] if isinstance(each, TypedParameter)), unknown)
            for trim, unknown in (("Trim1", 0.0), ("Trim2", 1.0))
        )
        return 0.0, abs(end - start)
    if curve.will_be("IfcCompositeCurve") and depth < 3:
        return 0.0, sum(_parameter_range(each["ParentCurve"], depth + 1)[1] for each in curve["Segments"])
    return 0.0, 1.0


@unless_damaged
def _end_of_directrix(solid: MigratingInstance) -> float:
    return _parameter_range(solid["Directrix"])[1]


def _z_axis(instance: MigratingInstance) -> MigratingInstance:
    return instance.create("IfcDirection", DirectionRatios=[0.0, 0.0, 1.0])


def _contexts(project: MigratingInstance) -> list[MigratingInstance]:
    found = project.workspace.model.by_type("IfcGeometricRepresentationContext", subtypes=False)
    return [project.workspace.by_id[each._id] for each in found] or [
        project.create(
            "IfcGeometricRepresentationContext",
            ContextType="Model",
            CoordinateSpaceDimension=3,
            WorldCoordinateSystem=origin(project),
        )
    ]


def _units(project: MigratingInstance) -> MigratingInstance:
    metre = project.create("IfcSIUnit", UnitType="LENGTHUNIT", Name="METRE")
    return project.create("IfcUnitAssignment", Units=[metre])


DEFAULTS: dict[str, Any] = {
    "IfcRoot.GlobalId": new_guid,
    "IfcRoot.OwnerHistory": _owner_history,
    "IfcOwnerHistory.ChangeAction": _change_action,
    "IfcParameterizedProfileDef.Position": lambda profile: origin(profile, 2),
    "IfcSweptAreaSolid.Position": origin,
    "IfcSweptSurface.Position": origin,
    "IfcLocalPlacement.RelativePlacement": origin,
    "IfcSweptDiskSolid.EndParam": _end_of_directrix,
    "IfcSurfaceCurveSweptAreaSolid.EndParam": _end_of_directrix,
    "IfcSpatialStructureElement.CompositionType": "ELEMENT",
    "IfcProject.RepresentationContexts": _contexts,
    "IfcProject.UnitsInContext": _units,
    "IfcProxy.ProxyType": lambda proxy: next((x for x in _PROXY_TYPES if proxy.was(f"Ifc{x}")), None),
    "IfcRelSpaceBoundary.RelatedBuildingElement": _virtual_element,
    "IfcStructuralCurveConnection.Axis": _z_axis,
    "IfcStructuralCurveConnection.AxisDirection": _z_axis,
    "IfcStructuralCurveMember.Axis": _z_axis,
    "IfcStructuralLinearAction.PredefinedType": "CONST",
    "IfcStructuralPlanarAction.PredefinedType": "CONST",
    "IfcStructuralLinearAction.ProjectedOrTrue": "TRUE_LENGTH",
    "IfcStructuralPlanarAction.ProjectedOrTrue": "TRUE_LENGTH",
    "IfcDoorType.PredefinedType": "DOOR",
    "IfcWindowType.PredefinedType": "WINDOW",
    "IfcTextStyleFontModel.FontFamily": ["sans-serif"],
}
