"""The files that release aaa6b78 wrote still open, and programs that read such files can read today's."""

import csv
import io
import json
import runpy
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import express_meta as em
from tests.released.contents import written
from tests.released.stored import INPUTS, SAMPLES, pickles

FILES = ["tools", "faulty", "sections"]


def read(path):
    return em.read(path, schema=INPUTS / "workshop.exp", warn=False)


def within(new, old):
    """`new` without the keys that `old` lacks, at any depth."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {key: within(new[key], old[key]) for key in old if key in new}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return list(map(within, new, old))
    return new


@pytest.mark.parametrize("name", FILES)
def test_a_json_export_reads_as_the_file_that_it_came_from(name):
    stored, source = read(SAMPLES / f"{name}.json"), read(INPUTS / f"{name}.stp")
    assert em.diff(stored, source, header=True) == []
    assert written(stored, canonical=True) == written(source, canonical=True)
    assert (list(stored.anchors), stored.references) == (list(source.anchors), source.references)


@pytest.mark.parametrize("name", FILES)
def test_a_json_export_of_the_same_version_has_what_it_had(name):
    em.export(read(INPUTS / f"{name}.stp"), "json", stream := io.BytesIO())
    old, new = json.loads((SAMPLES / f"{name}.json").read_bytes()), json.loads(stream.getvalue())
    assert within(new, old) == old


def tables(path):
    with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
        database.row_factory = sqlite3.Row
        names = [
            row[0]
            for row in database.execute("SELECT name FROM sqlite_master WHERE type IN ('table', 'view')")
        ]
        return {name: [dict(row) for row in database.execute(f'SELECT * FROM "{name}"')] for name in names}


@pytest.mark.parametrize("name", FILES)
def test_queries_on_a_sqlite_export_give_what_they_gave(name, tmp_path):
    em.export(read(INPUTS / f"{name}.stp"), "sqlite", tmp_path / "new.sqlite")
    old, new = tables(SAMPLES / f"{name}.sqlite"), tables(tmp_path / "new.sqlite")
    assert old["rack"] and within(new, old) == old


@pytest.mark.parametrize("entity", ["tool", "inspection"])
def test_a_csv_export_has_the_columns_that_it_had(entity):
    em.export(read(INPUTS / "tools.stp"), "csv", stream := io.BytesIO(), entity=entity)
    old, new = (
        list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
        for data in ((SAMPLES / f"{entity}.csv").read_bytes(), stream.getvalue())
    )
    assert old and within(new, old) == old


def test_a_written_file_reads_strictly_and_is_written_back_unchanged():
    model = em.read(SAMPLES / "edited.stp", schema=INPUTS / "workshop.exp", strict=True)
    assert (model[1].teeth, em.meta(model[3]).comment) == (32, "borrowed")
    assert written(model) == (SAMPLES / "edited.stp").read_bytes()


def test_a_json_report_has_the_keys_and_the_verdicts_that_it_had(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(em.__file__).parents[1]))
    command = "-m express_meta validate tools.stp faulty.stp --schema workshop.exp --json"
    done = subprocess.run([sys.executable, *command.split()], capture_output=True, cwd=INPUTS)
    old, new = json.loads((SAMPLES / "report.json").read_bytes()), json.loads(done.stdout)
    assert (done.returncode, new["version"], new["ok"]) == (1, old["version"], old["ok"])
    for was, now in zip(old["reports"], new["reports"], strict=True):
        facts = [key for key in was if key != "findings"]
        assert [now[key] for key in facts] == [was[key] for key in facts]
        # Messages are for people, and may be worded otherwise.
        for finding in was["findings"]:
            facts = [key for key in finding if key != "message"]
            assert {key: finding[key] for key in facts} in [
                {key: each[key] for key in facts} for each in now["findings"]
            ]
        assert all(isinstance(each["message"], str) for each in now["findings"])


def test_a_stub_module_gives_the_classes_of_its_schema():
    module = runpy.run_path(str(SAMPLES / "stubs" / "workshop.py.txt"))
    assert module["registry"] is em.load_schema(INPUTS / "workshop.exp")
    assert module["__getattr__"]("Saw") is module["registry"].Saw


def test_a_stub_module_imports_in_a_new_process_and_can_be_written_again(tmp_path, monkeypatch):
    for path in (SAMPLES / "stubs").iterdir():
        shutil.copy(path, tmp_path / path.stem)
    monkeypatch.setenv("PYTHONPATH", str(Path(em.__file__).parents[1]))
    code = "from workshop import Saw; print(Saw('saw', 2.0, 3).double_weight)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=tmp_path)
    assert (done.stdout, done.stderr) == ("4.0\n", "")
    # `write_stubs` replaces only files that it knows as its own.
    assert em.write_stubs(INPUTS / "workshop.exp", tmp_path).name == "workshop.py"


def test_no_sample_names_a_folder():
    files = {path.name: path.read_bytes() for path in SAMPLES.rglob("*.*") if path.suffix != ".xz"}
    marks = (b"/tmp", b"/home/", b"/inputs", b"site-packages")
    assert [name for name, data in (files | pickles()).items() if any(mark in data for mark in marks)] == []
