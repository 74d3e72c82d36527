"""The migration tables of IFC. They are written for any pair of editions: what a pair lacks is skipped."""

import re
from collections.abc import Iterator

from express_meta.dictionary import Dictionary
from express_meta.ifc.migration import (
    curves,
    dates,
    defaults,
    faces,
    links,
    meshes,
    objects,
    placements,
    resources,
)
from express_meta.part21.header import Header
from express_meta.traversal.migration.tables import MigrationTable

# An entity, and the names that one of its attributes has in different editions.
_ATTRIBUTE_NAMES = """
    IfcActionRequest RequestID Identification
    IfcApproval ApprovalDateTime TimeOfApproval
    IfcApproval ApprovalLevel Level
    IfcApproval ApprovalQualifier Qualifier
    IfcApproval ApprovalStatus Status
    IfcApprovalPropertyRelationship Approval RelatingApproval
    IfcApprovalPropertyRelationship ApprovedProperties RelatedResourceObjects
    IfcApprovalRelationship RelatedApproval RelatedApprovals
    IfcAsset AssetID Identification
    IfcAsymmetricIShapeProfileDef FilletRadius BottomFlangeFilletRadius
    IfcAsymmetricIShapeProfileDef FlangeThickness BottomFlangeThickness
    IfcAsymmetricIShapeProfileDef OverallWidth BottomFlangeWidth
    IfcBoundaryEdgeCondition LinearStiffnessByLengthX TranslationalStiffnessByLengthX
    IfcBoundaryEdgeCondition LinearStiffnessByLengthY TranslationalStiffnessByLengthY
    IfcBoundaryEdgeCondition LinearStiffnessByLengthZ TranslationalStiffnessByLengthZ
    IfcBoundaryFaceCondition LinearStiffnessByAreaX TranslationalStiffnessByAreaX
    IfcBoundaryFaceCondition LinearStiffnessByAreaY TranslationalStiffnessByAreaY
    IfcBoundaryFaceCondition LinearStiffnessByAreaZ TranslationalStiffnessByAreaZ
    IfcBoundaryNodeCondition LinearStiffnessX TranslationalStiffnessX
    IfcBoundaryNodeCondition LinearStiffnessY TranslationalStiffnessY
    IfcBoundaryNodeCondition LinearStiffnessZ TranslationalStiffnessZ
    IfcClassification Location Specification
    IfcConstructionResource ResourceIdentifier Identification
    IfcCostSchedule ID Identification
    IfcCostValue CostType Category
    IfcCurveStyleFontAndScaling CurveFont CurveStyleFont
    IfcDocumentInformation DocumentId Identification
    IfcExtendedMaterialProperties ExtendedProperties Properties
    IfcExternalReference ItemReference Identification
    IfcInventory InventoryType PredefinedType
    IfcMaterialProperties Properties ExtendedProperties
    IfcMaterialRelationship Expression MaterialExpression
    IfcOrganization Id Identification
    IfcPermit PermitID Identification
    IfcPerson Id Identification
    IfcProcedure ProcedureID Identification
    IfcProcedure ProcedureType PredefinedType
    IfcProfileProperties ProfileName Name
    IfcProjectOrder ID Identification
    IfcProperty Description Specification
    IfcPropertyConstraintRelationship RelatedProperties RelatedResourceObjects
    IfcQuantityCount CountValue NumberValue
    IfcQuantityNumber NumberValue CountValue
    IfcRamp ShapeType PredefinedType
    IfcReinforcingBar BarRole PredefinedType
    IfcRelAdheresToElement RelatedSurfaceFeatures RelatedObjects
    IfcRelAdheresToElement RelatingElement RelatingObject
    IfcRelConnectsStructuralElement RelatedStructuralMember RelatedObjects
    IfcRelConnectsStructuralElement RelatingElement RelatingProduct
    IfcRelCoversSpaces RelatedSpace RelatingSpace
    IfcResourceApprovalRelationship RelatedResourceObjects ApprovedProperties
    IfcResourceApprovalRelationship RelatingApproval Approval
    IfcResourceConstraintRelationship RelatedResourceObjects RelatedProperties
    IfcRoof ShapeType PredefinedType
    IfcSpace InteriorOrExteriorSpace PredefinedType
    IfcStair ShapeType PredefinedType
    IfcStairFlight NumberOfRiser NumberOfRisers
    IfcStructuralCurveConnection Axis AxisDirection
    IfcStructuralLoadTemperature DeltaT_Constant DeltaTConstant
    IfcStructuralLoadTemperature DeltaT_Y DeltaTY
    IfcStructuralLoadTemperature DeltaT_Z DeltaTZ
    IfcSurfaceTexture TextureType Mode
    IfcTask TaskId Identification
    IfcTransportElement OperationType PredefinedType
    IfcWindowStyle OperationType PartitioningType
    IfcWindowType PartitioningType OperationType
    IfcWorkControl Identifier Identification
    IfcWorkControl WorkControlType PredefinedType
    IfcWorkTime Finish FinishDate
    IfcWorkTime Start StartDate
"""

