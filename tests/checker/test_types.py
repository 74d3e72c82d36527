"""Values that can never suit their places are reported, and those that might are not."""

import pytest

from express_meta import check_schemas
from tests.dictionary.texts import schema, write

PRELUDE = """TYPE hue = ENUMERATION OF (red, plain); END_TYPE;
TYPE fit = ENUMERATION OF (loose, plain); END_TYPE;
TYPE side = ENUMERATION OF (port); END_TYPE;
TYPE word = STRING; END_TYPE;
TYPE amount = REAL; END_TYPE;
TYPE datum = SELECT (word, amount, disc); END_TYPE;
TYPE open_item = EXTENSIBLE GENERIC_ENTITY SELECT; END_TYPE;
ENTITY shape SUPERTYPE OF (ONEOF (disc, bar)); END_ENTITY;
ENTITY disc SUBTYPE OF (shape); radius : REAL; END_ENTITY;
ENTITY bar SUBTYPE OF (shape); END_ENTITY;
ENTITY painted SUBTYPE OF (shape); END_ENTITY;
ENTITY note; about : shape; END_ENTITY;
FUNCTION same(x : GENERIC:t) : GENERIC:t; RETURN (x); END_FUNCTION;
FUNCTION area(x : disc) : REAL; RETURN (x.radius); END_FUNCTION;
PROCEDURE reset(VAR x : INTEGER); x := 0; END_PROCEDURE;
"""
VARIABLES = (
    "n : INTEGER; r : REAL; s : word; b : BOOLEAN; h : hue; f : fit; p : side; d : disc; sh : shape; "
    "t : note; u : datum; o : open_item; ns : LIST [0:3] OF INTEGER; ds : SET OF disc; "
    "grid : LIST OF LIST OF REAL; bits : BINARY; code : STRING(2)"
)


def rule(expression):
    return f"ENTITY e; {VARIABLES}; WHERE w : {expression}; END_ENTITY;"


def body(statements):
    return f"FUNCTION g({VARIABLES}) : INTEGER; {statements} END_FUNCTION;"


