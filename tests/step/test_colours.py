"""Colours, layers and visibility."""

import pickle

import pytest

from express_meta import meta, step
from tests.step import cases
from tests.step.design import BLUE, GREEN, RED, Design, id_of

pytestmark = pytest.mark.filterwarnings("error")


def test_a_face_overrides_its_solid_without_changing_the_parts_colour():
    design = Design()
    ball = design.part("ball")
    base = design.style(ball.solid, "red", transparency=0.25)
    design.style(ball.face, BLUE, over=base)
    design.add("COLOUR_RGB('unused',0.5,0.5,0.5)")
    model = design.model()
    solid, face = found = step.colours(model)
    assert (solid.rgba, solid.rgba.hex, solid.overridden) == ((1, 0, 0, 0.75), "#ff0000bf", False)
    assert (meta(face.item).id, face.overrides) == (id_of(ball.face), solid.instance)
    assert face.definition is solid.definition is model[id_of(ball.definition)]
    assert step.occurrences(model)[0].colour == solid.rgba
    assert pickle.loads(pickle.dumps(found)) == found and b"product_data" not in pickle.dumps(found)


def test_an_override_of_the_same_item_wins_wherever_it_stands():
    design = Design()
    ball = design.part("ball")
    override = design.style(ball.solid, GREEN, over="#0")
    base = design.style(ball.solid, RED)
    design.put(override, design.records[id_of(override) - 1].replace("#0", base))
    assert [each.overridden for each in step.colours(design.model())] == [False, True]
    assert step.occurrences(design.model())[0].colour[:3] == GREEN


def test_bodies_of_different_colours_give_the_part_none():
    design = Design()
    ball = design.part("ball")
    design.style(ball.solid, RED)
    design.style(design.ball(ball)[0], BLUE)
    assert step.occurrences(design.model())[0].colour is None


def test_the_highest_override_wins_and_one_of_a_face_stays_on_the_face():
    design, _, ball, upper, lower, red = cases.two_levels()
    design.style(ball.solid, BLUE, over=red, chain=[upper[1].relation])
    design.style(ball.solid, GREEN, over=red, chain=[lower[0].relation])
    design.style(ball.face, GREEN, over=red, chain=[lower[1].relation])
    model = design.model()
    assert [each.colour[:3] for each in step.occurrences(model)] == [GREEN, RED, BLUE, BLUE]
    assert step.colours(model)[-1].usages == (model[id_of(lower[1].usage)],)


def test_a_style_on_a_mapped_item_is_that_occurrences():
    design = Design()
    top, ball = design.product("top"), design.part("ball")
    design.style(design.map(top, ball, design.axis()), BLUE)
    design.map(top, ball, design.axis())
    assert [each.colour for each in step.occurrences(design.model())] == [(*BLUE, 1), None]


@pytest.mark.parametrize(("colour", "reason"), [("mauve", "found 'mauve'"), ((2, 0, 0), "from 0 to 1")])
def test_a_bad_colour_is_reported_and_the_rest_are_given(colour, reason):
    design = Design()
    ball = design.part("ball")
    bad = design.style(ball.face, colour)
    design.style(ball.solid, RED)
    found = step.colours(design.model(), warn=False)
    assert [each.rgba[:3] for each in found] == [RED]
    assert [(each.instance, reason in each.message) for each in found.diagnostics] == [(id_of(bad), True)]
    assert pickle.loads(pickle.dumps(found)).diagnostics == found.diagnostics


def test_an_override_whose_context_is_lost_colours_nothing():
    design, _, ball, upper, _, red = cases.two_levels()
    lost = design.style(ball.solid, BLUE, over=red, chain=[upper[0].relation, "#9999"])
    found = step.occurrences(design.model(damaged=True), warn=False)
    assert {each.colour[:3] for each in found} == {RED}
    assert {each.instance for each in found.diagnostics} == {id_of(lost)}


