import json
import os
import subprocess
import sys
from html.parser import HTMLParser

import pytest
from click.testing import CliRunner

from express_meta.cli.main import main
from tests.validation.plant import PLANT, plant_file

NAMELESS = "".join(f"#{n}=PIPE('',$,1.,$);" for n in range(1, 8))


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Validates a.stp, b.stp and so on, one for each text of records."""
    monkeypatch.chdir(tmp_path)

    def run(*texts, options=()):
        names = [f"{letter}.stp" for letter in "abc"[: len(texts)]]
        for name, records in zip(names, texts, strict=True):
            if records is not None:
                (tmp_path / name).write_bytes(plant_file(records))
        arguments = ["validate", *names, "--schema", str(PLANT), *options]
        return CliRunner().invoke(main, arguments, catch_exceptions=False)

    return run


def test_a_valid_file(run):
    result = run("#1=PIPE('p',$,1.,$);")
    assert (result.exit_code, result.output) == (
        0,
        "a.stp: valid; 0 errors, 0 warnings in 1 instance of plant (plant.exp)\n",
    )


def test_among_many_files_a_skipped_rule_may_be_of_another_schema(run):
    options = ["--skip", "part.named", "--skip", "IfcWall"]
    assert run(NAMELESS, NAMELESS, options=options).exit_code == 0
    assert run(NAMELESS, options=options).exit_code == 2


def test_findings_are_grouped_by_rule_with_counts(run):
    result = run(f"{NAMELESS}#9=PIPE($,$,1.,$);")
    assert result.exit_code == 1
    assert result.output.splitlines() == [
        "a.stp: 8 errors, 0 warnings in 8 instances of plant (plant.exp)",
        "  syntax     none",
        "  structure  1 error",
        "  rule       7 errors",
        "  practice   none",
        "  erratum    none",
        "",
        "error: missing-value (1)",
        "  | A required attribute or element is unset",
        "  a.stp:15: #9 pipe.name: expected STRING, found no value",
        "",
        "error: part.named (7) [where-rule]",
        "  | named : name <> '';",
        *(f"  a.stp:{7 + n}: #{n} pipe: name = ''" for n in range(1, 5)),
        "  and 3 more",
        "",
        "--all lists every finding; `express-meta explain RULE` says more of a rule.",
        "",
    ]
    assert "#7 pipe" in run(NAMELESS, options=["--all"]).output


@pytest.mark.parametrize(
    ("options", "status"),
    [
        (["--no-rules"], 0),
        (["--skip", "part.*"], 0),
        (["--rule", "tanks"], 0),
        (["--rule", "part.named"], 1),
        (["--rule", "no_such"], 2),
        (["--rule", "tanks", "--no-rules"], 2),
        (["--steps", "0"], 2),
        (["--html", "no/such/folder.html"], 2),
    ],
)
def test_exit_status(run, options, status):
    assert run(NAMELESS, options=options).exit_code == status


def test_an_unevaluated_rule_is_not_a_pass(run):
    result = run(
        "#1=TANK('t',$,1,());#2=TANK('t',$,1,());", options=["--steps", "1", "--rule", "tanks.tagged"]
    )
    assert result.exit_code == 1
    assert "unevaluated: tanks.tagged (1) [budget-exceeded]" in result.output


def test_a_missing_file_does_not_stop_the_rest(run):
    result = run(None, NAMELESS)
    assert result.exit_code == 2
    assert "a.stp: cannot read" in result.stderr
    assert "b.stp: 7 errors" in result.stdout


def test_json_version_1(run):
    finding = {
        "code": "where-rule",
        "severity": "error",
        "message": "pipe violates part.named, with name = ''. named : name <> ''",
        "file": "a.stp",
        "line": 8,
        "column": None,
        "instance": 1,
        "attribute": None,
        "rule": "part.named",
        "express": "named : name <> '';",
        "values": {"name": "''"},
        "kind": "rule",
        "reason": None,
        "owner": None,
        "cause": None,
        "fingerprint": "9a2b061f43e4de537268",
        "known": False,
    }
    report = {
        "file": "a.stp",
        "schema": "plant",
        "schema_file": "plant.exp",
        "instances": 1,
        "profile": "standard",
        "ok": False,
        "gone": None,
        "findings": [finding],
        "unevaluated": [],
    }
    result = run("#1=PIPE('',$,1.,$);", options=["--json"])
    assert json.loads(result.stdout) == {"version": 1, "ok": False, "reports": [report]}


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes.update(attrs)

    def handle_data(self, data):
        self.text += data


def test_the_page_needs_nothing_else_and_a_file_s_text_stays_text(run, tmp_path):
    hostile = r"#1=PIPE('p','<script>\X\1B[2J</script><img src=x>',1.,$);"
    result = run(hostile, NAMELESS, "#1=PIPE('p',$,1.,$);", options=["--html", "report.html"])
    page = Page((tmp_path / "report.html").read_text("utf-8"))
    assert not page.tags & {"script", "img", "link"}
    assert {value for name, value in page.attributes if name in ("href", "src")} == {
        "#file0",
        "#file1",
        "#file2",
    }
    for expected in (
        r"<script>\x1b[2J</script>",
        "named : name <> '';",
        "7 errors",
        "invalid",
        "valid c.stp",
    ):
        assert expected in page.text
    assert "\x1b" not in result.output


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar(tmp_path):
    (tmp_path / "a.stp").write_bytes(plant_file(NAMELESS))
    ours, theirs = os.openpty()
    command = [
        sys.executable,
        "-m",
        "express_meta",
        "validate",
        tmp_path / "a.stp",
        "--schema",
        PLANT,
        "--json",
    ]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "200"}
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=theirs, env=environment)
    drawn = os.read(ours, 2**16)
    os.close(ours)
    os.close(theirs)
    assert b"100%" in drawn
    assert json.loads(done.stdout)["ok"] is False