# An entity, and what it becomes if the target has nothing nearer: the first of these that the target has.
_FALLBACKS = """
    IfcAdvancedBrep IfcFacetedBrep
    IfcAdvancedBrepWithVoids IfcFacetedBrepWithVoids
    IfcAppliedValue IfcCostValue
    IfcApprovalPropertyRelationship IfcResourceApprovalRelationship
    IfcBuiltSystem IfcBuildingSystem
    IfcDistributionBoard IfcElectricDistributionBoard
    IfcDistributionBoardType IfcElectricDistributionBoardType
    IfcDoorType IfcDoorStyle
    IfcElectricalCircuit IfcDistributionCircuit
    IfcElectricHeaterType IfcSpaceHeaterType
    IfcElement IfcBuildingElementProxy
    IfcElementComponent IfcDiscreteAccessory
    IfcElementComponentType IfcDiscreteAccessoryType
    IfcElementType IfcBuildingElementProxyType
    IfcFacility IfcBuilding
    IfcFacilityPart IfcFacilityPartCommon IfcBuildingStorey
    IfcFeatureElementSubtraction IfcVoidingFeature IfcOpeningElement
    IfcGasTerminalType IfcBurnerType
    IfcLinearElement IfcAnnotation
    IfcMaterialProperties IfcExtendedMaterialProperties
    IfcPositioningElement IfcAnnotation
    IfcProcess IfcProcedure
    IfcProduct IfcBuildingElementProxy
    IfcProductRepresentation IfcProductDefinitionShape
    IfcProfileProperties IfcGeneralProfileProperties
    IfcPropertyConstraintRelationship IfcResourceConstraintRelationship
    IfcQuantityNumber IfcQuantityCount
    IfcRelAdheresToElement IfcRelAggregates
    IfcRelConnectsStructuralElement IfcRelAssignsToProduct
    IfcRepresentation IfcShapeRepresentation
    IfcResourceApprovalRelationship IfcApprovalPropertyRelationship
    IfcResourceConstraintRelationship IfcPropertyConstraintRelationship
    IfcSolidStratum IfcGeotechnicalStratum
    IfcSpatialElement IfcSpace
    IfcSpatialElementType IfcSpaceType
    IfcStructuralCurveAction IfcStructuralLinearAction
    IfcStructuralSurfaceAction IfcStructuralPlanarAction
    IfcVoidStratum IfcGeotechnicalStratum
    IfcWaterStratum IfcGeotechnicalStratum
    IfcWindowType IfcWindowStyle
"""

_ITEMS = {
    "IfcRoleEnum.COMISSIONINGENGINEER": "COMMISSIONINGENGINEER",
    "IfcRoleEnum.COMMISSIONINGENGINEER": "COMISSIONINGENGINEER",
}


def ifc_tables(old: Dictionary, new: Dictionary) -> Iterator[MigrationTable]:
    """The tables from one edition of IFC to another. There are none for other schemas."""
    if old.digest == new.digest or not all("IfcRelAssociates" in each.entities for each in (old, new)):
        return
    fallbacks: dict[str, str | None] = {
        entity: next((each for each in candidates if each in new.entities), "")
        for entity, *candidates in map(str.split, _FALLBACKS.strip().splitlines())
    }
    # A group of IFC2X3 must have members, and later editions deprecate the proxy.
    fallbacks["IfcObjectDefinition"] = "IfcGroup" if "IfcContext" in new.entities else "IfcProxy"
    # IFC2X3 allows a bare IfcRelAssociates, which says nothing.
    fallbacks |= {each.name: None for each in old.entities["IfcRelAssociates"].subtypes}
    fallbacks["IfcBSplineSurface"] = None  # So does a bare IfcBoundedSurface.
    # IFC4 still has the styles, but its doors and windows may only be typed by the types.
    retired = "IfcDoorType" not in old.entities or "IfcDoorStyle" not in new.entities
    yield MigrationTable(
        entities={"IfcDoorStyle": "IfcDoorType", "IfcWindowStyle": "IfcWindowType"} if retired else {},
        fallbacks=fallbacks,
        attributes=dict(_renames(old, new)),
        items=_ITEMS,
        defaults=defaults.DEFAULTS,
        conversions={**dates.CONVERSIONS, **resources.CONVERSIONS},
        substitutes=("USERDEFINED", "NOTDEFINED", "IfcLabel", "IfcText", "IfcReal", "IfcInteger"),
        essential=("IfcObjectDefinition", "IfcApproval"),
        header=_unassign_the_view,
    )
    for module in (dates, curves, faces, meshes, resources):
        yield MigrationTable(
            hooks={name: hook for name, hook in module.REMOVED.items() if name not in new.entities}
        )
    yield MigrationTable(hooks={**meshes.HOOKS, **resources.HOOKS, **objects.HOOKS})
    if ("IfcContext" in old.entities) != ("IfcContext" in new.entities):
        yield MigrationTable(hooks=links.DOWN if "IfcContext" in old.entities else links.UP)
    if "IfcContext" not in new.entities:
        yield from (MigrationTable(hooks={"IfcObjectPlacement": hook}) for hook in placements.STAGES)


def _renames(old: Dictionary, new: Dictionary) -> Iterator[tuple[str, str]]:
    for entity, first, second in map(str.split, _ATTRIBUTE_NAMES.strip().splitlines()):
        for was, now in ((first, second), (second, first)):
            if entity in old.entities and not old.entities[entity].find_attribute(now):
                yield f"{entity}.{was}", now


def _unassign_the_view(header: Header) -> None:
    """A model view definition belongs to one edition, and the new file was not checked against any."""
    if isinstance(header.description, list):
        header.description = [
            re.sub(r"ViewDefinition\s*\[[^]]*\]", "ViewDefinition [notYetAssigned]", each)
            if isinstance(each, str)
            else each
            for each in header.description
        ]
