"""The relationships of STEP and IFC that point back at what they belong to, as `extract` follows them.

`entity.attribute` means the instances of that entity which refer to a kept one through that attribute, and
`target:entity.attribute` only where the kept one is of `target`. If the attribute is an aggregate, it is cut
down to what is kept, unless "!" follows. Names that a schema lacks have no effect.
"""

PARTS = """
    product_definition_formation.of_product  product_definition.formation
    product_definition_relationship.relating_product_definition  product_definition_occurrence.definition
    property_definition.definition  property_definition_representation.definition
    property_definition_relationship.relating_property_definition
    general_property_association.derived_definition  material_designation.definitions
    context_dependent_shape_representation.represented_product_relation  representation_relationship.rep_1
    representation_relationship.rep_2  shape_aspect.of_shape
    shape_aspect_relationship.relating_shape_aspect  item_identified_representation_usage.definition
    dimensional_size.applies_to  dimensional_characteristic_representation.dimension
    plus_minus_tolerance.toleranced_dimension  geometric_tolerance.toleranced_shape_aspect
    geometric_tolerance_relationship.relating_geometric_tolerance  tolerance_zone_definition.zone
    characterized_item_within_representation.item
    draughting_callout_relationship.relating_draughting_callout
    annotation_occurrence_relationship.relating_annotation_occurrence
    element_representation.model_ref  node_representation.model_ref  control.model_ref
    analysis_step.analysis_control  state_relationship.relating_state  state_definition.defined_state
    control_result_relationship.control

    IfcRelAggregates.RelatingObject  IfcRelNests.RelatingObject  IfcRelDecomposes.RelatingObject
    IfcRelContainedInSpatialStructure.RelatingStructure  IfcRelDeclares.RelatingContext
    IfcRelVoidsElement.RelatingBuildingElement  IfcRelProjectsElement.RelatingElement
    IfcRelAdheresToElement.RelatingElement  IfcRelConnectsPortToElement.RelatedElement
    IfcRelAssignsToGroup.RelatingGroup
"""
"""What was chosen comes with its parts, and they with theirs."""

DESCRIPTIONS = """
    application_protocol_definition.application  product_related_product_category.products
    product_category_relationship.sub_category  product_definition_context_association.definition
    id_attribute.identified_item  name_attribute.named_item  description_attribute.described_item
    role_association.item_with_role  measure_qualification.qualified_measure
    approval_person_organization.authorized_approval  approval_date_time.dated_approval
    personal_address.people  organizational_address.organizations
    document_representation_type.represented_document  document_product_association.relating_document
    document:property_definition.definition  property_definition_representation.definition  styled_item.item
    presentation_layer_assignment.assigned_items  invisibility.invisible_items
    styled_item:representation.items  draughting_callout:representation.items

    IfcRelAggregates.RelatedObjects  IfcRelNests.RelatedObjects  IfcRelDecomposes.RelatedObjects
    IfcRelContainedInSpatialStructure.RelatedElements  IfcRelReferencedInSpatialStructure.RelatedElements
    IfcRelDefines.RelatedObjects  IfcRelDefinesByProperties.RelatedObjects
    IfcRelDefinesByType.RelatedObjects  IfcRelDefinesByTemplate.RelatedPropertySets
    IfcRelAssociates.RelatedObjects  IfcRelAssignsToGroup.RelatedObjects  IfcRelDeclares.RelatedDefinitions
    IfcRelServicesBuildings.RelatingSystem  IfcRelFillsElement.RelatedBuildingElement
    IfcRelConnectsElements.RelatedElement  IfcRelConnectsPorts.RelatedPort
    IfcRelSpaceBoundary.RelatingSpace  IfcRelCoversBldgElements.RelatedCoverings
    IfcRelCoversSpaces.RelatedCoverings  IfcRelPositions.RelatedProducts
    IfcRelInterferesElements.RelatedElement  IfcRelConnectsStructuralMember.RelatingStructuralMember
    IfcStyledItem.Item
    IfcPresentationLayerAssignment.AssignedItems  IfcIndexedColourMap.MappedTo
    IfcIndexedTextureMap.MappedTo  IfcTextureMap.MappedTo  IfcShapeAspect.PartOfProductDefinitionShape
    IfcMaterialDefinitionRepresentation.RepresentedMaterial  IfcMaterialProperties.Material
    IfcMaterialClassificationRelationship.ClassifiedMaterial  IfcProfileProperties.ProfileDefinition
    IfcExternalReferenceRelationship.RelatedResourceObjects  IfcCoordinateOperation.SourceCRS
    IfcGrid.UAxes!  IfcGrid.VAxes!  IfcGrid.WAxes!
"""
"""All that is kept comes with what describes it or says where it is. That does not bring its own parts."""

ASSIGNMENTS = "items"
"""STEP's many assignments of approvals, dates, people and documents name their subjects by this attribute."""

HOLDERS = """
    advanced_brep_shape_representation.items  shape_representation.items  representation.items
    shape_definition_representation.used_representation
    property_definition_representation.used_representation  shape_representation_relationship.rep_2
    shape_representation_relationship.rep_1  manifold_solid_brep.outer
    shell_based_surface_model.sbsm_boundary!

    IfcRepresentation.Items  IfcProductRepresentation.Representations
    IfcRepresentationMap.MappedRepresentation  IfcProduct.Representation  IfcTypeProduct.RepresentationMaps!
    IfcShapeAspect.ShapeRepresentations
"""
"""Geometry that was chosen needs one holder, and so on up to a product. The first that there is serves."""

CONDITIONS = """
    representation_relationship_with_transformation.rep_1
    representation_relationship_with_transformation.rep_2
    context_dependent_over_riding_styled_item.style_context  styled_item.styles.style_context

    IfcRelFillsElement.RelatingOpeningElement  IfcRelConnectsElements.RelatingElement
    IfcRelConnectsPorts.RelatingPort  IfcRelSpaceBoundary.RelatedBuildingElement
    IfcRelCoversBldgElements.RelatingBuildingElement  IfcRelCoversSpaces.RelatingSpace
    IfcRelCoversSpaces.RelatedSpace  IfcRelPositions.RelatingPositioningElement
    IfcRelInterferesElements.RelatingElement
    IfcRelConnectsStructuralMember.RelatedStructuralConnection
"""
"""These tie a thing to its neighbours or its assembly, so they come only if the end of the path is kept."""
