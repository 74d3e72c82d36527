"""What belongs to what in IFC, as `extract` follows it."""

from express_meta.traversal.relationships import Relationships

IFC = Relationships(
    parts="""
        IfcRelAggregates.RelatingObject  IfcRelNests.RelatingObject  IfcRelDecomposes.RelatingObject
        IfcRelContainedInSpatialStructure.RelatingStructure  IfcRelDeclares.RelatingContext
        IfcRelVoidsElement.RelatingBuildingElement  IfcRelProjectsElement.RelatingElement
        IfcRelAdheresToElement.RelatingElement  IfcRelConnectsPortToElement.RelatedElement
        IfcRelAssignsToGroup.RelatingGroup  IfcRelConnectsStructuralActivity.RelatingElement
        IfcRelAssignsToControl.RelatingControl
    """,
    descriptions="""
        IfcRelAggregates.RelatedObjects  IfcRelNests.RelatedObjects  IfcRelDecomposes.RelatedObjects
        IfcRelContainedInSpatialStructure.RelatedElements
        IfcRelReferencedInSpatialStructure.RelatedElements  IfcRelDefines.RelatedObjects
        IfcRelDefinesByProperties.RelatedObjects  IfcRelDefinesByType.RelatedObjects
        IfcRelDefinesByTemplate.RelatedPropertySets  IfcRelAssociates.RelatedObjects
        IfcRelAssignsToGroup.RelatedObjects  IfcRelDeclares.RelatedDefinitions
        IfcRelServicesBuildings.RelatingSystem  IfcRelFillsElement.RelatedBuildingElement
        IfcRelConnectsElements.RelatedElement  IfcRelConnectsPorts.RelatedPort
        IfcRelSpaceBoundary.RelatingSpace  IfcRelCoversBldgElements.RelatedCoverings
        IfcRelCoversSpaces.RelatedCoverings  IfcRelPositions.RelatedProducts
        IfcRelInterferesElements.RelatedElement  IfcRelConnectsStructuralMember.RelatingStructuralMember
        IfcStyledItem.Item  IfcPresentationLayerAssignment.AssignedItems  IfcIndexedColourMap.MappedTo
        IfcIndexedTextureMap.MappedTo  IfcTextureMap.MappedTo  IfcShapeAspect.PartOfProductDefinitionShape
        IfcMaterialDefinitionRepresentation.RepresentedMaterial  IfcMaterialProperties.Material
        IfcMaterialClassificationRelationship.ClassifiedMaterial  IfcProfileProperties.ProfileDefinition
        IfcExternalReferenceRelationship.RelatedResourceObjects  IfcCoordinateOperation.SourceCRS
        IfcGrid.UAxes!  IfcGrid.VAxes!  IfcGrid.WAxes!  IfcRelDefinesByObject.RelatedObjects
        IfcRelAssignsToActor.RelatedObjects  IfcRelAssignsToProduct.RelatedObjects
        IfcRelAssignsToProcess.RelatedObjects  IfcRelAssignsToResource.RelatedObjects
        IfcRelFlowControlElements.RelatedControlElements
        IfcResourceApprovalRelationship.RelatedResourceObjects
        IfcResourceConstraintRelationship.RelatedResourceObjects
        IfcPropertyConstraintRelationship.RelatedProperties
        IfcPropertyDependencyRelationship.DependantProperty  IfcMaterialRelationship.RelatingMaterial
    """,
    holders="""
        IfcRepresentation.Items  IfcProductRepresentation.Representations
        IfcRepresentationMap.MappedRepresentation  IfcProduct.Representation
        IfcTypeProduct.RepresentationMaps!  IfcShapeAspect.ShapeRepresentations
    """,
    conditions="""
        IfcRelFillsElement.RelatingOpeningElement  IfcRelConnectsElements.RelatingElement
        IfcRelConnectsPorts.RelatingPort  IfcRelSpaceBoundary.RelatedBuildingElement
        IfcRelCoversBldgElements.RelatingBuildingElement  IfcRelCoversSpaces.RelatingSpace
        IfcRelCoversSpaces.RelatedSpace  IfcRelPositions.RelatingPositioningElement
        IfcRelInterferesElements.RelatingElement  IfcRelConnectsStructuralMember.RelatedStructuralConnection
        IfcRelAssignsToProduct.RelatingProduct  IfcRelAssignsToProcess.RelatingProcess
        IfcRelAssignsToResource.RelatingResource  IfcRelFlowControlElements.RelatingFlowElement
        IfcPropertyDependencyRelationship.DependingProperty
    """,
    subjects="IfcObjectDefinition",
    independent="IfcObjectDefinition",
    root="IfcProject",
    rooted="IfcRoot",
    libraries="""
        IfcPresentationLayerAssignment
        IfcRepresentationContext  IfcResourceLevelRelationship  IfcMaterialDefinition  IfcMaterial
        IfcMaterialLayerSet  IfcExternalInformation  IfcExternalReference  IfcClassification
        IfcDocumentInformation  IfcLibraryInformation  IfcConstraint  IfcApproval  IfcCurrencyRelationship
    """,
)
