"""Statements, nested functions and procedures."""

import pytest

from express_meta import EvaluationError, TypeMismatchError
from express_meta.rules.runtime.run import Failure
from tests.rules.running import both, schema

DECLARATIONS = """
TYPE colour = ENUMERATION OF (red, green, blue); END_TYPE;
ENTITY box; sides : LIST OF INTEGER; inner : OPTIONAL box; END_ENTITY;
PROCEDURE swap(VAR a, b : INTEGER; c : INTEGER);
  c := a; a := b; b := c;
  IF a > 0 THEN RETURN; END_IF;
  a := 99;
END_PROCEDURE;
PROCEDURE push(VAR l : LIST OF INTEGER; e : INTEGER); l := l + e; END_PROCEDURE;
FUNCTION spoil(l : LIST OF INTEGER) : INTEGER; l[1] := -1; l := l + 0; RETURN (SIZEOF(l)); END_FUNCTION;
FUNCTION same(v : GENERIC : t) : GENERIC : t; RETURN (v); END_FUNCTION;
FUNCTION fresh(n : INTEGER) : box; RETURN (box([same(n)], box([], ?))); END_FUNCTION;
FUNCTION seven : INTEGER; RETURN (7); END_FUNCTION;
FUNCTION indexed(l : LIST OF GENERIC : t; low : INTEGER) : ARRAY [low:low + SIZEOF(l) - 1] OF GENERIC : t;
  RETURN (l);
END_FUNCTION;
"""
LOCALS = """
LOCAL n, m : INTEGER := 0; nothing : INTEGER; l, k : LIST OF INTEGER := []; s : SET OF INTEGER := [];
  rows : LIST OF LIST OF INTEGER := [[1], [2]]; a : ARRAY [0:2] OF INTEGER; b, c : box; t : STRING := 'abcd';
END_LOCAL;
"""
BODIES = {
    "IF UNKNOWN THEN RETURN (1); ELSE RETURN (2); END_IF;": 2,
    "IF nothing > 0 THEN RETURN (1); END_IF;": None,
    "REPEAT i := 1 TO 3; l := l + i; END_REPEAT; RETURN (l);": [1, 2, 3],
    "REPEAT i := 5 TO 1 BY -2; l := l + i; END_REPEAT; RETURN (l);": [5, 3, 1],
    "REPEAT i := 3 TO 1; n := 1; END_REPEAT; RETURN (n);": 0,
    "REPEAT i := 1 TO nothing; n := 1; END_REPEAT; RETURN (n);": 0,
    "REPEAT x := 0.0 TO 1.0 BY 0.25; n := n + 1; END_REPEAT; RETURN (n);": 5,
    "m := 3; REPEAT i := 1 TO m; m := 9; n := n + 1; END_REPEAT; RETURN (n);": 3,
    "n := 7; REPEAT n := 1 TO 2; m := m + n; END_REPEAT; RETURN ([n, m]);": [7, 3],
    "REPEAT WHILE nothing < 3; n := 1; END_REPEAT; RETURN (n);": 0,
    "REPEAT UNTIL (nothing > 0) OR (n = 3); n := n + 1; END_REPEAT; RETURN (n);": 3,
    "REPEAT i := 1 TO 9 WHILE i < 4; n := i; END_REPEAT; RETURN (n);": 3,
    "REPEAT i := 1 TO 9 UNTIL i = 2; n := i; SKIP; n := -1; END_REPEAT; RETURN (n);": 2,
    "REPEAT i := 1 TO 2; REPEAT; n := n + 1; ESCAPE; END_REPEAT; END_REPEAT; RETURN (n);": 2,
    "REPEAT i := 1 TO 1000000000000; IF i = 5 THEN RETURN (i); END_IF; END_REPEAT;": 5,
    "CASE 3 OF 1 : RETURN (1); 2, 3 : RETURN (2); 3 : RETURN (3); END_CASE;": 2,
    "CASE green OF red : RETURN (1); colour.green : BEGIN ; RETURN (2); END; END_CASE;": 2,
    "CASE nothing OF 1 : RETURN (1); OTHERWISE : RETURN (0); END_CASE;": 0,
    "CASE TRUE OF n > 0 : RETURN (1); n = 0 : RETURN (2); END_CASE;": 2,
    "CASE 'x' OF 'X' : n := 1; END_CASE; RETURN (n + seven);": 7,
    # Assignment copies.
    "l := l + 1; k := l; l := l + 2; l[1] := 5; RETURN ([k, l]);": [[1], [5, 2]],
    "l := l + 1; n := spoil(l); l := l + n; RETURN (l);": [1, 2],
    "l := l + 1; k := same(l); l := l + 2; RETURN (k);": [1],
    "l := l + 1; rows[1] := l; l[1] := 9; RETURN (rows);": [[1], [2]],
    "rows[1][1] := 5; l := rows[1]; rows[1][1] := 6; RETURN ([l, rows[1]]);": [[5], [6]],
    "l := l + 1; l := l + l + l; RETURN (l);": [1, 1, 1],
    "s := s + 1 + 1; s := s + [1, 2]; s[1] := 7; s := s + 1; RETURN (s);": [7, 2, 1],
    "l := [1]; b := box(l, ?); b.sides[1] := 2; RETURN ([l, b.sides]);": [[1], [2]],
    "b := fresh(1); c := b; b.inner.sides := [4]; RETURN ([b.inner.sides, c.inner.sides]);": [[4], []],
    "RETURN ([fresh(1) :=: fresh(1), fresh(1).inner :=: fresh(1).inner]);": [False, False],
    "a := [4, 5, 6]; a[0] := a[2]; RETURN (a);": [6, 5, 6],
    "a[1] := 3; RETURN (a);": [None, 3, None],
    "b.sides := [1]; RETURN (b.sides);": [1],
    "RETURN (indexed([7, 8], 5)[6]);": 8,
    "t[2] := 'X'; t[3:4] := '!'; RETURN ([t, t[1], t[2:3], t[3:4], t[0]]);": ["aX!", "a", "X!", None, None],
    # ALIAS and procedures.
    "n := 1; ALIAS r FOR rows[n]; n := 2; r[1] := r[1] + 10; END_ALIAS; RETURN (rows);": [[11], [2]],
    "ALIAS x FOR l; ALIAS l FOR x; l := l + 1; END_ALIAS; END_ALIAS; RETURN (l);": [1],
    "n := 1; m := 2; swap(n, m, nothing); RETURN ([n, m, nothing]);": [2, 1, None],
    "l := [1, -2]; swap(l[1], l[2], 0); RETURN (l);": [99, 1],
    "l := l + 1; k := l; push(l, 2); push(rows[2], 3); RETURN ([k, l, rows[2]]);": [[1], [1, 2], [2, 3]],
    "INSERT(l, 2, 0); INSERT(l, 1, 0); INSERT(l, 3, 2); k := l; REMOVE(l, 2); RETURN ([k, l]);": [
        [1, 2, 3],
        [1, 3],
    ],
}
FAILURES = {
    "l[3] := 1;": "element 3, which the aggregate lacks",
    "a[3] := 1;": "element 3, which the aggregate lacks",
    "INSERT(l, 1, 1);": "INSERT at a position",
    "REMOVE(l, 1);": "REMOVE at a position",
    "REPEAT i := 1 TO 2 BY 0; ; END_REPEAT;": "an increment of zero",
    "ESCAPE;": "ESCAPE has nothing to leave",
    "seven := 1;": "only a variable can be assigned to",
    "swap(n, m);": "swap takes 3 arguments, not 2",
    "swap(1, 2, 3);": "only a variable can be assigned to",
    "shuffle(l);": "no procedure is named 'shuffle'",
}


