"""A value that could not be written and read back is refused in an aggregate, as it is alone."""

import pytest

from express_meta import InvalidValueError, load_schema

SCHEMA = """
SCHEMA lists;
TYPE label = STRING; END_TYPE;
ENTITY holder; words: LIST OF STRING; labels: SET OF label; rows: LIST OF LIST OF INTEGER; END_ENTITY;
END_SCHEMA;
"""


@pytest.mark.parametrize(
    ("name", "sound", "faulty"),
    [
        ("words", ["a", "é"], ["a", "\ud800"]),
        ("labels", ["é"], ["\udfff"]),
        ("rows", [[1, 2**70]], [[1, -(10**5000)]]),
    ],
    ids=["words", "labels", "rows"],
)
def test_half_a_surrogate_pair_and_an_overlong_integer_are_refused(name, sound, faulty):
    holder = load_schema(text=SCHEMA).create("holder", **{name: sound})
    with pytest.raises(InvalidValueError, match=r"surrogate|4,000 digits"):
        setattr(holder, name, faulty)
    assert list(getattr(holder, name)) == sound
