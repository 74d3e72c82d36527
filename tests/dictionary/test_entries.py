import copy

import pytest

from express_meta.diagnostics import ReadOnlyError, SchemaError, UnknownAttributeError, UnknownNameError
from tests.dictionary.texts import codes, entities, load, names, schema

PARTS = r"""
SCHEMA Parts 'version 2';
CONSTANT most : INTEGER := 4; END_CONSTANT;
TYPE label = STRING(8) FIXED; END_TYPE;
TYPE tag = label; WHERE filled : SELF <> ''; END_TYPE;
TYPE grid = ARRAY [-1:most] OF OPTIONAL UNIQUE LIST [1:?] OF REAL(6); END_TYPE;
TYPE side = ENUMERATION OF (Port, Starboard); END_TYPE;
TYPE inner = SELECT (part, tag); END_TYPE;
TYPE outer = SELECT (inner, side); END_TYPE;
ENTITY Part ABSTRACT SUPERTYPE OF (bought ANDOR made);
  id : label;
  mass : OPTIONAL NUMBER;
INVERSE
  boxes : SET OF box FOR content;
UNIQUE
  one : id;
WHERE
  heavy : mass > 0; (* ; *)
END_ENTITY;
ENTITY bought SUBTYPE OF (part); note : STRING; SELF\part.mass RENAMED weight : INTEGER; END_ENTITY;
ENTITY made SUBTYPE OF (part); note : INTEGER; DERIVE SELF\part.id : label := 'own;make'; END_ENTITY;
ENTITY both SUBTYPE OF (made, bought); last : side; END_ENTITY;
ENTITY box; content : LIST OF part; END_ENTITY;
FUNCTION twice(a, b : REAL) : REAL;
  FUNCTION once(a : REAL) : REAL; RETURN (a); END_FUNCTION;
  RETURN (once(a) + b);
END_FUNCTION;
RULE few FOR (box); WHERE small : SIZEOF(box) < most; END_RULE;
END_SCHEMA;
"""


@pytest.fixture(scope="module")
def parts():
    return load(PARTS)


def test_names_are_found_in_any_case(parts):
    assert not parts.diagnostics
    assert parts.entities["PART"] is parts.entities["parts.Part"]
    assert list(parts.entities) == ["part", "bought", "made", "both", "box"]
    assert list(parts.functions) == ["twice", "twice.once"]
    assert parts.schemas["PARTS"].version == "version 2"


def test_a_misspelt_name_suggests_the_nearest(parts):
    with pytest.raises(UnknownNameError, match="did you mean 'bought'"):
        parts.entities["bougt"]
    with pytest.raises(UnknownAttributeError, match="did you mean 'mass'"):
        parts.entities["part"].attribute("mas")


def test_hierarchy(parts):
    part, both = parts.entities["part"], parts.entities["both"]
    assert (part.abstract, both.abstract) == (True, False)
    assert part.supertype_expression.express == "bought ANDOR made"
    assert names(part.subtypes) == ["bought", "made"]
    assert names(part.descendants) == ["bought", "made", "both"]
    assert names(both.lineage) == ["Part", "made", "bought", "both"]


def test_attributes_are_in_part21_order_and_narrowest(parts):
    both = parts.entities["both"]
    found = [each.qualified_name for each in both.attributes]
    assert found == ["made.id", "bought.weight", "made.note", "bought.note", "both.last", "Part.boxes"]
    assert both.attribute("note").owner.name == "made"
    assert both.attribute("BOUGHT.note").type.kind == "STRING"
    assert both.attribute("mass") is both.attribute("weight")
    assert both.attribute("weight").original is parts.entities["part"].attribute("mass")


def test_a_complex_layout_follows_the_alphabet(parts):
    layout = parts.layout([parts.entities["made"], parts.entities["bought"]])
    assert layout.external
    assert [(slot.original.qualified_name, slot.derived, slot.optional) for slot in layout.slots] == [
        ("bought.note", False, False),
        ("made.note", False, False),
        ("Part.id", True, False),
        ("Part.mass", False, False),
    ]


def test_inverse_and_unique(parts):
    part = parts.entities["part"]
    assert part.attribute("boxes").inverts is parts.entities["box"].attribute("content")
    assert (part.attribute("id").unique, part.attribute("mass").unique) == (True, False)


