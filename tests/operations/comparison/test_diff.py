import os
import random
import re
import sys
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from express_meta import ExpressWarning, diff, iter_records, load_schema, meta, read
from express_meta.binding.graph import relinked
from express_meta.demo import build_model
from express_meta.part21.spelling import spell_parts
from express_meta.values import Reference, Set
from tests.corpus import CORPUS, needs_corpus, table
from tests.formats.stock import FILE, exported, file_of, quietly, stock

SCHEMA = """SCHEMA graphs;
ENTITY node; mark : INTEGER; next : OPTIONAL node; others : SET OF node; END_ENTITY;
ENTITY rack; rows : SET OF LIST OF node; marks : BAG OF NUMBER; order : LIST OF node; END_ENTITY;
END_SCHEMA;"""


def graph(data):
    return quietly(file_of(data, "GRAPHS"), load_schema(text=SCHEMA))


def summary(differences):
    return [(each.kind, each.entity, each.attribute) for each in differences]


def nodes(specification, ids, shuffle=lambda each: each):
    """Each node is given as its mark, the index of its next, and the indices of its others."""
    records = [
        f"#{ids[at]}=NODE({mark},{'$' if following is None else f'#{ids[following]}'},"
        f"({','.join(shuffle([f'#{ids[each]}' for each in sorted(others)]))}));"
        for at, (mark, following, others) in enumerate(specification)
    ]
    return graph("\n".join(shuffle(records)))


def scrambled_nodes(specification, seed):
    chance = random.Random(seed)
    ids = chance.sample(range(1, len(specification) + 1), len(specification))
    return nodes(specification, ids, lambda each: chance.sample(each, len(each)))


def scrambled(model, seed=1):
    """The model with other ids, its records in another order, and the elements of its sets too."""
    chance = random.Random(seed)
    copy = quietly(exported(model, "p21"), model.registry)
    for value in (value for each in copy for value in meta(each).values if isinstance(value, Set)):
        value._splice(0, len(value), chance.sample(list(value), len(value)), admitted=True)
    records = list(iter_records(exported(copy, "p21"), on_fault=lambda fault: None))
    chance.shuffle(records)
    ids = {record.id: at for at, record in enumerate(records, 1)}
    lines = []
    for id, parts, external in records:
        parts = relinked(parts, lambda link: Reference(ids.get(link.id, 10**9)))
        lines.append(f"#{ids[id]}={spell_parts(parts, external)};")
    return quietly(file_of("\n".join(lines)), model.registry)


@st.composite
def specifications(draw, most=9):
    size = draw(st.integers(1, most))
    index = st.integers(0, size - 1)
    node = st.tuples(st.integers(0, 1), st.none() | index, st.frozensets(index, max_size=2))
    return draw(st.lists(node, min_size=size, max_size=size))


def are_isomorphic(a, b):
    def moved(to):
        return {to[at]: (m, n if n is None else to[n], {to[e] for e in o}) for at, (m, n, o) in enumerate(a)}

    return len(a) == len(b) and any(moved(to) == dict(enumerate(b)) for to in permutations(range(len(a))))


@settings(max_examples=300)
@given(specifications(), st.integers())
def test_renumbering_and_order_make_no_difference(specification, seed):
    assert diff(nodes(specification, range(1, 10)), scrambled_nodes(specification, seed)) == []


@settings(max_examples=300)
@given(specifications(5), st.data())
def test_it_is_empty_just_when_trying_every_numbering_finds_one_that_fits(a, data):
    b, index = list(a), st.integers(0, len(a) - 1)
    at = data.draw(index)
    b[at] = (
        a[at][0],
        data.draw(st.none() | index),
        data.draw(st.just(a[at][2]) | st.frozensets(index, max_size=2)),
    )
    assert (diff(nodes(a, range(1, 10)), scrambled_nodes(b, 0)) == []) == are_isomorphic(a, b)


def rings(*sizes):
    starts = [sum(sizes[:at]) for at in range(len(sizes))]
    return [(0, s + (n + 1) % size, ()) for s, size in zip(starts, sizes, strict=True) for n in range(size)]


