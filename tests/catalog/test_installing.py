import pytest

from express_meta.catalog.choosing import choose_schema, find_schema
from express_meta.catalog.installing import fetch_schema, install_schema, list_schemas
from express_meta.catalog.published import PUBLICATIONS
from express_meta.diagnostics import FileError, MissingFileError, SchemaError, SchemaNotFoundError
from tests.catalog.mirror import path_of, publish
from tests.corpus import CORPUS, needs_corpus, table
from tests.dictionary.texts import entities, schema, write

CARS = schema(entities("car"), "automotive_design")


def test_an_added_schema_is_listed_and_found(data, tmp_path):
    added = install_schema(write(tmp_path / "Cars.txt", CARS))
    assert added == data / "cars.exp" == find_schema("ap214")
    first, *others = list_schemas()
    assert first == ("cars", ("automotive_design",), added)
    assert {entry.name for entry in others} == {each.name for each in PUBLICATIONS} - {"ap214e3"}


def test_adding_overwrites_only_when_told_to(data, tmp_path):
    added = install_schema(write(tmp_path / "mim.exp", CARS))
    assert install_schema(tmp_path / "mim.exp") == added
    other = write(tmp_path / "mim.exp", schema(""))
    with pytest.raises(FileError, match="--replace"):
        install_schema(other)
    assert install_schema(other, name="second") == data / "second.exp"
    assert added.read_text() == CARS
    assert install_schema(other, replace=True).read_text() == schema("")


def test_what_is_no_schema_is_not_added(data, tmp_path):
    with pytest.raises(SchemaError):
        install_schema(write(tmp_path / "part.stp", "ISO-10303-21;"))
    with pytest.raises(MissingFileError):
        install_schema(tmp_path / "absent.exp")
    with pytest.raises(FileError, match="cannot be the name"):
        install_schema(write(tmp_path / "cars.exp", CARS), name="../cars")
    assert not data.exists()


def test_a_schema_is_fetched_once(server, data, monkeypatch):
    publish(server, monkeypatch, "ap214e3", CARS)
    assert fetch_schema("AP214") == fetch_schema("automotive_design") == data / "ap214e3.exp"
    assert (data / "ap214e3.exp").read_text() == CARS
    assert server.asked == [path_of("ap214e3")]


@pytest.mark.parametrize(
    "find",
    [
        lambda **options: find_schema("ap214", **options),
        lambda **options: choose_schema(["AUTOMOTIVE_DESIGN_CC2"], {"CAR"}, **options).paths[0],
    ],
)
def test_nothing_is_fetched_unasked(server, data, monkeypatch, find):
    publish(server, monkeypatch, "ap214e3", CARS)
    list_schemas()
    with pytest.raises(SchemaNotFoundError):
        find()
    assert not server.asked
    assert find(fetch=True) == find(fetch=True) == data / "ap214e3.exp"
    assert len(server.asked) == 1


@pytest.mark.parametrize(("content", "reason"), [(b"other", "wrong SHA-256"), (None, "the server said 404")])
def test_a_failed_download_changes_nothing(server, data, content, reason):
    server.files[path_of("ifc4")] = content
    mine = write(data / "ifc4.exp", CARS)
    with pytest.raises(FileError, match=reason) as caught:
        fetch_schema("ifc4")
    assert caught.value.code == "fetch-failed"
    assert (list(data.iterdir()), mine.read_text()) == ([mine], CARS)


def test_a_server_that_hangs_up(server, monkeypatch):
    monkeypatch.setattr(server.RequestHandlerClass, "do_GET", lambda _: None)
    with pytest.raises(FileError, match="no answer"):
        fetch_schema("ifc4")


def test_a_data_folder_that_cannot_be_made(server, data):
    data.write_text("in the way")
    with pytest.raises(FileError, match="cannot write"):
        fetch_schema("ifc4")


def test_an_unknown_name_lists_the_choice(server):
    with pytest.raises(SchemaNotFoundError, match=r"ap242e4.*did you mean 'ifc2x3'"):
        fetch_schema("ifc23")


@needs_corpus
def test_the_pins_are_those_of_the_corpus(server):
    rows = [row for row in table("SOURCES.tsv") if row["file"].startswith("schemas/")]
    assert len(rows) == len(PUBLICATIONS)
    for row in rows:
        original = CORPUS / row["file"]
        server.files["/{repository}/{commit}/{path}".format(**row)] = original.read_bytes()
        assert fetch_schema(original.stem).read_bytes() == original.read_bytes()
    assert [entry.schemas for entry in list_schemas()] == [(each.schema,) for each in sorted(PUBLICATIONS)]
