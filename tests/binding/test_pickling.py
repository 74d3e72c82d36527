import copy
import io
import multiprocessing
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

from express_meta import UNKNOWN, Binary, ExpressError, load_schema, meta
from express_meta.binding.handles import FORMAT
from tests.samples import VARIED, contents, file_of, model_of, plain, written

SAMPLES = Path(__file__).parent / "stored"


def repickled(value, protocol=None):
    return pickle.loads(pickle.dumps(value, protocol))


def through_python_pickler(value):
    return pickle.loads(pickle._dumps(value))


def through_cloudpickle(value):
    return pickle.loads(pytest.importorskip("cloudpickle").dumps(value))


every_way = pytest.mark.parametrize(
    "clone",
    [
        repickled,
        lambda value: repickled(value, 2),
        through_python_pickler,
        through_cloudpickle,
        copy.deepcopy,
    ],
)


def chain(registry, length):
    nodes = [registry.Node(name="0")]
    for at in range(1, length):
        nodes.append(registry.Node(str(at), nodes[-1]))
    return nodes


def test_classes_and_registries_come_back_as_themselves(everything):
    complex_class = everything.complex("sign", "length_unit")
    for each in (
        everything,
        everything.Node,
        complex_class,
        everything.Side,
        everything.Pair,
        everything.Anything,
    ):
        assert repickled(each) is copy.copy(each) is copy.deepcopy(each) is each


@every_way
def test_values_keep_their_types_and_their_checks(everything, clone):
    values = [UNKNOWN, Binary("1"), everything.Side.LEFT, everything.Flag(True), everything.Bits(b"a")]
    values += [everything.Label("a"), everything.Tally(1), everything.Pair([1, 2])]
    assert plain(clone(values)) == plain(values)
    rows = clone(everything.Collections(g=[[1, 2]]).g)
    with pytest.raises(ExpressError, match="full"):
        rows[0].append(3)


@every_way
def test_an_instance_takes_along_what_it_refers_to_and_no_model(clone):
    model = model_of(VARIED)
    meta(model[4]).user_data["friend"] = model[7]
    twin = clone(model[4])
    first, second = twin.b[0], twin.s[0]
    assert (meta(twin).model, meta(second).id, meta(second).comment) == (None, None, "the second")
    assert first.next is second is twin.m[5][1]
    assert type(meta(twin).user_data["friend"]) is type(model[7])
    twin.g[0][0] = 9
    assert model[4].g[0][0] == 0
    with pytest.raises(TypeError, match=r"collections\.g"):
        twin.g[0][0] = "x"


@every_way
def test_cycles_and_sharing_survive(everything, clone):
    first, second, third = chain(everything, 3)
    first.next = third
    a, again, c = clone([first, first, third])
    assert a is again
    assert a.next is c
    assert c.next.next is a
    assert c.next is not second


@pytest.mark.parametrize("clone", [repickled, copy.deepcopy])
def test_a_chain_of_100_000_references(everything, clone):
    node, length = clone(chain(everything, 100_000)[-1]), 0
    while node is not None:
        node, length = node.next, length + 1
    assert length == 100_000


@pytest.mark.parametrize("step", [1, -1])
def test_many_instances_are_pickled_once_each(everything, step):
    nodes = chain(everything, 2000)[::step]
    data = pickle.dumps(nodes)
    assert len(data) < 150 * len(nodes)
    twins = pickle.loads(data)[::step]
    assert all(later.next is earlier for earlier, later in zip(twins, twins[1:], strict=False))  # noqa: RUF007


def test_two_picklers_at_once(everything):
    nodes, streams = chain(everything, 50), [io.BytesIO(), io.BytesIO()]
    picklers = [pickle.Pickler(stream) for stream in streams]
    for at in (10, 30, 49):
        for pickler in picklers:
            pickler.dump(nodes[at])
    for stream in streams:
        unpickler = pickle.Unpickler(io.BytesIO(stream.getvalue()))
        assert [unpickler.load().next.next.name for _ in range(3)] == ["8", "28", "47"]


def test_a_shallow_copy_shares_instances_but_not_aggregates():
    original = model_of(VARIED)[4]
    twin = copy.copy(original)
    twin.l.append(3)
    assert twin.b[0] is original.b[0]
    assert (original.l, meta(twin).model) == ([1, 2], None)


@pytest.mark.parametrize("clone", [repickled, through_cloudpickle, copy.deepcopy])
def test_a_model_keeps_its_text_its_edits_and_its_instances(clone):
    model = model_of(VARIED + b"\n#20=MYSTERY(#1,#99);")
    model[1].name = "changed"
    meta(model.create("text", s="new")).user_data = {"see": model[2]}
    twin, first = clone((model, model[1]))
    assert (written(twin), contents(twin)) == (written(model), contents(model))
    assert first is twin[1]
    assert meta(twin[100]).user_data["see"] is twin[2]
    assert meta(clone(model[1])).model is None


def test_a_copy_of_a_model_is_independent():
    model = model_of(VARIED)
    copy.copy(model)[1].name = "changed"
    assert written(model) == file_of(VARIED)


def test_under_spawn():
    model = model_of(VARIED)
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        twin, unit = pool.submit(copy.deepcopy, (model, model[7])).result()
    assert contents(twin) == contents(model)
    assert unit is twin[7]
    assert type(unit) is type(model[7])


def test_in_a_fresh_process_after_the_schema_is_gone(tmp_path, monkeypatch):
    schema = tmp_path / "gone.exp"
    schema.write_text(
        "SCHEMA gone; ENTITY e; r : REAL; DERIVE twice : REAL := 2 * r; END_ENTITY; END_SCHEMA;"
    )
    data = pickle.dumps([load_schema(schema).E(r=at) for at in range(3)])
    schema.unlink()
    monkeypatch.setenv("EXPRESS_META_CACHE", str(tmp_path / "empty"))
    program = "import pickle, sys; print([e.twice for e in pickle.load(sys.stdin.buffer)])"
    done = subprocess.run([sys.executable, "-c", program], input=data, capture_output=True, check=True)
    assert done.stdout.strip() == b"[0.0, 2.0, 4.0]"


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_stored_pickle_of_each_format_opens(version):
    model, member, free, cls, values = pickle.loads((SAMPLES / f"format{version}.pickle").read_bytes())
    assert member is model[7]
    assert (type(member), member["si_b.name"], meta(model[1]).user_data) == (cls, "m", {"kept": True})
    assert (free.g, free.a.at(1).name, meta(free.s[0]).comment) == ([[0, 1], [2, 3e-7]], "two", "the second")
    assert plain(values) == "list[UNKNOWN, Binary('1'), Side.LEFT, Distance(1.0), List[1, 2]]"
    assert [each.code for each in model.diagnostics] == ["undefined-reference", "unknown-entity"]


def test_a_pickle_of_a_later_format_is_refused(everything):
    restore, (_, *rest) = everything.__reduce__()
    with pytest.raises(ExpressError, match="upgrade"):
        restore(FORMAT + 1, *rest)
