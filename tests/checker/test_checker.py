import pytest

from express_meta.checker import check_schemas
from express_meta.diagnostics import MissingFileError, SchemaNotFoundError, TypeMismatchError
from tests.dictionary.texts import entities, schema, write

PRELUDE = """CONSTANT limit : INTEGER := 3; END_CONSTANT;
TYPE hue = ENUMERATION OF (red, green); END_TYPE;
TYPE open_item = EXTENSIBLE GENERIC_ENTITY SELECT; END_TYPE;
TYPE either = SELECT (disc, holder); END_TYPE;
ENTITY shape SUPERTYPE OF (ONEOF (disc, bar)); size : NUMBER; note : OPTIONAL STRING(9); END_ENTITY;
ENTITY disc SUBTYPE OF (shape); radius : REAL; DERIVE width : REAL := 2 * radius; END_ENTITY;
ENTITY bar SUBTYPE OF (shape); ends : INTEGER; END_ENTITY;
ENTITY painted SUBTYPE OF (shape); colour : hue; END_ENTITY;
ENTITY holder; held : BAG [1:5] OF shape; choice : either; END_ENTITY;
FUNCTION first(x : LIST OF GENERIC:t) : GENERIC:t; RETURN (x[1]); END_FUNCTION;
PROCEDURE reset(VAR x : INTEGER); x := 0; END_PROCEDURE;
"""


def rule(expression, entity="disc"):
    return f"ENTITY e SUBTYPE OF ({entity}); WHERE w : {expression}; END_ENTITY;"


def body(statements, local=""):
    return (
        f"FUNCTION f(p : holder) : INTEGER; LOCAL n : INTEGER; {local} END_LOCAL; {statements} END_FUNCTION;"
    )


def subtype(attributes, entity="shape"):
    return f"ENTITY e SUBTYPE OF ({entity}); {attributes}; END_ENTITY;"


@pytest.fixture
def check(tmp_path):
    return lambda text: check_schemas(write(tmp_path / "s.exp", schema(PRELUDE + text)))


