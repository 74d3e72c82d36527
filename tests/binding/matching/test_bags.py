"""The rules' `=` and `same_value` agree on bags whose elements are in doubt."""

from itertools import product

from express_meta import UNKNOWN, load_schema, same_value

SCHEMA = """SCHEMA bags;
ENTITY pair; a, b : OPTIONAL INTEGER; END_ENTITY;
ENTITY scales; one, other : BAG OF pair; DERIVE level : LOGICAL := one = other; END_ENTITY;
END_SCHEMA;"""


def test_elements_are_paired_one_to_one():
    bags = load_schema(text=SCHEMA)
    pairs = [bags.Pair(*each) for each in ((1, 1), (1, 2), (1, None), (None, 2))]
    verdicts = set()
    for one, other in product(product(pairs, repeat=3), [pairs[:3], pairs[1:], pairs[:1] * 2 + pairs[3:]]):
        scales = bags.Scales(one, other)
        assert scales.level is same_value(scales.one, scales.other), (one, other)
        verdicts.add(scales.level)
    assert verdicts == {True, False, UNKNOWN}
