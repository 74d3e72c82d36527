import pytest

from express_meta import InvalidValueError, Model, Place, TypeMismatchError, load_schema, meta

TEXT = """SCHEMA places;
TYPE side = ENUMERATION OF (left, right); END_TYPE;
TYPE flag = BOOLEAN; END_TYPE;
TYPE size = REAL; END_TYPE;
TYPE thing = SELECT (side, flag, size, box); END_TYPE;
ENTITY box;
  corners : ARRAY [0:2] OF OPTIONAL INTEGER;
  sides : LIST [2:3] OF side;
  grid : LIST OF LIST OF box;
  content : OPTIONAL thing;
END_ENTITY;
END_SCHEMA;"""


@pytest.fixture
def box():
    return Model(load_schema(text=TEXT)).create("box")


def place(box, name, *arguments, **options):
    return Place(meta(box).attribute(name), *arguments, **options)


def test_a_list_is_filled_one_element_at_a_time(box):
    with pytest.raises(InvalidValueError):
        place(box, "sides").parse("left")
    for word in ("left", "right"):
        gap = place(box, "sides", 0, new=True)
        gap.set(gap.parse(word))
    assert place(box, "sides").format() == "[right, left]"
    second = place(box, "sides", 1)
    assert (second.name, second.description, second.format(part21=True)) == ("sides[2]", "side", ".LEFT.")
    second.clear()
    assert box.sides == ["right"]


def test_a_refused_first_element_leaves_the_attribute_unset(box):
    with pytest.raises(TypeMismatchError):
        place(box, "sides", 0, new=True).set("up")
    assert box.sides is None


def test_an_array_keeps_its_places(box):
    place(box, "corners", 0, new=True).set(5)
    place(box, "corners", 2).set(6)
    place(box, "corners", 0).clear()
    assert (box.corners, place(box, "corners", 2).name) == ([None, None, 6], "corners[2]")


def test_choices(box):
    content = place(box, "content")
    texts = ["side(left)", "side(right)", "flag(true)", "flag(false)", "size()"]
    assert [each.text for each in content.choices] == texts
    assert [content.parse(text).__class__.__name__ for text in texts[:4]] == ["Side", "Side", "Flag", "Flag"]
    assert content.entities == place(box, "grid").entities == [meta(box).registry.entities["box"]]
    assert (place(box, "corners").choices, place(box, "corners").entities) == ([], [])


@pytest.mark.parametrize(
    ("name", "text", "parts"),
    [
        ("content", " si ", ("", "si", "")),
        ("sides", "", ("", "", "")),
        ("sides", "[]", ("[", "", "]")),
        ("sides", "[left,ri]", ("[left, ", "ri", "]")),
        ("sides", "left", ("left, ", "", "")),
        ("grid", "[[#1], [#1]]", ("[[#1], [#1, ", "", "]]")),
    ],
)
def test_the_word_that_a_choice_replaces(box, name, text, parts):
    assert place(box, name).split(text) == parts
