"""Operators and built-in functions. Each expression is evaluated for its value, and as a condition."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from express_meta import UNKNOWN, Binary
from express_meta.rules.runtime.run import Failure
from tests.rules.running import both, plain, schema

T, F, U = True, False, UNKNOWN
DECLARATIONS = """
CONSTANT two : INTEGER := 1 + 1; four : REAL := two * two; END_CONSTANT;
TYPE size = ENUMERATION OF (small, medium, large); END_TYPE;
TYPE drink = ENUMERATION OF (LARGE, SMALL, none); END_TYPE;
TYPE open = EXTENSIBLE ENUMERATION OF (first, second); END_TYPE;
ENTITY point; x, y : OPTIONAL REAL; END_ENTITY;
ENTITY named; name : STRING; END_ENTITY;
ENTITY spot SUBTYPE OF (point, named); END_ENTITY;
"""
LOCALS = """
i0 : INTEGER; r0 : REAL; s0 : STRING; l0 : LIST OF INTEGER; b0 : BOOLEAN; p0 : point;
l : LIST [2:5] OF INTEGER := [10, 20, 30]; a : ARRAY [-1:1] OF OPTIONAL INTEGER := [1, ?, 3];
b : BAG OF INTEGER := [1, 1, 2]; c : BAG OF INTEGER := [1, 1, 1, 3]; s : SET OF INTEGER := [1, 2, 2, 3];
rows : LIST OF LIST OF INTEGER := [[1, 2]]; no_rows : LIST OF LIST OF INTEGER := [];
p : point := point(1.0, 2.0); z : size := medium;
"""

VALUES = {
    # Precedence.
    "-2 ** 2": 4,
    "2 + 3 * 4 - 1": 13,
    "10 - 4 - 3": 3,
    "2 * 3 ** 2": 18,
    "12 / 2 / 3": 2.0,
    "NOT TRUE IN [FALSE]": T,
    "TRUE OR FALSE AND FALSE": T,
    "FALSE AND FALSE = FALSE": T,
    "TRUE OR TRUE XOR TRUE": F,
    # Arithmetic.
    "4 / 2": 2.0,
    "2 ** -1": 0.5,
    "four": 4.0,
    "[7 DIV 3, -7 DIV 3, 7 DIV -3, -7 DIV -3]": ("AGGREGATE", [2, -3, -2, 3]),
    "[7 MOD 3, -7 MOD 3, 7 MOD -3, -7 MOD -3]": ("AGGREGATE", [1, 2, -1, -2]),
    "7.9 DIV 2.9": 3,
    "i0 + 1": None,
    "r0 * 2.0": None,
    "-r0": None,
    "1 / i0": None,
    "s0 + 'a'": None,
    # Logic.
    "UNKNOWN AND FALSE": F,
    "UNKNOWN AND TRUE": U,
    "UNKNOWN OR TRUE": T,
    "b0 OR FALSE": U,
    "NOT b0": U,
    "UNKNOWN XOR TRUE": U,
    "FALSE XOR TRUE": T,
    "(FALSE < UNKNOWN) AND (UNKNOWN < TRUE)": T,
    "UNKNOWN = UNKNOWN": T,
    "(1 / 0 > 1) AND (two = 3)": F,
    "(two = 2) OR (1 / 0 > 1)": T,
    "(SQRT(-1) > 0) OR (two = 2)": T,
    # Comparison.
    "? = ?": U,
    "i0 <> 1": U,
    "s0 < 'a'": U,
    "1 = 1.0": T,
    "'a' = 'A'": F,
    "'ab' < 'b'": T,
    "'a' :=: 'a'": T,
    "%01 < %10": T,
    "{1 <= two < 3}": T,
    "{1 < 1 < 3}": F,
    "{1 < i0 < 3}": U,
    "{5 < 1 < i0}": U,
    "z > small": T,
    "size.large > z": T,
    "drink.large > drink.small": F,
    "drink.large = large": T,
    "drink.small IN [small, medium]": T,
    "p = point(1.0, 2.0)": T,
    "p :=: point(1.0, 2.0)": F,
    "p :=: p": T,
    "p :<>: p0": U,
    "p = point(1.0, ?)": U,
    "p = point(2.0, ?)": F,
    "p = (point(1.0, 2.0) || named('n') || spot())": F,
    "[p] = [point(1, 2)]": T,
    "[p] :=: [point(1, 2)]": F,
    "l = [10, 20, 30]": T,
    "l = [30, 20, 10]": F,
    "s = [3, 2, 1]": T,
    "b = [1, 2, 2]": F,
    "a = [1, 2, 3]": U,
    # Membership.
    "20 IN l": T,
    "5 IN l": F,
    "5 IN a": U,
    "3 IN a": T,
    "i0 IN l": U,
    "1 IN l0": U,
    "point(1.0, 2.0) IN [p]": F,
    "VALUE_IN([p], point(1.0, 2.0))": T,
    "VALUE_IN(a, 7)": U,
    "[1, 2] IN rows": T,
    "[2, 1] IN rows": F,
    "19 IN [1:20, 19]": T,
    "VALUE_UNIQUE(l)": T,
    "VALUE_UNIQUE(b)": F,
    "VALUE_UNIQUE(a)": U,
    "VALUE_UNIQUE([p, point(1, 2)])": F,
    # Aggregates.
    "s": ("SET", [1, 2, 3]),
    "b * c": ("BAG", [1, 1]),
    "b * s": ("SET", [1, 2]),
    "b + c": ("BAG", [1, 1, 1, 1, 1, 2, 3]),
    "s + b + 4": ("SET", [1, 2, 3, 4]),
    "[1, 1] + s": ("SET", [1, 2, 3]),
    "c - b": ("BAG", [1, 3]),
    "c - 1": ("BAG", [1, 1, 3]),
    "s - [1, 5]": ("SET", [2, 3]),
    "l + 1": ("LIST", [10, 20, 30, 1]),
    "1 + l": ("LIST", [1, 10, 20, 30]),
    "l + l0": None,
    "s + ?": None,
    "SIZEOF(rows + l)": 2,
    "SIZEOF(no_rows + l)": 1,
    "SIZEOF(rows + rows)": 2,
    "[1, 1] <= b": T,
    "c >= b": F,
    "b <= s": F,
    "[0:2, 7]": ("AGGREGATE", [0, 0, 7]),
    "[l[1], l[3], l[0], l[4], l[i0], l0[1], l[-1]]": ("AGGREGATE", [10, 30, None, None, None, None, None]),
    "[a[-1], a[0], a[1], a[2]]": ("AGGREGATE", [1, None, 3, None]),
    "[LOINDEX(l), HIINDEX(l), LOBOUND(l), HIBOUND(l)]": ("AGGREGATE", [1, 3, 2, 5]),
    "[LOINDEX(a), HIINDEX(a), LOBOUND(a), HIBOUND(a), SIZEOF(a)]": ("AGGREGATE", [-1, 1, -1, 1, 3]),
    "[LOBOUND(s), HIBOUND(s), SIZEOF(l0), HIINDEX(l0)]": ("AGGREGATE", [0, None, None, None]),
    "QUERY(e <* l | e > 15)": ("LIST", [20, 30]),
    "QUERY(e <* b | e > i0)": ("BAG", []),
    "QUERY(e <* a | e > 1)": ("ARRAY", [None, None, 3]),
    "QUERY(e <* l0 | TRUE)": None,
    "QUERY(s <* s | SIZEOF(QUERY(e <* b | e = s)) = 2)": ("SET", [1]),
    # Strings and binaries.
    "'it''s' + \"00000041\"": "it'sA",
    "LENGTH('abc')": 3,
    "LENGTH(s0)": None,
    "BLENGTH(%101 + %1)": 4,
    "%1 + %0": Binary("10"),
    "VALUE('12')": 12,
    "VALUE('-1.5E1')": -15.0,
    "VALUE('1_0')": None,
    "VALUE('nan')": None,
    "'Ab1' LIKE '^@#'": T,
    "'ab1' LIKE '^@#'": F,
    "'abc' LIKE 'a?'": F,
    "'abc' LIKE 'a*c'": T,
    "'abc' LIKE 'a&'": T,
    "'abc' LIKE 'a&c'": F,
    "'one two' LIKE '$ $'": T,
    "'one two' LIKE '$'": F,
    "'one two three' LIKE '$$$'": T,
    "'one two three' LIKE '$$'": F,
    "'b' LIKE '!a'": T,
    "'1' LIKE '!#'": F,
    "'a*' LIKE 'a\\*'": T,
    "'ab' LIKE 'a\\*'": F,
    "'a.c' LIKE 'a.c'": T,
    "'abc' LIKE 'a.c'": F,
    "s0 LIKE '*'": U,
    f"'{'a' * 60}' LIKE '{'*a' * 30}b'": F,
    "FORMAT(10, '+7I')": "    +10",
    "FORMAT(10, '+07I')": "+000010",
    "FORMAT(32.777, '6I')": "    33",
    "FORMAT(123.456789, '8.2F')": "  123.46",
    "FORMAT(-10, '10.3E')": "-1.000E+01",
    "FORMAT(123.456789, '08.2E')": "0.12E+03",
    "FORMAT(0.96, '08.1E')": " 0.1E+01",
    "FORMAT(9.876E123, '8.2E')": "9.88E+123",
    "FORMAT(-0.001, '5.1F')": "  0.0",
    "FORMAT(10, '')": "     10",
    "FORMAT(1.5, '')": "   1.5E+00",
    "FORMAT(7123.456, '###,###.##')": "  7,123.46",
    "FORMAT(7123.456, '###.###,##')": "  7.123,46",
    "FORMAT(-10, '(###)')": "( 10)",
    "FORMAT(10, '(###)')": "  10 ",
    "FORMAT(i0, '')": None,
    # The other functions.
    "TAN(-3 * PI / 2)": None,
    "TAN(PI / 2 - 1.0E-9) > 1.0E8": T,
    "[ABS(-2), ABS(-2.5), ABS(r0), SQRT(4), EXP(0), LOG(1)]": ("AGGREGATE", [2, 2.5, None, 2.0, 1.0, 0.0]),
    "[LOG2(8), LOG10(100), SIN(0), COS(0), TAN(0), ACOS(1)]": ("AGGREGATE", [3.0, 2.0, 0.0, 1.0, 0.0, 0.0]),
    "[ASIN(1), ATAN(-1, -1), ATAN(-1, 0)]": ("AGGREGATE", [math.pi / 2, math.pi / 4, -math.pi / 2]),
    "[PI, CONST_E]": ("AGGREGATE", [math.pi, math.e]),
    "[ODD(3), ODD(-3), ODD(0), ODD(i0)]": ("AGGREGATE", [T, T, F, U]),
    "EXISTS(p0.x) OR EXISTS(l[9]) OR NOT EXISTS(0)": F,
    "NVL(i0, 5) + NVL(1, 5)": 6,
    "TYPEOF(i0)": ("SET", []),
    "'S.POINT' IN TYPEOF(p0)": F,
    "TYPEOF(1)": ("SET", ["INTEGER", "NUMBER", "REAL"]),
    "TYPEOF(s)": ("SET", ["BAG", "SET"]),
    "TYPEOF(UNKNOWN)": ("SET", ["LOGICAL"]),
    "TYPEOF(z)": ("SET", ["S.SIZE"]),
    "'s.point' IN TYPEOF(p)": F,
    "['S.POINT', 'S.NAMED', 'S.POINT'] * TYPEOF(p)": ("SET", ["S.POINT"]),
    "p\\named.name": None,
    "EXISTS(p\\point) AND NOT EXISTS(p\\named)": T,
}
FAILURES = {
    "1 / 0": "division by zero",
    "1 MOD 0": "division by zero",
    "SQRT(-1)": r"SQRT\(-1\) is undefined",
    "LOG(0)": "undefined",
    "ATAN(0, 0)": "undefined",
    "(-8.0) ** 0.5": "undefined",
    "(1 / 0 > 1) AND (two = 2)": "division by zero",
    "'a' + 1": "cannot take a string and a number",
    "'a' < 1": "have no order",
    "first < second": "have no order",
    "SIZEOF(1)": "SIZEOF cannot take a number",
    "NOT 1": "cannot take a number",
    "l[1.5]": "must be an integer",
    "[1:-1]": "cannot be repeated",
    "FORMAT(1, 'x')": "cannot use the format",
    "nowhere + 1": r"faulty on line \d+: 'nowhere' names no value",
    "nothing(1)": "no function or entity is named 'nothing'",
    "p.depth": "no entity has an attribute 'depth'",
    "size.huge": "size has no item 'huge'",
    "point(1)": "point takes 2 arguments, not 1",
    "SIZEOF(l, l)": "SIZEOF takes 1 argument, not 2",
    "SELF": "SELF stands outside",
    "2 ** 100000000": "an integer of more than",
    "[0:1000000000]": "more than",
}


def evaluated(expression):
    registry = schema(
        f"{DECLARATIONS} FUNCTION f : GENERIC; LOCAL {LOCALS} END_LOCAL; RETURN ({expression}); END_FUNCTION;"
        f"FUNCTION g : LOGICAL; LOCAL {LOCALS} END_LOCAL; IF {expression} THEN RETURN (TRUE); END_IF;"
        f"IF NOT ({expression}) THEN RETURN (FALSE); END_IF; RETURN (UNKNOWN); END_FUNCTION;"
    )
    return both(registry, "f"), lambda: both(registry, "g")


@pytest.mark.parametrize(("expression", "expected"), VALUES.items())
def test_value(expression, expected):
    value, as_condition = evaluated(expression)
    if isinstance(expected, tuple):
        assert plain(value) == (expected[0], [plain(each) for each in expected[1]])
    else:
        assert plain(value) == plain(expected)
    if isinstance(expected, bool) or expected is U:
        assert as_condition() is expected


@pytest.mark.parametrize(("expression", "reason"), FAILURES.items())
def test_failure(expression, reason):
    failure, _ = evaluated(expression)
    with pytest.raises(Failure, match=reason):
        raise failure


def lifted(operation):
    return lambda a, b: None if a is None or b is None else operation(a, b)


def joined(parts, table):
    """Pairs of EXPRESS text and a Python function of the variables that gives its value."""
    return st.builds(
        lambda a, operator, b: (f"({a[0]} {operator} {b[0]})", lambda v: table[operator](a[1](v), b[1](v))),
        parts,
        st.sampled_from(sorted(table)),
        parts,
    )


RANKS = [F, U, T]
numbers = st.recursive(
    st.sampled_from(
        [("x", lambda v: v[0]), ("y", lambda v: v[1]), ("2", lambda v: 2), ("0.5", lambda v: 0.5)]
    ),
    lambda parts: joined(
        parts,
        {"+": lifted(lambda a, b: a + b), "-": lifted(lambda a, b: a - b), "*": lifted(lambda a, b: a * b)},
    ),
    max_leaves=3,
)
conditions = st.recursive(
    st.just(("t", lambda v: U if v[2] is None else v[2]))
    | joined(
        numbers,
        {
            "<": lambda a, b: U if None in (a, b) else a < b,
            ">=": lambda a, b: U if None in (a, b) else a >= b,
            "<>": lambda a, b: U if None in (a, b) else a != b,
        },
    ),
    lambda parts: (
        parts.map(lambda a: (f"(NOT {a[0]})", lambda v: RANKS[2 - RANKS.index(a[1](v))]))
        | joined(
            parts,
            {
                "AND": lambda a, b: min(a, b, key=RANKS.index),
                "OR": lambda a, b: max(a, b, key=RANKS.index),
                "XOR": lambda a, b: U if U in (a, b) else a != b,
            },
        )
    ),
    max_leaves=5,
)


@given(conditions)
def test_random_conditions_follow_three_valued_logic(condition):
    text, model = condition
    head = "(x : INTEGER; y : REAL; t : LOGICAL) : LOGICAL"
    registry = schema(
        f"FUNCTION f {head}; RETURN ({text}); END_FUNCTION; FUNCTION g {head}; IF {text} THEN RETURN (TRUE);"
        f"END_IF; IF NOT {text} THEN RETURN (FALSE); END_IF; RETURN (UNKNOWN); END_FUNCTION;"
    )
    for variables in ((x, y, t) for x in (None, 0, 3) for y in (None, 2.0) for t in (T, F, U)):
        assert both(registry, "f", *variables) is model(variables) is both(registry, "g", *variables)
