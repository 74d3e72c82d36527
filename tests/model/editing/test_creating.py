"""New instances enter the tables and the history lazily, which nothing may show."""

import gc
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

from express_meta import Model, load_schema, meta
from express_meta.validation.states import State, States
from tests.samples import EVERYTHING, model_of, written


@pytest.fixture
def model():
    return Model(load_schema(EVERYTHING))


def test_an_inner_transaction_takes_back_only_its_own_instances(model):
    with model.transaction():
        first = model.create("node", "first")
        with pytest.raises(ZeroDivisionError), model.transaction():
            lost = model.create("node", "lost", first)
            raise ZeroDivisionError
        last = model.create("node", "last", model.registry.Node("needed"))
    assert (list(model), meta(lost).model) == ([first, last.next, last], None)
    model.undo()
    assert (len(model), model.can_undo, model.unsaved) == (0, False, False)
    model.redo()
    assert [meta(each).id for each in model] == [1, 3, 4]


def test_only_what_was_created_after_writing_is_new(model):
    filed = model.create("node")
    assert model[1] is filed
    unfiled = model.create("node")
    written(model)
    later, states = model.create("node"), States(model)
    assert [State.NEW in states.of(each) for each in (filed, unfiled, later)] == [False, False, True]


def test_threads_that_read_new_instances_all_see_them_all(model):
    made = [model.create("node") for _ in range(20_000)]
    readers = [lambda: model.by_type("node"), lambda: list(model), lambda: [model[1], *made[1 : len(model)]]]
    with ThreadPoolExecutor(6) as pool:
        assert all(found == made for found in pool.map(lambda read: read(), readers * 2))


def test_thousands_of_new_records_are_written_in_order():
    model = model_of("#1=NODE('read',$);")
    for _ in range(9000):
        model.create("node")
    records = "".join(f"#{id}=NODE($,$);\n" for id in range(2, 9002))
    assert f"#1=NODE('read',$);\n{records}ENDSEC;".encode() in written(model)


def test_a_list_that_was_given_stays_the_callers(model):
    rows = [[0.0, 1.0]]
    made = model.create("collections", g=rows)
    rows[0][0] = 5.0
    made.g[0][1] = 2.0
    assert (made.g, rows) == ([[0.0, 2.0]], [[5.0, 1.0]])
    model.undo()
    assert made.g == [[0.0, 1.0]]


def test_a_model_of_new_instances_is_freed():
    model = Model(load_schema(EVERYTHING))
    reference = weakref.ref(model.create("collections", b=[model.create("node")], g=[[0.0, 1.0]]))
    del model
    gc.collect()
    assert reference() is None
