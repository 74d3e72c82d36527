"""Every rule that is reported on NIST's files, said again in Python and run on the explicit attributes.

The two must blame exactly the same instances, in every file.
"""

import re
from collections import Counter
from functools import cache

import pytest

from express_meta import Instance, meta, validate
from tests.corpus import files, needs_corpus
from tests.samples import read_quietly

pytestmark = needs_corpus


def is_a(value, *entities):
    return isinstance(value, Instance) and not meta(value).entities.isdisjoint(entities)


def users(instance, entity, attribute):
    def refers(value):
        return value is instance or (isinstance(value, list) and instance in value)

    referrers = meta(instance).model.referrers(instance)
    return [each for each in referrers if is_a(each, entity) and refers(each[f"{entity}.{attribute}"])]


@cache
def items_above(item):
    direct = [
        each for each in meta(item).model.referrers(item) if is_a(each, "representation_item", "founded_item")
    ]
    return set(direct).union(*map(items_above, direct))


@cache
def representations_of(item):
    referrers = meta(item).model.referrers(item)
    above = (each for each in referrers if is_a(each, "representation_item", "founded_item"))
    return {each for each in referrers if is_a(each, "representation")}.union(*map(representations_of, above))


def id_of(instance):
    ids = users(instance, "id_attribute", "identified_item")
    return ids[0].attribute_value if len(ids) == 1 else None


def names_in(declaration):
    """The entities that a declaration's strings name."""
    return {name.lower() for name in re.findall(r"'\w+\.(\w+)'", declaration.express)}


def repeats(*attributes):
    def is_repeat(instance, earlier):
        key = tuple(frozenset(v) if isinstance(v := instance[each], list) else v for each in attributes)
        earlier[key] += 1
        return earlier[key] > 1

    is_repeat.has_memory = True
    return is_repeat


def placeholders(occurrence):
    return users(occurrence, "draughting_model_item_association_with_placeholder", "annotation_placeholder")


def plane_lacks_its_style(plane):
    styles = plane.styles[0].styles if plane.styles else None
    wanted = "curve_style" if is_a(plane.item, "planar_box") else "fill_area_style"
    return not (styles and is_a(styles[0], wanted))


def is_badly_styled_map(item):
    if not is_a(item, "styled_item") or not is_a(item.item, "mapped_item"):
        return False
    odd = [each for each in item.styles if sum(not is_a(style, "curve_style") for style in each.styles) != 1]
    return not is_a(item.item.mapping_source.mapped_representation, "shape_representation") or len(odd) != 1


def lies_outside(usage):
    items = usage.identified_item if isinstance(usage.identified_item, list) else [usage.identified_item]
    return any(usage.used_representation not in representations_of(each) for each in items)


def is_ratio_with_dimensions(measure):
    """The only mismatch in these files: a density that is given as a ratio."""
    return "Ratio" in type(measure.value_component).__name__ and is_a(measure.unit_component, "derived_unit")


def is_of_no_listed_kind(representation):
    model = meta(representation).model
    kinds = names_in(model.registry.constants["ap242_shape_representation_reference_types"])
    defining = users(representation, "shape_definition_representation", "used_representation")
    return (
        names_protocol(model)
        and len(kinds & meta(representation).entities) != 1
        and not all(is_a(each, "axis2_placement_3d") for each in representation.items)
        and not all(is_a(each.definition, "shape_aspect", "shape_aspect_relationship") for each in defining)
    )


def has_item_of_several_kinds(representation):
    kinds = names_in(
        meta(representation).registry.entities["constructive_geometry_representation"].where_rules[1]
    )
    return any(len(kinds & meta(each).entities) != 1 for each in representation.items)


def names_protocol(model):
    names = (
        each.application_interpreted_model_schema_name
        for each in model.by_type("application_protocol_definition")
    )
    schema = next(iter(model.registry.schemas))
    return (schema.removesuffix("_mim_lf") if schema.startswith("ap203") else schema) in names


def has_some_ids_only(shape):
    def is_mixed(instances):
        return len({id_of(each) is None for each in instances}) == 2

    aspects = users(shape, "shape_aspect", "of_shape")
    return is_mixed(aspects) or any(
        is_mixed(users(each, "dimensional_size", "applies_to"))
        or is_mixed(users(each, "shape_aspect_relationship", "relating_shape_aspect"))
        for each in aspects
        if id_of(each)
    )


def application_of(context):
    return context.frame_of_reference.application


def lacks_model_based_view(context):
    kinds = (
        "geometrical dimensioning and tolerancing representation",
        "model based 3D annotation presentation",
    )
    needing = [
        each
        for each in meta(context).model.by_type("product_definition_context")
        if application_of(each) in kinds
    ]
    links = users(context, "product_definition_context_association", "frame_of_reference")
    views = [application_of(each.definition.frame_of_reference) for each in links]
    return context in needing and views.count("model based product geometry") != len(needing)


def lacks_tolerancing_standard(context):
    references = users(context, "applied_document_reference", "items")
    mandatory = [
        each.assigned_document
        for each in references
        if [link.role.name for link in users(each, "role_association", "item_with_role")] == ["mandatory"]
    ]
    related = [
        link.related_product
        for each in mandatory
        for link in users(each, "document_product_equivalence", "relating_document")
    ]
    ids = {(each if is_a(each, "product") else each.of_product).id for each in related}
    return application_of(context).startswith("geometrical dim") and not ids & {"ISO 1101", "ASME Y14.5"}


