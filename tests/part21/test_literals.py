import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from express_meta import Binary, iter_records
from express_meta.part21.spelling import comment_text, spell, spell_comment
from tests.samples import file_of


def parameter(text):
    (record,) = iter_records(file_of(f"#1=A({text});"), strict=True)
    return record.parts[0].parameters[0]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("'it''s'", "it's"),
        (r"'a\\b'", "a\\b"),
        (r"'\S\D'", "Ä"),
        (r"'see \S\' 12'", "see § 12"),
        (r"'\PE\\S\P'", "а"),
        (r"'\PE\\X\E9'", "é"),
        (r"'\X2\00E900E8\X0\'", "éè"),
        (r"'\X2\D83DDD27\X0\'", "🔧"),
        (r"'\X4\000000E5\X0\'", "å"),
        (r"'a\N\b'", "ab"),
        ("'/* no comment */'", "/* no comment */"),
        ("'long na\nme'", "long name"),
        ("'a'\r\n'b'", "a'b"),
        ("'\\X2\\00\nE9\\X\n0\\'", "é"),
        ("+007", 7),
        ("1\n2.5E\n-1", 1.25),
        ("/* it's x; */ 2.", 2.0),
        ('"31"', Binary("1")),
        ('"23B"', Binary("111011")),
        ('"0"', Binary("")),
    ],
)
def test_valid_spellings(text, value):
    assert parameter(text) == value


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (5e-3, "0.005"),
        (1e-5, "1.E-5"),
        (1.5e300, "1.5E300"),
        (-0.0, "-0."),
        ("å", r"'\X2\00E5\X0\'"),
        ("🔧", r"'\X4\0001F527\X0\'"),
        ("a\nb", r"'a\X\0Ab'"),
        (Binary("111011"), '"23B"'),
    ],
)
def test_what_is_written(value, text):
    assert spell(value) == text


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_reals_round_trip_exactly(value):
    assert re.fullmatch(r"-?\d+\.\d*(E-?\d+)?", spell(value))
    assert parameter(spell(value)).hex() == value.hex()


@given(st.text() | st.text("\\X2S0'AN"))
def test_strings_round_trip_in_printable_ascii(value):
    assert re.fullmatch("[ -~]*", spell(value))
    assert parameter(spell(value)) == value


@given(st.text("01"))
def test_binaries_keep_their_length(bits):
    assert parameter(spell(Binary(bits))).bits == bits


@given(st.text() | st.text("*/\\X2\n0"))
def test_comments_round_trip_and_never_end_early(text):
    spelled = spell_comment(text)
    assert parameter(f"{spelled}1") == 1
    assert comment_text(spelled[2:-2]) == text
