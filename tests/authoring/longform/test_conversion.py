"""Each step of annex G, on small schemas."""

import re
import warnings

import pytest

from express_meta import (
    ExpressWarning,
    InvalidValueError,
    SchemaError,
    TypeMismatchError,
    UnknownNameError,
    check_schemas,
    format_schema,
    load_schema,
    long_form,
    read,
    validate,
)
from express_meta.express.lexical import mask

EDITION_2 = re.compile(
    r"\b(USE|REFERENCE|EXTENSIBLE|BASED_ON|GENERIC_ENTITY|RENAMED|SUBTYPE_CONSTRAINT|TOTAL_OVER)\b"
    r"|\bABSTRACT\b(?!\s+SUPERTYPE)|\bFOR\s+\w+\.\w+;"
)


class Made:
    """The long form of some text, which must be formatted, of edition 1, and clean under `check`."""

    def __init__(self, folder, source, warns=None, allowed=()):
        self.folder = folder
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            self.text = long_form(text=source, schema="top")
        assert [bool(re.search(warns, str(each.message))) for each in caught if warns] == [True] * bool(warns)
        assert warns or not caught
        assert format_schema(text=self.text) == self.text
        assert not EDITION_2.search(mask(self.text)[0])
        (folder / "long.exp").write_text(self.text)
        assert [each for each in check_schemas(folder / "long.exp") if each.code not in allowed] == []
        self.registry = load_schema(text=self.text, strict=True)
        self.flat = " ".join(self.text.split())

    def members(self, name):
        return [each.name for each in self.registry.types[name].members]

    def accepts(self, data):
        file = self.folder / "data.stp"
        file.write_text(
            "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');"
            "FILE_NAME('','2020-01-01T00:00:00',(''),(''),'','','');FILE_SCHEMA(('TOP'));ENDSEC;"
            f"DATA;{data}ENDSEC;END-ISO-10303-21;"
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ExpressWarning)
            return not validate(read(file, self.registry)).findings


@pytest.fixture
def make(tmp_path):
    def made(top, *, warns=None, allowed=(), **others):
        source = "".join(
            f"SCHEMA {name}; {body} END_SCHEMA;" for name, body in {"top": top, **others}.items()
        )
        return Made(tmp_path, source, warns, allowed)

    return made


LIBRARY = """
    CONSTANT most : INTEGER := 9; spare : INTEGER := 1; END_CONSTANT;
    TYPE size = INTEGER; WHERE small : SELF <= most; END_TYPE;
    TYPE thing = SELECT (bolt, nut, inner, other); END_TYPE;
    TYPE inner = SELECT (box, nut); END_TYPE;
    TYPE other = SELECT (nut); END_TYPE;
    ENTITY item SUPERTYPE OF (ONEOF (bolt, nut, box)); END_ENTITY;
    ENTITY bolt SUBTYPE OF (item); d : size; WHERE even : is_even(d); END_ENTITY;
    ENTITY nut SUBTYPE OF (item); END_ENTITY;
    ENTITY box SUBTYPE OF (item); holds : OPTIONAL thing; tag : OPTIONAL label; END_ENTITY;
    ENTITY label; END_ENTITY;
    FUNCTION is_even(spare : INTEGER) : BOOLEAN; RETURN (NOT ODD(spare)); END_FUNCTION;
    FUNCTION unused : INTEGER; RETURN (1); END_FUNCTION;
    RULE few FOR (bolt); WHERE SIZEOF(bolt) < 3; END_RULE;
    RULE paired FOR (bolt, nut); WHERE SIZEOF(bolt) = SIZEOF(nut); END_RULE;
"""


def test_only_what_is_needed_comes_along(make):
    made = make("USE FROM lib (bolt, box); REFERENCE FROM lib (unused);", lib=LIBRARY)
    registry = made.registry
    assert set(registry.entities) == {"bolt", "box", "item", "label"}
    assert set(registry.types) == {"size", "thing", "inner"}
    assert set(registry.constants) == {"most"}
    assert set(registry.functions) == {"is_even", "dependently_instantiated"}
    assert set(registry.rules) == {"few", "validate_dependently_instantiable_entity_data_types"}
    assert (made.members("thing"), made.members("inner")) == (["bolt", "inner"], ["box"])
    assert registry.entities["item"].supertype_expression.express == "ONEOF (bolt, box)"


