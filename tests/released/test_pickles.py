"""What release aaa6b78 pickled opens with plain `pickle.loads`, whole and usable."""

import copy
import dataclasses
import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import express_meta as em
from express_meta import meta
from tests.released.contents import Contents, written
from tests.released.stored import (
    INPUTS,
    SAMPLES,
    pickles_of,
    recorded_contents,
    reference_to,
    resolve,
    stored_names,
)

CHECKOUT = Path(__file__).parents[2]
TOOLS = (INPUTS / "tools.stp").read_bytes()
NAMES = (SAMPLES / "names.txt").read_text().splitlines()


def opened(sample):
    return pickle.loads(pickles_of(sample)[-1])


def check_sample(sample):
    expected = recorded_contents()[sample]
    for data in pickles_of(sample):
        value, contents = pickle.loads(data), Contents()
        assert contents.of(value) == expected, sample
        for each in contents.objects:
            assert repr(each) and isinstance(str(each), str)
            if dataclasses.is_dataclass(each):
                check_dataclass(each)
        for again in (pickle.loads(pickle.dumps(pickle.loads(data))), copy.deepcopy(pickle.loads(data))):
            assert Contents().of(again) == expected, sample


def check_dataclass(old):
    """An old object has the fields that its class has gained too."""
    names = [field.name for field in dataclasses.fields(old)]
    assert [name for name in names if not hasattr(old, name)] == []
    rebuilt = dataclasses.replace(old)
    if type(old).__eq__ is not object.__eq__:
        assert rebuilt == old


@pytest.mark.parametrize("sample", [each for each in recorded_contents() if not each.startswith("exported/")])
def test_a_pickle_holds_what_it_held_and_can_be_stored_again(sample):
    check_sample(sample)


@pytest.mark.parametrize("sample", [each for each in recorded_contents() if each.startswith("exported/")])
def test_a_name_pickled_by_reference_is_the_exported_one(sample):
    assert {pickle.loads(data) for data in pickles_of(sample)} == {getattr(em, sample.partition("/")[2])}


def test_the_list_of_stored_names_is_complete():
    assert stored_names() == NAMES


@pytest.mark.parametrize("line", NAMES)
def test_a_stored_name_resolves(line):
    module, name = line.split()
    found = resolve(module, name)
    if name in em.__all__:
        assert found is getattr(em, name)


def run_python(code, data=b"", *, pure):
    environment = os.environ | {"EXPRESS_META_PURE": str(int(pure))}
    done = subprocess.run(
        [sys.executable, "-c", code], input=data, capture_output=True, cwd=CHECKOUT, env=environment
    )
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode().strip()


FIRST_IMPORTS = {
    "models/edited": "it[1].teeth == 32 and it[3].double_weight == 6.5",
    "instances/cycle": "it.next.next is it",
    "results/report": "it.errors[0].rule == 'tool.liftable'",
    "results/tree": "it[0].children[0].quantity == 2",
    "results/records-tools": "it[0].parts[0].keyword == 'SAW'",
    "results/export-files": "it[0].file == 'tools.stp'",
    "dictionary/barely-used-entity": "it.attribute('holds').type.name == 'tool'",
}


@pytest.mark.parametrize("pure", [False, True], ids=["default", "pure"])
@pytest.mark.parametrize("sample", FIRST_IMPORTS)
def test_a_pickle_opens_in_a_process_that_has_imported_only_pickle(sample, pure):
    code = f"import pickle, sys; it = pickle.loads(sys.stdin.buffer.read()); print({FIRST_IMPORTS[sample]})"
    assert run_python(code, pickles_of(sample)[-1], pure=pure) == "True"


@pytest.mark.skipif(
    not os.environ.get("EXPRESS_META_FULL"), reason="a process for each module: EXPRESS_META_FULL=1"
)
@pytest.mark.parametrize(("module", "name"), dict(map(str.split, NAMES)).items())
def test_any_stored_module_can_be_the_first_import(module, name):
    code = "import pickle, sys; pickle.loads(sys.stdin.buffer.read()); print('resolved')"
    assert run_python(code, reference_to(module, name), pure=False) == "resolved"


def test_every_pickle_opens_in_pure_python():
    code = """
import pickle
from tests.released.contents import Contents
from tests.released.stored import pickles_of, recorded_contents
samples = {name: held for name, held in recorded_contents().items() if not name.startswith("exported/")}
print([name for name, held in samples.items() if Contents().of(pickle.loads(pickles_of(name)[-1])) != held])
"""
    assert run_python(code, pure=True) == "[]"


def test_a_model_writes_the_bytes_that_were_read():
    assert written(opened("models/read")) == TOOLS
    assert written(opened("models/faulty")) == (INPUTS / "faulty.stp").read_bytes()
    assert written(opened("models/edited")) == (SAMPLES / "edited.stp").read_bytes()


