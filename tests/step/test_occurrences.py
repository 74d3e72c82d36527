"""Occurrences: their placements, their laziness, and what becomes of a damaged assembly."""

import copy
import json
import pickle
from dataclasses import FrozenInstanceError
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from express_meta import ExpressWarning, InvalidValueError, Model, Reference, meta, step
from tests.step import cases
from tests.step.design import Design, X, Y, Z, id_of

pytestmark = pytest.mark.filterwarnings("error")


def reported(results):
    return [(each.code, each.instance) for each in results.diagnostics]


@pytest.mark.parametrize("case", cases.CASES)
def test_each_encoding_gives_its_positions_and_colours(case):
    design, expected = case()
    found = step.occurrences(design.model())
    assert [each.position for each in found] == [pytest.approx(position) for position, _ in expected]
    assert [each.colour and each.colour[:3] for each in found] == [colour for _, colour in expected]


def test_an_operator_may_scale_and_mirror():
    design = Design()
    design.map(design.product("top"), design.part("ball"), design.operator((1, 2, 3), y=(0, -1, 0), scale=2))
    (found,) = step.occurrences(design.model())
    assert found.matrix == ((2, 0, 0, 1), (0, -2, 0, 2), (0, 0, 2, 3), (0, 0, 0, 1))


def test_rotations_compose_from_the_root_down():
    design = Design()
    top, arm, ball = design.product("top"), design.product("arm"), design.part("ball")
    design.use(top, arm, (1, 0, 0), x=Y)
    design.use(arm, ball, (2, 0, 0), z=X, x=Z)
    (found,) = step.occurrences(design.model())
    assert found.path == ("top", "arm", "ball")
    assert found.matrix == ((0, 1, 0, 1), (0, 0, 1, 2), (1, 0, 0, 0), (0, 0, 0, 1))


def test_an_assembly_is_listed_on_request_or_if_it_has_bodies():
    design, top, *_ = cases.two_levels()
    assert [len(each.path) for each in step.occurrences(design.model(), assemblies=True)] == [
        1,
        2,
        3,
        3,
        2,
        3,
        3,
    ]
    design.ball(top)
    assert [each.name for each in step.occurrences(design.model())] == ["top", *["ball"] * 4]


def test_items_in_each_others_representations_are_swapped_with_a_note():
    design = Design()
    top, ball = design.product("top"), design.part("ball")
    use = design.use(top, ball, (3, 0, 0))
    design.put(use.how, f"ITEM_DEFINED_TRANSFORMATION('','',{use.target},{ball.origin})")
    found = step.occurrences(design.model(), warn=False)
    assert found[0].position == (3, 0, 0) and reported(found) == [("assumed", id_of(use.how))]


def ladder(levels, width):
    design = Design()
    below = design.part("ball")
    for level in range(levels):
        above = design.product(f"level {level}")
        for branch in range(width):
            design.use(above, below, (1, branch * width**level if width > 1 else 0, 0))
        below = above
    return design.model()


def test_a_heavily_repeated_assembly_is_counted_and_indexed_without_being_expanded():
    found = step.occurrences(ladder(70, 2))
    assert found and found.total == 2**70
    assert [each.position for each in islice(found, 3)] == [(70, y, 0) for y in range(3)]
    assert found[123_456_789_012].position == (70, 123_456_789_012, 0)
    assert pickle.loads(pickle.dumps(found))[-1] == found[-1]


def test_a_deep_assembly_does_not_recurse():
    found = step.occurrences(ladder(1200, 1))
    assert [each.position for each in pickle.loads(pickle.dumps(found))] == [(1200, 0, 0)]


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), max_size=8), st.booleans())
def test_indexing_agrees_with_iteration_for_any_graph(uses, assemblies):
    design = Design()
    products = [design.product(f"p{index}") for index in range(5)]
    for offset, (parent, child) in enumerate(uses):
        design.use(products[parent], products[child], (2**offset, 0, 0))
    found = step.occurrences(design.model(), assemblies=assemblies, warn=False)
    listed = list(iter(found))
    assert listed == found[:] and len(listed) == len(found)
    assert {name for each in listed for name in each.path} == {f"p{index}" for index in range(5)}
    seen = {meta(usage).id for each in listed for usage in each.usages}
    cut = {each.instance for each in found.diagnostics if each.code == "cyclic-tree"}
    assert len(seen | cut) == len(uses)
    with pytest.raises(IndexError):
        found[len(listed)]


@pytest.mark.parametrize(
    ("record", "reason"),
    [
        (None, "which is not in the file"),
        ("AXIS2_PLACEMENT_3D('',$,$,$)", "expected an instance as its location, found nothing"),
        ("DIRECTION('',(1.,0.,0.))", "expected axis2_placement_3d"),
        ("parallel", "are parallel"),
    ],
)
def test_a_damaged_placement_is_reported_and_never_guessed(record, reason):
    design, _, _, upper, _, _ = cases.two_levels()
    parallel = design.records[id_of(design.axis(z=X, x=X)) - 1]
    design.put(upper[0].target, parallel if record == "parallel" else record)
    with pytest.warns(ExpressWarning, match=reason):
        found = step.occurrences(design.model(damaged=True))
    assert [each.position for each in found] == [None, None, (0, 50, 0), (10, 50, 0)]
    assert reported(found) == [("not-interpreted", id_of(upper[0].usage))]


def test_a_usage_without_a_placement_is_reported():
    design = Design()
    usage = design.usage(design.product("top"), design.part("ball"))
    found = step.occurrences(design.model(), warn=False)
    assert found[0].matrix is None and reported(found) == [("not-interpreted", id_of(usage))]


def test_results_follow_edits_and_undo():
    design, _, _, upper, _, _ = cases.two_levels()
    model = design.model()
    before = step.occurrences(model)
    model[id_of(upper[1].target)].location.coordinates[1] = 60.0
    assert step.occurrences(model)[2].position == (0, 60, 0)
    assert before[2].position == (0, 50, 0)
    model.undo()
    assert step.occurrences(model) == before


def test_a_result_is_frozen_and_travels_without_its_model():
    design, _, ball, *_ = cases.two_levels()
    found = step.occurrences(design.model())[0]
    with pytest.raises(FrozenInstanceError):
        found.matrix = None
    pickled = pickle.dumps(found)
    back = pickle.loads(pickled)
    assert back == found and hash(back) == hash(found) and b"product_data" not in pickled
    assert back.definition == Reference(id_of(ball.definition))
    assert json.loads(json.dumps(found.as_dict())) == back.as_dict()
    assert copy.deepcopy(found).definition is found.definition


def test_a_model_of_another_schema_is_refused(shapes):
    with pytest.raises(InvalidValueError, match="AP203, AP214 or AP242"):
        step.occurrences(Model(shapes))
