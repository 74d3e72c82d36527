"""What goes with what in IFC, when an instance is removed with `cascade=True`."""

from collections.abc import Collection, Container, Iterator
from typing import Any

from express_meta.answers.inquiry import fault
from express_meta.answers.matrices import IDENTITY, Matrix, multiply
from express_meta.binding.instance import Instance
from express_meta.ifc.placements import parent_of, relative_matrix
from express_meta.model.editing.cascade.ownership import Ownership, Reassignment
from express_meta.traversal.navigation import is_a, stored, targets


def _keep_in_place(leaving: Collection[Instance]) -> Iterator[Reassignment]:
    """What was placed on a grid or relative to a placement that goes stays where it is in the world.

    IFC2X3 allows no placement without a product, so that of a wall goes even if a door's is relative to it.
    """
    stranded = dict.fromkeys(x for each in leaving if is_a(each, "IfcGrid") for x in _placements_on(each))
    lost = dict.fromkeys(each for each in leaving if is_a(each, "IfcObjectPlacement")) | stranded
    for placement in lost:
        model = placement._population.model
        users = [each for each in model.referrers(placement) if each not in leaving]
        relative = [each for each in users if is_a(each, "IfcLocalPlacement")]
        products = [each for each in users if is_a(each, "IfcProduct") and placement not in leaving]
        if not relative and not products:
            continue
        parent, matrix = _nearest_staying(placement, lost)
        for user in relative:
            yield user, "PlacementRelTo", parent
            if matrix != IDENTITY and stored(user, "RelativePlacement") is not None:
                axes = _axes(model.registry, multiply(matrix, relative_matrix(user)))
                yield user, "RelativePlacement", axes
        for user in products:
            local = model.registry.create("IfcLocalPlacement", parent, _axes(model.registry, matrix))
            yield user, "ObjectPlacement", local


def _placements_on(grid: Instance) -> Iterator[Instance]:
    referrers = grid._population.users
    axes = (axis for name in ("UAxes", "VAxes", "WAxes") for axis in targets(grid, name))
    crossings = (
        each for axis in axes for each in referrers(axis) if is_a(each, "IfcVirtualGridIntersection")
    )
    return (each for crossing in crossings for each in referrers(crossing) if is_a(each, "IfcGridPlacement"))


def _nearest_staying(placement: Instance, lost: Container[Instance]) -> tuple[Any, Matrix]:
    """The first placement above that stays, or None for the world, and the matrix that leads to it."""
    model, matrix, passed = placement._population.model, IDENTITY, set()
    while placement in lost:
        if placement in passed:
            raise fault(placement, "it is placed relative to itself")
        passed.add(placement)
        placement, matrix = parent_of(model, placement), multiply(relative_matrix(placement), matrix)
    return placement, matrix


def _axes(registry: Any, matrix: Matrix) -> Any:
    x, _, z, origin = zip(*matrix[:3], strict=True)
    directions = (registry.create("IfcDirection", each) for each in (z, x))
    return registry.create("IfcAxis2Placement3D", registry.create("IfcCartesianPoint", origin), *directions)


IFC_OWNERSHIP = Ownership(
    independent="IfcObject  IfcContext",
    dependent="IfcVirtualElement",
    vital="IfcProject",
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
