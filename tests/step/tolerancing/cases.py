"""Encodings that no corpus file has. Each adds to a drawing, and returns how its items should read."""

import math

from tests.step.tolerancing.drawing import Drawing

MAXIMUM = "SIMPLE_DATUM_REFERENCE_MODIFIER(.MAXIMUM_MATERIAL_REQUIREMENT.)"


def _system_a(d):
    return d.system(d.compartment(d.datum("A")))


def maximum_tolerance(d):
    cap = f"GEOMETRIC_TOLERANCE_WITH_MAXIMUM_TOLERANCE({d.size(0.4)})"
    modifiers = "GEOMETRIC_TOLERANCE_WITH_MODIFIERS((.FREE_STATE.,.MAXIMUM_MATERIAL_REQUIREMENT.))"
    d.zone(d.tolerance("position", 0.1, cap, modifiers, datums=[_system_a(d)]))
    return ["A", "⌖ | ⌀0.1 Ⓜ Ⓕ ⌀0.4 MAX | A"]


def between(d):
    span = d.aspect("BETWEEN_SHAPE_ASPECT")
    d.relate(span, d.feature(2, name="Y"), "end feature")
    d.relate(span, d.feature(1))
    d.relate(span, d.feature(0, name="X"), "start feature")
    d.tolerance("surface_profile", 0.5, on=span)
    return ["⌓ | 0.5 (X ↔ Y)"]


def datum_modifiers_with_values(d):
    size = d.add(f"DATUM_REFERENCE_MODIFIER_WITH_VALUE(.CIRCULAR_OR_CYLINDRICAL.,{d.size(12.5)})")
    reach = d.add(f"DATUM_REFERENCE_MODIFIER_WITH_VALUE(.PROJECTED.,{d.size(8)})")
    system = d.system(d.compartment(d.datum("A"), MAXIMUM, size), d.compartment(d.datum("B", 2), reach))
    d.tolerance("position", 0.2, datums=[system])
    return ["A", "B", "⌖ | 0.2 | A Ⓜ [⌀12.5] | B Ⓟ 8"]


def degrees_of_freedom(d):
    names = ["DEGREE_OF_FREEDOM_CONSTRAINT_U", "TRANSLATION", "DEGREE_OF_FREEDOM_CONSTRAINT_X"]
    modifiers = [f"SIMPLE_DATUM_REFERENCE_MODIFIER(.{each}.)" for each in names]
    d.tolerance("position", 0.2, datums=[d.system(d.compartment(d.datum("A"), *modifiers))])
    return ["A", "⌖ | 0.2 | A ▷ [x,u]"]


def modified_common_datum(d):
    elements = [d.compartment(d.datum(each), entity="DATUM_REFERENCE_ELEMENT") for each in "AB"]
    common = d.compartment(f"COMMON_DATUM_LIST(({','.join(elements)}))", MAXIMUM)
    d.tolerance("position", 0.2, datums=[d.system(common)])
    return ["A", "B", "⌖ | 0.2 | (A-B) Ⓜ"]


def older_datum_references(d):
    second = d.add(f"REFERENCED_MODIFIED_DATUM(2,{d.datum('B')},.LEAST_MATERIAL_CONDITION.)")
    first = d.add(f"DATUM_REFERENCE(1,{d.datum('A', 2)})")
    modified = "MODIFIED_GEOMETRIC_TOLERANCE(.MAXIMUM_MATERIAL_CONDITION.)"
    d.tolerance("position", 0.3, modified, datums=[second, first])
    return ["B", "A", "⌖ | 0.3 Ⓜ | A | B Ⓛ"]


def older_common_datum(d):
    members = [d.datum("A"), d.datum("B", 2)]
    common = d.aspect("COMMON_DATUM", "'A-B'")
    for each in members:
        d.relate(common, each)
    d.tolerance("position", 0.3, datums=[d.add(f"DATUM_REFERENCE(1,{common})")])
    return ["A", "B", "A-B", "⌖ | 0.3 | A-B"]


def older_references_of_equal_precedence(d):
    d.tolerance("position", 0.3, datums=[d.add(f"DATUM_REFERENCE(1,{d.datum(each)})") for each in "AB"])
    return ["A", "B", "⌖ | 0.3 | A-B"]


def older_feature_and_name(d):
    feature = d.aspect()
    d.describe(feature, d.represent("SHAPE_REPRESENTATION", d.faces[:2]))
    d.tolerance(None, 0.3, on=feature, name="Profile of a surface")
    return ["⌓ | 0.3"]


def older_value_range(d):
    limits = [d.value(10.2, "upper limit"), d.value(9.9, "lower limit")]
    d.dimension(d.add(f"VALUE_RANGE('',SET_REPRESENTATION_ITEM(({','.join(limits)})))"))
    return ["⌀9.9-10.2"]


