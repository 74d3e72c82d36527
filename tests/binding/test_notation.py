import pytest
from hypothesis import given
from hypothesis import strategies as st

from express_meta import UNKNOWN, Binary, ExpressError, meta
from tests.samples import VARIED, model_of, plain


@pytest.mark.parametrize("part21", [False, True])
def test_every_value_is_read_back_from_its_text(part21):
    for instance in model_of(VARIED):
        for attribute in meta(instance).attributes:
            text = attribute.format(part21=part21)
            assert plain(attribute.parse(text, part21=part21)) == plain(attribute.value), text


@pytest.mark.parametrize(
    ("id", "name", "text", "value"),
    [
        (3, "i", " 12 ", 12),
        (3, "r", "1e3", 1000.0),
        (3, "s", "it's (not) a list, really", "it's (not) a list, really"),
        (3, "s", "' padded '", " padded "),
        (3, "s", "", None),
        (3, "b", "No", False),
        (3, "l", ".U.", UNKNOWN),
        (3, "x", "%101", Binary("101")),
        (3, "e", "both_ways", "Both_Ways"),
        (4, "l", "1, 2", [1, 2]),
        (4, "l", "7", [7]),
        (4, "u", """[a b, "c,d", 'e''f']""", ["a b", "c,d", "e'f"]),
        (4, "g", "((1, 2), [3, 4])", [[1.0, 2.0], [3.0, 4.0]]),
    ],
)
def test_values_as_a_person_types_them(id, name, text, value):
    assert meta(model_of(VARIED)[id]).attribute(name).parse(text) == value


def test_a_typed_select_value_needs_its_name_only_when_several_fit():
    model = model_of(VARIED)
    parse = meta(model[4]).attribute("m").parse
    found = parse("Distance(2), left, true, #2, hello, pair(1, 2)")
    assert plain(found) == "List[Distance(2.0), Side.LEFT, Flag(True), #2, Label('hello'), Pair[1.0, 2.0]]"
    with pytest.raises(ValueError, match=r"say which: \w+\(2"):
        parse("2")


@pytest.mark.parametrize(
    ("name", "text", "hint"),
    [
        ("l", "1, x", "expected INTEGER"),
        ("l", "[1, 2", "brackets"),
        ("l", "1,,2", "brackets"),
        ("s", "#99", "lacks it"),
        ("s", "#3", "expected node"),
        ("m", "distanse(1)", "did you mean 'distance'"),
    ],
)
def test_wrong_text_is_explained(name, text, hint):
    with pytest.raises(ExpressError, match=f"collections.{name}: .*{hint}"):
        meta(model_of(VARIED)[4]).attribute(name).parse(text)


@given(st.text("()[],'\"#$.%12ae labelpair", max_size=16), st.sampled_from("luabsgm"), st.booleans())
def test_any_text_gives_a_value_that_fits_or_an_error_of_ours(text, name, part21):
    attribute = meta(model_of(VARIED)[4]).attribute(name)
    try:
        value = attribute.parse(text, part21=part21)
    except ExpressError:
        return
    attribute.value = value
    assert plain(attribute.value) == plain(value)


@given(st.text())
def test_any_string_is_read_back(everything, text):
    for part21 in (False, True):
        assert (
            everything.parse(everything.format(text, "label", part21=part21), "label", part21=part21) == text
        )


def test_casting(everything):
    assert plain(everything.cast(2.0, "integer")) == "2"
    assert plain(everything.cast(everything.Tally(2), "distance")) == "Distance(2.0)"
    assert plain(everything.cast((1, 2), everything.Pair)) == "Pair[1.0, 2.0]"
    assert plain(everything.cast("left", "side")) == "Side.LEFT"
    assert plain(everything.cast(1, "one_real")) == "Distance(1.0)"
    for value, target in [(2.5, "integer"), ("1", "real"), (everything.Node(), "special_node")]:
        with pytest.raises(TypeError):
            everything.cast(value, target)


def test_a_value_is_printed_without_a_type(everything):
    value = [1, 2.5e-7, "é", True, everything.Distance(1)]
    assert everything.format(value) == "[1, 2.5e-07, 'é', true, distance(1.0)]"
    assert everything.format(value, part21=True) == r"(1,2.5E-7,'\X2\00E9\X0\',.T.,DISTANCE(1.))"
