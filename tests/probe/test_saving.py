import json
import sys
from functools import partialmethod
from unittest.mock import Mock

import pytest
from click.testing import CliRunner

from express_meta import export, read
from express_meta.cli.main import main
from express_meta.demo import SCHEMA
from express_meta.probe.app import Probe
from express_meta.probe.document import Document
from tests.probe.user import probing


def reopened(path):
    return Document.open(str(path), {"schema": SCHEMA})


async def test_unfinished_work_is_saved_and_found_again(drawing):
    before = drawing.path.read_text()
    async with probing(drawing) as user:
        await user.type("ncircle\n\nwheel\ns")
        assert "Saved 6 instances" in user.screen and "1 unfinished" in user.screen
        assert "unsaved" not in user.screen and "#6 circle incomplete" in user.screen
    assert drawing.path.read_text() == before.replace(
        "ENDSEC;\nEND-", "#6=CIRCLE('wheel',$,$,$);\nENDSEC;\nEND-"
    )
    async with probing(reopened(drawing.path)) as user:
        await user.move_to("incomplete or faulty")
        assert user.rows("instances") == ["#6 circle 'wheel' incomplete"]
        await user.type("\n\njjj\n0.5\n")
        assert user.rows("instances") == ["#6 circle 'wheel', 0.5 changed, valid"]


async def test_quitting_asks_only_if_something_is_unsaved(drawing):
    before = drawing.path.read_bytes()
    async with probing(drawing) as user:
        await user.type("g2\negate\n")
        for keys in (["q"], ["ctrl+c"], ["e", "ctrl+q"]):
            await user.press(*keys)
            assert "shapes.stp has changes that are not saved" in user.screen
            await user.press("escape")
            assert user.app.return_code is None
        await user.pilot.press("u", "q")
        assert user.app.return_code == 0
    assert drawing.path.read_bytes() == before


@pytest.mark.parametrize(("answer", "name"), [("s", "gate"), ("d", "door")])
async def test_quitting_saves_or_discards(drawing, answer, name):
    async with probing(drawing) as user:
        await user.type("g2\negate\nq")
        await user.pilot.press(answer)
        assert user.app.return_code == 0
    assert reopened(drawing.path).model[2].item_name == name


async def test_a_new_model_asks_for_a_name_and_overwrites_nothing_unasked(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken.stp").write_text("precious")
    document = Document.open(str(SCHEMA), {})
    async with probing(document) as user:
        await user.type("npoint\nqsnowhere/a.stp\n")
        assert "✗ cannot write" in user.screen and user.app.return_code is None
        await user.press("ctrl+u")
        await user.type("taken.stp\n")
        assert "taken.stp exists; Enter again replaces it" in user.screen
        assert (tmp_path / "taken.stp").read_text() == "precious"
        await user.pilot.press("enter")
        assert user.app.return_code == 0
    assert len(reopened("taken.stp").model) == 1


async def test_a_file_that_changed_on_disk_is_not_overwritten_unasked(drawing, tmp_path):
    original = drawing.path
    async with probing(drawing) as user:
        original.write_text("someone else's")
        await user.type("g2\negate\ns")
        assert "shapes.stp has changed on disk" in user.screen
        await user.type(f"{tmp_path / 'mine.stp.gz'}\n")
        assert "mine.stp.gz" in user.lines[0]
    assert original.read_text() == "someone else's"
    assert read(tmp_path / "mine.stp.gz", schema=SCHEMA)[2].item_name == "gate"


async def test_a_json_export_is_saved_as_json(drawing, tmp_path):
    path = tmp_path / "shapes.json"
    export(drawing.model, "json", path)
    async with probing(reopened(path)) as user:
        await user.type("g2\negate\ns")
        assert "Saved 5 instances" in user.screen and "unsaved" not in user.screen
    assert json.loads(path.read_text())["instances"][1]["attributes"]["item_name"] == "gate"


def test_a_crash_rescues_unsaved_work_and_replaces_no_file(drawing, monkeypatch):
    async def edit_and_crash(pilot):
        await pilot.press("g", "2", "enter", "e", "x", "enter")
        pilot.app.call_later(lambda: 1 / 0)

    monkeypatch.setattr("express_meta.cli.probe.sys", Mock())  # It is a terminal.
    monkeypatch.setattr("express_meta.cli.probe.gc", Mock())
    monkeypatch.setattr(Probe, "run", partialmethod(Probe.run, headless=True, auto_pilot=edit_and_crash))
    drawing.path.with_name("shapes-rescued.stp").write_text("precious")
    result = CliRunner().invoke(main, ["probe", str(drawing.path), "--schema", str(SCHEMA)])
    rescued = drawing.path.with_name("shapes-rescued-rescued.stp")
    assert result.exit_code == 2 and f"The unsaved work is in {rescued}" in result.output
    assert [reopened(path).model[2].item_name for path in (drawing.path, rescued)] == ["door", "x"]


def test_a_schema_is_known_by_its_content_or_its_name_in_the_catalog(tmp_path, monkeypatch):
    (tmp_path / "shapes.txt").write_text(SCHEMA.read_text())
    monkeypatch.setenv("EXPRESS_META_PATH", str(SCHEMA.parent))
    for name in (str(tmp_path / "shapes.txt"), "shapes"):
        document = Document.open(name, {})
        assert (document.path, len(document.model), list(document.model.registry.schemas)) == (
            None,
            0,
            ["shapes"],
        )


@pytest.mark.parametrize(
    ("name", "message"),
    [("missing.stp", "cannot read"), ("notes.txt", "[not-part21]"), (str(SCHEMA), "needs a terminal")],
)
def test_the_command_says_why_it_cannot_run(tmp_path, monkeypatch, name, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "notes.txt").write_text("hello")
    result = CliRunner().invoke(main, ["probe", name])
    assert result.exit_code == 2 and message in result.output


def test_the_command_names_the_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "textual", None)
    result = CliRunner().invoke(main, ["probe", str(SCHEMA)])
    assert result.exit_code == 2 and 'pip install ".[probe]"' in result.output
