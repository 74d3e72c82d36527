import json

import pytest
from click.testing import CliRunner

from express_meta.cli.main import main
from tests.catalog.mirror import mirror, publish
from tests.dictionary.texts import schema, write


@pytest.fixture(autouse=True)
def data(tmp_path, monkeypatch):
    monkeypatch.setenv("EXPRESS_META_DATA", str(tmp_path / "data"))
    return tmp_path / "data"


def run(*arguments):
    return CliRunner().invoke(main, ["schemas", *map(str, arguments)])


def test_an_empty_catalog_says_where_it_is_and_what_can_be_fetched(data):
    output = run("list").output
    assert f"No schemas in {data}" in output
    assert "ap242e4" in output


def test_add_and_list(data, tmp_path):
    path = write(tmp_path / "pair.exp", schema("", "one") + schema("", "two"))
    assert run("add", path).output == f"Added {data / 'pair.exp'}\n"
    assert run("list").output.splitlines()[:2] == [str(data), "  pair  one and 1 more"]
    first, second, *_ = json.loads(run("list", "--json").output)
    assert first == {"name": "pair", "schemas": ["one", "two"], "path": str(data / "pair.exp")}
    assert second["path"] is None


def test_add_refuses_what_it_cannot_use(data, tmp_path):
    path = write(tmp_path / "x.exp", "SCHEMA x")
    assert f"{path}:1:" in run("add", path).stderr
    assert run("add", path).exit_code == run("add", path, path, "--name", "y").exit_code == 2
    assert not data.exists()


def test_fetch(data, monkeypatch):
    with mirror(monkeypatch) as server:
        publish(server, monkeypatch, "ifc4", schema("", "ifc4"))
        fetched, failed = run("fetch", "IFC4"), run("fetch", "ap242")
    assert (fetched.exit_code, fetched.output) == (0, f"Fetched {data / 'ifc4.exp'}\n")
    assert failed.exit_code == 2
    assert "[fetch-failed]" in failed.stderr


def test_add_says_when_another_file_keeps_the_name(data, tmp_path, monkeypatch):
    first = write(tmp_path / "first/pair.exp", schema("", "one"))
    monkeypatch.setenv("EXPRESS_META_PATH", str(first.parent))
    result = run("add", write(tmp_path / "mine.exp", schema("", "two")), "--name", "pair.exp")
    assert result.stdout == f"Added {data / 'pair.exp'}\n"
    assert f"still means {first}" in result.stderr