def test_types(parts):
    tag, grid = parts.types["tag"], parts.types["grid"].fundamental
    assert tag.referent is parts.types["label"]
    assert tag.fundamental.description == "STRING(8) FIXED"
    assert grid.description == "ARRAY [-1:most] OF OPTIONAL UNIQUE LIST [1:?] OF REAL(6)"
    assert (grid.lower, grid.upper.expression.text) == (-1, "most")
    assert names(parts.types["outer"].choices) == ["side", "Part", "tag"]


def test_entries_show_their_text(parts):
    part = parts.entities["part"]
    assert part.express.startswith("ENTITY Part") and part.express.endswith("END_ENTITY;")
    assert part.where_rules[0].express == "heavy : mass > 0;"
    assert part.unique_rules[0].express == "one : id;"
    assert parts.entities["made"].derived[0].express == r"SELF\part.id : label := 'own;make';"
    assert parts.rules["few"].where_rules[0].express == "small : SIZEOF(box) < most;"
    assert parts.constants["most"].line == 3


def test_algorithms(parts):
    twice = parts.functions["twice"]
    assert names(twice.parameters) == ["a", "b"]
    assert twice.lookup("once").parent is twice
    assert names(parts.rules["few"].populations) == ["box"]


def test_entries_are_read_only(parts):
    part = parts.entities["part"]
    with pytest.raises(ReadOnlyError):
        part.name = "other"
    assert copy.deepcopy(part) is part


def test_extensible_types_hold_what_their_bases_and_extensions_list():
    dictionary = load(
        schema(f"""{entities("a", "b", "c")}
        TYPE hue = EXTENSIBLE ENUMERATION OF (red); END_TYPE;
        TYPE warm = ENUMERATION BASED_ON hue WITH (amber); END_TYPE;
        TYPE cold = ENUMERATION BASED_ON hue WITH (blue); END_TYPE;
        TYPE item = EXTENSIBLE GENERIC_ENTITY SELECT; END_TYPE;
        TYPE more = EXTENSIBLE SELECT BASED_ON item WITH (a); END_TYPE;
        TYPE most = SELECT BASED_ON more WITH (b); END_TYPE;
        TYPE aside = SELECT BASED_ON item WITH (c); END_TYPE;""")
    )
    assert dictionary.types["hue"].items == ("red", "amber", "blue")
    assert dictionary.types["cold"].items == ("red", "blue")
    assert sorted(names(dictionary.types["item"].members)) == ["a", "b", "c"]
    assert names(dictionary.types["most"].members) == ["a", "b"]


def test_what_is_sound_loads_beside_what_is_not():
    dictionary = load(
        schema(r"""
        ENTITY a SUBTYPE OF (b); x : nowhere; END_ENTITY;
        ENTITY b SUBTYPE OF (a); END_ENTITY;
        TYPE t = u; END_TYPE; TYPE u = LIST OF t; END_TYPE;
        ENTITY c; y : REAL; INVERSE z : a FOR none; END_ENTITY;
        ENTITY d SUBTYPE OF (c); SELF\c.absent : REAL; w : REAL; END_ENTITY;""")
    )
    assert codes(dictionary) == ["undefined-name", "inheritance-cycle", "type-cycle", "bad-redeclaration"]
    assert names(dictionary.entities["d"].attributes) == ["y", "w", "z"]
    assert dictionary.entities["a"].attribute("x").type.undefined == "nowhere"


def test_a_fault_of_syntax_in_a_declaration_refuses_the_load():
    with pytest.raises(SchemaError) as caught:
        load(schema("ENTITY a;\n x REAL; END_ENTITY;"))
    assert (caught.value.code, caught.value.diagnostic.line) == ("syntax-error", 3)


def test_a_very_deep_hierarchy_loads():
    chain = [
        rf"ENTITY e{at} SUBTYPE OF (e{at - 1}); SELF\e{at - 1}.x : REAL; END_ENTITY;"
        for at in range(400, 0, -1)
    ]
    text = schema("\n".join([*chain, "ENTITY e0; x : NUMBER; END_ENTITY;"]))
    for dictionary in (load(text), load(text)):
        assert dictionary.entities["e400"].attribute("x").original.owner.name == "e0"