def fits_with_a_separate_grade(d):
    d.dimension(d.value(20), tolerance="LIMITS_AND_FITS('H','hole','7','ISO 286')")
    d.dimension(
        d.value(20), tolerance="LIMITS_AND_FITS('G','shaft','6','')", principle="envelope requirement"
    )
    d.dimension(d.value(20), tolerance="LIMITS_AND_FITS('JS','','IT11','')")
    return ["⌀20 H7", "⌀20 g6 Ⓔ", "⌀20 JS11"]


def deviations_in_another_unit(d):
    nominal = d.value(0.5, unit=d.inch, qualifiers=[d.digits("NR2 0.3")])
    d.dimension(nominal, tolerance=d.deviations(0, 0.254))
    return ["⌀.500 +.010/-.000"]


def deviations_of_one_sign(d):
    d.dimension(d.value(30), tolerance=d.deviations(-0.02, -0.007))
    return ["⌀30 -0.007/-0.020"]


def angle_in_radians(d):
    record = f"ANGULAR_LOCATION('','',{d.feature(0)},{d.feature(1)},.SMALL.)"
    tolerance = f"TOLERANCE_VALUE({d.turn(-math.pi / 360)},{d.turn(math.pi / 360)})"
    d.dimension(d.value(math.pi / 6, unit=d.radian), record=record, tolerance=tolerance)
    return ["30° ±0.5°"]


def one_limit_and_words(d):
    d.dimension(d.value(3, "upper limit"), record=f"DIMENSIONAL_SIZE({d.feature()},'radius')")
    words = d.add(f"COMPOUND_REPRESENTATION_ITEM('',SET_REPRESENTATION_ITEM(({d.word('square')})))")
    d.dimension(
        d.value(8), words, d.word("theoretical"), record=f"DIMENSIONAL_SIZE({d.feature()},'thickness')"
    )
    return ["R3 MAX", "[□8]"]


def digits_by_measure_qualification(d):
    magnitude = d.size(0.1)
    d.add(f"MEASURE_QUALIFICATION('','',{magnitude},({d.digits('NR2 1.3')}))")
    d.tolerance("flatness", magnitude)
    return ["⏥ | 0.100"]


def unit_basis_in_another_unit(d):
    side = f"GEOMETRIC_TOLERANCE_WITH_DEFINED_UNIT({d.size(1, d.inch)})"
    d.tolerance("flatness", 0.05, side, "GEOMETRIC_TOLERANCE_WITH_DEFINED_AREA_UNIT(.SQUARE.,$)")
    return ["⏥ | 0.05 / 1 in X 1 in"]


def tolerance_on_a_dimension(d):
    d.tolerance("position", 0.1, on=d.dimension(d.value(6)), datums=[_system_a(d)])
    return ["A", "⌀6", "⌖ | 0.1 | A"]


def projection_with_an_offset(d):
    zone = d.zone(d.tolerance("position", 0.1, datums=[_system_a(d)]))
    d.add(f"PROJECTED_ZONE_DEFINITION_WITH_OFFSET({zone},(),{d.feature(2)},{d.size(32)},{d.size(7)})")
    return ["A", "⌖ | ⌀0.1 Ⓟ 32-7 | A"]


def orientation_plane(d):
    plane = d.system(d.compartment(d.datum("B", 2)))
    tolerance = d.tolerance("position", 0.1, datums=[_system_a(d)])
    d.zone(
        tolerance, "between two parallel planes", plane, ".PARALLEL.", "$", entity="ORIENTED_TOLERANCE_ZONE"
    )
    return ["B", "A", "⌖ | 0.1 | A ◁∥ | B▷"]


def non_uniform_zone(d):
    zone = d.zone(d.tolerance("surface_profile", "$"), "non uniform")
    d.add(f"NON_UNIFORM_ZONE_DEFINITION({zone},({d.feature(1)}))")
    return ["⌓ | NON-UNIFORM"]


def all_over_by_classification(d):
    tolerance = d.tolerance("surface_profile", 1)
    for name in "ALL_OVER", "UNLESS_OTHERWISE_SPECIFIED":
        d.add(f"GEOMETRIC_TOLERANCE_AUXILIARY_CLASSIFICATION(.{name}.,{tolerance})")
    return ["⌓ | 1 UOS (ALL OVER)"]


def movable_target(d):
    target = d.aspect("PLACED_DATUM_TARGET_FEATURE", "'2'", description="rectangle")
    d.relate(target, d.aspect("DATUM", "'A'"))
    d.relate(d.feature(1), target)
    way = d.add("DIRECTION('movable direction',(0.,1.,0.))")
    items = [d.axis((1, 2, 3)), d.value(5, "target width"), d.value(10, "target length"), way]
    d.describe(target, d.represent("SHAPE_REPRESENTATION_WITH_PARAMETERS", items))
    return ["A", "A2 (rectangle 10 X 5, movable)"]


ALL = [
    each
    for name, each in list(vars().items())
    if name[0] != "_" and getattr(each, "__module__", "") == __name__
]


def drawn(*cases):
    drawing = Drawing()
    for case in cases:
        case(drawing)
    return drawing
