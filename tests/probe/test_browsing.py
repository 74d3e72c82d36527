import re
import runpy
from pathlib import Path

import pytest

from express_meta.demo import SCHEMA
from express_meta.probe.document import Document
from tests.corpus import CORPUS, needs_corpus
from tests.probe.user import file_of, probing


async def test_it_opens_on_the_entities_with_their_counts(drawing):
    async with probing(drawing, (80, 24)) as user:
        assert user.cursor == "all instances 5"
        assert user.rows("entities")[3:] == [
            "circle&filled_shape 1",
            "drawing 1",
            "point 1",
            "rectangle 1",
            "square 1",
        ]
        await user.move_to("square")
        assert user.rows("instances") == ["#3 'pane', 4, 1.2 valid"]


async def test_a_supertype_gathers_its_subtypes(drawing):
    async with probing(drawing) as user:
        await user.type("/polygon\n")
        assert user.cursor == "polygon and subtypes 2"
        assert [row[:2] for row in user.rows("instances")] == ["#2", "#3"]


async def test_instances_are_filtered_as_one_types(drawing):
    async with probing(drawing) as user:
        await user.type("\n/FAÇADE")
        assert [row.text.plain[:2] for row in user.app.editor.pane.rows] == ["#5"]
        await user.press("escape")
        assert len(user.rows("instances")) == 5
        await user.type("/item_name=n\n")
        assert [row[:2] for row in user.rows("instances")] == ["#3", "#4"]
        await user.press("down", "escape")
        assert (len(user.rows("instances")), user.cursor[:2]) == (5, "#4")


async def test_the_sheet_has_values_of_each_kind_the_referrers_and_the_record(drawing):
    async with probing(drawing) as user:
        await user.type("g#2\n")
        holder = "#5 drawing 'front', [#2, #3, #4], [label('façade'),"
        assert [row.partition(" le")[0] for row in user.rows("sheet")] == [
            "item_name door",
            "item_color red",
            "position #1 point 1.0, 0.0",
            "number_of_sides 4",
            "height 2.0",
            "width 0.9",
            "Derived",
            "area 1.8",
            "Inverse",
            f"drawings {holder}",
            "Referrers 1",
            holder,
            "Record",
            "#2=RECTANGLE('door',.RED.,#1,4,2.,0.9);",
        ]
        assert "shape.item_name : label" in user.screen


async def test_a_complex_instance_shows_its_parts(drawing):
    async with probing(drawing) as user:
        await user.type("g4\n")
        parts = ["circle", "radius 0.03", "filled_shape", "fill black", "opaque unknown", "shape"]
        assert user.rows("sheet")[:6] == parts


async def test_references_and_referrers_are_followed_and_retraced(drawing):
    async with probing(drawing, (80, 24)) as user:
        await user.type("g5\n")
        await user.move_to("[1] #2")
        await user.type("\njj\n")
        assert "─ #1 point" in user.screen
        await user.move_to("#2 rectangle")
        await user.press("enter")
        assert "─ #2 rectangle" in user.screen
        retraced = []
        for _ in range(4):
            await user.press("b")
            retraced.append(user.cursor.split(" '")[0])
        assert retraced == [
            "#2 rectangle",
            "position #1 point 1.0, 0.0",
            "[1] #2 rectangle",
            "all instances 5",
        ]
        await user.press("b")
        assert "nothing to go back to" in user.screen


async def test_a_value_with_several_references_offers_them(drawing):
    async with probing(drawing) as user:
        await user.type("g5\nj\n")
        assert len(user.rows("choices")) == 3
        await user.press("down", "enter")
        assert "─ #3 square" in user.screen


async def test_a_wrong_id_is_explained(drawing):
    async with probing(drawing) as user:
        await user.type("g77\n")
        assert "✗ the model has no instance #77" in user.screen
        await user.type("x\n")
        assert "✗ expected an id" in user.screen


async def test_the_schema_is_searched_and_walked():
    async with probing(Document.open(str(SCHEMA), {})) as user:
        await user.type("/rect\n\n")
        page = user.rows("page")
        assert page[:5] == ["Supertypes", "shape abstract", "polygon", "Subtypes 1", "square"]
        assert {
            "item_color OPTIONAL color shape",
            "number_of_sides INTEGER polygon",
            "area REAL rectangle",
            "drawings SET OF drawing FOR items shape",
            "four_sides : number_of_sides = 4;",
        } <= set(page)
        await user.move_to("item_color")
        await user.press("enter")
        assert user.rows("page")[:3] == ["Items 4", "red", "green"]
        await user.type("bo")
        assert "abstract entity of shapes" in user.screen
        await user.type("/note\n")
        assert user.rows("page")[:3] == ["Members 4", "label type", "length_measure type"]


async def test_data_and_schema_lead_to_each_other(drawing):
    async with probing(drawing) as user:
        await user.type("g2\njjt")
        assert user.cursor == "1 instance in the model"
        await user.press("enter")
        assert user.cursor.startswith("#1 point")


@pytest.mark.parametrize("keys", ["", "\n", "\n\n", "2", "2\n", "3"])
async def test_the_keys_on_screen_fit_80_columns(drawing, keys):
    async with probing(drawing, (80, 24)) as user:
        await user.type(keys)
        pane_keys, screen_keys = user.lines[-2:]
        assert pane_keys.startswith(" ⏎ ") and "…" not in pane_keys
        assert screen_keys.rstrip().endswith("? keys  q quit")