def result_of(body):
    return both(schema(f"{DECLARATIONS} FUNCTION f : GENERIC; {LOCALS} {body} END_FUNCTION;"), "f")


@pytest.mark.parametrize(("body", "expected"), BODIES.items())
def test_result(body, expected):
    assert result_of(body) == expected


@pytest.mark.parametrize(("body", "reason"), FAILURES.items())
def test_failure(body, reason):
    failure = result_of(body)
    assert isinstance(failure, Failure)
    assert reason in str(failure)


def test_nested_algorithms_share_the_outer_variables():
    registry = schema("""
        FUNCTION helper : INTEGER; RETURN (-1); END_FUNCTION;
        FUNCTION outer(n : INTEGER) : LIST OF INTEGER;
          FUNCTION helper(k : INTEGER) : INTEGER;
            FUNCTION innermost : INTEGER; RETURN (k * n * scale); END_FUNCTION;
            IF k = 0 THEN RETURN (0); END_IF;
            count;
            RETURN (innermost + helper(k - 1));
          END_FUNCTION;
          PROCEDURE count; calls := calls + 1; END_PROCEDURE;
          CONSTANT scale : INTEGER := 10; END_CONSTANT;
          LOCAL calls : INTEGER := 0; first : INTEGER := helper(3); END_LOCAL;
          RETURN ([first, calls]);
        END_FUNCTION;""")
    assert both(registry, "outer", 2) == [120, 3]


