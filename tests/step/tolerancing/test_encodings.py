"""Reading the encodings of cases.py, and other things that small files show best."""

import copy
import dataclasses
import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from express_meta import InvalidValueError, meta, read, step, validate
from express_meta.answers.units import si_unit
from express_meta.step.tolerancing.amounts import numeral
from tests.corpus import CORPUS, needs_corpus
from tests.step.design import id_of
from tests.step.tolerancing import cases
from tests.step.tolerancing.drawing import AP242, Drawing

each_case = pytest.mark.parametrize("case", cases.ALL, ids=lambda case: case.__name__)


def names(instances):
    return [f"#{meta(each).id}" for each in instances]


@each_case
def test_a_case_reads_as_on_a_drawing(case):
    drawing = Drawing()
    expected = case(drawing)
    found = drawing.pmi()
    assert [str(each) for each in found.items] == expected and not found.diagnostics
    assert all(each.complete and each.geometry for each in found.items)
    assert names({each.definition for each in found.items}) == [drawing.made.definition]


@needs_corpus
def test_the_cases_have_the_types_of_the_published_schema_and_read_alike_with_it():
    # AP242 does not allow a geometric_tolerance that is of no subtype.
    drawing = cases.drawn(*(each for each in cases.ALL if each is not cases.older_feature_and_name))
    model = read(drawing.text(AP242), schema=CORPUS / "schemas" / "ap242e4.exp", strict=True)
    # The cases share three faces and two letters, which breaks UNIQUE rules. And AP242 wants a feature for
    # each datum, which the older common datum has only through its members.
    faults = [each for each in validate(model, rules=False).findings if each.code != "unique-rule"]
    assert [meta(model[each.instance]).name for each in faults] == ["common_datum"]
    assert step.pmi(model) == drawing.pmi()


@needs_corpus
@pytest.mark.parametrize("edition", ["ap214e3", "ap203e2"])
def test_the_older_forms_read_alike_with_the_older_schemas(edition):
    drawing = cases.drawn(*(each for each in cases.ALL if each.__name__.startswith("older")))
    found = step.pmi(drawing.text(), schema=CORPUS / "schemas" / f"{edition}.exp", warn=False)
    assert found == drawing.pmi() and len(found.tolerances) == 4


def test_the_fields_of_a_tolerance():
    (tolerance,) = cases.drawn(cases.older_datum_references).pmi().tolerances
    assert (tolerance.kind, tolerance.value, tolerance.unit.name) == ("position", 0.3, "millimetre")
    assert (tolerance.datums, tolerance.modifiers) == (("A", "B"), ("maximum_material_requirement",))
    assert tolerance.references[1].modifiers == ("least_material_requirement",)


def test_deviations_are_signed_and_in_the_unit_of_the_value():
    inches, metric = (
        cases.drawn(cases.deviations_in_another_unit, cases.deviations_of_one_sign).pmi().dimensions
    )
    assert (inches.value, inches.lower, inches.upper) == pytest.approx((0.5, 0, 0.01))
    assert (inches.unit.name, inches.limits, inches.fit) == ("inch", None, None)
    assert metric.bounds == pytest.approx((29.98, 29.993))


def test_items_know_their_faces():
    drawing = cases.drawn(cases.between, cases.angle_in_radians, cases.movable_target)
    found, faces = drawing.pmi(), drawing.faces
    assert sorted(names(found.tolerances[0].geometry)) == sorted(faces)
    assert [names(each) for each in found.tolerances[0].between_geometry] == [faces[:1], faces[2:]]
    assert [names(each) for each in found.dimensions[0].sides] == [faces[:1], faces[1:2]]
    assert names(found.targets[0].geometry) == names(found.datums[0].geometry) == faces[1:2]
    assert (found.targets[0].location, found.datums[0].targets) == ((1, 2, 3), ("A2",))
    assert found.applying_to(id_of(faces[2])) == list(found.tolerances)


