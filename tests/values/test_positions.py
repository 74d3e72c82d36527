"""A long aggregate finds its instances through an index, and must answer as a plain list does."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from express_meta.values import EntityValue, List
from express_meta.values.positions import SCANNED

POOL = [EntityValue() for _ in range(6)]
PLACE = st.integers(0, SCANNED + 30)


def assert_same_answers(ours, plain):
    for each in POOL:
        assert (each in ours, ours.count(each)) == (each in plain, plain.count(each))
        if each in plain:
            assert ours.index(each) == plain.index(each)
        else:
            with pytest.raises(ValueError, match="is not in"):
                ours.index(each)


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.lists(st.tuples(PLACE, st.integers(0, 3), st.lists(st.sampled_from([*POOL, 1.0]), max_size=3))))
def test_searches_follow_splices(splices):
    plain = [EntityValue() for _ in range(SCANNED + 10)]
    ours = List(plain)
    for start, length, added in splices:
        ours[start : start + length] = plain[start : start + length] = added
        assert_same_answers(ours, plain)


def test_endless_insertions_at_one_place():
    plain = [EntityValue() for _ in range(SCANNED + 10)]
    ours = List(plain)
    for number in range(200):
        ours.insert(5, POOL[number % 5])
        plain.insert(5, POOL[number % 5])
        assert_same_answers(ours, plain)
