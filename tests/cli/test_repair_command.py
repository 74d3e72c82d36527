import gzip
import json
import shutil
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from express_meta.cli.main import main
from tests.samples import EVERYTHING, file_of

FAULTY, MENDED = file_of("#1=TEXT($);\n#2=REALS((5E-3));"), file_of("#1=TEXT('');\n#2=REALS((5.E-3));")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EXPRESS_META_PATH", str(tmp_path))
    shutil.copy(EVERYTHING, tmp_path)
    Path("a.stp").write_bytes(FAULTY)


def run(line):
    return CliRunner().invoke(main, ["repair", *line.split()])


def test_it_lists_each_change_and_makes_none_the_second_time():
    result = run("a.stp -o b.stp")
    assert (result.exit_code, Path("b.stp").read_bytes()) == (0, MENDED)
    assert result.stdout.splitlines() == [
        "Changed:",
        "  line 8: #1 s: $ -> '' [missing-value]",
        "  line 9: #2 r: 5E-3 -> 5.E-3 [bad-number]",
        "a.stp: 2 changes, 0 errors and 0 warnings left; written to b.stp",
    ]
    assert run("b.stp -o c.stp").stdout.startswith("b.stp: 0 changes")
    assert Path("c.stp").read_bytes() == MENDED


@pytest.mark.parametrize("options", ["", "-o b.stp", "--in-place"])
def test_a_dry_run_writes_nothing(options):
    assert run(f"a.stp --dry-run {options}").stdout.startswith("Would change:\n  line 8")
    assert (Path("a.stp").read_bytes(), Path("b.stp").exists()) == (FAULTY, False)


@pytest.mark.parametrize("options", ["", "-o a.stp", "-o b.json", "-o - --json"])
def test_an_output_that_was_not_meant_is_refused(options):
    assert run(f"a.stp {options}").exit_code == 2
    assert Path("a.stp").read_bytes() == FAULTY


def test_in_place_and_through_a_pipe():
    piped = run("a.stp -o -")
    assert (piped.stdout_bytes, "2 changes" in piped.stderr) == (MENDED, True)
    assert run("a.stp --in-place").exit_code == 0
    assert Path("a.stp").read_bytes() == MENDED


def test_in_place_does_not_touch_a_sound_file():
    Path("a.stp").write_bytes(packed := gzip.compress(MENDED))
    assert run("a.stp --in-place").stdout.endswith("nothing written\n")
    assert Path("a.stp").read_bytes() == packed


def test_in_place_does_not_unpack_a_misnamed_gzip():
    Path("a.stp").write_bytes(packed := gzip.compress(FAULTY))
    refused = run("a.stp --in-place")
    assert (refused.exit_code, Path("a.stp").read_bytes()) == (2, packed)
    assert "ends in .gz" in refused.stderr


def test_in_place_keeps_the_rest_of_a_zip_or_refuses():
    with zipfile.ZipFile("a.zip", "w") as archive:
        archive.writestr("a.stp", FAULTY)
        archive.writestr("notes.txt", "kept")
    shutil.copy("a.zip", "b.stp")
    refused = run("b.stp --in-place")
    assert (refused.exit_code, Path("b.stp").read_bytes()) == (2, Path("a.zip").read_bytes())
    assert "ends in .zip" in refused.stderr
    assert run("a.zip --in-place").exit_code == 0
    with zipfile.ZipFile("a.zip") as archive:
        assert (archive.read("a.stp"), archive.read("notes.txt")) == (MENDED, b"kept")


def test_what_is_left_is_listed_and_sets_the_status():
    Path("a.stp").write_bytes(file_of("".join(f"#{id}=NODE(*,#99);" for id in range(1, 8))))
    result = run("a.stp -o b.stp")
    assert result.exit_code == 1
    assert "and 2 more [undefined-reference]" in result.stdout
    data = json.loads(run("a.stp --dry-run --json").stdout)
    assert (data["version"], data["file"], data["out"], len(data["left"])) == (1, "a.stp", None, 7)
    assert data["changes"][0] == {
        "code": "misplaced-star",
        "before": "*",
        "after": "$",
        "line": 8,
        "instance": 1,
        "attribute": "name",
        "note": None,
    }


def test_without_a_schema_only_spellings_are_mended():
    run("a.stp --schemaless -o b.stp")
    assert Path("b.stp").read_bytes() == FAULTY.replace(b"5E", b"5.E")