def test_remembered_results_tell_equal_arguments_of_different_types_apart():
    registry = schema("""
        TYPE mass = REAL; END_TYPE;
        FUNCTION kinds(v : GENERIC) : INTEGER; RETURN (SIZEOF(QUERY(t <* TYPEOF(v) | TRUE))); END_FUNCTION;
        FUNCTION f : LIST OF INTEGER;
          LOCAL m : mass := 1.0; END_LOCAL;
          RETURN ([kinds(1), kinds(1.0), kinds(TRUE), kinds(m), kinds(1.0)]);
        END_FUNCTION;""")
    assert both(registry, "f") == [3, 2, 2, 3, 2]


def test_a_long_case_and_a_long_sum_compile():
    actions = "".join(f"{n} : RETURN ({n * n});" for n in range(1200))
    registry = schema(
        f"FUNCTION f(n : INTEGER) : INTEGER; CASE n OF {actions} END_CASE; END_FUNCTION;"
        f"FUNCTION g(n : INTEGER) : INTEGER; RETURN ({' + '.join(['n'] * 1500)}); END_FUNCTION;"
    )
    assert registry.call("f", 1199) == 1199**2
    assert registry.call("g", 2) == 3000


def test_functions_procedures_and_constants_from_python():
    registry = schema(f"CONSTANT unit : box := box([1, 1], ?); END_CONSTANT; {DECLARATIONS}")
    made = registry.call("FRESH", 4)
    assert isinstance(made, registry.Box)
    assert (made.sides, made.inner.sides) == ([4], [])
    assert registry.call("swap", 1, 2, 0) == (2, 1)
    assert registry.call("spoil", made.sides) == 2
    assert made.sides == [4]
    registry.constant("unit").sides.append(2)
    assert registry.constant("unit").sides == [1, 1]
    with pytest.raises(TypeMismatchError, match="parameter n"):
        registry.call("fresh", "four")


def test_an_error_names_the_function_in_which_it_arose():
    registry = schema("""
        FUNCTION ratio(a, b : REAL) : REAL; RETURN (a / b); END_FUNCTION;
        FUNCTION f : REAL; RETURN (ratio(1, 0)); END_FUNCTION;
        FUNCTION broken : REAL; RETURN (1 +); END_FUNCTION;""")
    with pytest.raises(EvaluationError, match="cannot evaluate f: division by zero, in ratio") as caught:
        registry.call("f")
    assert caught.value.code == "evaluation-failed"
    with pytest.raises(EvaluationError, match="the schema is faulty on line 5"):
        registry.call("broken")


def test_an_array_keeps_its_indices_on_the_way_to_python_and_back():
    registry = schema(
        f"{DECLARATIONS} FUNCTION first(a : ARRAY OF INTEGER) : INTEGER; RETURN (LOINDEX(a)); END_FUNCTION;"
    )
    array = registry.call("indexed", [7, 8], 5)
    assert (array.at(6), array.indices, registry.call("first", array)) == (8, range(5, 7), 5)