def test_an_entity_that_is_not_used_needs_an_instance_that_refers_to_it(make):
    made = make("USE FROM lib (bolt, box);", lib=LIBRARY)
    assert made.accepts("#1=BOX($,#2);#2=LABEL();#3=BOLT(2);")
    assert not made.accepts("#1=BOX($,$);#2=LABEL();")
    assert not made.accepts("#1=ITEM();")


def test_dependent_instances_may_form_chains_but_not_rings(make):
    made = make(
        "REFERENCE FROM lib; ENTITY head; first : link; END_ENTITY;",
        lib="ENTITY link; next : OPTIONAL link; END_ENTITY; ENTITY big SUBTYPE OF (link); END_ENTITY;"
        "ENTITY apart; END_ENTITY;",
    )
    assert set(made.registry.entities) == {"head", "link", "big"}
    assert made.accepts("#1=HEAD(#2);#2=LINK(#3);#3=BIG(#4);#4=LINK(#2);")
    assert not made.accepts("#2=LINK(#3);#3=LINK(#2);")


def test_aliases_give_way_to_declared_names(make):
    made = make(
        """USE FROM lib (bolt AS screw); REFERENCE FROM lib (most AS limit, is_even AS ok);
        ENTITY big SUBTYPE OF (screw); most : screw;
        WHERE ok(SELF\\screw.d); most.d < limit; 'TOP.SCREW' IN TYPEOF(most); END_ENTITY;""",
        lib=LIBRARY,
    )
    assert "is_even(SELF\\bolt.d); most.d < lib_dot_most; 'TOP.BOLT' IN TYPEOF(most);" in made.flat
    assert made.accepts("#1=BIG(2,#2);#2=BOLT(4);")


def test_names_that_clash_get_their_schemas_names(make):
    made = make(
        "USE FROM farm (dog AS worker); USE FROM show (dog, prize);",
        farm="ENTITY dog; END_ENTITY;",
        show="CONSTANT here : STRING := 'SHOW.'; END_CONSTANT; ENTITY dog; END_ENTITY;"
        "ENTITY prize; dog : dog; WHERE ('SHOW.' + 'DOG') IN TYPEOF(dog); (here + 'DOG') IN TYPEOF(dog);"
        "END_ENTITY;",
        warns="farm_dot_dog",
    )
    assert set(made.registry.entities) == {"farm_dot_dog", "show_dot_dog", "prize"}
    assert made.accepts("#1=PRIZE(#2);#2=SHOW_DOT_DOG();")


def test_strings_are_rewritten_only_where_they_name_something(make):
    made = make(
        "USE FROM lib (a); ENTITY b; END_ENTITY;",
        lib="""TYPE pick = SELECT (a, b); END_TYPE; ENTITY b; END_ENTITY;
        ENTITY a; s : STRING; WHERE s <> 'lib.txt'; NOT ('LIB.B' IN TYPEOF(SELF)); 'LIB.PICK' IN TYPEOF(SELF);
        SIZEOF(USEDIN(SELF, 'LIB.' + 'A.S')) = 0; END_ENTITY;""",
        allowed=["unknown-type-string"],
    )
    for expected in ("'lib.txt'", "'TOP.LIB_DOT_B'", "'TOP.PICK'", "'TOP.' + 'A.S'"):
        assert expected in made.text
    assert made.accepts("#1=A('x');")


def test_an_extension_of_a_select_keeps_its_own_domain(make):
    made = make(
        """USE FROM lib; TYPE mine = SELECT BASED_ON any WITH (part, span); END_TYPE;
        TYPE yours = SELECT BASED_ON any WITH (product); END_TYPE; TYPE span = REAL; END_TYPE;
        ENTITY product; END_ENTITY; ENTITY part SUBTYPE OF (product); END_ENTITY;
        ENTITY holder; it : mine; WHERE 'TOP.MINE' IN TYPEOF(it); END_ENTITY;""",
        lib="TYPE any = EXTENSIBLE SELECT (note); END_TYPE; ENTITY note; about : OPTIONAL any; END_ENTITY;",
    )
    assert made.members("any") == ["note", "part", "span", "product"]
    assert made.accepts("#1=HOLDER(#2);#2=PART();#3=NOTE(#4);#4=PRODUCT();#5=HOLDER(#3);#6=HOLDER(SPAN(1.));")
    assert not made.accepts("#1=HOLDER(#2);#2=PRODUCT();")


