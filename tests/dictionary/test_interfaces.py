import pytest

from express_meta.catalog.loading import load_dictionary
from express_meta.diagnostics import UnknownNameError
from express_meta.express.source import Source
from tests.dictionary.texts import codes, entities, load, names, schema, write

BASE = schema(
    """CONSTANT one : INTEGER := 1; END_CONSTANT;
    TYPE size = REAL; END_TYPE;
    ENTITY root; extent : size; END_ENTITY;
    ENTITY leaf SUBTYPE OF (root); END_ENTITY;
    FUNCTION same(x : REAL) : REAL; RETURN (x); END_FUNCTION;""",
    "base",
)


def visible(dictionary, name="s"):
    return sorted(dictionary.schemas[name].visible)


def from_file(path):
    return load_dictionary([Source.from_path(path)])


@pytest.mark.parametrize(
    ("interface", "seen"),
    [
        ("USE FROM base;", ["leaf", "root", "size"]),
        ("REFERENCE FROM BASE;", ["leaf", "one", "root", "same", "size"]),
        ("USE FROM base (leaf AS twig, size);", ["size", "twig"]),
        ("REFERENCE FROM base (same AS alike);", ["alike"]),
    ],
)
def test_what_an_interface_brings(interface, seen):
    for dictionary in (load(schema(interface), BASE), load(BASE + schema(interface))):
        assert (visible(dictionary), codes(dictionary)) == (seen, [])


def test_what_an_item_needs_comes_implicitly():
    dictionary = load(schema("USE FROM base (leaf AS twig); ENTITY bud SUBTYPE OF (twig); END_ENTITY;"), BASE)
    bud = dictionary.entities["bud"]
    assert names(bud.lineage) == ["root", "leaf", "bud"]
    assert bud.attribute("extent").type is dictionary.types["base.size"]
    assert dictionary.entities["twig"] is dictionary.entities["leaf"]
    assert dictionary.names_of(dictionary.entities["leaf"]) == ("base.leaf", "s.twig")


def test_an_implicit_supertype_can_be_redeclared_from_with_a_warning():
    text = r"""USE FROM base (leaf);
        ENTITY bud SUBTYPE OF (leaf); DERIVE SELF\root.extent : REAL := 1.; END_ENTITY;"""
    dictionary = load(schema(text), BASE)
    assert codes(dictionary) == ["lax-reference"]
    assert [slot.derived for slot in dictionary.layout([dictionary.entities["bud"]]).slots] == [True]


def test_use_chains_and_reference_does_not():
    middle = schema("USE FROM base (leaf AS twig); REFERENCE FROM base (size);", "middle")
    assert visible(load(schema("USE FROM middle;"), middle, BASE)) == ["twig"]
    assert codes(load(schema("USE FROM middle (size);"), middle, BASE)) == ["bad-interface"]


def test_interfaces_may_form_a_cycle():
    texts = [schema(f"USE FROM s{(at + 1) % 3}; {entities(f'e{at}')}", f"s{at}") for at in range(3)]
    dictionary = load(*texts)
    assert [visible(dictionary, f"s{at}") for at in range(3)] == [["e0", "e1", "e2"]] * 3
    assert not dictionary.diagnostics


def test_an_item_that_two_schemas_only_ask_of_each_other_is_reported():
    dictionary = load(schema("USE FROM t (x);"), schema("USE FROM s (x);", "t"))
    assert codes(dictionary) == ["bad-interface"] * 2


def test_one_name_in_two_schemas_stays_two_things():
    first, second = schema(entities("point"), "flat"), schema(entities("point"), "solid")
    dictionary = load(schema("USE FROM flat (point AS p2); USE FROM solid (point AS p3);"), first, second)
    assert list(dictionary.entities) == ["flat.point", "solid.point"]
    assert dictionary.entities["p3"] is dictionary.entities["SOLID.point"] is not dictionary.entities["p2"]
    with pytest.raises(UnknownNameError, match=r"say 'flat\.point' or 'solid\.point'"):
        dictionary.entities["point"]
    assert load(first, second).entities["point"].schema.name == "flat"
    assert codes(load(schema("USE FROM flat; USE FROM solid;"), first, second)) == ["name-clash"]


def test_a_constraint_and_an_extension_reach_into_another_schema():
    home = schema(f"{entities('a', 'b SUBTYPE OF (a)')} TYPE t = EXTENSIBLE SELECT (a); END_TYPE;", "home")
    text = """USE FROM home; ENTITY c; END_ENTITY; TYPE u = SELECT BASED_ON t WITH (c); END_TYPE;
        SUBTYPE_CONSTRAINT k FOR a; ABSTRACT SUPERTYPE; END_SUBTYPE_CONSTRAINT;"""
    assert not load(home).entities["a"].abstract
    dictionary = load(schema(text), home)
    assert dictionary.entities["a"].abstract
    assert names(dictionary.types["t"].members) == ["a", "c"]


@pytest.mark.parametrize("interface", ["USE FROM gone;", "USE FROM gone (thing);"])
@pytest.mark.parametrize("onward", ["USE FROM middle;", "USE FROM middle (thing);"])
def test_a_missing_schema_is_one_fault(interface, onward):
    user = rf"{onward} ENTITY a SUBTYPE OF (thing); SELF\thing.x : REAL; UNIQUE y; END_ENTITY;"
    assert codes(load(schema(user), schema(interface, "middle"))) == ["schema-not-found"]


def test_schemas_are_found_beside_the_file_and_in_the_catalog(tmp_path, monkeypatch):
    main = write(tmp_path / "work/main.exp", schema("USE FROM middle;"))
    write(tmp_path / "work/part-7.EXP", "(* SCHEMA base; *)" + schema("USE FROM base;", "Middle"))
    write(tmp_path / "shelf/other.exp", schema(entities("decoy"), "middle"))
    assert codes(from_file(main)) == ["schema-not-found"]
    write(tmp_path / "shelf/10303-1.exp", BASE)
    monkeypatch.setenv("EXPRESS_META_PATH", str(tmp_path / "shelf"))
    dictionary = from_file(main)
    assert (visible(dictionary), codes(dictionary)) == (["leaf", "root", "size"], [])
    assert load_dictionary(dictionary.sources, search=False).digest == dictionary.digest


def test_only_the_wanted_schemas_of_a_file_come_and_they_keep_their_lines(tmp_path):
    write(tmp_path / "many.exp", schema("ENTITY broken", "unwanted") + BASE + schema("", "s"))
    dictionary = from_file(write(tmp_path / "main.exp", schema("USE FROM base;")))
    assert (list(dictionary.schemas), codes(dictionary)) == (["s", "base"], [])
    assert dictionary.entities["root"].line == 7


def test_the_newest_edition_that_has_every_item_is_taken(tmp_path):
    write(tmp_path / "41.exp", schema(entities("kept", "dropped"), "base"))
    write(tmp_path / "41e2.exp", schema(entities("kept"), "base"))
    write(tmp_path / "late.exp", schema("USE FROM base (dropped);", "late"))
    for text, chosen in [("", "41e2.exp"), ("USE FROM late;", "41.exp")]:
        dictionary = from_file(write(tmp_path / "main.exp", schema(f"USE FROM base (kept); {text}")))
        assert dictionary.schemas["base"].source.name == str(tmp_path / chosen)
        assert not dictionary.diagnostics