def test_segments_are_linked_and_drawn_by_one_annotation():
    d = Drawing()
    outline = d.aspect("ALL_AROUND_SHAPE_ASPECT")
    d.relate(outline, d.feature())
    lower, upper, other = (d.tolerance("surface_profile", each, on=outline) for each in (0.1, 0.5, 0.7))
    d.add(f"GEOMETRIC_TOLERANCE_RELATIONSHIP('composite tolerance','',{upper},{lower})")
    d.add(f"GEOMETRIC_TOLERANCE_RELATIONSHIP('simultaneity','',{upper},{other})")
    strokes = d.add(f"ANNOTATION_OCCURRENCE('',(),{d.point((0, 0, 0))})")
    frame, sketch = (d.add(f"DRAUGHTING_CALLOUT('{name}',({strokes}))") for name in ("frame", "sketch"))
    view = d.represent("DRAUGHTING_MODEL", [d.add("CAMERA_MODEL('front')"), frame])
    for subject, callout in (upper, frame), (outline, sketch):
        d.add(f"DRAUGHTING_MODEL_ITEM_ASSOCIATION('','',{subject},{view},{callout})")
    found = d.pmi()
    first, second, third = found.tolerances
    assert (first.above, first.below, second.above) == (second.instance, None, None)
    assert (second.below, second.related) == (first.instance, (("simultaneity", third.instance),))
    assert str(first) == "⌓ | 0.1 (ALL AROUND)"
    assert [(each.name, names(each.geometry)) for each in found.drawn_only] == [("sketch", d.faces[:1])]
    assert [(each.name, names(each.presents)) for each in found.views] == [("front", [upper, lower])]


def test_a_pattern_counts_its_members_and_a_note_keeps_its_lines():
    d = Drawing()
    pattern = d.aspect("COMPOSITE_GROUP_SHAPE_ASPECT", description="pattern of features")
    for face in range(3):
        d.relate(pattern, d.feature(face))
    d.dimension(d.value(2), record=f"DIMENSIONAL_SIZE({pattern},'spherical diameter')")
    d.describe(
        pattern, d.represent("REPRESENTATION", [d.word("POLISH"), d.word("THEN COAT")]), "semantic text"
    )
    assert [str(each) for each in d.pmi().items] == ["3X S⌀2", "POLISH\nTHEN COAT"]


def test_a_runout_angle():
    d = Drawing()
    datums = [d.system(d.compartment(d.datum("A")))]
    zone = d.zone(d.tolerance("circular_runout", 0.1, datums=datums), "")
    d.add(f"RUNOUT_ZONE_DEFINITION({zone},(),{d.add(f'RUNOUT_ZONE_ORIENTATION({d.turn(0.5)})')})")
    assert d.pmi().tolerances[0].runout_angle.value == 0.5


def test_results_follow_edits_and_undo():
    model = cases.drawn(cases.maximum_tolerance).model()
    before = step.pmi(model)
    with model.transaction():
        before.datums[0].instance.identification = "Z"
        model.remove(model.by_type("tolerance_zone"))
    assert str(step.pmi(model).tolerances[0]) == "⌖ | 0.1 Ⓜ Ⓕ 0.4 MAX | Z"
    model.undo()
    assert step.pmi(model) == before


def test_results_are_frozen_and_pickle_and_give_plain_data():
    found = cases.drawn(*cases.ALL).pmi()
    restored = pickle.loads(pickle.dumps(found))
    assert restored == found == copy.deepcopy(found) and hash(restored) == hash(found)
    assert list(map(str, restored.items)) == list(map(str, found.items))
    assert json.loads(json.dumps(found.as_dict(), allow_nan=False)) == restored.as_dict()
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.tolerances[0].value = 1


def test_a_model_of_another_schema_is_refused(shapes):
    with pytest.raises(InvalidValueError, match="STEP schema"):
        step.pmi(Drawing().text(), registry=shapes, warn=False)


@pytest.mark.parametrize(
    ("value", "digits", "expected"),
    [(0.254, 2, "0.25"), (0.5625000000002, 3, "0.562"), (0.0500000000002, None, "0.05"), (0.004, 1, "0.004"),
     (-0.0, 1, "0.0"), (1200, None, "1200"), (1e-5, None, "0.00001"), (12345.678, None, "12345.678")],
)  # fmt: skip
def test_numbers_round_to_even_and_never_to_nothing(value, digits, expected):
    assert numeral(value, si_unit("milli", "metre"), digits) == expected


@given(st.floats(-1e299, 1e299), st.none() | st.integers(0, 99))
def test_a_printed_number_is_within_its_last_place(value, digits):
    allowed = abs(value) * 1e-8 + 1e-12 + (0 if digits is None else 0.5000001 * 10.0**-digits)
    assert abs(float(numeral(value, None, digits)) - value) <= allowed
