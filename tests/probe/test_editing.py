import pytest

from express_meta import UNKNOWN, meta
from express_meta.demo import SCHEMA
from express_meta.probe.document import Document
from tests.probe.user import file_of, probing


async def test_a_value_is_typed_and_what_derives_from_it_follows(drawing):
    async with probing(drawing) as user:
        await user.type("g2\njjjje3\n")
        assert drawing.model[2].height == 3.0
        assert "area 2.7" in user.rows("sheet")
        assert "#2 rectangle changed, valid" in user.screen and "unsaved" in user.lines[0]
        assert "new or changed 1" in user.rows("entities")


@pytest.mark.parametrize(
    ("keys", "explanation"),
    [
        ("g2\njjjjetall\n", "✗ expected positive_length (REAL), found 'tall'"),
        ("g2\njegren\n", "did you mean 'green'?"),
        ("g2\njje#3\n", "✗ expected point, found #3 of square"),
        ("g5\nja#3\n", "is in the SET already"),
    ],
)
async def test_a_wrong_value_is_explained_in_place_and_changes_nothing(drawing, keys, explanation):
    async with probing(drawing) as user:
        await user.type(keys)
        assert explanation in user.screen and "esc cancel" in user.screen
        await user.press("escape")
    assert not drawing.model.unsaved and not drawing.model.can_undo


async def test_an_untouched_value_is_no_edit(drawing):
    async with probing(drawing) as user:
        await user.type("g5\ne\nje\njjjje\njje\n")
        assert "esc cancel" not in user.screen
    assert not drawing.model.can_undo


async def test_enumerations_and_logicals_offer_their_items(drawing):
    async with probing(drawing) as user:
        await user.type("g4\njje")
        assert user.rows("choices") == ["red", "green", "blue", "black"]
        await user.type("bl", "down", "enter")
        assert meta(drawing.model[4]).attribute("opaque").value is UNKNOWN
        await user.type("je")
        assert user.rows("choices") == ["true", "false", "unknown"]
        await user.type("f", "tab", "enter")
    assert (drawing.model[4].fill, drawing.model[4].opaque) == ("blue", False)


async def test_a_reference_offers_the_instances_that_fit(drawing):
    async with probing(drawing) as user:
        await user.type("g5\njje")
        assert [row[:2] for row in user.rows("choices")] == ["#2", "#3", "#4"]
        await user.press("escape")
        await user.type("g3\njje", "down", "enter")
    assert drawing.model[3].position is drawing.model[1]


async def test_a_select_offers_its_types_and_its_instances(drawing):
    async with probing(drawing) as user:
        await user.type("g5\n")
        await user.move_to("notes")
        await user.press("a")
        assert user.rows("choices")[:3] == ["label() STRING", "length_measure() REAL", "color(red)"]
        await user.type("len", "down", "enter")
        await user.type("7\n")
        assert user.cursor == "[4] length_measure(7.0)"
        await user.type("iknob", "down", "enter")
    assert meta(drawing.model[5]).record.endswith("#2,#4,LENGTH_MEASURE(7.)));")


async def test_an_aggregate_is_edited_whole_or_by_element(drawing):
    items = drawing.model[5].items
    async with probing(drawing) as user:
        await user.type("g5\njjx")
        assert [each.item_name for each in items] == ["pane", "knob"]
        await user.type("ke", "down", "enter")
        assert "[#3, #4, #2]" in user.screen
        await user.press("enter")
    assert [each.item_name for each in drawing.model[5].items] == ["pane", "knob", "door"]


async def test_the_cursor_stays_with_an_aggregate_that_loses_its_last_element(drawing):
    async with probing(drawing) as user:
        await user.type("g5\njjxxx")
        assert user.cursor == "items []" and "#5 drawing changed, faulty" in user.screen


async def test_a_value_is_typed_in_part_21(drawing):
    async with probing(drawing) as user:
        await user.type("g2\ne", "ctrl+t")
        assert "'door'" in user.screen
        await user.press("left")
        await user.type("\\X\\0A\n")
    assert drawing.model[2].item_name == "door\n"


async def test_derived_values_cannot_be_edited(drawing):
    async with probing(drawing) as user:
        await user.type("g3\n")
        await user.move_to("height")
        await user.press("e")
        assert "height is derived, and cannot be changed" in user.screen