def test_a_model_can_be_edited_validated_and_undone():
    model = opened("models/read")
    assert em.validate(model).ok and list(model[1].racks) == [model[4]]
    model[1].weight = 70.0
    assert [(each.instance, each.rule) for each in em.validate(model).errors] == [(1, "tool.liftable")]
    model.undo()
    assert written(model) == TOOLS


def test_an_edited_model_keeps_its_user_data_and_reuses_no_id():
    model = opened("models/edited")
    assert meta(model[1]).user_data == {"shelf": 3, "beside": model[3]}
    assert meta(model.create("tool", name="awl")).id == 34


def test_a_model_keeps_the_limits_that_it_was_read_with():
    assert opened("results/limits") == em.Limits(nesting=9, token_length=5000, decompressed_size=70000)
    # The same pickle with another limit on nesting, which the file's lists of lists exceed.
    text = pickles_of("models/limits")[0]
    assert text.count(b"I9\nI5000\nI70000\n") == 1
    with pytest.raises(em.LimitError, match="nesting"):
        list(meta(pickle.loads(text.replace(b"I9\nI5000\n", b"I1\nI5000\n"))[6]).values)


def test_classes_are_those_of_the_schema_loaded_today():
    workshop = em.load_schema(INPUTS / "workshop.exp")
    assert opened("classes/registry") is workshop
    assert opened("classes/entity-class") is type(opened("instances/simple")) is workshop.Saw
    assert opened("classes/complex-class") is workshop.complex("saw", "powered")
    assert opened("values/surface") is workshop.Finish.OILED
    assert opened("values/safe") is em.UNKNOWN
    assert workshop.call("twice", opened("values/typed-NetMass")) == 2.0


def test_instances_check_assignments_and_join_a_model():
    rack = opened("instances/cycle")
    with pytest.raises(em.TypeMismatchError):
        rack.tools.add("a word")
    model = em.Model(meta(rack).registry)
    model.add(rack)
    assert len(model) == 5 and em.validate(model).ok


def test_an_aggregate_keeps_its_bounds_and_element_type():
    corners = opened("values/corners")
    assert (corners.at(-1), corners.at(0), corners.at(1)) == (1, None, 3)
    with pytest.raises(em.TypeMismatchError):
        corners.put(0, "a word")


def test_an_instance_of_a_users_subclass_keeps_its_methods():
    assert opened("instances/subclass").pitch() == 20


def test_a_pydantic_model_dumps_and_converts():
    saw = opened("classes/pydantic-simple")
    assert saw.model_dump() == {"name": "Säge", "weight": 1.5, "teeth": 24}
    assert saw == type(saw)(name="Säge", weight=1.5, teeth=24)
    assert saw.to_instance().double_weight == 3.0


def test_old_options_are_taken_by_todays_functions():
    model = em.read(TOOLS, opened("classes/registry"), limits=opened("results/limits"))
    assert em.validate(model, budget=opened("results/budget")).ok
    assert opened("results/read-header") == model.header


@pytest.mark.parametrize(
    "name",
    ["header", "limits", "budget", "report", "diagnostics", "parts-list", "records-faulty", "export-files"],
)
def test_results_compare_by_value(name):
    first, second = (opened(f"results/{name}") for _ in range(2))
    assert first is not second and first == second == pickle.loads(pickle.dumps(first))


def test_findings_hash_and_a_report_gives_its_data():
    report = opened("results/report")
    assert opened("results/finding") in set(report.findings)
    assert not report and report.summary in str(report)
    old, new = opened("results/report-data")["findings"], report.as_data()["findings"]
    assert [{key: now[key] for key in was} for was, now in zip(old, new, strict=True)] == old


def test_tuples_unpack_as_they_did():
    ((name, identifier, entity, quantity, ids),) = opened("results/parts-list")
    assert (name, identifier, entity, quantity, ids) == ("leg", "L-1", "product_definition", 2, (22,))
    id, ((keyword, parameters),), external = opened("results/records-tools")[0]
    assert (id, keyword, parameters, external) == (1, "SAW", ["Säge", 1.5, 24], False)
    for sample in ("results/sections", "results/export-files", "results/list-schemas"):
        assert {len(each) for each in opened(sample)} == {3}


def test_a_tree_can_be_walked():
    (root,) = opened("results/tree")
    assert [(depth, node.name, node.quantity) for depth, node in root.walk()] == [
        (0, "bench", 1),
        (1, "leg", 2),
    ]


@pytest.mark.parametrize("sample", [each for each in recorded_contents() if each.startswith("exceptions/")])
def test_an_exception_is_caught_as_its_class(sample):
    name = sample.partition("/")[2]
    not_exported = {"no-file": FileNotFoundError, "keyword": TypeError, "import": ImportError}
    expected = not_exported.get(name) or getattr(em, name)
    with pytest.raises(expected):
        raise opened(sample)