async def test_every_key_is_on_the_page_of_keys(drawing):
    async with probing(drawing, (80, 24)) as user:
        panes = [pane for view in user.app.editor.views for pane in view.panes]
        bound = {key for node in (*panes, user.app.editor) for key in node._bindings.key_to_bindings}
        await user.press("question_mark")
        listed = {key for line in user.lines for key in line[1:14].split()}
        assert {key for key in bound if len(key) == 1} <= listed


async def test_the_mouse_chooses_rows_and_views(drawing):
    async with probing(drawing) as user:
        await user.pilot.click("#instances", offset=(5, 3))
        await user.settle()
        assert user.cursor.startswith("#3 square") and "─ #3 square" in user.screen
        await user.pilot.double_click("#sheet", offset=(5, 2))
        await user.settle()
        assert user.rows("choices") == ["red", "green", "blue", "black"]
        await user.pilot.click("#choices", offset=(3, 2))
        await user.settle()
        assert drawing.model[3].item_color == "blue"
        await user.pilot.click(user.app.query(".tab")[1])
        await user.settle()
        assert "Declarations" in user.screen


async def test_text_is_never_markup_or_control(tmp_path):
    title = r"[bold red]x[/] [@click=app.quit]y[/ \X\1B[2J\X\07\X\9B\X2\202E\X0\\X\0A"
    document = file_of(
        tmp_path, f"/* \x1b]0;t\x07 [/] */\n#1=DRAWING('{title}',(),$);\n#2=POINT('[/b]\x1b',1.);"
    )
    document.path = tmp_path / "[red]\x1b[1m.stp"
    async with probing(document) as user:
        assert r"[red]\x1b[1m.stp" in user.screen
        for keys, expected in [
            ("g1\n", r"[bold red]x[/] [@click=app.quit]y[/ \x1b[2J\x07\x9b\u202e\n"),
            ("", r"/* \x1b]0;t\x07 [/] */"),
            ("e", r"Part 21 notation"),
            ("\ng2\n", "found '[/b]'"),
            ("/[/x]\n", "/[/x]"),
            ("V", "[/b]"),
            ("S", r"[red]\x1b[1m.stp"),
        ]:
            await user.type(keys)
            assert expected in user.screen
            assert all(line.isprintable() for line in user.lines)
    assert not document.model.unsaved


async def test_what_the_schema_lacks_is_shown_as_found(tmp_path):
    document = file_of(tmp_path, "#1=POINT(0.,0.);\n#2=STAR('a',#1);\n#3=CIRCLE('c',$,#9,1.);")
    async with probing(document) as user:
        assert "#9" in user.lines[-3] or "STAR" in user.lines[-3]
        await user.type("g2\n")
        assert user.rows("sheet")[:4] == [
            "✗ the schema lacks STAR",
            "Values that the schema has no place for",
            "1 'a'",
            "2 #1 point 0.0, 0.0",
        ]
        await user.type("g3\njj")
        assert user.cursor == "position #9" and "refers to #9, which the model lacks" in user.screen


async def test_only_the_rows_in_view_are_built(tmp_path):
    points = "\n".join(f"#{n}=POINT({n}.,0.);" for n in range(1, 50_001))
    document = file_of(tmp_path, points)
    async with probing(document) as user:
        await user.press("enter", "end")
        assert user.cursor.startswith("#50000 point")
        await user.type("/(4999\n")
        assert "all instances 11 /(4999" in user.screen
    assert sum(each is not None for each in document.model._population.python_decoder.made) < 100


async def test_keys_work_and_edits_are_safe_during_a_search(tmp_path, monkeypatch):
    monkeypatch.setattr("express_meta.probe.searching._SLICE", 0)
    monkeypatch.setattr("express_meta.probe.searching._PAUSE", 1000)
    document = file_of(tmp_path, "\n".join(f"#{n}=POINT({n}.,0.);" for n in range(1, 1001)))
    async with probing(document) as user:
        await user.type("\n/point\njj", settle=False)
        assert "searching 13%" in user.screen and user.cursor.startswith("#3 ")
        monkeypatch.setattr("express_meta.probe.searching._PAUSE", 0)
        await user.press("d")
        assert "all instances 999 /point" in user.screen and user.cursor.startswith("#4 ")


async def test_a_long_aggregate_is_folded(tmp_path):
    notes = ",".join(f"LENGTH_MEASURE({n}.)" for n in range(5000))
    async with probing(file_of(tmp_path, f"#1=DRAWING('d',(),({notes}));")) as user:
        await user.type("g1\n")
        await user.move_to("4,994 more")
        await user.press("enter")
        assert user.cursor == "[7] length_measure(6.0)"


@needs_corpus
@pytest.mark.parametrize(
    ("name", "entity", "expected"),
    [
        ("step/nist_ctc_01_ap242e1.stp", "length_unit&si_unit", "dimensions dimensional_exponents(1.0, 0.0,"),
        ("ifc/revit2011_duplex.ifc", "ifcwallstandardcase", "IsDefinedBy #4135 IfcRelDefinesByProperties"),
    ],
)
async def test_real_files(catalog, name, entity, expected):
    async with probing(Document.open(str(CORPUS / name), {})) as user:
        await user.type(f"/{entity}\n\n\n")
        assert expected in user.screen
        await user.type("t/cartesian point\n")
        assert "ENTITY " in user.screen


async def test_the_screenshot_can_be_redrawn_and_stands_alone():
    script = Path(__file__).parents[2] / "docs" / "screenshot.py"
    for svg in (
        await runpy.run_path(str(script))["draw"](),
        script.with_name("probe.svg").read_text("utf-8"),
    ):
        assert "positive_length.positive" in svg
        assert re.findall(r"\w+://[^\"]*", svg) == ["http://www.w3.org/2000/svg"]
