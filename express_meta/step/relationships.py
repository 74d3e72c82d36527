"""What belongs to what in STEP's application protocols, as `extract` follows it."""

from collections.abc import Iterable

from express_meta.binding.instance import Instance
from express_meta.model.model import Model
from express_meta.traversal.navigation import is_a, targets
from express_meta.traversal.relationships import Relationships


def assignments(model: Model) -> list[str]:
    """The many assignments of approvals, dates, people and documents name their subjects in `items`."""
    if "product_definition" not in model.registry.entities:
        return []
    owners = (
        entity
        for entity in model.registry.dictionary.entities.values()
        if any(each.name == "items" and each.original is each for each in entity.explicit)
    )
    return [
        f"{owner.key}.items"
        for owner in owners
        if not any(above.name.startswith("representation") for above in owner.lineage)
    ]


def _mapped_shapes(kept: Iterable[Instance]) -> list[Instance]:
    """Where an assembly maps a shape in, the product that has the shape is one of its components."""
    maps = sorted((each for each in kept if is_a(each, "representation_map")), key=lambda each: each._id)
    return [shape for each in maps for shape in targets(each, "mapped_representation")]


STEP = Relationships(
    parts="""
        product_definition_formation.of_product  product_definition.formation
        product_definition_relationship.relating_product_definition
        product_definition_occurrence.definition  property_definition.definition
        property_definition_representation.definition
        property_definition_relationship.relating_property_definition
        general_property_association.derived_definition  material_designation.definitions
        context_dependent_shape_representation.represented_product_relation
        representation_relationship.rep_1  representation_relationship.rep_2  shape_aspect.of_shape
        shape_aspect_relationship.relating_shape_aspect  item_identified_representation_usage.definition
        dimensional_size.applies_to  dimensional_characteristic_representation.dimension
        plus_minus_tolerance.toleranced_dimension  geometric_tolerance.toleranced_shape_aspect
        geometric_tolerance_relationship.relating_geometric_tolerance  tolerance_zone_definition.zone
        characterized_item_within_representation.item
        draughting_callout_relationship.relating_draughting_callout
        annotation_occurrence_relationship.relating_annotation_occurrence  element_representation*.model_ref
        node_representation.model_ref  control.model_ref  analysis_step.analysis_control
        state_relationship.relating_state  state_definition.defined_state
        control_result_relationship.control  state_component.state  output_request_state.steps
        constraint_element.steps  result_analysis_step.analysis_control
    """,
    descriptions="""
        product_definition_formation.of_product
        application_protocol_definition.application  product_related_product_category.products
        product_category_relationship.sub_category  product_definition_context_association.definition
        id_attribute.identified_item  name_attribute.named_item  description_attribute.described_item
        role_association.item_with_role  measure_qualification.qualified_measure
        approval_person_organization.authorized_approval  approval_date_time.dated_approval
        personal_address.people  organizational_address.organizations
        document_representation_type.represented_document  document_product_association.relating_document
        document:property_definition.definition  property_definition_representation.definition
        styled_item.item  presentation_layer_assignment.assigned_items  invisibility.invisible_items
        styled_item:representation.items  draughting_callout:representation.items
    """,
    holders="""
        advanced_brep_shape_representation.items  shape_representation.items  representation.items
        shape_definition_representation.used_representation
        property_definition_representation.used_representation  shape_representation_relationship.rep_2
        shape_representation_relationship.rep_1  manifold_solid_brep.outer
        shell_based_surface_model.sbsm_boundary!
    """,
    conditions="""
        representation_relationship_with_transformation.rep_1
        representation_relationship_with_transformation.rep_2
        context_dependent_over_riding_styled_item.style_context  styled_item.styles.style_context
    """,
    # A component may also be placed by a relationship that has no transformation.
    indirect_conditions="""
        context_dependent_shape_representation.representation_relation.rep_1
        context_dependent_shape_representation.representation_relation.rep_2
    """,
    held_with="""
        representation_relationship.rep_1  representation_relationship.rep_2
    """,
    subjects="""
        product  product_definition_formation  product_definition  product_definition_relationship
        property_definition  shape_aspect  shape_aspect_relationship  representation  geometric_tolerance
        dimensional_size  control  result  analysis_step  state  state_definition
    """,
    independent="""
        product  product_definition_formation  product_definition  shape_representation
        topological_representation_item
    """,
    further_descriptions=assignments,
    further_held=_mapped_shapes,
)
