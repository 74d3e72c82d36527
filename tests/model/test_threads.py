"""Tables that are filled on first use give every thread the right answer, and the same object."""

import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, Event

import pytest

from express_meta import Model, load_schema, meta, read, validate
from tests.model.machine.reference import SCHEMA, TEXT
from tests.samples import EVERYTHING, file_of, model_of, written


def race(work):
    """The results of four threads that start `work` together, and are interrupted as often as can be."""
    barrier, interval = Barrier(4), sys.getswitchinterval()

    def run(_):
        barrier.wait()
        return work()

    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            return list(pool.map(run, range(4)))
    finally:
        sys.setswitchinterval(interval)


def same_objects(results):
    return all(a is b for other in results for a, b in zip(results[0], other, strict=True))


def test_lines():
    data = "".join(f"#{id}=TEXT('{'x' * 8000}');\n" for id in range(1, 1001))
    for _ in range(10):
        nodes = list(model_of(data))[::-1]
        found = race(lambda nodes=nodes: [meta(each).line for each in nodes])
        assert found == [list(range(1007, 7, -1))] * 4


def test_user_data():
    for _ in range(5):
        nodes = list(model_of("".join(f"#{id}=NODE($,$);" for id in range(1, 3001))))
        assert same_objects(race(lambda nodes=nodes: [meta(each).user_data for each in nodes]))


def test_values(everything):
    data = file_of("".join(f"#{id}=COLLECTIONS($,('\\X\\E9'),$,$,$,$,$);" for id in range(1, 2001)))
    for _ in range(5):
        rows = list(read(data, everything))
        assert same_objects([*race(lambda rows=rows: [each.u for each in rows]), [each.u for each in rows]])


def test_faults(everything):
    data = file_of("".join(f"#{id}=TEXT({id});\n" for id in range(1, 21)))
    expected = read(data, everything, warn=False).diagnostics
    for _ in range(40):
        model = read(data, everything, warn=False)
        assert race(lambda model=model: model.diagnostics) == [expected] * 4


def test_hints(everything):
    node = everything.Text()
    assert race(lambda: any(hasattr(node, f"name{at}") for at in range(1500))) == [False] * 4


def test_classes(tmp_path):
    (path := tmp_path / "fresh.exp").write_text(EVERYTHING.read_text() + "(* No class is built yet. *)")
    registry = load_schema(path)

    def classes():
        names = [each.name for each in (*registry.entities.values(), *registry.types.values())]
        return [*map(registry.__getitem__, names), registry.complex("si", "si_b", "mass_unit")]

    assert same_objects(race(classes))
    pytest.importorskip("pydantic")
    assert same_objects(race(lambda: [registry.pydantic_model(name) for name in ("text", "reals", "holder")]))


def test_computed_attributes_referrers_validation_and_writing(tmp_path):
    def everything_about(model):
        parts = [(x.total, x.load, len(x.previous), len(model.referrers(x)), meta(x).record) for x in model]
        return parts, [str(each) for each in validate(model).findings], written(model, canonical=True)

    (path := tmp_path / "fresh.exp").write_text(SCHEMA.read_text() + "(* No rule is compiled yet. *)")
    registry = load_schema(path)
    for _ in range(10):
        model = read(TEXT, registry)
        model[2].size = -5
        found = race(lambda model=model: everything_about(model))
        assert found == [everything_about(pickle.loads(pickle.dumps(model)))] * 4


def test_adding_from_one_model_to_several(everything):
    source = model_of("".join(f"#{id}=NODE('old',$);" for id in range(1, 301)))

    def copy_all():
        target = Model(everything)
        for each in source:
            target.add(each)
        return target

    copies = race(copy_all)
    for each in source:
        each.name = "new"
    assert {each.name for target in copies for each in target.add(source)} == {"new"}


def test_a_pickler_in_another_thread_does_not_pull_the_model_in():
    model, holding, done = model_of("#1=NODE($,$);"), Event(), Event()

    class Pause:
        def __reduce__(self):
            holding.set()
            done.wait(30)
            return tuple, ()

    with ThreadPoolExecutor(1) as pool:
        both = pool.submit(pickle.dumps, (model, Pause(), model[1]))
        holding.wait(30)
        alone = pickle.dumps(model[1])
        pickle.dumps(model)
        done.set()
    twin, _, member = pickle.loads(both.result())
    assert (meta(pickle.loads(alone)).model, member) == (None, twin[1])
