"""`express-meta format`."""

import codecs
import os

import pytest
from click.testing import CliRunner

from express_meta.cli.main import main

UNTIDY = "schema s; -- café\nentity a;x:real;end_entity;end_schema;"
TIDY = "SCHEMA s;  -- café\n\nENTITY a;\n  x : REAL;\nEND_ENTITY;\n\nEND_SCHEMA;\n"


def run(*arguments, **options):
    return CliRunner().invoke(main, ["format", *map(str, arguments)], catch_exceptions=False, **options)


@pytest.fixture
def path(tmp_path):
    (tmp_path / "s.exp").write_bytes(UNTIDY.encode())
    return tmp_path / "s.exp"


def test_prints_utf_8_and_leaves_the_file(path):
    path.write_bytes(UNTIDY.encode("latin-1"))
    result = run(path)
    assert (result.exit_code, result.stdout_bytes) == (0, TIDY.encode())
    assert path.read_bytes() == UNTIDY.encode("latin-1")


def test_warns_of_a_guessed_code_page_and_takes_the_right_one(path):
    path.write_bytes(UNTIDY.replace("café", "кафе").encode("cp1251"))
    assert f"{path}:1:14: warning: not UTF-8" in run(path).stderr
    told = run(path, "--encoding", "cp1251")
    assert (told.stdout_bytes, told.stderr) == (TIDY.replace("café", "кафе").encode(), "")
    assert [run(path, "--encoding", wrong).exit_code for wrong in ("ascii", "nonesuch", "hex")] == [2, 2, 2]
    run(path, "--in-place")
    assert path.read_bytes() == TIDY.replace("café", "кафе").encode("cp1251")


def test_reads_standard_input():
    assert run("-", input=UNTIDY.encode("utf-16")).stdout_bytes == TIDY.encode()


def test_width(path):
    path.write_text("SCHEMA s; USE FROM t (first_item, second_item); END_SCHEMA;")
    assert "USE FROM t (first_item, second_item);" in run(path).stdout
    assert "USE FROM t\n  (first_item,\n   second_item);" in run(path, "--width", 24).stdout


@pytest.mark.parametrize(
    ("mark", "encoding", "newline"),
    [(b"", "latin-1", "\r\n"), (codecs.BOM_UTF8, "utf-8", "\n"), (codecs.BOM_UTF16_BE, "utf-16-be", "\r")],
)
def test_in_place_keeps_encoding_and_line_ends(path, mark, encoding, newline):
    path.write_bytes(mark + UNTIDY.replace("\n", newline).encode(encoding))
    assert run(path, "--in-place").exit_code == 0
    assert path.read_bytes() == mark + TIDY.replace("\n", newline).encode(encoding)
    assert run(path, "--check").exit_code == 0


def test_in_place_leaves_a_tidy_file_untouched(path):
    path.write_bytes(TIDY.encode())
    os.utime(path, (0, 0))
    assert run(path, "--in-place").output == ""
    assert path.stat().st_mtime == 0


def test_a_full_disk_leaves_the_file_whole(path, monkeypatch):
    def refuse(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", refuse)
    result = run(path, "--in-place")
    assert (result.exit_code, "No space left" in result.stderr) == (2, True)
    assert (path.read_bytes(), list(path.parent.iterdir())) == (UNTIDY.encode(), [path])


def test_check_names_the_file_and_leaves_it(path):
    result = run(path, "--check")
    assert (result.exit_code, result.stdout) == (1, f"{path}: would be reformatted\n")
    assert path.read_bytes() == UNTIDY.encode()


def test_a_faulty_file_is_left_and_the_others_are_done(path):
    faulty = path.with_name("faulty.exp")
    faulty.write_text("SCHEMA s;\nENTITY ;\nEND_SCHEMA;")
    result = run(faulty, path, "--in-place")
    assert result.exit_code == 1
    assert f"{faulty}:2:8: expected a name" in result.stderr
    assert (faulty.read_text(), path.read_bytes()) == ("SCHEMA s;\nENTITY ;\nEND_SCHEMA;", TIDY.encode())


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["absent.exp"],
        ["."],
        ["-", "--in-place"],
        ["-", "--width", "3"],
        ["a.exp", "--check", "--in-place"],
    ],
)
def test_cannot_run(arguments):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr


def test_a_folder_stands_for_its_schema_files(path):
    (path.parent / "notes.txt").write_text("No schema.")
    assert run("--check", path.parent).output == f"{path}: would be reformatted\n"
    assert run("-i", path.parent).exit_code == 0
    assert path.read_bytes() == TIDY.encode()


def test_diff_prints_what_would_change_and_writes_nothing(path):
    result = run("--diff", path)
    lines = result.stdout_bytes.decode().splitlines(keepends=True)[3:]
    assert "".join(line[1:] for line in lines if line[0] in "+ ") == TIDY
    assert "\\ No newline at end of file\n" in lines
    assert (result.exit_code, path.read_bytes()) == (1, UNTIDY.encode())
    path.write_bytes(TIDY.encode())
    assert (run("--diff", path).exit_code, run("--diff", path).output) == (0, "")
    assert run("--diff", "--in-place", path).exit_code == 2


def test_a_diff_has_the_line_ends_of_its_file(path):
    path.write_bytes(b"schema s;\r\nEND_SCHEMA;\r\n")
    lines = run("--diff", path).stdout_bytes.splitlines(keepends=True)[3:]
    assert b"".join(line[1:] for line in lines if line[:1] in b"- ") == path.read_bytes()
    run("--in-place", path)
    assert b"".join(line[1:] for line in lines if line[:1] in b"+ ") == path.read_bytes()
