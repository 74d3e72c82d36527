"""`same_value`, against worked cases, the rules' `=` and a search through every pairing."""

import copy
import random
from itertools import pairwise, permutations, product

import pytest

from express_meta import UNKNOWN, Bag, Binary, Set, TypeMismatchError, load_schema, same_value
from tests.samples import VARIED, model_of

RANK = [False, UNKNOWN, True]


@pytest.fixture(scope="module")
def graphs():
    return load_schema(
        text="""SCHEMA graphs;
        ENTITY node; mark : OPTIONAL INTEGER; links : BAG OF node; END_ENTITY;
        ENTITY ranges; low : ARRAY [0:1] OF INTEGER; high : ARRAY [1:2] OF INTEGER; END_ENTITY;
        FUNCTION equal (a, b : node) : LOGICAL; RETURN (a = b); END_FUNCTION;
        END_SCHEMA;"""
    )


@pytest.mark.parametrize(
    ("left", "right", "verdict"),
    [
        (1, 1.0, True),
        (1, True, False),
        ("a", "A", False),
        (UNKNOWN, UNKNOWN, True),
        (UNKNOWN, False, False),
        (None, None, UNKNOWN),
        (Binary("00000001"), b"\x01", True),
        ([1, 2], (2, 1), False),
        ([1, None], [1, 2], UNKNOWN),
        ([None, 1], [1, 2], False),
        (Set([1, 2]), {2, 1}, True),
        (Bag([1, 1, 2]), Bag([1, 2, 2]), False),
        (Bag([1, True]), Bag([True, 1]), True),
        (Bag([1, True]), Bag([1, 1]), False),
        (Bag([None, 1]), Bag([1, 2]), UNKNOWN),
        (Bag([1, 2]), Bag([None, 3]), False),
        (Bag([[1, 2], [2, 1]]), [[2, 1], [1, 2]], True),
    ],
)
def test_simple_values_and_aggregates(left, right, verdict):
    assert same_value(left, right) is same_value(right, left) is verdict


def test_named_types_and_array_bounds(everything, graphs):
    assert same_value(everything.Distance(1), everything.Angle(1)) is True
    assert same_value(everything.Flag(True), True) is True
    assert same_value(everything.Side.LEFT, "left") is False
    assert same_value(everything.Node("a"), everything.SpecialNode("a")) is False
    ranges = graphs.Ranges([1, 2], [1, 2])
    assert same_value(ranges.low, ranges.high) is False
    with pytest.raises(TypeMismatchError, match="EXPRESS value"):
        same_value([object()], [1])


def test_two_readings_of_a_file():
    one, other = model_of(VARIED), model_of(VARIED)
    assert same_value(list(one), list(other)) is UNKNOWN
    assert same_value(list(one), set(other), unset_equal=True) is True
    other[2].next = other[1]
    assert same_value(one[4], other[4], unset_equal=True) is False
    assert same_value(one[4], one[4]) is True


def test_what_a_faulty_file_leaves_is_undecided():
    model = model_of("#1=NODE('a',#99); #2=NODE('a',#99); #3=ODD(1); #4=ODD(1); #5=OTHER(1);")
    verdicts = [same_value(model[a], model[b], unset_equal=True) for a, b in ((1, 2), (3, 4), (3, 5))]
    assert verdicts == [UNKNOWN, UNKNOWN, False]


def by_trying_all(nodes):
    """The verdict on each pair, as a rank: lower all of them from True until none changes."""
    ranks = dict.fromkeys(product(nodes, nodes), 2)

    def rank(a, b):
        if a is b or len(a.links) != len(b.links):
            return 2 * (a is b)
        pairings = (zip(a.links, order, strict=True) for order in permutations(b.links))
        links = max(min((ranks[pair] for pair in each), default=2) for each in pairings)
        return min(links, 1 if None in (a.mark, b.mark) else 2 * (a.mark == b.mark))

    while (lowered := {pair: rank(*pair) for pair in ranks}) != ranks:
        ranks = lowered
    return ranks


@pytest.mark.parametrize("marks", [[0] * 7 + [1], [0] * 6 + [1, None], [0, 1, None]])
def test_random_cyclic_graphs_of_bags(graphs, marks):
    generator = random.Random(0)
    for _ in range(25):
        nodes = [graphs.Node(generator.choice(marks)) for _ in range(6)]
        for node in nodes:
            node.links = generator.choices(nodes, k=generator.choice([0, 2, 2, 2, 2, 3]))
        for (a, b), rank in by_trying_all(nodes).items():
            assert same_value(a, b) is RANK[rank]


def test_it_agrees_with_the_rules(graphs):
    generator, nodes = random.Random(0), [graphs.Node(0, []), graphs.Node(0, []), graphs.Node(1, [])]
    for _ in range(15):
        nodes.append(graphs.Node(0, generator.choices(nodes[:7], k=2)))
    nodes.append(graphs.Node(None, []))
    for a, b in product(nodes, nodes):
        assert same_value(a, b) is graphs.call("equal", a, b)


def test_long_chains_and_large_shuffled_sets(graphs):
    chain = [graphs.Node(0, []) for _ in range(3000)]
    for node, following in pairwise(chain):
        node.links = [following, following]
    assert same_value(chain[0], copy.deepcopy(chain[0])) is True
    crowd = graphs.Node(None, [graphs.Node(mark, []) for mark in range(3000)])
    twin = copy.deepcopy(crowd)
    twin.links = random.Random(0).sample(twin.links, 3000)
    assert same_value(crowd, twin) is UNKNOWN
    twin.links[5].mark = -1
    assert same_value(crowd, twin) is False