def test_an_extension_of_an_enumeration_keeps_its_own_domain(make):
    made = make(
        """USE FROM lib; TYPE warm = ENUMERATION BASED_ON colour WITH (red); END_TYPE;
        TYPE cold = ENUMERATION BASED_ON colour WITH (blue); END_TYPE;
        ENTITY fire; c : warm; WHERE c <> warm.black; END_ENTITY; ENTITY pen; c : colour; END_ENTITY;""",
        lib="TYPE colour = EXTENSIBLE ENUMERATION OF (black); END_TYPE;",
    )
    assert made.registry.types["colour"].items == ("black", "blue", "red")
    assert made.accepts("#1=FIRE(.RED.);#2=PEN(.BLUE.);")
    assert not made.accepts("#1=FIRE(.BLUE.);")
    assert not made.accepts("#1=FIRE(.BLACK.);")


def test_an_item_that_becomes_ambiguous_is_qualified(make):
    made = make(
        "USE FROM lib (door); TYPE mind = ENUMERATION OF (open); END_TYPE;",
        lib="TYPE state = ENUMERATION OF (open, shut); END_TYPE;"
        "ENTITY door; s : state; WHERE s IN [open, shut]; END_ENTITY;",
    )
    assert "[state.open, shut]" in made.text


@pytest.mark.parametrize(("kind", "value"), [("SELECT", "#1"), ("ENUMERATION", ".NO_ITEM.")])
def test_a_type_with_no_value_is_reported_and_stays_empty(make, kind, value):
    body = f"TYPE t = EXTENSIBLE {kind}; END_TYPE; ENTITY e; a : OPTIONAL t; END_ENTITY;"
    made = make(body, warns="empty-type")
    assert made.accepts("#1=E($);")
    assert not made.accepts(f"#1=E({value});")
    with pytest.raises(SchemaError, match="empty-type"):
        long_form(text=f"SCHEMA s; {body} END_SCHEMA;", strict=True)


def test_a_redeclaration_to_an_empty_select_is_still_a_specialization(make):
    made = make(
        "USE FROM lib (narrow, x);",
        lib="""TYPE wide = SELECT (x, y); END_TYPE; TYPE few = SELECT (y); END_TYPE;
        ENTITY x; END_ENTITY; ENTITY y; END_ENTITY; ENTITY base; a : wide; END_ENTITY;
        ENTITY narrow SUBTYPE OF (base); SELF\\base.a : few; END_ENTITY;""",
        warns="empty-type",
    )
    assert not made.accepts("#1=NARROW(#2);#2=X();")


SUBTYPES = "".join(f"ENTITY {name} SUBTYPE OF (p); END_ENTITY;" for name in "abcd")


@pytest.mark.parametrize(
    ("expression", "pruned"),
    [
        ("ONEOF (a, c) AND ONEOF (b, d)", "a AND b"),
        ("ONEOF (a, b, c) ANDOR d", "ONEOF (a, b)"),
        ("ONEOF (c, d)", None),
        ("ONEOF (a AND c, a AND b)", "a AND b"),
        ("(a AND c) ANDOR b", "b ANDOR ONEOF (a, a)"),
    ],
)
def test_pruning_a_supertype_expression_keeps_the_legal_combinations(make, expression, pruned):
    library = f"ENTITY p SUPERTYPE OF ({expression}); END_ENTITY; {SUBTYPES}"
    made = make("USE FROM lib (p, a, b);", lib=library)
    found = made.registry.entities["p"].supertype_expression
    assert (found and found.express) == pruned
    source = load_schema(text=f"SCHEMA lib; {library} END_SCHEMA;").dictionary
    for names, data in (("a", "A()"), ("b", "B()"), ("p", "P()"), ("ab", "(A()B()P())")):
        assert made.accepts(f"#1={data};") == (source.illegality(source.entities[x] for x in names) is None)