# Each has one fault, at the place marked with .@
FAULTS = {
    "undefined-name": [
        "ENTITY e; x : @nowhere; END_ENTITY;",
        "ENTITY e SUBTYPE OF (@nowhere); WHERE w : inherited > SELF.other; END_ENTITY;",
        "ENTITY e; x : LIST [1:@nowhere] OF REAL; END_ENTITY;",
        "TYPE t = STRING(@nowhere); END_TYPE;",
        "TYPE t = REAL; WHERE SELF > @nowhere; END_TYPE;",
        subtype("DERIVE d : REAL := @nowhere.x"),
        rule("@radios > 0"),
        rule("@nowhere(1)"),
        rule(r"SELF\@nowhere.x = 1"),
        rule("hue.@blue = red"),
        rule("SIZEOF(QUERY(q <* [1] | q > 0)) = @q"),
        body("REPEAT i := 1 TO 2; n := i; END_REPEAT; RETURN (@i);"),
        body("@m := 1;"),
        body("@nowhere(n);"),
        body("RETURN (@SELF);"),
        body("CASE n OF 1 : ; OTHERWISE : n := SIZEOF([{1 < @m < 2}]); END_CASE;"),
        body(";", "v : SET OF @nowhere;"),
        body(";", "v : GENERIC:@t;"),
        "RULE r FOR (disc); WHERE w : @nowhere; END_RULE;",
        "FUNCTION f : REAL; TYPE t = ENUMERATION OF (up); END_TYPE; RETURN (1); END_FUNCTION;" + rule("@up"),
        "FUNCTION f : REAL; FUNCTION g : REAL; RETURN (@m); END_FUNCTION; RETURN (g); END_FUNCTION;",
    ],
    "undefined-attribute": [
        rule("SELF.@nowhere = 1"),
        rule("SELF.@ends = 1"),
        rule("SELF.@held = 1"),
        rule("SIZEOF(QUERY(q <* held | q.@choice = 1)) = 0", "holder"),
        rule("held.@size = 1", "holder"),
        rule("choice.@ends = 1", "holder"),
        rule("first([SELF]).@nowhere = 1"),
        subtype("UNIQUE u : @nowhere"),
    ],
    "duplicate-name": [
        "@TYPE shape = REAL; END_TYPE;",
        "TYPE t = ENUMERATION OF (a, @A); END_TYPE;",
        subtype("x : REAL; @x : REAL"),
        subtype("x, y, @x : REAL"),
        subtype(r"SELF\shape.size RENAMED x : REAL; @x : REAL"),
        subtype(r"SELF\shape.size RENAMED x : REAL; @SELF\shape.size RENAMED y : REAL"),
        subtype(r"SELF\shape.size : REAL; @SELF\shape.size : REAL"),
        "TYPE t = EXTENSIBLE ENUMERATION OF (a); END_TYPE;"
        "TYPE u = ENUMERATION BASED_ON t WITH (@A); END_TYPE;",
        "@FUNCTION length(x : bar) : REAL; RETURN (x.size); END_FUNCTION;",
        rule("TRUE; @W : TRUE"),
        body(";", "@p : REAL;"),
    ],
    "wrong-kind": [
        "ENTITY e SUBTYPE OF (@hue); END_ENTITY;",
        rule("@hue(1) = red"),
        body("@first(n);"),
        body("@limit := 1;"),
        body("@red := 1;"),
        body("@f := 1;"),
        "TYPE t = @disc; END_TYPE;",
        "TYPE t = LIST OF @GENERIC; END_TYPE;",
        subtype("x : @AGGREGATE OF REAL"),
        body("REPEAT i := 1 TO 2; @i := 1; END_REPEAT;"),
        "RULE r FOR (disc); WHERE SIZEOF(@bar) = 0; END_RULE;",
    ],
    "argument-count": [
        rule("@first([1], 2) = 1"),
        rule("@first = 1"),
        rule("@SIZEOF([1], 2) = 1"),
        rule("SELF = shape(1, ?) || @disc(1, ?, 2.)"),
        body("@reset;"),
        body("@INSERT(n, 1);"),
    ],
    "bad-redeclaration": [
        subtype(r"@SELF\shape.nowhere : REAL"),
        subtype(r"@SELF\holder.choice : disc"),
        subtype(r"@SELF\shape.size : STRING"),
        subtype(r"x, @SELF\shape.size : STRING"),
        subtype(r"@SELF\holder.held : SET [1:?] OF disc", "holder"),
        "ENTITY a; x : ARRAY [1:2] OF REAL; END_ENTITY;"
        + subtype(r"@SELF\a.x : ARRAY [1:2] OF OPTIONAL REAL", "a"),
        subtype(r"@SELF\shape.size : OPTIONAL REAL"),
        subtype(r"@SELF\shape.note : STRING(10)"),
        subtype(r"@SELF\disc.width : REAL", "disc"),
        subtype(r"@SELF\holder.choice : shape", "holder"),
        subtype(r"@SELF\holder.held : LIST [1:5] OF disc", "holder"),
        subtype(r"@SELF\holder.held : SET [1:6] OF disc", "holder"),
        subtype(r"@SELF\holder.held : SET [1:5] OF either", "holder"),
    ],
    "bad-inverse": [
        subtype("INVERSE i : holder FOR @nowhere"),
        subtype("INVERSE i : disc FOR @width"),
        subtype("INVERSE @i : bar FOR holder.held"),
    ],
    "empty-inverse": [subtype("INVERSE @i : disc FOR radius")],
    "inheritance-cycle": ["@ENTITY e SUBTYPE OF (e); END_ENTITY;"],
    "type-cycle": ["TYPE t = u; END_TYPE; @TYPE u = t; END_TYPE;"],
    "not-a-subtype": [
        "ENTITY e SUPERTYPE OF (@disc); END_ENTITY;",
        "SUBTYPE_CONSTRAINT c FOR shape; ONEOF (disc, @holder); END_SUBTYPE_CONSTRAINT;",
        "SUBTYPE_CONSTRAINT c FOR shape; TOTAL_OVER (disc, @shape); END_SUBTYPE_CONSTRAINT;",
    ],
    "bad-statement": [
        body("@ESCAPE;"),
        body("REPEAT; ; END_REPEAT; IF TRUE THEN @SKIP; END_IF;"),
        body("@RETURN;"),
        "PROCEDURE p; @RETURN (1); END_PROCEDURE;",
        "RULE r FOR (disc); @RETURN; WHERE TRUE; END_RULE;",
    ],
    "name-clash": [subtype("@size : REAL"), subtype(r"@SELF\shape.size RENAMED note : REAL")],
    "bad-extension": [
        "TYPE t = ENUMERATION BASED_ON @hue WITH (blue); END_TYPE;",
        "@TYPE t = SELECT BASED_ON open_item WITH (hue); END_TYPE;",
    ],
    "bad-bounds": [
        "TYPE t = SET @[3:2] OF REAL; END_TYPE;",
        "TYPE t = LIST @[-1:2] OF REAL; END_TYPE;",
        "TYPE t = LIST @[?:2] OF REAL; END_TYPE;",
        subtype("x : SET OF @ARRAY OF REAL"),
    ],
    "lax-reference": [rule("colour = colour.@red", "painted")],
    "unknown-type-string": [
        rule("@'S.DISK' IN TYPEOF(SELF)"),
        rule("@'S.' + 'DISK' IN TYPEOF(SELF)"),
        rule("@'DISC' IN TYPEOF(SELF)"),
        rule("@'S.Disc' IN TYPEOF(SELF)"),
        rule("SIZEOF(['S.DISC', @'T.BAR'] * TYPEOF(SELF)) = 1"),
        rule("SIZEOF(USEDIN(SELF, @'S.HOLDER.HOLD')) = 1"),
        rule("SIZEOF(USEDIN(SELF, @'S.HOLDER')) = 1"),
        rule("@'S.HUE.HELD' IN ROLESOF(SELF)"),
        body("t := TYPEOF(p); IF @'S.DISK' IN t THEN ; END_IF;", "t : SET OF STRING;"),
    ],
    "syntax-error": [
        rule("1 + @* 2"),
        body("n := @;") + rule("f(?) = 1"),
        "TYPE t = ENUMERATION OF (up @down); END_TYPE;" + subtype("x : t; WHERE x = up"),
    ],
}


