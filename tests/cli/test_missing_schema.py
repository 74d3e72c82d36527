import json
import os
import subprocess
import sys
from hashlib import sha256

import pytest
from click.testing import CliRunner

from express_meta import read
from express_meta.cli.main import main
from tests.catalog.mirror import mirror, publish
from tests.catalog.test_fitting import exchange
from tests.dictionary.texts import schema, write

CARS = schema("ENTITY car; name : STRING; tows : OPTIONAL car; END_ENTITY;", "automotive_design")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.setenv("EXPRESS_META_DATA", str(tmp_path / "data"))
    monkeypatch.chdir(tmp_path)
    for name, towed in (("good", "#2"), ("bad", "#7")):
        records = f"#1=CAR('a',{towed});#2=CAR('b',$);#3=CAR('c',$);"
        (tmp_path / f"{name}.stp").write_bytes(exchange("'AUTOMOTIVE_DESIGN'", records))


def run(line):
    return CliRunner().invoke(main, line.split())


@pytest.mark.parametrize(
    "line", ["validate good.stp", "diff good.stp good.stp", "export good.stp --to json", "extract good.stp 1"]
)
def test_the_error_says_what_to_do(line):
    result = run(line)
    assert result.exit_code == 2
    assert all(each in result.stderr for each in ("--schemaless", "AP214E3_2010.exp", "SHA-256 71ab140f"))


def test_validate_checks_syntax_and_references():
    good, bad = run("validate --schemaless good.stp"), run("validate --schemaless bad.stp")
    assert (good.exit_code, bad.exit_code) == (0, 1)
    assert "syntax and references are sound" in good.output and "valid" not in good.output
    assert "refers to #7" in bad.output


def test_diff_export_and_extract():
    assert run("export --schemaless good.stp -o good.json").exit_code == 0
    assert run("export --schemaless good.json -o again.stp").exit_code == 0
    assert run("diff --schemaless good.stp again.stp").exit_code == 0
    assert json.loads(run("diff --schemaless --json good.stp bad.stp").stdout)
    assert run("extract --schemaless --references-only good.stp 1 -o part.stp").exit_code == 0
    part = read("part.stp", schemaless=True)
    assert (len(part), 3 in part) == (2, False)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("extract good.stp 1", "add --references-only"),
        ("extract good.stp 1 --references-only -o out.db", "needs the schema"),
        ("export good.stp -o out.db", "needs the schema"),
        ("validate good.stp --schema ifc4", "exclude each other"),
        ("validate good.stp --rule car", "runs no rules"),
        ("probe good.stp", "needs a terminal"),
    ],
)
def test_what_cannot_be_done_is_refused(line, reason):
    result = run(f"{line} --schemaless")
    assert result.exit_code == 2 and reason in result.stderr


def test_format_and_check_take_a_name_and_fetch_it(monkeypatch):
    with mirror(monkeypatch) as server:
        publish(server, monkeypatch, "ap214e3", CARS)
        assert "schemas fetch ap214e3" in run("format ap214").stderr
        assert "ENTITY car;\n" in run("format ap214 --fetch").stdout
        os.unlink("data/ap214e3.exp")
        assert run("check ap214 --fetch").exit_code == 0
    assert "does not rewrite the catalog" in run("format -i ap214").stderr


def test_schemas_add_takes_a_folder(tmp_path):
    write(tmp_path / "mine" / "cars.exp", CARS)
    assert run("schemas add mine").exit_code == run("validate good.stp").exit_code == 0


PINNED = """
import sys
from express_meta.cli.main import main
from express_meta.catalog import published
checksum = sys.argv.pop(1)
published.PUBLICATIONS = tuple(each._replace(sha256=checksum) for each in published.PUBLICATIONS)
main()
"""


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize(
    ("line", "reply", "status", "questions"),
    [("validate good.stp", "y", 0, 1), ("validate good.stp bad.stp", "", 2, 1), ("info good.stp", "y", 0, 0)],
)
def test_a_terminal_is_offered_the_download(monkeypatch, line, reply, status, questions):
    keyboard, terminal = os.openpty()
    with mirror(monkeypatch) as server:
        publish(server, monkeypatch, "ap214e3", CARS)
        os.write(keyboard, f"{reply}\n".encode())
        command = [sys.executable, "-c", PINNED, sha256(CARS.encode()).hexdigest(), *line.split()]
        done = subprocess.run(command, stdin=terminal, stderr=terminal, stdout=subprocess.PIPE, timeout=60)
    os.write(terminal, b"<end>")
    screen = b""
    while b"<end>" not in screen:
        screen += os.read(keyboard, 65536)
    os.close(keyboard)
    os.close(terminal)
    assert (done.returncode, screen.count(b"Download it from")) == (status, questions)
    assert len(server.asked) == (questions if reply else 0)