def test_subtype_constraints_become_a_head_and_a_rule(make):
    made = make(
        """USE FROM lib (p, a, b, c);
        SUBTYPE_CONSTRAINT cover FOR p; ABSTRACT SUPERTYPE; TOTAL_OVER (a, b); ONEOF (a, b);
        END_SUBTYPE_CONSTRAINT;""",
        lib=f"ENTITY p SUPERTYPE OF (ONEOF (b, c, d)); END_ENTITY; {SUBTYPES}",
    )
    assert made.registry.entities["p"].abstract
    assert set(made.registry.rules) == {"total_over_cover"}
    assert made.accepts("#1=A();#2=B();#3=(A()C()P());")
    for data in ("C()", "(A()B()P())", "(B()C()P())"):
        assert not made.accepts(f"#1={data};")


def test_generic_attributes_take_the_types_of_their_redeclarations(make):
    made = make(
        """ENTITY x; END_ENTITY; ENTITY y; END_ENTITY;
        ENTITY link ABSTRACT; one, same : GENERIC_ENTITY; many : AGGREGATE OF GENERIC_ENTITY; END_ENTITY;
        ENTITY to_x SUBTYPE OF (link); SELF\\link.one : x; SELF\\link.same : x;
          SELF\\link.many : SET [1:?] OF x; END_ENTITY;
        ENTITY to_y SUBTYPE OF (link); SELF\\link.one RENAMED why : y; SELF\\link.same : x;
          SELF\\link.many : SET OF y; END_ENTITY;
        FUNCTION f(e : GENERIC_ENTITY:t) : GENERIC_ENTITY:t; RETURN (e); END_FUNCTION;"""
    )
    types = [each.type.description for each in made.registry.entities["link"].explicit]
    assert types == ["link_one_select", "x", "SET OF link_many_select"]
    assert made.members("link_one_select") == ["x", "y"]
    assert made.accepts("#1=X();#2=Y();#3=TO_X(#1,#1,(#1));#4=TO_Y(#2,#1,());")
    assert not made.accepts("#1=X();#2=Y();#3=TO_X(#2,#1,(#1));")


def test_aggregates_of_several_kinds_are_named_for_the_select(make):
    made = make(
        """ENTITY x; END_ENTITY; ENTITY bundle ABSTRACT; v : AGGREGATE OF GENERIC_ENTITY; END_ENTITY;
        ENTITY a SUBTYPE OF (bundle); SELF\\bundle.v : LIST OF x; END_ENTITY;
        ENTITY b SUBTYPE OF (bundle); SELF\\bundle.v : SET OF x; END_ENTITY;"""
    )
    assert made.members("bundle_v_select") == ["list_of_x", "set_of_x"]


def test_a_renamed_attribute_is_derived_from_its_first_name(make):
    made = make(
        """ENTITY x; END_ENTITY; ENTITY y SUBTYPE OF (x); INVERSE users : SET [1:?] OF c FOR c.third;
          WHERE SIZEOF(USEDIN(SELF, 'TOP.C.THIRD')) = 1; END_ENTITY;
        ENTITY a; first : x; n : OPTIONAL INTEGER; END_ENTITY;
        ENTITY b SUBTYPE OF (a); SELF\\a.first RENAMED second : x; SELF\\a.n RENAMED m : INTEGER;
          WHERE m > 0; END_ENTITY;
        ENTITY c SUBTYPE OF (b); SELF\\b.second RENAMED third : y; UNIQUE third; END_ENTITY;"""
    )
    assert "DERIVE second : x := SELF\\a.first;" in made.flat
    assert "SELF\\a.first : y; DERIVE third : y := SELF\\a.first;" in made.flat
    assert made.accepts("#1=Y();#2=C(#1,1);")
    for data in ("#1=Y();#2=C(#1,0);", "#1=Y();#2=C(#1,$);", "#1=X();#2=C(#1,1);", "#1=Y();"):
        assert not made.accepts(data)


def test_an_attribute_that_only_an_omitted_subtype_has_is_indeterminate(make):
    made = make(
        "USE FROM lib (shape);",
        lib="""ENTITY shape; WHERE NVL(width(SELF), 1) = 1; END_ENTITY;
        ENTITY disc SUBTYPE OF (shape); radii : LIST OF REAL; END_ENTITY;
        FUNCTION width(s : shape) : REAL; RETURN (s.radii[1]); END_FUNCTION;""",
    )
    assert set(made.registry.entities) == {"shape"}
    assert made.accepts("#1=SHAPE();")


