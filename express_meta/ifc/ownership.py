"""What goes with what in IFC, when an instance is removed with `cascade=True`."""

from collections.abc import Collection, Iterator
from typing import Any

from express_meta.answers.inquiry import fault
from express_meta.answers.matrices import IDENTITY, Matrix, multiply
from express_meta.binding.instance import Instance
from express_meta.ifc.placements import parent_of, relative_matrix
from express_meta.model.editing.cascade.ownership import Ownership, Reassignment
from express_meta.traversal.navigation import is_a, stored


def _keep_in_place(leaving: Collection[Instance]) -> Iterator[Reassignment]:
    """What was placed relative to a placement that goes stays where it is in the world.

    IFC2X3 allows no placement without a product, so that of a wall goes even if a door's is relative to it.
    """
    for placement in (each for each in leaving if is_a(each, "IfcObjectPlacement")):
        model = placement._population.model
        for user in model.referrers(placement):
            if user in leaving or not is_a(user, "IfcLocalPlacement"):
                continue
            parent, matrix, passed = placement, IDENTITY, set()
            while parent in leaving:
                if parent in passed:
                    raise fault(parent, "it is placed relative to itself")
                passed.add(parent)
                parent, matrix = parent_of(model, parent), multiply(relative_matrix(parent), matrix)
            yield user, "PlacementRelTo", parent
            if matrix != IDENTITY and stored(user, "RelativePlacement") is not None:
                yield (
                    user,
                    "RelativePlacement",
                    _axes(model.registry, multiply(matrix, relative_matrix(user))),
                )


def _axes(registry: Any, matrix: Matrix) -> Any:
    x, _, z, origin = zip(*matrix[:3], strict=True)
    directions = (registry.create("IfcDirection", each) for each in (z, x))
    return registry.create("IfcAxis2Placement3D", registry.create("IfcCartesianPoint", origin), *directions)


IFC_OWNERSHIP = Ownership(
    independent="IfcObject  IfcContext",
    dependent="IfcVirtualElement",
    descriptions="""
        IfcRelDefines.RelatedObjects  IfcRelDefinesByProperties.RelatedObjects
        IfcRelDefinesByTemplate.RelatedPropertySets  IfcRelAssociates.RelatedObjects
        IfcRelAssigns.RelatedObjects  IfcRelDecomposes.RelatingObject  IfcRelAggregates.RelatingObject
        IfcRelNests.RelatingObject  IfcStyledItem.Item  IfcPresentationLayerAssignment.AssignedItems
        IfcIndexedColourMap.MappedTo  IfcIndexedTextureMap.MappedTo  IfcTextureMap.MappedTo
        IfcTextureCoordinateIndices.TexCoordsOf  IfcShapeAspect.PartOfProductDefinitionShape
        IfcMaterialDefinitionRepresentation.RepresentedMaterial  IfcMaterialProperties.Material
        IfcMaterialClassificationRelationship.ClassifiedMaterial  IfcMaterialRelationship.RelatingMaterial
        IfcProfileProperties.ProfileDefinition  IfcExternalReferenceRelationship.RelatedResourceObjects
        IfcResourceApprovalRelationship.RelatedResourceObjects
        IfcResourceConstraintRelationship.RelatedResourceObjects
        IfcApprovalPropertyRelationship.ApprovedProperties
        IfcPropertyConstraintRelationship.RelatedProperties
        IfcPropertyDependencyRelationship.DependantProperty
    """,
    uses="IfcAnnotationOccurrence.Item",
    essential="IfcStyledItem.Item  IfcRelSpaceBoundary.RelatedBuildingElement",
    parts="""
        IfcRelDecomposes.RelatedObjects  IfcRelAggregates.RelatedObjects  IfcRelNests.RelatedObjects
        IfcRelContainedInSpatialStructure.RelatedElements  IfcRelConnectsPortToElement.RelatingPort
    """,
    reassignments=_keep_in_place,
)
