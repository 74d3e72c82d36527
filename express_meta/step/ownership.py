"""What goes with what in STEP's application protocols, when an instance is removed with `cascade=True`."""

from collections.abc import Container

from express_meta.binding.instance import Instance
from express_meta.model.editing.cascade.ownership import Ownership
from express_meta.step.relationships import assignments
from express_meta.step.shapes import is_body, is_usage
from express_meta.traversal.navigation import is_a, stored, targets


def _further_parts(instance: Instance, leaving: Container[Instance]) -> list[Instance]:
    if is_a(instance, "representation_map"):
        return _views(instance, leaving)
    if is_a(instance, "shape_definition_representation"):
        return _placing_items(instance, leaving)
    return []


def _views(shape_map: Instance, leaving: Container[Instance]) -> list[Instance]:
    """The draughting models that show no other shape than this one, and colour no body that stays."""
    referrers = shape_map._population.users
    holders = dict.fromkeys(each for item in referrers(shape_map) for each in referrers(item))
    return [
        view
        for view in holders
        if is_a(view, "draughting_model")
        and all(each in leaving for each in targets(view, "items", "mapping_source"))
        and all(each in leaving for each in targets(view, "items", "item") if is_body(each))
    ]


def _placing_items(link: Instance, leaving: Container[Instance]) -> list[Instance]:
    """The mapped item that places a usage is an item of the assembly's shape too."""
    if not is_usage(stored(link, "definition", "definition")):
        return []
    shapes = (each for each in targets(link, "used_representation") if each in leaving)
    return [each for shape in shapes for each in targets(shape, "items") if is_a(each, "mapped_item")]


STEP_OWNERSHIP = Ownership(
    independent="product_definition  mechanical_design_geometric_presentation_representation",
    descriptions="""
        product_definition_relationship.relating_product_definition
        product_definition_formation_relationship.relating_product_definition_formation
        product_related_product_category.products  product_category_relationship.sub_category
        product_definition_context_association.definition  configuration_design.design
        property_definition.definition  property_definition_representation.definition
        property_definition_relationship.relating_property_definition
        general_property_association.derived_definition  material_designation.definitions
        context_dependent_shape_representation.represented_product_relation  shape_aspect.of_shape
        shape_aspect_relationship.relating_shape_aspect  item_identified_representation_usage.definition
        dimensional_size.applies_to  dimensional_characteristic_representation.dimension
        plus_minus_tolerance.toleranced_dimension  geometric_tolerance.toleranced_shape_aspect
        geometric_tolerance_relationship.relating_geometric_tolerance  tolerance_zone_definition.zone
        characterized_item_within_representation.item  characterized_item_within_representation.rep
        draughting_callout_relationship.relating_draughting_callout
        annotation_occurrence_relationship.relating_annotation_occurrence
        id_attribute.identified_item  name_attribute.named_item  description_attribute.described_item
        role_association.item_with_role  measure_qualification.qualified_measure
        approval_person_organization.authorized_approval  approval_date_time.dated_approval
        personal_address.people  organizational_address.organizations
        document_representation_type.represented_document  document_product_association.relating_document
        styled_item.item  over_riding_styled_item.over_ridden_style
        context_dependent_over_riding_styled_item.style_context  presentation_style_by_context.style_context
        presentation_layer_assignment.assigned_items  invisibility.invisible_items
    """,
    uses="annotation_occurrence.item",
    held="styled_item  presentation_style_by_context",
    ties="representation_relationship.rep_1  representation_relationship.rep_2",
    essential="context_dependent_over_riding_styled_item.style_context",
    components="""
        product_definition_usage.related_product_definition  product_definition_occurrence.definition
        shape_definition_representation.used_representation
    """,
    further_descriptions=assignments,
    further_parts=_further_parts,
)