async def test_a_new_instance_is_incomplete_until_it_is_filled_in(drawing):
    async with probing(drawing) as user:
        await user.type("npoi\n")
        assert "#6 point new, incomplete" in user.screen
        assert user.cursor == "x required: length_measure (REAL)"
        await user.type("\n1\nj\n2e3\n")
        assert "#6 point new, valid" in user.screen and "point 2" in user.rows("entities")
        await user.press("x")
        assert "#6 point new, incomplete" in user.screen
    assert meta(drawing.model[6]).record == "#6=POINT(1.,$);"


async def test_a_complex_instance_is_made_of_entities_that_go_together(drawing):
    async with probing(drawing) as user:
        await user.type("nshape\n")
        assert "✗ shape is ABSTRACT" in user.screen
        await user.press("ctrl+u")
        await user.type("circle & polygon\n")
        assert "circle and polygon exclude each other" in user.screen
        assert len(drawing.model) == 5
        await user.press("ctrl+u")
        await user.type("circ", "tab")
        assert user.rows("choices") == ["filled_shape < shape"]
        await user.press("down", "enter")
    assert meta(drawing.model[6]).record == "#6=(CIRCLE($)FILLED_SHAPE($,$)SHAPE($,$,$));"


async def test_an_instance_is_created_for_a_reference_in_one_step(drawing):
    async with probing(drawing) as user:
        await user.type("g3\njje", "ctrl+n", "enter")
        assert drawing.model[3].position is drawing.model[6] and "─ #6 point" in user.screen
        await user.press("u")
        assert user.cursor.startswith("item_name pane")
    assert not drawing.model.unsaved


async def test_a_copy_shares_what_the_original_refers_to(drawing):
    async with probing(drawing) as user:
        await user.type("g2\nc")
        assert "#6 rectangle new, valid" in user.screen
    assert meta(drawing.model[6]).values == meta(drawing.model[2]).values


async def test_deleting_an_instance_in_use_asks_first(drawing):
    model = drawing.model
    async with probing(drawing) as user:
        await user.type("g1\nd")
        assert "in use by #2 of rectangle" in user.screen
        await user.press("escape")
        assert 1 in model
        await user.type("dy")
        assert 1 not in model and model[2].position is None
        assert "#2 rectangle changed" in user.screen
        await user.type("g5\nd")
        assert 5 not in model and "drawing 1" not in user.rows("entities")
        await user.type("bbb")
        assert user.cursor == "all instances 3"


async def test_undo_and_redo_say_what_they_did_and_show_it(drawing):
    model = drawing.model
    async with probing(drawing) as user:
        await user.type("g2\negate\nnpoint\ng5\nd")
        await user.press("u")
        assert "Undone: deleted #5 drawing" in user.screen and "─ #5 drawing" in user.screen
        await user.type("uu")
        assert user.cursor == "item_name door" and "unsaved" not in user.screen and len(model) == 5
        await user.press("u")
        assert "there is nothing to undo" in user.screen
        await user.press("r", "ctrl+y")
        assert "Redone: created #6 point" in user.screen and model[2].item_name == "gate"


async def test_a_model_is_built_from_a_schema_alone():
    document = Document.open(str(SCHEMA), {})
    async with probing(document, (80, 24)) as user:
        await user.type("/drawing\nn\n\nplan\nja", "ctrl+n")
        await user.type("circle\n\nring\n")
        await user.type("jjj\n2\nv")
        assert "#2 circle is valid" in user.screen
    assert [meta(each).record for each in document.model] == [
        "#1=DRAWING('plan',(#2),$);",
        "#2=CIRCLE('ring',$,$,2.);",
    ]


async def test_a_faulty_value_is_put_right(tmp_path):
    document = file_of(tmp_path, "#1=POINT('1.5',0.);")
    async with probing(document) as user:
        await user.type("g1\n")
        assert "#1 point faulty" in user.screen
        assert user.rows("sheet")[1] == "✗ expected length_measure (REAL), found '1.5'"
        await user.type("e1.5\n")
        assert "#1 point changed, valid" in user.screen and "✗" not in user.screen
