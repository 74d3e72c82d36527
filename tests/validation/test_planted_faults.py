"""Real AP214 and AP242 files are made valid and a fault is planted: the rule it breaks must be reported.

Each planter changes the model, and returns the instance that the finding must point at.
"""

from functools import cache

import pytest

from express_meta import load_schema, meta, validate
from tests.corpus import CORPUS, needs_corpus
from tests.samples import read_quietly

pytestmark = needs_corpus


@cache
def valid_model(schema):
    name = {"ap214e3": "build123d_jig", "ap242e4": "freecad_ap242"}[schema]
    model = read_quietly(CORPUS / f"step/{name}.stp", load_schema(CORPUS / f"schemas/{schema}.exp"))
    protocol = first(model, "application_protocol_definition")
    if schema == "ap242e4":
        protocol.application_interpreted_model_schema_name = schema_name = next(iter(model.registry.schemas))
        model.header.schema_identifiers = [f"{schema_name.upper()} {{ 1 0 10303 442 7 1 4 }}"]
    else:
        protocol.application_interpreted_model_schema_name = "AUTOMOTIVE_DESIGN_LF"
        model.header.schema_identifiers = ["AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }"]
        owner, role = (
            model.create("organization", name="maker"),
            model.create("organization_role", "id owner"),
        )
        model.create("applied_organization_assignment", owner, role, model.by_type("product"))
    assert str(validate(model)).startswith("0 errors, 0 warnings in")
    return model


def first(model, entity):
    return model.by_type(entity)[0]


def change(instance, **values):
    for name, value in values.items():
        instance[name] = value
    return instance


def placed(model, entity, *values):
    """A new item, in a representation of its own in the shape's context."""
    item = model.create(entity, "", *values)
    model.create(
        "representation", "", [item], first(model, "advanced_brep_shape_representation").context_of_items
    )
    return item


def point(model, *coordinates):
    return model.create("cartesian_point", "", coordinates or (0.0, 0.0, 0.0))


def direction(model, *ratios):
    return model.create("direction", "", ratios)


def frame(model):
    return first(model, "axis2_placement_3d")


def spline(model, multiplicities, weights=None):
    curve = model.create(
        ["b_spline_curve_with_knots", "rational_b_spline_curve"] if weights else "b_spline_curve_with_knots",
        name="",
        degree=1,
        control_points_list=[point(model), point(model, 1.0, 0.0, 0.0)],
        curve_form="unspecified",
        closed_curve=False,
        self_intersect=False,
        knot_multiplicities=multiplicities,
        knots=[0.0, 1.0],
        knot_spec="unspecified",
    )
    return change(curve, weights_data=weights) if weights else curve


def flipped(model, position):
    loop = next(each for each in model.by_type("edge_loop") if len(each.edge_list) > 3)
    loop.edge_list[position].orientation = not loop.edge_list[position].orientation
    return loop


def two_outer_bounds(model):
    face = first(model, "advanced_face")
    return change(
        face,
        bounds=[model.create("face_outer_bound", "", each, True) for each in model.by_type("edge_loop")[:2]],
    )


def polygonal_bound(model):
    loop = model.create("poly_loop", "", [point(model) for _ in range(3)])
    return change(first(model, "advanced_face"), bounds=[model.create("face_bound", "", loop, True)])


def flat(model, entity, attribute):
    """The instance, used in the three-dimensional context, loses a dimension."""
    instance = getattr(frame(model), {"cartesian_point": "location", "direction": "axis"}[entity])
    return change(instance, **{attribute: [1.0, 0.0]})


def twice(model, entity, *values):
    model.create(entity, *values)
    return model.create(entity, *values)


def two_ids(model):
    representation = first(model, "advanced_brep_shape_representation")
    twice(model, "id_attribute", "id", representation)
    return representation


def assembly_of_itself(model):
    definition = first(model, "product_definition")
    return model.create("next_assembly_usage_occurrence", "1", "", None, definition, definition)


