"""A command that is given the wrong thing says what to do."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from express_meta.cli.main import COMMANDS, main


def run(line):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


@pytest.fixture(autouse=True)
def demo(tmp_path, monkeypatch):
    monkeypatch.setenv("EXPRESS_META_DATA", str(tmp_path / "data"))
    monkeypatch.chdir(tmp_path)
    assert run("demo --out .").exit_code == 0


@pytest.mark.parametrize(
    ("line", "status", "advice"),
    [
        ("valdate shapes.stp", 2, "did you mean 'validate'?"),
        ("validate shapes.stp", 2, "`--schema PATH`"),
        ("validate shapes.exp", 2, "`express-meta check`"),
        ("check shapes.stp", 1, "found a Part 21 file"),
        ("longform shapes.stp", 1, "found a Part 21 file"),
        ("diff shapes.stp shapes.exp", 2, "shapes.exp is a schema and shapes.stp is a model"),
        ("export shapes.stp --schema shapes.exp -o shapes.xlsx", 2, "`express-meta report`"),
        ("export shapes.stp --schema shapes.exp --to html", 2, "`express-meta report`"),
    ],
)
def test_the_message_names_the_way_out(line, status, advice):
    result = run(line)
    assert result.exit_code == status and advice in result.output


def test_a_migration_that_leaves_nothing_writes_nothing():
    Path("pens.exp").write_text("SCHEMA pens; ENTITY pen; END_ENTITY; END_SCHEMA;")
    result = run("migrate shapes.stp --schema shapes.exp --to pens.exp -o pens.stp")
    assert result.exit_code == 1 and "no instance fits" in result.output
    assert not Path("pens.stp").exists()


def test_the_list_of_commands_cuts_no_summary_short():
    assert "..." not in run("--help").output.partition("Commands:")[2]


@pytest.mark.parametrize("name", COMMANDS)
def test_the_output_option_has_the_same_names_everywhere(name):
    names = [set(each.opts) for each in main.get_command(None, name).params if "-o" in each.opts]
    assert names in ([], [{"-o", "--out", "--output"}])