def test_layers_of_one_name_are_one_and_hide_their_items():
    design = Design()
    one, two, three = (design.part(name) for name in "abc")
    layers = [
        design.add(f"PRESENTATION_LAYER_ASSIGNMENT('{name}','',({part.solid}))")
        for name, part in [("shown", one), ("tooling", two), ("shown", three)]
    ]
    design.add(f"INVISIBILITY(({layers[1]}))")
    model = design.model()
    assert [(each.name, len(each.items), each.visible) for each in step.layers(model)] == [
        ("shown", 2, True),
        ("tooling", 1, False),
    ]
    assert [(meta(each.item).id, each.layer) for each in step.hidden(model)] == [
        (id_of(two.solid), "tooling")
    ]
    assert [each.visible for each in step.occurrences(model)] == [True, False, True]


def test_one_occurrence_can_be_hidden():
    design, _, ball, upper, lower, red = cases.two_levels()
    hiding = design.style(ball.solid, RED, over=red, chain=[upper[1].relation, lower[0].relation])
    design.add(f"INVISIBILITY(({hiding}))")
    assert [each.visible for each in step.occurrences(design.model())] == [True, True, False, True]


def two_bodies_used_twice():
    design = Design()
    top, pair = design.product("top"), design.part("pair")
    bodies = [pair.solid, design.ball(pair)[0]]
    uses = [design.use(top, pair).relation for _ in range(2)]
    return design, bodies, [design.style(each, RED) for each in bodies], uses


def test_an_override_of_one_body_does_not_colour_the_others():
    design, bodies, reds, (first, second) = two_bodies_used_twice()
    design.style(bodies[0], BLUE, over=reds[0], chain=[first])
    for body, red in zip(bodies, reds, strict=True):
        design.style(body, GREEN, over=red, chain=[second])
    found = step.occurrences(design.model())
    assert [each.colour for each in found] == [None, (*GREEN, 1)]
    assert pickle.loads(pickle.dumps(found)) == found


def test_an_occurrence_shows_until_its_last_body_is_hidden():
    design, bodies, reds, (first, second) = two_bodies_used_twice()
    for at, use in (0, first), (0, second), (1, second):
        design.add(f"INVISIBILITY(({design.style(bodies[at], BLUE, over=reds[at], chain=[use])}))")
    shown, hidden = step.occurrences(design.model())
    assert (shown.visible, shown.colour[:3], hidden.visible, hidden.colour[:3]) == (True, RED, False, RED)


def test_only_bodies_without_a_colour_take_the_assemblys():
    design = Design()
    top, plain, mixed = design.product("top"), design.part("plain"), design.part("mixed")
    design.use(top, plain), design.use(top, mixed)
    design.style(top.shape, BLUE), design.style(mixed.solid, RED), design.style(design.ball(mixed)[0], GREEN)
    assert [each.colour for each in step.occurrences(design.model())] == [(*BLUE, 1), None]


def test_a_hidden_assembly_hides_its_components():
    design = Design()
    top, inner, ball = design.product("top"), design.product("inner"), design.part("ball")
    design.use(top, inner), design.use(inner, ball), design.use(top, ball)
    design.add(f"INVISIBILITY(({inner.shape}))")
    found = step.occurrences(design.model(), assemblies=True)
    assert [each.visible for each in found] == [True, False, False, True]


def test_an_override_of_an_override_wins_wherever_it_stands():
    design, _, ball, upper, _, red = cases.two_levels()
    later = design.style(ball.solid, GREEN, over="#0", chain=[upper[0].relation])
    earlier = design.style(ball.solid, BLUE, over=red, chain=[upper[0].relation])
    design.put(later, design.records[id_of(later) - 1].replace("#0", earlier))
    assert [each.colour[:3] for each in step.occurrences(design.model())] == [GREEN, GREEN, RED, RED]


def test_rival_colours_of_one_body_are_reported_unless_one_is_hidden():
    design = Design()
    ball = design.part("ball")
    design.style(ball.solid, RED)
    blue = design.style(ball.solid, BLUE)
    found = step.occurrences(design.model(), warn=False)
    assert [(each.code, each.instance) for each in found.diagnostics] == [("assumed", id_of(ball.solid))]
    design.add(f"INVISIBILITY(({blue}))")
    assert step.occurrences(design.model())[0].colour[:3] == RED