def mapped_into_itself(model):
    shape = first(model, "advanced_brep_shape_representation")
    item = model.create(
        "mapped_item", "", model.create("representation_map", frame(model), shape), frame(model)
    )
    shape.items.append(item)
    return item


def uncertainty(model):
    return first(model, "uncertainty_measure_with_unit")


def uncertain_twice(model):
    context = first(model, "global_uncertainty_assigned_context")
    context.uncertainty.append(model.add_copy(uncertainty(model)))
    return context


def uncategorised(model):
    model.remove(model.by_type("product_related_product_category"))
    return first(model, "product")


def other_protocol(model):
    first(model, "application_protocol_definition").application_interpreted_model_schema_name = "other"


def without_solid(model):
    return change(first(model, "advanced_brep_shape_representation"), items=[frame(model)])


def with_point(model):
    shape = first(model, "advanced_brep_shape_representation")
    shape.items.append(point(model))
    return shape


def offset(model, hours=0):
    return model.create("coordinated_universal_time_offset", hours, None, "ahead")


def offset_face(model):
    face = first(model, "advanced_face")
    return change(face, face_geometry=model.create("offset_surface", "", face.face_geometry, 1.0, False))


def nested_edge(model):
    edge = first(model, "oriented_edge")
    return change(edge, edge_element=model.create("oriented_edge", "", edge.edge_element, True))