FAULTS = {
    "operand-type": [
        *map(rule, ("s + @n > 0", "s - @s = s", "ns * @n = ns", "@s / 2 > 0", "-@s > 0", "NOT @n")),
        *map(rule, ("b AND @n", "@n LIKE 'a'", "EXISTS(d || @n)", "h = @f", "h = @loose", "p = @plain")),
        *map(rule, ("d :=: @t", "@d < d", "@ns < ns", "u = @b", "o = @1", "n IN @n", "@s IN ns")),
        *map(rule, ("h IN [red, @loose]", "n@[1] > 0", "ns[@s] > 0", "ns@[0] > 0", "ns@[4] > 0")),
        *map(rule, ("ns@[1:2] = ns", "{1 < n < @s}", "{@5 < n < 1}", "ns + @s = ns", "ns = [1 : @-1]")),
        *map(rule, ("SIZEOF(QUERY(q <* @n | TRUE)) = 0", r"EXISTS(t\@disc)", r"EXISTS(d\@bar)")),
        rule("sh.radius = @s"),
        rule("SIZEOF(QUERY(q <* USEDIN(d, 'S.NOTE.ABOUT') | q.@radius > 0)) = 0"),
        body("CASE h OF red : ; @1 : ; END_CASE;"),
    ],
    "argument-type": [
        *map(rule, ("area(@t) > 0", "SIZEOF(@n) > 0", "LENGTH(@ns) > 0", "ODD(@1.5)", "NVL(n, @s) > 0")),
        *map(rule, ("VALUE_IN(ns, @s)", "EXISTS(disc(@s))", "EXISTS(USEDIN(d, @1))", "BLENGTH(@s) > 0")),
        *map(body, ("reset(@s);", "reset(@1);", "INSERT(ns, @s, 0);", "REMOVE(@n, 1);")),
    ],
    "assignment-type": [
        *map(body, ("n := @s;", "n := @1.5;", "ns := @n;", "n := @ns;", "d := @t;", "h := @loose;")),
        *map(body, ("ns := [1, @s];", "ns := @ds;", "ds := ds + @t;", "d.radius := @b;", "ns[1] := @s;")),
        *map(body, ("code := @'abc';", "b := @1;", "d := @bar();", "LOCAL k : REAL := @'a'; END_LOCAL; ;")),
        "ENTITY e; DERIVE x : word := @1; END_ENTITY;",
        "CONSTANT k : INTEGER := @TRUE; END_CONSTANT;",
    ],
    "return-type": [body("RETURN (@s);"), body("RETURN (@n > 1);")],
    "condition-type": [
        *map(rule, ("@n + 1", "SIZEOF(QUERY(q <* ns | @q)) = 0")),
        *map(
            body, ("IF @s THEN ; END_IF;", "REPEAT WHILE @n; ; END_REPEAT;", "REPEAT UNTIL @d; ; END_REPEAT;")
        ),
        "TYPE t = REAL; WHERE @SELF; END_TYPE;",
        "RULE r FOR (disc); WHERE @SIZEOF(disc); END_RULE;",
    ],
    "bound-type": [
        *(f"TYPE t = {each}; END_TYPE;" for each in ("SET [1:@'a'] OF REAL", "SET [@1.5:2] OF REAL")),
        *(f"TYPE t = {each}; END_TYPE;" for each in ("STRING(@0)", "BINARY(@-1)", "REAL(@TRUE)")),
        "TYPE t = ARRAY @[1:?] OF REAL; END_TYPE;",
        body("REPEAT i := 1 TO @s; ; END_REPEAT;"),
    ],
    "constant-cycle": [
        "CONSTANT @a : INTEGER := a; END_CONSTANT;",
        "CONSTANT z : REAL := b; a : REAL := b + b; @b : REAL := ABS(a); END_CONSTANT;",
        body("CONSTANT j : REAL := k; @k : REAL := j; END_CONSTANT; ;"),
    ],
}
SOUND = [
    *map(rule, ("u + 1 > n", "u LIKE 'a*'", "u :=: sh", "o = t", "same(s) > 1", "area(sh) > area(u)")),
    *map(rule, ("(h = plain) AND (f = plain)", "h < red", "ds <= ds", "s[1:2] + s[3] = s", "n = ?")),
    *map(rule, (r"EXISTS(d\painted)", "bits + %1 = bits", "SIZEOF(ds + t) = 2", "n + ns = ns - r")),
    *map(body, ("n := r;", "n := n / 2;", "b := n > 1;", "d := sh;", "u := 1;", "s := u;", "ds := [];")),
    *map(body, ("grid := grid + ns;", "grid := grid + [ns];", "grid := [[1], []];", "ds := [d, ?, sh];")),
    *map(body, ("d := shape() || disc(1);", "reset(ns[1]);", "RETURN (?);", "ds := QUERY(q <* ds | b);")),
    "CONSTANT a : INTEGER := SIZEOF(QUERY(a <* [b] | a > 0)); b : INTEGER := 1; END_CONSTANT;",
]


@pytest.fixture
def check(tmp_path):
    return lambda text: check_schemas(write(tmp_path / "s.exp", schema(f"{text}\n{PRELUDE}")))


@pytest.mark.parametrize(("code", "text"), [(code, text) for code in FAULTS for text in FAULTS[code]])
def test_a_fault_of_type_is_one_warning_at_its_place(check, code, text):
    (fault,) = check(text.replace("@", ""))
    assert (fault.code, fault.severity, fault.line) == (code, "warning", 2)
    assert fault.column == text.index("@") + 1


@pytest.mark.parametrize("text", SOUND, ids=lambda text: text[-50:])
def test_what_might_be_right_is_not_reported(check, text):
    assert check(text) == []


def test_a_message_says_what_was_expected_and_what_was_found(check):
    (fault,) = check(rule("area(t) > 0"))
    assert fault.message == "expected disc for 'x' of area, found note"


def test_constants_may_form_a_cycle_across_schemas(tmp_path):
    write(tmp_path / "t.exp", schema("REFERENCE FROM s; CONSTANT b : REAL := a; END_CONSTANT;", "t"))
    path = write(tmp_path / "s.exp", schema("REFERENCE FROM t; CONSTANT a : REAL := b; END_CONSTANT;"))
    assert [each.message for each in check_schemas(path)] == [
        "the constant a is defined by itself: a -> b -> a"
    ]