def test_tagged_remarks_follow_their_declarations(make):
    made = make(
        "USE FROM lib (a);",
        lib="""(*"lib.a" Kept. *) (*"b" Dropped. *) (* Plain. *)
        ENTITY a; n : REAL; --"n" In metres.\n END_ENTITY; ENTITY b; END_ENTITY;""",
    )
    assert '(*"top.a" Kept. *)\n--"top.a.n" In metres.\nENTITY a;' in made.text
    assert "Dropped" not in made.text
    assert "Plain" not in made.text


def test_the_deepest_nesting_that_parses_is_copied(make):
    made = make(f"ENTITY e; n : INTEGER; WHERE {'(1 + 2 * ' * 95}n{')' * 95} > 0; END_ENTITY;")
    assert made.text.count("(") == 95


def test_the_text_depends_on_no_order_and_is_its_own_long_form():
    top, lib = "SCHEMA top '1'; USE FROM lib ({}); END_SCHEMA;", f"SCHEMA lib; {LIBRARY} END_SCHEMA;"
    text = long_form(text=top.format("bolt, box") + lib)
    assert long_form(text=lib + top.format("box, bolt")) == text
    assert long_form(text=text).partition("SCHEMA")[2] == text.partition("SCHEMA")[2]


def test_the_name_is_the_roots_or_isos_or_the_one_given():
    assert "SCHEMA s;" in long_form(text="SCHEMA s; END_SCHEMA;")
    assert "SCHEMA Part_mim_lf;" in long_form(text="SCHEMA Part_mim; END_SCHEMA;")
    assert "SCHEMA mine;" in long_form(text="SCHEMA s; END_SCHEMA;", name="mine")


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"text": "SCHEMA s; USE FROM absent; END_SCHEMA;"}, SchemaError),
        ({"text": "SCHEMA s; USE FROM absent (e); END_SCHEMA;"}, SchemaError),
        ({"text": "SCHEMA s; ENTITY e; WHERE 1 +; END_ENTITY; END_SCHEMA;"}, SchemaError),
        ({"text": "SCHEMA s; END_SCHEMA;", "name": "two words"}, InvalidValueError),
        ({"text": "SCHEMA s; END_SCHEMA;", "name": "entity"}, InvalidValueError),
        ({"text": "SCHEMA s; END_SCHEMA;", "schema": "t"}, UnknownNameError),
        ({}, TypeMismatchError),
    ],
)
def test_bad_input_is_refused(options, error):
    with pytest.raises(error):
        long_form(**options)


def test_a_fault_of_a_source_is_carried_over_with_a_warning():
    with pytest.warns(ExpressWarning, match="undefined-name"):
        assert "a : absent;" in long_form(text="SCHEMA s; ENTITY e; a : absent; END_ENTITY; END_SCHEMA;")


def test_a_function_that_a_schema_forgot_to_interface_is_found(make):
    made = make(
        "USE FROM lib (label); ENTITY e; n : INTEGER; WHERE is_even(n); END_ENTITY;",
        lib=LIBRARY,
        warns="'is_even' is not interfaced here, and is taken from lib",
    )
    assert made.accepts("#1=E(2);")
    assert not made.accepts("#1=E(1);")


def test_a_schema_that_only_shares_the_file_has_no_say(make):
    made = make(
        "USE FROM lib;",
        lib="TYPE t = EXTENSIBLE SELECT (a); END_TYPE; ENTITY a; END_ENTITY; ENTITY b; END_ENTITY;",
        rival="""USE FROM lib; USE FROM absent; TYPE u = SELECT BASED_ON t WITH (b); END_TYPE;
        SUBTYPE_CONSTRAINT c FOR a; ABSTRACT SUPERTYPE; END_SUBTYPE_CONSTRAINT;
        RULE none FOR (b); WHERE SIZEOF(b) = 0; END_RULE;""",
    )
    assert made.members("t") == ["a"]
    assert made.accepts("#1=A();#2=B();")


def test_renaming_an_attribute_of_a_simple_type_does_not_redeclare_it():
    text = long_form(
        text="""SCHEMA s; ENTITY a; name : STRING; END_ENTITY;
        ENTITY b SUBTYPE OF (a); SELF\\a.name RENAMED label : STRING; END_ENTITY; END_SCHEMA;"""
    )
    assert "label : STRING := SELF\\a.name;" in text
    assert not load_schema(text=text).entities["b"].explicit
