"""`express-meta longform`."""

import pytest
from click.testing import CliRunner

from express_meta import long_form
from express_meta.cli.main import main

LIBRARY = (
    "SCHEMA lib; TYPE t = EXTENSIBLE SELECT; END_TYPE; ENTITY a; END_ENTITY; ENTITY b; x : t; END_ENTITY;"
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "tree/deep").mkdir(parents=True)
    (tmp_path / "tree/deep/lib.exp").write_text(f"{LIBRARY} END_SCHEMA;")
    (tmp_path / "top.exp").write_text("SCHEMA top; USE FROM lib (a); END_SCHEMA;")
    (tmp_path / "empty.exp").write_text("SCHEMA empty; USE FROM lib (b); END_SCHEMA;")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(line):
    return CliRunner().invoke(main, ["longform", *line.split()])


def test_it_writes_to_standard_output_or_a_file(folder):
    expected = long_form("top.exp", path="tree", name="mine")
    assert run("top.exp --path tree --name mine").stdout == expected
    assert run("top.exp --path tree --name mine -o out.exp").exit_code == 0
    assert (folder / "out.exp").read_text() == expected


def test_a_missing_schema_writes_nothing(folder):
    done = run("top.exp -o out.exp")
    assert (done.exit_code, (folder / "out.exp").exists()) == (1, False)
    assert "--path" in done.stderr


def test_a_warning_fails_only_with_strict(folder):
    assert run("empty.exp --path tree --strict -o out.exp").exit_code == 1
    assert not (folder / "out.exp").exists()
    done = run("empty.exp --path tree -o out.exp")
    assert (done.exit_code, "empty-type" in done.stderr) == (0, True)


@pytest.mark.parametrize("source", ["top.exp", "tree/deep/lib.exp"])
def test_no_source_is_overwritten(folder, source):
    before = (folder / source).read_text()
    assert run(f"top.exp --path tree -o {source}").exit_code == 2
    assert (folder / source).read_text() == before
