"""Each test runs in a process of its own, as what the collector does depends on all that a process holds."""

import subprocess
import sys

import pytest

from tests import samples
from tests.formats.stock import SCHEMA, file_of

OPENING = f"""
import gc, os, weakref
from express_meta import load_schema, meta, read, validate
stock = load_schema({str(SCHEMA)!r})
class Mine:
    def __del__(self, write=os.write): write(1, b"finalized")
"""


def printed(program, folder, records):
    text = "".join(f"#{id}=ITEM('{id:020}',$,$,$,$);" for id in range(1, records + 1))
    (folder / "a.stp").write_bytes(file_of(text))
    done = subprocess.run(
        [sys.executable, "-c", OPENING + program], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.parametrize("work", ["validate(model)", "[meta(each).values for each in model]"])
def test_models_under_a_megabyte_do_not_pile_up(tmp_path, work):
    program = f"""
alive = weakref.WeakSet()
for _ in range(12):
    model = read("a.stp", stock)
    {work}
    alive.add(model)
    print(len(alive))
"""
    assert max(map(int, printed(program, tmp_path, 20_000))) <= 4


def test_the_programs_objects_are_neither_frozen_nor_left_unfinalized(tmp_path):
    program = """
gc.freeze = gc.unfreeze = gc.set_threshold = lambda *_: print("tuned")
model = read("a.stp", stock)
validate(model)
meta(model[1]).user_data["mine"] = Mine()
print(gc.isenabled(), flush=True)
"""
    assert printed(program, tmp_path, 60_000) == ["True", "finalized"]


def test_a_collector_that_the_program_disabled_does_not_run(tmp_path):
    program = """
gc.disable()
gc.callbacks.append(lambda *_: print("collected"))
for _ in range(4):
    validate(read("a.stp", stock))
gc.callbacks.clear()
print(gc.isenabled())
"""
    assert printed(program, tmp_path, 20_000) == ["False"]


@pytest.mark.parametrize(
    "work",
    [
        "kept = [meta(each).values for each in model]",
        "kept = [meta(each).values for each, _ in zip(model, range(50))]",
        "kept = [meta(each).values for _ in zip(model, range(2)) for each in model]",
        "kept = [(meta(each).values, model.remove(each)) for each in model]",
        "kept = iter(model); next(kept)",
    ],
)
def test_a_model_is_freed_after_a_loop_over_it(tmp_path, work):
    program = f"""
model = read("a.stp", stock)
{work}
alive = weakref.ref(model)
del model, kept
gc.collect()
print(alive() is None)
"""
    assert printed(program, tmp_path, 100) == ["True"]


@pytest.mark.parametrize("holder", ["(values,)", "{'old': values}"])
def test_a_model_is_freed_whose_user_data_holds_the_values_that_a_loop_read(tmp_path, holder):
    (tmp_path / "b.stp").write_bytes(samples.file_of("".join(f"#{id}=NODE('',#1);" for id in range(1, 50))))
    program = f"""
model = read("b.stp", schema={str(samples.EVERYTHING)!r})
for each in model:
    values = meta(each).values
    meta(each).user_data = {holder}
    if meta(each).id == 40:
        gc.collect()
alive = weakref.ref(model)
del model, each, values
gc.collect()
print(alive() is None)
"""
    assert printed(program, tmp_path, 0) == ["True"]


def test_models_that_hold_a_loop_over_themselves_do_not_pile_up(tmp_path):
    program = """
alive = weakref.WeakSet()
for _ in range(12):
    model = read("a.stp", stock)
    loop = iter(model)
    meta(next(loop)).user_data["loop"] = loop
    alive.add(model)
    print(len(alive))
"""
    assert max(map(int, printed(program, tmp_path, 20_000))) <= 6


def test_a_model_is_whole_for_the_programs_last_exit_handler(tmp_path):
    (tmp_path / "a.stp").write_bytes(file_of("".join(f"#{id}=ITEM('{id}',$,$,$,$);" for id in range(1, 50))))
    program = f"""
import atexit, weakref
@atexit.register
def last():
    print(*(meta(model[id]).values[0] for id in (1, 2)), meta(model[3]).user_data, watched())
from express_meta import meta, read
model = read("a.stp", schema={str(SCHEMA)!r})
[meta(each).values for each in model]
meta(model[2]).attributes[0].value = "edited"
meta(model[3]).user_data = "mine"
watched = weakref.ref(model[4])
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split()[:3] == ["1", "edited", "mine"], done.stderr
    assert done.stdout.split()[3] != "None"


@pytest.mark.parametrize("declaration", ["tag = ''", "__slots__ = ('tag',)"])
def test_the_state_of_a_users_class_is_there_for_the_last_exit_handler(tmp_path, declaration):
    (tmp_path / "a.stp").write_bytes(file_of("#1=ITEM('1',$,$,$,$);"))
    program = f"""
import atexit
atexit.register(lambda: print(model[1].tag))
from express_meta import load_schema, read
stock = load_schema({str(SCHEMA)!r})
class Tagged(stock.Item):
    {declaration}
model = read("a.stp", stock.extended(Tagged))
model[1].tag = "mine"
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == ["mine"], done.stderr


def test_an_instance_that_was_edited_outside_its_model_keeps_its_values_through_a_loop(tmp_path):
    program = """
model = read("a.stp", stock)
item = model[1]
meta(item).values
model.remove(item)
meta(item).attributes[0].value = "edited"
model.add(item)
for each in model:
    meta(each).values
print(meta(item).values[0])
"""
    assert printed(program, tmp_path, 100) == ["edited"]


def nested_lists(folder):
    records = "".join(f"#{id}=COLLECTIONS($,$,$,$,$,((1.,2.),(3.,4.)),(#1));" for id in range(2, 200))
    (folder / "b.stp").write_bytes(samples.file_of("#1=NODE('',$);" + records))
    return f"model = read('b.stp', schema={str(samples.EVERYTHING)!r}, warn=False)"


def test_the_collector_knows_of_all_that_a_finished_loop_kept(tmp_path):
    program = f"""
{nested_lists(tmp_path)}
kept = [(meta(each).values, gc.collect(0))[0] for each in model][1:]
known = set(map(id, gc.get_objects()))
print(all(id(each) in known for values in kept for each in (values, values[5], *values[5], values[6])))
"""
    assert printed(program, tmp_path, 0) == ["True"]


def test_values_that_a_loop_lets_go_leave_no_reference_behind(tmp_path):
    program = f"""
import sys
def holders():
    {nested_lists(tmp_path)}
    for each in model:
        meta(each).values
    cls = type(meta(model[2]).values[5])
    del model, each
    gc.collect()
    return sys.getrefcount(cls), len(gc.get_objects())
first, second, third = holders(), holders(), holders()
print(second[0] == third[0], third[1] - second[1] < 20)
"""
    assert printed(program, tmp_path, 0) == ["True", "True"]
