"""Random hierarchies with random users' classes hold their MRO, values, pickles and written file."""

import multiprocessing
import sys
from types import ModuleType

import pytest
from hypothesis import given, settings

from express_meta import meta, read
from tests.binding.subclassing import random_classes as random
from tests.samples import written


def imported(name, source):
    module = sys.modules[name] = ModuleType(name)
    exec(source, vars(module))
    return module


def records(model):
    return written(model).partition(b"DATA;")[2]


@settings(max_examples=30)
@given(random.modules())
def test_any_classes_on_any_hierarchy(source):
    module = imported("random_module", source)
    try:
        model = random.populated(module, module.mine)
        assert records(model) == records(random.populated(module, module.plain))
        for instance in (*model, *read(written(model), module.mine)):
            random.check_instance(module, instance)
        random.check_pickle(module, random.pickle_of(module))
        for name in module.named:
            cls = getattr(module, name)
            entities = meta(cls()).entities
            instance = cls(**{f"of_{each}": each for each in entities})
            assert all(getattr(instance, f"of_{each}") == instance[f"of_{each}"] == each for each in entities)
    finally:
        del sys.modules["random_module"]


@pytest.mark.parametrize("pure", ["0", "1"], ids=["default", "pure"])
def test_the_pickles_open_under_spawn_on_either_back_end(pure, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("EXPRESS_META_PURE", pure)
    cases = []

    @settings(max_examples=8)
    @given(random.modules())
    def collect(source):
        name = f"spawned_{len(cases)}"
        (tmp_path / f"{name}.py").write_text(source)
        cases.append((name, random.pickle_of(imported(name, source))))
        del sys.modules[name]

    collect()
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert len(pool.starmap_async(random.check_in_this_process, cases).get(timeout=120)) == len(cases) > 0
