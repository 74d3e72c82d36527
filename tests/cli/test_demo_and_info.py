import json

from click.testing import CliRunner

from express_meta.cli.main import COMMANDS, main
from tests.samples import EVERYTHING, HEADER, VARIED, file_of


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_the_demo_writes_reads_and_prints(tmp_path):
    result = run("demo", "-o", tmp_path)
    assert result.exit_code == 0
    assert "#4=(CIRCLE(0.03)FILLED_SHAPE(.BLACK.,.U.)SHAPE('knob',$,$));" in result.output
    assert "#3=Square(item_name='pane', number_of_sides=4, side=1.2)" in result.output
    assert run("info", tmp_path / "shapes.stp", "--schema", tmp_path / "shapes.exp").exit_code == 0


def test_info_works_with_no_schema(tmp_path):
    (tmp_path / "a.stp").write_bytes(file_of(VARIED))
    result = run("info", tmp_path / "a.stp")
    assert result.exit_code == 0
    assert "1  special_node" in result.output
    assert "EVERYTHING" in result.output


def test_info_lists_faults_and_exits_with_1(tmp_path):
    (tmp_path / "a.stp").write_bytes(file_of("#1=TEXT(1);#2=TEXT('');"))
    result = run("info", tmp_path / "a.stp", "--schema", EVERYTHING, "--json")
    facts = json.loads(result.stdout)
    assert (result.exit_code, facts["schema"], facts["counts"]) == (1, "everything", {"text": 2})
    assert [each["code"] for each in facts["diagnostics"]] == ["string-expected"]


def test_a_files_text_is_no_markup_and_no_terminal_control(tmp_path):
    (tmp_path / "a.stp").write_bytes(file_of("", HEADER.replace(b"NAME('", rb"NAME('[red]\X\1B[2J")))
    assert r"[red]\x1b[2J" in run("info", tmp_path / "a.stp").output


def test_a_missing_file_exits_with_2():
    result = run("info", "missing.stp")
    assert (result.exit_code, "missing.stp: cannot read" in result.stderr) == (2, True)


def test_every_command_has_help():
    assert all(run(name, "--help").output.startswith("Usage:") for name in COMMANDS)


def test_a_limit_is_raised_by_the_option_that_the_refusal_names(tmp_path):
    (tmp_path / "a.stp").write_bytes(file_of(f"#1=A({'(' * 70}{')' * 70});"))
    refused = run("info", tmp_path / "a.stp")
    assert (refused.exit_code, "--limit nesting=N" in refused.stderr) == (2, True)
    assert run("info", tmp_path / "a.stp", "--limit", "nesting=80").exit_code == 0
    assert run("info", tmp_path / "a.stp", "--limit", "depth=80").exit_code == 2