def test_rings_that_look_alike_from_every_node():
    assert diff(scrambled_nodes(rings(6), 1), scrambled_nodes(rings(3, 3), 2))
    for seed in range(5):
        assert (
            diff(scrambled_nodes(rings(6, 3, 3, 1, 2), seed), scrambled_nodes(rings(3, 2, 6, 1, 3), 9)) == []
        )


@pytest.mark.parametrize("seed", range(20))
def test_graphs_in_which_every_node_has_as_many_links_in_and_out(seed):
    a, b = (random.Random(seed + way / 2).sample(range(12), 12) for way in (0, 1))
    specification = [(0, following, {other}) for following, other in zip(a, b, strict=True)]
    assert diff(scrambled_nodes(specification, 1), scrambled_nodes(specification, 2)) == []


@pytest.mark.parametrize("seed", range(8))
def test_a_node_that_refers_to_itself_is_told_from_one_in_a_ring(seed):
    specification = [(0, 1, {0}), (0, 3, {2}), (0, 2, {1}), (0, 0, {3})]
    assert diff(nodes(specification, range(1, 5)), scrambled_nodes(specification, seed)) == []


def test_sharing_counts():
    apart = graph("#1=NODE(0,$,());#2=NODE(0,$,());#3=NODE(1,#1,());#4=NODE(2,#2,());")
    shared = graph("#1=NODE(0,$,());#2=NODE(0,$,());#3=NODE(1,#1,());#4=NODE(2,#1,());")
    assert summary(diff(apart, shared)) == [("changed", "node", "next")]


@pytest.mark.parametrize("closed", [False, True])
def test_a_change_deep_down_is_shown_alone(closed):
    chain = [(0, at + 1, ()) for at in range(3000)]
    old, new = ([*chain, (mark, 0 if closed else None, ())] for mark in (1, 2))
    (change,) = diff(scrambled_nodes(old, 1), scrambled_nodes(new, 2))
    assert (change.attribute, change.old_value, change.new_value) == ("mark", 1, 2)


def test_the_work_grows_about_as_the_size_does():
    def calls(size):
        twins = [(0, None, ())] * size + [(1, at, ()) for at in range(size)]
        ring = [(0, len(twins) + (at + 1) % size, ()) for at in range(size)]
        old = [*twins, *ring, (5, None, range(size, 2 * size))]
        new = [(2, *rest) if at % 7 == 0 and at < size else (m, *rest) for at, (m, *rest) in enumerate(old)]
        models, events = (scrambled_nodes(old, 1), scrambled_nodes(new, 2)), []
        sys.setprofile(lambda *_: events.append(None))
        try:
            found = diff(*models)
        finally:
            sys.setprofile(None)
        assert len(found) == len(range(0, size, 7))
        return len(events)

    assert calls(1600) < 11 * calls(200)


