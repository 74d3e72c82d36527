import asyncio
from threading import Event

import pytest

from express_meta.validation import worker_process as apart
from tests.probe.user import file_of, probing

FAULTY = """#1=CIRCLE('dot',$,$,-1.);
#2=POLYGON('line',$,$,2);
#3=DRAWING('plan',(#1,#2),$);
#4=CIRCLE('stray',$,$,1.);"""


@pytest.fixture
def gate(monkeypatch):
    """Holds up the validation of a whole model until it is set."""
    gate, validate = Event(), apart.validate

    def held_up(subject, **options):
        if hasattr(type(subject), "counts"):
            options["progress"](1, 4)
            assert gate.wait(60)
        return validate(subject, **options)

    monkeypatch.setattr(apart, "validate", held_up)
    yield gate
    gate.set()


async def test_one_instance_is_validated(tmp_path):
    async with probing(file_of(tmp_path, FAULTY)) as user:
        await user.type("g2\nv")
        assert user.rows("sheet")[:2] == [
            "✗ violates polygon.enough_sides: number_of_sides = 2",
            "enough_sides : number_of_sides >= 3;",
        ]
        assert "#2 polygon faulty" in user.screen and "#2 polygon: 1 error" in user.screen
        assert user.cursor == "item_name line"


async def test_an_edit_is_checked_against_the_rules_unasked(drawing):
    async with probing(drawing) as user:
        await user.type("g2\njjjje-2\n")
        assert "#2 rectangle changed, faulty" in user.screen
        assert "✗ violates positive_length.positive: SELF = -2.0" in user.rows("sheet")
        await user.press("u")
        assert "#2 rectangle valid" in user.screen


async def test_a_finding_leads_to_its_instance_and_is_seen_to_be_fixed(tmp_path):
    async with probing(file_of(tmp_path, FAULTY), (80, 24)) as user:
        await user.press("V")
        assert "3 errors, 0 warnings in 4 instances" in user.screen
        await user.move_to("#1 circle")
        assert "positive : SELF > 0.0;" in user.rows("explanation")
        await user.press("enter")
        assert user.cursor == "radius -1.0"
        await user.type("e1\nb")
        assert user.cursor == "#1 circle.radius: SELF = -1.0 fixed" and "edited since" in user.screen
        await user.type("/drawn\n")
        assert user.rows("findings") == ["error every_shape_is_drawn.drawn 1", "#4 circle: s.drawings = []"]


async def test_editing_goes_on_during_a_validation_and_does_not_disturb_it(tmp_path, gate):
    document = file_of(tmp_path, FAULTY)
    async with probing(document) as user:
        await user.type("Vg4\ndg2\njjje5\n", settle=False)
        assert document.model[2].number_of_sides == 5 and user.app.editor.validating.busy
        gate.set()
        await user.settle()
        assert "3 errors, 0 warnings in 4 instances; 3 shows them" in user.screen
        assert [row.split()[-1] for row in user.rows("instances")] == ["faulty", "valid", "valid"]
        await user.press("3")
        assert user.cursor.endswith("deleted") and "edited since" in user.screen
        await user.press("enter")
        assert "#4 has been deleted" in user.screen


async def test_a_validation_shows_its_progress_and_can_be_stopped(drawing, gate):
    async with probing(drawing) as user:
        await user.press("V", settle=False)
        async with asyncio.timeout(60):
            while "Findings 25%" not in user.screen:
                await user.pilot.pause(0.05)
        await user.press("x")
        assert "Validation stopped" in user.screen and "%" not in user.screen
        gate.set()
        await user.press("V")
        assert user.rows("findings") == ["The model is valid."]


async def test_a_derived_value_that_fails_says_why(tmp_path):
    schema = tmp_path / "s.exp"
    schema.write_text("SCHEMA s; ENTITY e; n : INTEGER; DERIVE d : REAL := 1 / n; END_ENTITY; END_SCHEMA;")
    async with probing(file_of(tmp_path, "#1=E(0);", schema, "S")) as user:
        assert any(row.startswith("d cannot evaluate e.d") for row in user.rows("sheet"))
