import io
from threading import Event

import pytest

from express_meta import EditError, EvaluationError, State, States, read, validate
from express_meta.demo import build_model
from express_meta.validation import worker_process as apart


@pytest.fixture
def model():
    built, text = build_model(), io.BytesIO()
    built.write(text)
    return read(text.getvalue(), built.registry)


@pytest.fixture
def large(model):
    """Enough instances for a check to run in another process."""
    model.add([model.registry.Point(x=0.0, y=0.0) for _ in range(300)])
    return model


def test_states_follow_edits_undoing_and_saving(model):
    states, door = States(model), model[2]
    assert (states.of(door), states.edited()) == (State.VALID, [])
    point = model.create("point", x=1.0)
    door.position = point
    assert [str(states.of(each)) for each in states.edited()] == ["changed, valid", "new, incomplete"]
    model.write(io.BytesIO())
    assert (states.of(door), states.of(point), states.edited()) == (State.VALID, State.INCOMPLETE, [])
    model.undo()
    assert (states.of(door), states.edited()) == (State.CHANGED | State.VALID, [door])


def test_an_instance_that_comes_back_after_a_save_is_new(model):
    states, drawing = States(model), model[5]
    model.remove(drawing)
    with pytest.raises(EditError):
        states.of(drawing)
    model.write(io.BytesIO())
    model.undo()
    assert (states.of(drawing), states.edited()) == (State.NEW | State.VALID, [drawing])


def test_a_complete_instance_whose_value_does_not_fit_is_faulty(model):
    states = States(model)
    model[5].items.clear()
    assert states.of(model[5]) == State.CHANGED | State.FAULTY
    assert [each.code for each in states.findings(model[5])] == ["aggregate-bounds"]


def test_a_broken_rule_counts_from_its_check_until_the_next_edit(model):
    states, door = States(model), model[2]
    door.number_of_sides = 5
    assert State.VALID in states.of(door) and not states.is_checked(door)
    states.check(door).run()
    assert State.FAULTY in states.of(door) and states.is_checked(door)
    model[1].x = 2.0
    assert State.FAULTY in states.of(door) and not states.is_checked(door)
    door.number_of_sides = 4
    assert State.VALID in states.of(door)
    model.undo()
    assert [each.rule for each in states.findings(door)] == ["rectangle.four_sides"]


def test_only_a_check_of_the_whole_clears_a_global_rule(model):
    states, stray = States(model), model.create("circle", item_name="stray", radius=1.0)
    states.check().run()
    model[5].items.append(stray)
    states.check(stray).run()
    assert State.FAULTY in states.of(stray)
    states.check().run()
    assert State.VALID in states.of(stray)


def test_a_check_sees_the_model_as_it_was_prepared(large):
    states, door = States(large), large[2]
    door.width, large[4].radius = -1.0, -1.0
    expected, told = validate(large), []
    check = states.check()
    door.width = 1.0
    large.remove(large[5])
    states.check(door).run()
    report = check.run(progress=lambda done, total: told.append(done / total))
    assert [each.message for each in report.findings] == [each.message for each in expected.findings]
    assert len(report.findings) == 2 and check.outdated and told[-1] == 1
    assert State.VALID in states.of(door) and states.is_checked(door)
    assert State.FAULTY in states.of(large[4])


def test_a_cancelled_check_leaves_no_trace(large):
    states, cancel = States(large), Event()
    cancel.set()
    assert states.check().run(cancel=cancel).cancelled
    assert not states.is_checked(large[2])


def test_a_process_that_dies_is_an_error(large, monkeypatch):
    monkeypatch.setattr(apart, "_START", "raise SystemExit(1)")
    with pytest.raises(EvaluationError, match="its process ended"):
        States(large).check().run()


def test_without_an_interpreter_to_start_the_check_runs_here(large, monkeypatch):
    monkeypatch.setattr("sys.executable", "")
    assert States(large).check().run().ok
