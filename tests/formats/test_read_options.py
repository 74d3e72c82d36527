import copy
import inspect
import io
import pickle
import warnings

import pytest

import express_meta
from express_meta import ExpressWarning, ReadOptions, diff, load_schema, read, rows, validate

SCHEMA = "SCHEMA tins; ENTITY tin; label : STRING; WHERE named : label <> ''; END_ENTITY; END_SCHEMA;"


def tins(records="#1=TIN('peas');"):
    return (
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');"
        "FILE_NAME('','2020-01-02T03:04:05',(''),(''),'','','');FILE_SCHEMA(('TINS'));ENDSEC;"
        f"DATA;{records}ENDSEC;END-ISO-10303-21;"
    ).encode("latin-1")


@pytest.fixture
def schema(tmp_path):
    (tmp_path / "one.exp").write_text(SCHEMA)
    return tmp_path / "one.exp"


def test_the_typed_options_are_those_of_read():
    assert list(ReadOptions.__annotations__) == list(inspect.signature(read).parameters)[1:]


@pytest.mark.parametrize(
    "call",
    [
        lambda model, **options: diff(model, model, **options),
        lambda model, **options: rows(model, "tin", **options),
        lambda model, **options: validate(model, **options),
        lambda model, **options: validate(tins(), **options),
        lambda model, **options: express_meta.extract(model, 1, **options),
        lambda model, **options: express_meta.merge(model, model, **options),
        lambda model, **options: express_meta.tree(model, **options),
        lambda model, **options: express_meta.parts_list(model, **options),
        lambda model, **options: express_meta.export(model, "json", io.BytesIO(), **options),
        lambda model, **options: express_meta.validate_files([], **options),
        lambda model, **options: express_meta.export_files([], "json", "unused", **options),
    ],
)
@pytest.mark.parametrize("name", ["shema", "reading"])
def test_an_unknown_option_raises(schema, call, name):
    with pytest.raises(express_meta.TypeMismatchError, match=f"option '{name}'"):
        call(read(tins(), schema=schema), **{name: 1})


@pytest.mark.parametrize(
    ("records", "options"),
    [
        ("", {"schemaless": True}),
        ("", {"schema": "absent.exp"}),
        ("#1=TIN(1,2);", {"strict": True}),
        ("#1=TIN('\xe4');", {"encoding": "cp1251"}),
        ("#1=TN('a');", {"short_names": {"TN": "TIN"}}),
    ],
)
def test_an_option_that_comes_too_late_for_a_model_warns(schema, records, options):
    model = read(tins(records), schema=schema, warn=False)
    with pytest.warns(ExpressWarning, match=f"{next(iter(options))}= applies only to files"):
        validate(model, **options)


def test_another_registry_warns(schema, shapes):
    with pytest.warns(ExpressWarning, match="keeps the schema tins"):
        assert rows(read(tins(), schema=schema), "tin", registry=shapes)


def test_options_that_a_model_already_meets_are_quiet(schema):
    model = read(tins(), schema=schema)
    with warnings.catch_warnings(action="error"):
        assert diff(model, tins(), schema=schema, strict=True, encoding="cp1251", fetch=True) == []
        assert diff(model, tins(), schema=model.registry) == []


def test_validate_takes_a_path_bytes_or_a_stream(schema, tmp_path):
    data, path = tins("#1=TIN('');#2=TIN(#9);"), tmp_path / "tins.stp"
    path.write_bytes(data)
    expected = [each.code for each in validate(read(data, schema=schema, warn=False)).findings]
    assert "where-rule" in expected
    with warnings.catch_warnings(action="error"):
        for source in (path, str(path), data, io.BytesIO(data)):
            assert [each.code for each in validate(source, schema=schema).findings] == expected
    with pytest.raises(TypeError, match="validate_files"):
        validate([path, path])


def test_a_report_names_the_schema_file_that_its_model_was_read_with(schema, tmp_path):
    first = load_schema(schema)
    earlier = read(tins(), first)
    (tmp_path / "two.exp").write_text(SCHEMA)
    second = load_schema(tmp_path / "two.exp")
    later = read(tins(), second)
    assert first.Tin is second.Tin
    copies = copy.deepcopy(earlier), pickle.loads(pickle.dumps(earlier))
    for subject in (
        earlier,
        earlier[1],
        *copies,
        express_meta.extract(earlier, 1),
        express_meta.merge(earlier),
    ):
        assert validate(subject).schema_file == "one.exp"
    assert validate(later).schema_file == "two.exp"
