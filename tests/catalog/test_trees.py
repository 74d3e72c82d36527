"""Schemas are found at any depth in the folders of `path`."""

import pytest
from click.testing import CliRunner

from express_meta import check_schemas, load_schema, read
from express_meta.cli.main import main
from express_meta.diagnostics import MissingFileError, TypeMismatchError
from tests.corpus import CORPUS, files, needs_corpus
from tests.dictionary.texts import entities, schema, write

DATA = (
    "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');"
    "FILE_SCHEMA(('TOP'));ENDSEC;DATA;#1=PART();ENDSEC;END-ISO-10303-21;"
)


@pytest.fixture
def top(tmp_path):
    write(
        tmp_path / "resources/deep/base.exp", schema("ENTITY part; WHERE always : TRUE; END_ENTITY;", "base")
    )
    write(tmp_path / "modules/middle/mim.exp", schema("USE FROM base;", "middle"))
    return write(tmp_path / "modules/top/mim.exp", schema("USE FROM middle (part);", "top"))


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def test_a_schema_is_given_by_file_or_by_name(top, tmp_path):
    registry = load_schema(top, path=[tmp_path], strict=True)
    assert list(registry.schemas) == ["top", "middle", "base"]
    assert load_schema("TOP", path=tmp_path) is registry
    assert read(DATA.encode(), path=tmp_path).registry is registry
    assert check_schemas(top, path=str(tmp_path)) == check_schemas("top", path=tmp_path) == []
    assert [each.code for each in check_schemas(top)] == ["schema-not-found"]


def test_a_short_form_goes_before_its_long_form_and_a_bundle(top, tmp_path):
    write(tmp_path / "modules/middle/mim_lf.exp", schema(entities("part", "other"), "middle"))
    write(tmp_path / "modules/all.exp", schema(entities("part"), "base") + schema("", "more"))
    part = load_schema(top, path=tmp_path).entities["part"]
    assert part.schema.source.name == str(tmp_path / "resources/deep/base.exp")


def test_the_nearest_of_two_copies_is_taken(tmp_path):
    for copy in ("old", "new"):
        write(tmp_path / copy / "a/base.exp", schema(entities(copy), "base"))
        write(tmp_path / copy / "b/top.exp", schema("USE FROM base;", "top"))
    for copy in ("old", "new"):
        assert list(load_schema(tmp_path / copy / "b/top.exp", path=tmp_path).entities) == [copy]


def test_check_takes_each_file_of_a_tree_once(top, tmp_path):
    faulty = write(tmp_path / "a/b/c.exp", schema("USE FROM top; TYPE t = nowhere; END_TYPE;"))
    write(tmp_path / ".hidden/x.exp", "not EXPRESS")
    (tmp_path / "a/b/loop").symlink_to(tmp_path)
    (tmp_path / "a/itself").symlink_to("itself")
    assert [(each.code, each.file) for each in check_schemas(tmp_path)] == [("undefined-name", str(faulty))]


def test_a_changed_file_is_seen(top, tmp_path):
    load_schema(top, path=tmp_path)
    write(tmp_path / "resources/deep/base.exp", schema(entities("part"), "renamed"))
    assert "schema-not-found" in [each.code for each in check_schemas(top, path=tmp_path)]


def test_a_path_that_is_no_folder_is_refused(top, tmp_path):
    with pytest.raises(MissingFileError, match="expected a folder"):
        load_schema(top, path=[tmp_path / "absent"])
    with pytest.raises(TypeMismatchError):
        load_schema(top, path=3)


def test_commands_take_the_path(top, tmp_path):
    data = write(tmp_path / "part.stp", DATA)
    for command in (
        ("check", top),
        ("diagram", top, "--around", "part"),
        ("stubs", "top", "-o", tmp_path / "out"),
        ("explain", "part.always", "--schema", top),
        ("info", data),
        ("validate", data, "--schema", top),
        ("diff", data, data),
        ("export", data, "-o", tmp_path / "part.json"),
        ("extract", data, "1", "-o", tmp_path / "one.stp"),
        ("merge", data, data, "-o", tmp_path / "two.stp"),
    ):
        result = run(*command, "--path", tmp_path)
        assert result.exit_code == 0, (command, result.output)


@needs_corpus
def test_a_protocol_loads_from_the_library_of_modules():
    (path,) = files("smrl/modules/ap203_*/mim.exp")
    registry = load_schema(path, path=[CORPUS / "smrl"], strict=True)
    assert registry.entities["product"].schema.key == "product_definition_schema"


def test_a_schemas_own_file_goes_before_a_bundle_beside_the_file_that_asks(tmp_path):
    for name, text in {
        "protocols/top.exp": "SCHEMA top; USE FROM shared; END_SCHEMA;",
        "protocols/bundle.exp": "SCHEMA a; END_SCHEMA; SCHEMA shared; ENTITY copy; END_ENTITY; END_SCHEMA;",
        "resources/shared.exp": "SCHEMA shared; ENTITY original; END_ENTITY; END_SCHEMA;",
    }.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    top = tmp_path / "protocols/top.exp"
    assert list(load_schema(top, path=tmp_path).entities) == ["original"]
    assert list(load_schema(top, path=tmp_path / "resources").entities) == ["copy"]
