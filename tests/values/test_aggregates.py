from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from express_meta import UNKNOWN, Bag, Binary, ExpressError, List, Set, meta


def test_lists_index_from_0_in_python_and_from_1_in_express(everything):
    numbers = everything.Collections(l=[5]).l
    numbers.add_first(4)
    numbers.add_last(6)
    numbers.put(2, 0)
    assert (numbers[0], numbers.at(1), numbers.at(2), numbers.indices) == (4, 4, 0, range(1, 4))
    assert (numbers.lower_bound, numbers.upper_bound) == (1, 3)
    joined = numbers + numbers
    assert (type(joined), joined) == (List, [4, 0, 6, 4, 0, 6])


def test_an_array_is_sparse_and_keeps_its_bounds(everything):
    array, node = meta(everything.Collections()).attribute("a").start(), everything.Node()
    array.put(-1, node)
    assert (array, array.indices) == ([node, None, None], range(-1, 2))
    with pytest.raises(IndexError, match="-1 to 1"):
        array.at(2)


def test_a_nested_aggregate_is_made_in_place_and_checked(everything):
    instance = everything.Collections(g=[])
    instance.g.append_new().extend([1, 2])
    assert instance.g == [[1.0, 2.0]]
    with pytest.raises(ValueError, match=r"collections\.g: .* is full"):
        instance.g[0].append(3)


@pytest.mark.parametrize(
    ("name", "change", "code"),
    [
        ("l", lambda value: value.extend([3, 4]), "aggregate-full"),
        ("l", lambda value: value.extend([3, "x"]), "integer-expected"),
        ("l", lambda value: value.__setitem__(slice(None, None, -1), [1, "x"]), "integer-expected"),
        ("l", lambda value: value.__imul__(2), "aggregate-full"),
        ("l", lambda value: value.put(0, 1), "index-out-of-range"),
        ("l", lambda value: value.pop(2), "index-out-of-range"),
        ("l", lambda value: value.remove(9), "no-such-element"),
        ("l", lambda value: value.append_new(), "aggregate-expected"),
        ("u", lambda value: value.insert(0, "b"), "duplicate-element"),
        ("u", lambda value: value.put(1, "b"), "duplicate-element"),
        ("a", lambda value: value.append(None), "aggregate-full"),
        ("a", lambda value: value.pop(), "aggregate-bounds"),
        ("s", lambda value: value.add(value[0]), "duplicate-element"),
        ("s", lambda value: value | 3, "set-expected"),
        ("b", lambda value: value & 3, "bag-expected"),
    ],
)
def test_a_refused_change_leaves_the_value_as_it_was(everything, name, change, code):
    node = everything.Node()
    value = everything.Collections(l=[1, 2], u=["a", "b"], a=[node] * 3, s=[node], b=[node])[name]
    before = list(value)
    with pytest.raises(ExpressError) as caught:
        change(value)
    assert (caught.value.code, list(value)) == (code, before)


def test_operators_in_place_keep_the_attribute(everything):
    a, b, c = (everything.Node() for _ in range(3))
    instance = everything.Collections(s=[a], l=[1])
    held = instance.s
    instance.s |= {a, b}
    instance.s -= [a, c]
    instance.l += [2]
    assert instance.s is held
    assert (held, instance.l) == ({b}, [1, 2])


small = st.lists(st.integers(0, 4), max_size=6)


@given(small, small)
def test_bags_count_as_counters_do(left, right):
    bag, ours, theirs = Bag(left), Counter(left), Counter(right)
    assert Counter(bag | right) == ours + theirs
    assert Counter(bag & right) == ours & theirs
    assert Counter(bag - right) == ours - theirs
    assert (bag <= right, bag >= right, bag == Bag(right)) == (ours <= theirs, ours >= theirs, ours == theirs)


@given(st.sets(st.integers(0, 6)), st.sets(st.integers(0, 6)))
def test_sets_agree_with_pythons(left, right):
    ours = Set(left)
    for name in ("__or__", "__and__", "__sub__", "__rsub__", "__xor__", "__le__", "__lt__", "__eq__"):
        assert getattr(ours, name)(right) == getattr(left, name)(right)


def test_a_binary_knows_its_length_in_bits():
    assert (len(Binary("001")), bytes(Binary("100000001")), len(Binary(b"\0\0"))) == (3, b"\1\1", 16)
    assert Binary("01") != Binary("1")
    with pytest.raises(ValueError, match="0 and 1"):
        Binary("12")


def test_unknown_is_neither_true_nor_false_nor_unset():
    assert UNKNOWN not in (True, False, None)
    assert not UNKNOWN
