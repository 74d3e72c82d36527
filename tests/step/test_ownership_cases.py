"""Removal with `cascade=True` from kinds of assembly that no export in the corpus has."""

import pytest

from express_meta import step
from tests.step.design import GREEN, RED, Design, id_of

PRESENTATION = "mechanical_design_geometric_presentation_representation"


def assembly():
    design = Design()
    return design, design.product("top"), design.part("ball"), design.part("nut")


def left_after(design, chosen):
    """The model without `chosen`, and the name, x and colour of each part in it. Nothing is left unused."""
    model = design.model()
    unused = {x for x in model if not model.referrers(x)} | {*model.by_type(PRESENTATION)}
    model.remove(model[id_of(chosen)], cascade=True)
    assert {each for each in model if not model.referrers(each)} <= unused
    return model, sorted((x.name, x.matrix[0][3], x.colour and x.colour[:3]) for x in step.occurrences(model))


@pytest.mark.parametrize(
    ("chosen", "expected"),
    [
        ("first usage", [("ball", 20, None), ("nut", 30, None)]),
        ("only usage", [("ball", 10, None), ("ball", 20, None)]),
        ("definition", [("nut", 30, None)]),
    ],
)
def test_usages_that_mapped_items_place(chosen, expected):
    design, top, ball, nut = assembly()
    usages = []
    for part, x in ((ball, 10), (ball, 20), (nut, 30)):
        usages.append(design.usage(top, part))
        design.context_of(usages[-1], top, design.map(top, part, design.axis((x, 0, 0))))
    names = {"first usage": usages[0], "only usage": usages[2], "definition": ball.definition}
    model, left = left_after(design, names[chosen])
    assert left == expected and len(model.by_type("mapped_item")) == len(left)
    assert len(model.by_type("manifold_solid_brep")) == len({name for name, _, _ in left})


def test_mapped_items_without_usages_go_with_their_part():
    design, top, ball, nut = assembly()
    for part, x in ((ball, 10), (ball, 20), (nut, 30)):
        design.map(top, part, design.axis((x, 0, 0)))
    assert left_after(design, ball.definition)[1] == [("nut", 30, None)]


def test_a_usage_that_names_the_whole_assemblys_shape_takes_no_other_part():
    design, top, ball, nut = assembly()
    design.map(top, ball, design.axis((10, 0, 0)))
    design.map(top, nut, design.axis((30, 0, 0)))
    design._shape_of(usage := design.usage(top, ball), top.shape)
    assert left_after(design, usage)[1] == [("nut", 30, None)]


def coloured():
    design, top, ball, nut = assembly()
    design.use(top, ball, (10, 0, 0))
    design.use(top, nut, (30, 0, 0))
    design.style(ball.solid, RED)
    design.style(nut.solid, GREEN)
    return design, top, ball


def test_a_view_of_a_part_stays_while_it_colours_another():
    design, top, ball = coloured()
    source = design.add(f"REPRESENTATION_MAP({ball.origin},{ball.shape})")
    shown = design.add(f"MAPPED_ITEM('',{source},{top.origin})")
    view = design.add(f"DRAUGHTING_MODEL('',({shown},{','.join(design.styled)}),{top.context})")
    design.add(f"DRAUGHTING_MODEL('',({shown},{top.origin}),{top.context})")
    design.styled.clear()
    model, left = left_after(design, ball.definition)
    assert left == [("nut", 30, GREEN)] and model.by_type("draughting_model") == [model[id_of(view)]]


def test_the_colours_of_all_parts_outlast_a_shape_that_they_are_related_to():
    design, _, ball = coloured()
    design.add(f"REPRESENTATION_RELATIONSHIP('','',#{len(design.records) + 2},{ball.shape})")
    assert left_after(design, ball.definition)[1] == [("nut", 30, GREEN)]


def test_styles_go_with_the_representation_that_held_them():
    design, top, ball = coloured()
    design.style(ball.solid, GREEN, over=design.styled[0], context=top.shape)
    model, left = left_after(design, f"#{len(design.records) + 1}")
    assert left == [("ball", 10, None), ("nut", 30, None)] and not model.by_type("colour_rgb")