IN_BOTH = {
    "direction.wr1": lambda m: change(frame(m).axis, direction_ratios=[0.0, 0.0, 0.0]),
    "vector.wr1": lambda m: change(first(m, "vector"), magnitude=-1.0),
    "line.wr1": lambda m: change(first(m, "line"), pnt=point(m, 1.0, 2.0)),
    "axis2_placement_3d.wr1": lambda m: change(frame(m), location=point(m, 1.0, 2.0)),
    "axis2_placement_3d.wr2": lambda m: change(frame(m), axis=direction(m, 0.0, 1.0)),
    "axis2_placement_3d.wr3": lambda m: change(frame(m), ref_direction=direction(m, 0.0, 1.0)),
    "axis2_placement_3d.wr4": lambda m: change(
        frame(m), axis=direction(m, 1.0, 2.0, 2.0), ref_direction=direction(m, -2.0, -4.0, -4.0)
    ),
    "positive_length_measure.wr1": lambda m: placed(m, "circle", frame(m), 0.0),
    "conical_surface.wr1": lambda m: placed(m, "conical_surface", frame(m), -1.0, 0.5),
    "degenerate_toroidal_surface.wr1": lambda m: placed(
        m, "degenerate_toroidal_surface", frame(m), 2.0, 1.0, True
    ),
    "b_spline_curve_with_knots.wr1": lambda m: spline(m, [2, 3]),
    "rational_b_spline_curve.wr1": lambda m: spline(m, [2, 2], [1.0, 1.0, 1.0]),
    "rational_b_spline_curve.wr2": lambda m: spline(m, [2, 2], [1.0, -1.0]),
    "trimmed_curve.wr1": lambda m: placed(
        m, "trimmed_curve", first(m, "line"), [point(m), point(m)], [point(m)], True, "cartesian"
    ),
    "edge_loop.wr1": lambda m: flipped(m, 0),
    "path.wr1": lambda m: flipped(m, 1),
    "oriented_edge.wr1": nested_edge,
    "face.wr2": two_outer_bounds,
    "representation_item.wr1": point,
    "representation.wr1": two_ids,
    "mapped_item.wr1": mapped_into_itself,
    "measure_with_unit.wr1": lambda m: change(uncertainty(m), unit_component=first(m, "plane_angle_unit")),
    "uncertainty_measure_with_unit.wr1": lambda m: change(
        uncertainty(m), value_component=m.registry.LengthMeasure(-1.0)
    ),
    "length_unit.wr1": lambda m: change(first(m, "length_unit"), name="gram"),
    "colour_rgb.wr2": lambda m: m.create("colour_rgb", "", 0.0, 1.5, 0.0),
    "calendar_date.wr1": lambda m: m.create("calendar_date", 2023, 29, 2),
    "month_in_year_number.wr1": lambda m: m.create("calendar_date", 2024, 1, 13),
    "hour_in_day.wr1": lambda m: m.create("local_time", 24, None, None, offset(m)),
    "local_time.wr1": lambda m: m.create("local_time", 12, None, 30.0, offset(m)),
    "coordinated_universal_time_offset.wr1": lambda m: offset(m, 24),
    "person.wr1": lambda m: m.create("person", "nameless"),
    "product_definition_usage.wr1": assembly_of_itself,
    "product_definition_formation.ur1": lambda m: twice(
        m, "product_definition_formation", "A", None, first(m, "product")
    ),
    "product_definition_shape.ur1": lambda m: m.create(
        "product_definition_shape", "", None, first(m, "product_definition")
    ),
    "representation_context.representations_in_context": lambda m: m.create("representation_context", "", ""),
    "compatible_dimension.wr1": lambda m: flat(m, "cartesian_point", "coordinates"),
    "consistent_uncertainty.wr1": uncertain_twice,
}
IN_AP214 = {
    "advanced_face.wr1": offset_face,
    "advanced_face.wr8": polygonal_bound,
    "advanced_brep_shape_representation.wr1": with_point,
    "advanced_brep_shape_representation.wr2": without_solid,
    "compatible_dimension.wr2": lambda m: flat(m, "direction", "direction_ratios"),
    "application_protocol_definition_required.wr1": other_protocol,
    "product_requires_category.wr1": uncategorised,
    "product_requires_id_owner.wr1": lambda m: (
        change(first(m, "organization_role"), name="x") and first(m, "product")
    ),
    "product_requires_version.wr1": lambda m: m.create("product", "", "", None, m.by_type("product_context")),
    "dependent_instantiable_colour_rgb.wr1": lambda m: m.create("colour_rgb", "", 0.0, 0.0, 0.0),
    "dimensionality_is_two_or_three.wr1": lambda m: m.create("geometric_representation_context", "", "", 4),
    "person_requires_person_and_organization.wr1": lambda m: m.create("person", "1", "name"),
}
IN_AP242 = {
    "advanced_face.wr7": polygonal_bound,
    "advanced_brep_shape_representation.wr1": without_solid,
    "ap242_application_protocol_definition_required.wr1": other_protocol,
    "founded_item.wr1": lambda m: m.add_copy(first(m, "presentation_style_assignment")),
    "styled_item.wr1": lambda m: change(first(m, "styled_item"), styles=[]),
    "draughting_pre_defined_curve_font.wr1": lambda m: change(
        first(m, "draughting_pre_defined_curve_font"), name="x"
    ),
    "datum.wr3": lambda m: m.create("datum", "", None, first(m, "product_definition_shape"), True, "A"),
    "restrict_centre_of_mass_representation.wr1": lambda m: change(
        first(m, "advanced_brep_shape_representation"), name="centre of mass"
    ),
}
PLANTERS = {"ap214e3": IN_BOTH | IN_AP214, "ap242e4": IN_BOTH | IN_AP242}


@pytest.mark.parametrize(
    ("schema", "rule"), [(schema, rule) for schema in PLANTERS for rule in PLANTERS[schema]]
)
def test_a_planted_fault_is_found(schema, rule):
    model = valid_model(schema)
    with model.transaction():
        culprit = PLANTERS[schema][rule](model)
    try:
        # An INVERSE is checked whatever rules are selected.
        report = validate(model, rule if rule[-1].isdigit() else False)
        assert not report.unevaluated
        blamed = [each.instance for each in report.errors if each.rule and each.rule.lower() == rule]
        assert blamed == [culprit and meta(culprit).id]
    finally:
        model.undo()