def test_lists_have_an_order_and_bags_have_counts():
    def rack(rows="(#1,#2),(#2,#1),(#3,#3)", marks="1.,2.,2.", order="#1,#2"):
        return graph(
            f"#1=NODE(1,$,());#2=NODE(2,$,());#3=NODE(3,$,());#4=RACK(({rows}),({marks}),({order}));"
        )

    assert diff(rack(), rack(rows="(#3,#3),(#2,#1),(#1,#2)", marks="2.,1,+2.0E0")) == []
    assert summary(diff(rack(), rack(rows="(#1,#1),(#2,#2),(#3,#3)"))) == [("changed", "rack", "rows")]
    assert summary(diff(rack(), rack(order="#2,#1"))) == [("changed", "rack", "order")]
    (change,) = diff(rack(), rack(marks="1.,1.,2."))
    assert (change.lost, change.gained) == ((2.0,), (1.0,))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (b"AMOUNT(1.)", b"AMOUNT(1.0000000000000002)", [("changed", "item", "note")]),
        (b"LABEL('x')", b"GRADE(.FINE.)", [("changed", "bin", "remarks")]),
        (b"SWITCH(.F.)", b"SWITCH(.T.)", [("changed", "single", "note")]),
        (b".U.", b".F.", [("changed", "boxed", "sealed")]),
        (b'"23B"', b'"13B"', [("changed", "boxed", "code")]),
        (b"PRICED('tag')", b"PRICED('tab')", [("changed", "boxed&priced", "priced.name")]),
        (b"WATTS(2.)", b"VOLTS(2.)", [("changed", "gadget", "gadget[3]")]),
        (b"WATTS(2.)", b"WATTS(2.),$", [("changed", "gadget", "gadget[4]")]),
        (b"#bolt", b"#nut", [("changed", "bin", "items")]),
        (b"#mass", b"#weight", [("changed", "single", "mass")]),
        (b"'cheap'", b"'dear'", [("changed", "<best>", "{why}")]),
        (b"<far>", b"<near>", [("removed", "<far>", None), ("added", "<near>", None)]),
        (b"#99", b"#98", []),
        (b"The first", b"Another", []),
        (b"2020", b"2021", []),
    ],
)
def test_each_kind_of_value(old, new, expected):
    assert summary(diff(stock(), stock(FILE.read_bytes().replace(old, new)))) == expected


def test_the_header_on_request():
    other = stock(FILE.read_bytes().replace(b"2020", b"2021"))
    assert summary(diff(stock(), other, header=True)) == [("changed", "header", "time_stamp")]


def test_unrelated_instances_are_removed_and_added_and_alike_ones_changed():
    old = stock(file_of("#1=ITEM('a',1,1.,$,$);#2=ITEM('b',2,2.,$,$);"))
    new = stock(file_of("#1=ITEM('z',9,9.,$,$);#5=ITEM('b',2,3.,$,$);"))
    assert summary(diff(old, new)) == [
        ("changed", "item", "mass"),
        ("removed", "item", None),
        ("added", "item", None),
    ]


SAMPLE = r"occ61_as1|nist_ftc_11|revit2022_oda|sw2015|tekla18|ats3mod0"
NAMES = [
    row["file"]
    for row in table("EXPECTED.tsv")
    if os.environ.get("EXPRESS_META_FULL") or re.search(SAMPLE, row["file"])
]


@needs_corpus
@pytest.mark.parametrize("name", NAMES)
def test_a_real_file_scrambled_and_then_edited(name, catalog):
    model = quietly(CORPUS / name)
    other = scrambled(model)
    assert diff(model, other) == []
    entity, attribute = (
        ("IfcCartesianPoint", "Coordinates") if name.startswith("ifc") else ("cartesian_point", "coordinates")
    )
    points = other.by_type(entity)
    moved = random.Random(1).sample(points, min(3, len(points)))
    for at, point in enumerate(moved):
        point[attribute][0] = 1234.5 + at
    found = diff(model, other)
    assert {(each.kind, each.new, each.attribute) for each in found} == {
        ("changed", p, attribute) for p in moved
    }


def test_an_instance_whose_set_changed_in_part_is_changed_and_not_replaced():
    model = build_model()
    model[2].height = 3.0
    model[5].items.remove(model[4])
    assert summary(diff(build_model(), model)) == [
        ("changed", "rectangle", "height"),
        ("changed", "drawing", "items"),
    ]


def test_instances_whose_sets_share_nothing_are_not_paired():
    held = "#1=NODE(1,$,());#2=NODE(2,$,());"
    found = diff(graph(f"{held}#3=NODE(3,$,(#1));"), graph(f"{held}#3=NODE(4,$,(#2));"))
    assert summary(found) == [("removed", "node", None), ("added", "node", None)]


def test_comparing_a_model_that_has_a_schema_with_one_that_has_none_warns():
    data = "#1=NODE(1,$,());"
    with pytest.warns(ExpressWarning, match="only one of the models has a schema"):
        diff(graph(data), read(file_of(data, "GRAPHS"), schemaless=True))
