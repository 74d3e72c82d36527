"""What a folder stands for, and what an export into a folder leaves alone."""

import gzip
import io
import json
import os
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from express_meta import InvalidValueError, diagram, export, export_files, validate_files
from express_meta.cli.main import main
from tests.formats.stock import SCHEMA, exported, file_of, stock

MODEL = file_of("#1=ITEM('a',$,$,$,$);")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.stp").write_bytes(MODEL)


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in members.items():
            archive.writestr(name.replace("_", "."), data)
    return stream.getvalue()


def put(files):
    for name, data in files.items():
        Path(name).write_bytes(data)


def verdicts():
    return {Path(each.file).name: each.ok for each in validate_files(".", schema=SCHEMA)}


def test_every_file_that_reads_by_name_reads_in_a_folder():
    document = json.loads(exported(stock(file_of(f"#1=ITEM('{'a' * 200_000}',$,$,$,$);")), "json"))
    reordered = json.dumps(dict(reversed(document.items())))
    models = {
        "reordered.json": reordered.encode(),
        "reordered.json.gz": gzip.compress(reordered.encode()),
        "tabs.json": json.dumps(document, separators=(",\n", "\t:\t")).encode(),
        "wide.json": reordered.encode("utf-16"),
        "json.zip": zipped(a_json=reordered),
        "model.zip": zipped(a_stp=MODEL, notes_txt="x"),
        "model.txt": b"\xef\xbb\xbf/* sent by mail */\n" + MODEL,
        "model": MODEL,
        "model.gz": gzip.compress(MODEL),
    }
    put(models)
    put({"package.json": b'{"format": "esm"}', "notes.md": b"It opens with ISO-10303-21;"})
    put({"photos.zip": zipped(a_png="x", b_png="y"), "stock.exp": SCHEMA.read_bytes()})
    by_name = {name: next(validate_files(name, schema=SCHEMA)) for name in ("a.stp", *models)}
    assert all(each.instances == 1 for each in by_name.values())
    assert verdicts() == {name: each.ok for name, each in by_name.items()}


@pytest.mark.parametrize("line", ["validate .", "export . --to json -o out"])
def test_damaged_files_do_not_stop_the_others(line):
    packed = gzip.compress(exported(stock(MODEL), "json"))
    damaged = {
        "0.json.gz": packed[:10] + b"\xff" * 40,
        "1.json.gz": packed[:30],
        "2.json.gz": b"not packed",
        "3.zip": zipped(a_stp=MODEL)[:60],
    }
    put(damaged)
    os.symlink("nowhere", "4.stp")
    os.mkfifo("5.json")
    result = CliRunner().invoke(main, [*line.split(), "--schema", str(SCHEMA)])
    assert (result.exit_code, "a.stp" in result.stdout) == (2, True)
    assert [name for name in (*damaged, "4.stp") if name not in result.stderr] == []


@pytest.mark.parametrize("to", ["json", "p21", "sqlite"])
def test_a_second_export_of_a_folder_into_itself_is_the_first_again(to):
    put({"a.ifc": MODEL, "b.stp.gz": gzip.compress(MODEL)})
    first = export_files(".", to, ".", schema=SCHEMA)
    names = sorted(os.listdir())
    assert all(each.out for each in first)
    assert (export_files(".", to, ".", schema=SCHEMA), sorted(os.listdir())) == (first, names)


def test_an_export_that_differs_from_the_input_in_its_place_is_refused():
    export_files(".", "json", ".", schema=SCHEMA)
    before = Path("a.json").read_bytes()
    put({"a.stp": file_of("#1=ITEM('b',$,$,$,$);")})
    (result,) = export_files(".", "json", ".", schema=SCHEMA)
    assert (result.out, Path("a.json").read_bytes()) == (None, before)
    assert "a.json, which is read" in result.diagnostics[0].message


def test_no_function_replaces_a_model_or_a_schema_with_something_else():
    os.mkdir("out")
    files = {"a.stp": MODEL, "b.ifc": MODEL, "out/a.sqlite": MODEL, "s.exp": SCHEMA.read_bytes()}
    put(files)
    for call in (
        lambda: export(stock(MODEL), "sqlite", "b.ifc"),
        lambda: export("a.stp", "json", "a.stp", schema=SCHEMA),
        lambda: export("a.stp", "p21", "s.exp", schema="s.exp"),
        lambda: stock(MODEL).write("s.exp"),
        lambda: diagram("s.exp", "bin", "s.exp", to="dot"),
        lambda: diagram("s.exp", "bin", "b.ifc", to="dot"),
    ):
        with pytest.raises(InvalidValueError, match="would replace"):
            call()
    assert export_files("a.stp", "sqlite", "out", schema=SCHEMA)[0].out is None
    assert {name: Path(name).read_bytes() for name in files} == files


def test_a_function_may_rewrite_a_file_in_its_own_format():
    put({"a.stp": MODEL.replace(b"#1=", b"#1 = ")})
    export("a.stp", "p21", "a.stp", schema=SCHEMA, canonical=True)
    assert b"#1=ITEM" in Path("a.stp").read_bytes()