@pytest.mark.parametrize(("code", "text"), [(code, text) for code in FAULTS for text in FAULTS[code]])
def test_a_fault_is_reported_once_at_its_place(check, code, text):
    found = [(each.code, each.line, each.column) for each in check(text.replace("@", ""))]
    assert found == [(code, PRELUDE.count("\n") + 2, text.index("@") + 1)]


@pytest.mark.parametrize(
    "text",
    [
        rule(r"(SIZE > limit) AND (SELF\shape.note <> '') AND (width > PI) AND (SELF.colour = hue.RED)"),
        rule("SIZEOF(QUERY(size <* held | size.radius > choice.held[1].ends)) = 0", "holder"),
        rule("SELF = shape(1, ?) || disc(2.)"),
        rule("('S.EITHER' IN TYPEOF(SELF)) OR ('REAL' IN TYPEOF(size)) OR ('S.DI' + note IN TYPEOF(SELF))"),
        rule(
            "(note LIKE 'S.X') OR (note = 'T.X') OR (USEDIN(SELF, '') = USEDIN(SELF, 'S.HOLDER.' + 'HELD'))"
        ),
        "FUNCTION bit(x : LOGICAL) : REAL; RETURN (1); END_FUNCTION;"
        + rule("bit(1 < 2 + 3 * 4 ** -" * 98 + "size" + ")" * 98 + " > 0"),
        rule(" + ".join(["size"] * 3000) + " > 0"),
        subtype(r"SELF\shape.size : INTEGER; DERIVE SELF\shape.note : STRING(3) := ''"),
        subtype(r"SELF\holder.held : SET [2:3] OF disc; SELF\holder.choice : disc", "holder"),
        subtype("n : INTEGER; x : ARRAY [-1:n] OF REAL; INVERSE i : SET OF holder FOR choice"),
        body("REPEAT; CASE n OF 1 : ESCAPE; OTHERWISE : BEGIN SKIP; END; END_CASE; END_REPEAT;"),
        body("ALIAS a FOR p.held; a[1].size := n; END_ALIAS; reset(n); REMOVE(p.held, 1);"),
        "RULE r FOR (disc); WHERE SIZEOF(QUERY(d <* disc | d.radius < 0)) = 0; END_RULE;",
        """FUNCTION f(x : GENERIC:t) : REAL;
          FUNCTION g : GENERIC:t; RETURN (x); END_FUNCTION;
          TYPE inside = ENUMERATION OF (up); END_TYPE;
          CONSTANT k : inside := up; END_CONSTANT;
          RETURN (g.size);
        END_FUNCTION;""",
        r"""TYPE tree = SELECT (trees, hue); END_TYPE; TYPE trees = LIST OF tree; END_TYPE;
        TYPE bush = SELECT (bushes, hue); END_TYPE; TYPE bushes = LIST OF bush; END_TYPE;
        ENTITY a ABSTRACT; x : tree; y : GENERIC_ENTITY; z : AGGREGATE OF GENERIC; END_ENTITY;
        ENTITY b SUBTYPE OF (a); SELF\a.x : bush; SELF\a.y : either; SELF\a.z : SET OF hue; END_ENTITY;""",
    ],
    ids=lambda text: text[-60:],
)
def test_sound_text_raises_no_alarm(check, text):
    assert check(text) == []