# By rule: whether an instance of the rule's entity violates it.
VIOLATES = {
    "annotation_occurrence.WR1": lambda x: not is_a(x, "geometric_representation_item"),
    "annotation_placeholder_occurrence.WR2": lambda x: x.role == "gps_data" and len(placeholders(x)) != 1,
    "annotation_placeholder_occurrence.the_draughting_model_item_association_with_placeholders": (
        lambda x: len(placeholders(x)) > 1
    ),
    "annotation_plane.WR3": plane_lacks_its_style,
    "annotation_to_model_leader_line.WR1": lambda x: (
        not is_a(x.geometric_elements[-1], "apll_point_with_surface")
    ),
    "auxiliary_leader_line.WR3": lambda x: not is_a(x.geometric_elements[-1], "apll_point_with_surface"),
    "camera_model.WR1": lambda x: (
        not users(x, "item_defined_transformation", "transform_item_1")
        + users(x, "representation_map", "mapping_origin")
    ),
    "characterized_item_within_representation.UR1": repeats("item", "rep"),
    "composite_shape_aspect.component_relationships": lambda x: (
        len(users(x, "shape_aspect_relationship", "relating_shape_aspect")) < 2
    ),
    "constructive_geometry_representation.WR2": has_item_of_several_kinds,
    "datum.WR3": lambda x: x.product_definitional is not False,
    "datum.WR4": lambda x: x.name != "",
    "datum_system.UR1": repeats("of_shape", "name"),
    "datum_target.WR4": lambda x: x.name != "",
    "datum_target.WR5": lambda x: x.description is not None,
    "default_model_geometric_view.WR2": lambda x: x["characterized_object.description"] is not None,
    "default_model_geometric_view.WR3": lambda x: x["shape_aspect.description"] is not None,
    "dimensional_size.WR1": lambda x: x.applies_to.product_definitional is not True,
    "draughting_model.UR1": repeats("representation.name"),
    "draughting_model.WR2": lambda x: any(map(is_badly_styled_map, x.items)),
    "founded_item.WR1": lambda x: not items_above(x),
    "general_datum_reference.WR2": lambda x: x.description is not None,
    "general_datum_reference.WR3": lambda x: id_of(x) is not None,
    "geometrically_bounded_surface_shape_representation.WR7": lambda x: (
        not any(is_a(e, "surface") for each in x.items if is_a(each, "geometric_set") for e in each.elements)
    ),
    "item_identified_representation_usage.UR1": repeats("used_representation", "identified_item"),
    "item_identified_representation_usage.UR2": repeats("used_representation", "definition"),
    "item_identified_representation_usage.WR1": lies_outside,
    "measure_with_unit.WR1": is_ratio_with_dimensions,
    "representation_item.WR1": lambda x: not representations_of(x),
    "shape_aspect.WR1": lambda x: len(users(x, "id_attribute", "identified_item")) > 1,
    "si_unit.WR1": lambda x: (
        is_a(x, "mass_unit") and users(x, "derived_unit_element", "unit") and x.prefix not in ("kilo", None)
    ),
    "styled_item.WR1": lambda x: len(x.styles) != 1,
    # TYPEOF of the missing second property is empty, so both sides of the rule's XOR are TRUE.
    "surface_style_rendering_with_properties.WR1": lambda x: len(x.properties) == 1,
    "tessellated_item.WR1": lambda x: (
        not all(is_a(r, "tessellated_shape_representation") for r in representations_of(x))
    ),
    "tessellated_shape_representation.WR2": lambda x: (
        not any(is_a(each, "tessellated_item") for each in x.items)
    ),
    "view_volume.WR2": lambda x: x.view_plane_distance != x.view_window.placement.location.coordinates[2],
}
# Rules of types and global rules, each with the entity that it blames.
BLAMES = {
    "positive_length_measure.WR1": ("annotation_placeholder_occurrence", lambda x: x.line_spacing <= 0),
    "ap242_subtype_mandatory_shape_representation.WR1": ("shape_representation", is_of_no_listed_kind),
    "unique_gdt_element_id_constraint.WR1": ("product_definition_shape", has_some_ids_only),
    # One of the rule's two CASE statements takes its OTHERWISE for any usage that is not tessellated.
    "valid_datum_geometry_correlation.WR1": (
        "datum",
        lambda x: users(x, "geometric_item_specific_usage", "definition"),
    ),
    "valid_product_and_manufacturing_information_view_contexts.WR10": (
        "product_definition_context",
        lacks_model_based_view,
    ),
    "valid_product_and_manufacturing_information_view_contexts.WR11": (
        "product_definition_context",
        lacks_tolerancing_standard,
    ),
}


def expected_in(model):
    registry = model.registry
    for rule, (entity, violates) in (
        {name: (name.partition(".")[0], test) for name, test in VIOLATES.items()} | BLAMES
    ).items():
        owner, _, label = rule.partition(".")
        declaration = registry.entities.get(owner) or registry.types.get(owner) or registry.rules.get(owner)
        if entity in registry.entities and declaration and re.search(rf"\b{label}\s*:", declaration.express):
            memory = [Counter()] * hasattr(violates, "has_memory")
            yield from ((rule, meta(each).id) for each in model.by_type(entity) if violates(each, *memory))
    if not names_protocol(model):
        yield (
            next(name for name in registry.rules if name.endswith("protocol_definition_required")) + ".WR1",
            None,
        )


@pytest.mark.parametrize("path", files("step/nist_*"), ids=lambda path: path.stem)
def test_the_findings_are_true_and_none_of_their_rules_misses_an_instance(path, catalog):
    model = read_quietly(path)
    report = validate(model)
    assert not report.unevaluated
    assert {(each.rule, each.instance) for each in report.findings if each.rule} == set(expected_in(model))
    items_above.cache_clear()
    representations_of.cache_clear()
