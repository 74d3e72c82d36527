"""Damage in one value leaves the other values of its record as they are."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from express_meta import ReadError, Reference, TypedParameter, Unreadable, extract, iter_records, meta, read
from express_meta.part21 import damaged_values
from tests.samples import HEADER, codes, file_of, model_of, read_quietly, written

TEXTS = [
    "Miller's door",
    "Miller's and Smith's",
    "a'b'c'd",
    "'tis",
    "the Millers'",
    "'quoted'",
    "'",
    "5' 3\"",
    "5' 3''",
    "the Millers', north",
    "the Millers',north",
    "(the Millers') door",
    "(the Millers'), north",
    "5', 6', 7'",
    "rooms 'A', 'B' and 'C'",
    "Miller's; 1,2,3,4 (old) /* door",
    "Miller's #2",
]
# Each is a record with a place for one string, and its parts for a given value.
R = Reference(2)
PLACES = {
    "A(%s,$,#2,'x')": lambda v: [("A", [v, None, R, "x"])],
    "A('',#2,%s)": lambda v: [("A", ["", R, v])],
    "A ( 1 , %s , '' , #2 )": lambda v: [("A", [1, v, "", R])],
    "A(('x',(%s),'y'),#2)": lambda v: [("A", [["x", [v], "y"], R])],
    "A(L(%s),L('it''s'),#2)": lambda v: [("A", [TypedParameter("L", v), TypedParameter("L", "it's"), R])],
    "(A(%s)B('x',#2))": lambda v: [("A", [v]), ("B", ["x", R])],
    "A(%s,#2,'Smith's')": lambda v: [("A", [v, R, "Smith's"])],
    "A('Smith's',%s,#2)": lambda v: [("A", ["Smith's", v, R])],
}


def records(data):
    return [record.parts for record in iter_records(file_of(data), on_fault=lambda fault: None)]


@pytest.mark.parametrize("between", ["\n", "\r\n", "", " /* next */ "])
@pytest.mark.parametrize("place", PLACES)
def test_an_undoubled_apostrophe_stays_in_its_string(place, between):
    for text in TEXTS:
        data = "#1=" + place % f"'{text}'" + f";{between}#2=B('z');"
        paired = [Unreadable(f"'{text}'")] * (text.count("'") % 2 == 0)
        assert records(data) in [[PLACES[place](value), [("B", ["z"])]] for value in (text, *paired)], data
        model = read_quietly(file_of(data), schemaless=True)
        assert model.referrers(model[2]) == [model[1]], data
        assert set(codes(model)) == {"bad-record"}
        assert written(model) == file_of(data)


@settings(max_examples=150)
@given(st.lists(st.from_regex(r"[a-z]{1,3}'[a-z][a-z ,()\"]{0,6}", fullmatch=True), min_size=1, max_size=4))
def test_any_number_of_strings_may_have_one(texts):
    data = "#1=A(" + "".join(f"'{text}'," for text in texts) + "#2);"
    assert records(data) == [[("A", [*texts, R])]]


@pytest.mark.parametrize("text", ["'open", "'open, north", "shut'", "1;5", "/* 1", "'a')", "L('a'", "<a"])
def test_other_damage_is_confined_to_its_value(text):
    assert records(f"#1=A(1,{text},$,#2,'x>',(#2));\n#2=B('z');") == [
        [("A", [1, Unreadable(text), None, R, "x>", [R]])],
        [("B", ["z"])],
    ]


def test_the_header_may_have_one():
    header = HEADER.replace(b"FILE_NAME('','',('')", b"FILE_NAME('Miller's','',('O'Hara','Lee')")
    model = read_quietly(file_of("", header), schemaless=True)
    assert (model.header.name, model.header.author) == ("Miller's", ["O'Hara", "Lee"])
    assert model.header.schemas == ["EVERYTHING"]


def test_what_follows_is_extracted_and_a_strict_read_refuses(everything):
    data = "#1=NODE('Miller's',#2);\n#2=NODE('b',$);"
    assert [meta(each).id for each in extract(model_of(data), 1)] == [1, 2]
    with pytest.raises(ReadError, match="written twice"):
        read(file_of(data), everything, strict=True)


@pytest.mark.parametrize("newline", [b"\n", b"\r\n"])
def test_an_edit_doubles_the_apostrophe_and_keeps_the_line_end(everything, newline):
    data = file_of("#1=NODE('Miller's', #2);\n#2=NODE('cut\n#3=NODE('c',$);").replace(b"\n", newline)
    model = read_quietly(data, everything)
    first, second = (each.name for each in meta(model[1]).attributes[:2])
    setattr(model[1], second, model[3])
    setattr(model[2], first, "b")
    assert written(model) == data.replace(b"r's', #2", b"r''s', #3").replace(b"'cut", b"'b',$);")


@pytest.mark.parametrize(
    "make",
    [
        lambda n: "#1=A(" + "'a'b'," * n + "1);",
        lambda n: "#1=A(" + "('a),/*,(b')," * n + "(();",
        lambda n: "A('a'b,1);" * n,
        lambda n: "A(1;" * n + ");",
    ],
)
def test_the_search_takes_steps_in_proportion_to_the_text(monkeypatch, make):
    steps, original = [], damaged_values._Search.steps
    monkeypatch.setattr(damaged_values._Search, "steps", lambda *given: steps.append(1) or original(*given))
    counts = []
    for size in (100, 400):
        steps.clear()
        records(make(size))
        counts.append(len(steps))
    assert counts[1] <= 5 * counts[0]


@pytest.mark.parametrize("stray", [");", "x", "\n#4 NODE();"])
def test_stray_text_after_a_record_that_lacks_a_bracket_costs_it_no_value(stray):
    model = model_of(f"#2=NODE($,$);#3=NODE($,$);#1=COLLECTIONS((1),('a'),$,(#2,#3);{stray}")
    assert meta(model[1]).values[:4] == ([1], ["a"], None, [model[2], model[3]])
    assert model.referrers(model[2]) == [model[1]]