def test_all_faults_come_in_one_run_in_the_order_of_the_text(check):
    lines = [
        rule("1 +; v : radios > 0"),
        "ENTITY g; x REAL; END_ENTITY;",
        body("reset(n, n);", "v : nowhere;"),
    ]
    found = check("\n".join(lines))
    assert [each.code for each in found] == ["syntax-error", "undefined-name"] * 2 + ["argument-count"]
    assert "did you mean 'radius'?" in found[1].message


def test_a_name_that_is_not_interfaced_says_where_it_is(tmp_path):
    write(tmp_path / "base.exp", schema(PRELUDE + rule("faulty"), "base"))
    text = "USE FROM base (disc);" + rule(r"first([SELF\shape.size]) > 0")
    missing, lax = check_schemas(write(tmp_path / "s.exp", schema(text)))
    assert missing.message == "no function or entity is named 'first' here; USE or REFERENCE it from base"
    assert (lax.code, lax.severity) == ("lax-reference", "warning")


def test_an_item_is_in_scope_only_if_its_enumeration_is_interfaced_at_least_implicitly(tmp_path):
    write(tmp_path / "base.exp", schema(PRELUDE, "base"))
    sound = write(tmp_path / "1.exp", schema("USE FROM base (painted);" + rule("colour = red", "painted")))
    faulty = write(tmp_path / "2.exp", schema("USE FROM base (disc);" + rule("radius = red")))
    assert check_schemas(sound) == []
    assert [each.code for each in check_schemas(faulty)] == ["undefined-name"]


def test_a_constraint_is_blamed_in_the_file_that_states_it(tmp_path):
    write(tmp_path / "base.exp", schema(PRELUDE, "base"))
    text = "USE FROM base;\nSUBTYPE_CONSTRAINT c FOR shape; holder; END_SUBTYPE_CONSTRAINT;"
    (fault,) = check_schemas(path := write(tmp_path / "s.exp", schema(text)))
    assert (fault.code, fault.file, fault.line) == ("not-a-subtype", str(path), 3)


def test_a_missing_schema_is_one_fault(tmp_path):
    text = "REFERENCE FROM gone;" + rule("lost(x) OR ('GONE.X' IN TYPEOF(SELF.y))", "thing")
    assert [each.code for each in check_schemas(write(tmp_path / "s.exp", schema(text)))] == [
        "schema-not-found"
    ]


def test_files_interface_each_other_and_editions_are_checked_apart(tmp_path):
    user = write(tmp_path / "a/user.exp", schema("USE FROM base (old);"))
    write(tmp_path / "b/1.exp", schema(entities("new SUBTYPE OF (nowhere)"), "base"))
    write(tmp_path / "b/2.exp", schema(entities("old"), "base"))
    (fault,) = check_schemas(user, tmp_path / "b", user)
    assert (fault.code, fault.file) == ("undefined-name", str(tmp_path / "b/1.exp"))


def test_what_can_be_named(data, tmp_path):
    write(data / "x.exp", "")
    write(data / "x.v2.exp", schema(""))
    assert [each.code for each in check_schemas("x")] == ["syntax-error"]
    assert check_schemas("x.v2") == []
    with pytest.raises(SchemaNotFoundError):
        check_schemas("y")
    (tmp_path / "empty/inner").mkdir(parents=True)
    for path in (tmp_path / "absent.exp", tmp_path / "empty"):
        with pytest.raises(MissingFileError):
            check_schemas(path)


def test_what_is_no_path_is_refused():
    with pytest.raises(TypeMismatchError, match="a path or a name in each argument, found list"):
        check_schemas(["a.exp", "b.exp"])
