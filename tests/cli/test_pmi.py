import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from express_meta.cli.main import main
from tests.step.tolerancing import cases
from tests.step.tolerancing.drawing import Drawing, schema_text

SAMPLE = Path(__file__).with_name("stored") / "pmi-version-1.json"
SAMPLED = (cases.datum_modifiers_with_values, cases.deviations_in_another_unit, cases.movable_target)


@pytest.fixture
def run(tmp_path):
    (tmp_path / "schema.exp").write_text(schema_text(), "utf-8")

    def invoke(drawing, *options):
        path = drawing.save(tmp_path / "part.stp")
        return CliRunner().invoke(
            main, ["pmi", str(path), "--schema", str(tmp_path / "schema.exp"), *options]
        )

    return invoke


def cells(line):
    return [each.strip() for each in line.split("  ") if each]


def test_the_table_has_a_row_for_each_item(run):
    drawing = cases.drawn(cases.maximum_tolerance, cases.deviations_in_another_unit)
    result = run(drawing)
    assert result.exit_code == 0
    assert [cells(line)[1:] for line in result.stdout.strip().splitlines()] == [
        ["Kind", "Reads", "Unit", "Applies to"],
        ["datum", "A", drawing.faces[1]],
        ["diameter", "⌀.500 +.010/-.000", "in", drawing.faces[0]],
        ["position", "⌖ | ⌀0.1 Ⓜ Ⓕ ⌀0.4 MAX | A", "mm", drawing.faces[0]],
    ]


def test_a_file_without_pmi_says_so(run):
    result = run(Drawing())
    assert result.exit_code == 0 and "has no semantic PMI" in result.stdout


def test_damage_is_marked_and_reported_and_text_stays_inert(run):
    drawing = Drawing()
    drawing.datum(r"\X\1B[2J")
    drawing.tolerance("flatness", "#9999")
    result = run(drawing)
    assert result.exit_code == 1 and "⏥ | ? (INCOMPLETE)" in result.stdout and r"\x1b[2J" in result.stdout
    assert "[not-interpreted]" in result.stderr


def without_ids(data):
    """The ids depend on how the test's file is laid out."""
    if isinstance(data, dict):
        return {key: without_ids(value) for key, value in data.items()}
    return (
        list(map(without_ids, data)) if isinstance(data, list) else "integer" if type(data) is int else data
    )


def test_the_json_is_that_of_the_stored_sample(run):
    data, stored = (
        json.loads(run(cases.drawn(*SAMPLED), "--json").stdout),
        json.loads(SAMPLE.read_text("utf-8")),
    )
    assert (
        (data["format"], data["version"]) == (stored["format"], stored["version"]) == ("express-meta-pmi", 1)
    )
    assert without_ids(data) == without_ids(stored)
