import json

from click.testing import CliRunner

from express_meta.cli.main import main
from tests.dictionary.texts import schema, write

FAULTY = schema("ENTITY a;\n\tx : (* \x1b[2J *) nowhere;\nEND_ENTITY;")


def run(*arguments):
    return CliRunner().invoke(main, ["check", *map(str, arguments)])


def test_a_fault_is_shown_with_its_line_and_a_caret(tmp_path):
    path = write(tmp_path / "s.exp", FAULTY)
    result = run(path)
    assert result.exit_code == 1
    assert result.output.splitlines() == [
        f"{path}:3:17: no type or entity is named 'nowhere' [undefined-name]",
        r"     x : (* \x1b[2J *) nowhere;",
        r"                       ^",
        "1 error, 0 warnings",
    ]


def test_a_long_line_is_cut_round_the_fault(tmp_path):
    text = schema(f"{' ' * 500}TYPE t = nowhere; END_TYPE; -- {'x' * 500}")
    _, line, caret, _ = run(write(tmp_path / "s.exp", text)).output.splitlines()
    assert len(line) < 200
    assert line[caret.index("^") :].startswith("nowhere")


def test_json(tmp_path):
    result = run(write(tmp_path / "s.exp", FAULTY), "--json")
    (fault,) = json.loads(result.output)
    assert (result.exit_code, fault["code"], fault["line"]) == (1, "undefined-name", 3)
    assert fault["source"] == FAULTY.split("\n")[2]


def test_warnings_leave_the_status_clean(tmp_path):
    result = run(write(tmp_path / "s.exp", schema("ENTITY a; WHERE 'S.B' IN TYPEOF(SELF); END_ENTITY;")))
    assert (result.exit_code, result.output.splitlines()[-1]) == (0, "0 errors, 1 warning")


def test_it_cannot_run_without_a_file(tmp_path):
    result = run(tmp_path / "absent.exp")
    assert (result.exit_code, run().exit_code) == (2, 2)
    assert "absent.exp: cannot read" in result.stderr


def test_strict_fails_on_a_warning(tmp_path):
    path = write(tmp_path / "s.exp", schema("ENTITY a; WHERE 1; END_ENTITY;"))
    assert (run(path).exit_code, run(path, "--strict").exit_code) == (0, 1)
