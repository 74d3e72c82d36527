"""What declarations settle: which item a name means, what TYPEOF of a parameter is, what `+` adds."""

import pytest

from tests.rules.running import both, schema

DECLARATIONS = """
TYPE up = ENUMERATION OF (low, mid, high); END_TYPE;
TYPE down = ENUMERATION OF (high, mid, LOW); END_TYPE;
TYPE size = REAL; END_TYPE;
TYPE gap = size; END_TYPE;
TYPE pair = LIST OF INTEGER; END_TYPE;
TYPE entry = SELECT (pair, size, down); END_TYPE;
FUNCTION is_late(d : down) : BOOLEAN; RETURN (d > mid); END_FUNCTION;
FUNCTION own : BOOLEAN; TYPE t = ENUMERATION OF (mid, low, high); END_TYPE; RETURN (mid < low); END_FUNCTION;
FUNCTION of_number(n : NUMBER) : SET OF STRING; RETURN (TypeOf( n )); END_FUNCTION;
FUNCTION of_size(s : size) : SET OF STRING; RETURN (TYPEOF(s)); END_FUNCTION;
FUNCTION of_first(l : LIST OF REAL) : SET OF STRING; RETURN (TYPEOF(l[1])); END_FUNCTION;
FUNCTION appended(l : LIST OF GENERIC : t; e : GENERIC : t) : LIST OF GENERIC : t;
  RETURN (l + e);
END_FUNCTION;
"""
LOCALS = """
d : down := down.mid; ds : SET OF down := [down.low]; g : gap := 1.0; gaps : LIST OF gap := [1.0];
p : pair := [1, 2]; e : entry := p; es : LIST OF entry := []; numbers : LIST OF INTEGER := [];
"""


@pytest.mark.parametrize(
    ("statements", "condition"),
    [
        ("", "(d < low) AND (high < d) AND {high < d < low}"),
        ("", "is_late(low) AND own"),
        ("", "(SIZEOF(ds + low) = 1) AND ([low] <= ds)"),
        ("ds := ds + low;", "SIZEOF(ds) = 1"),
        ("es := [high, mid];", "es[1] < es[2]"),
        ("e := mid;", "'S.DOWN' IN TYPEOF(e)"),
        ("", "d = d.mid"),
        ("", "'S.GAP' IN of_number(g) * of_size(g) * of_first(gaps)"),
        ("", "('S.GAP' IN of_number(g)) AND NOT ('S.GAP' IN of_number(1.0))"),
        ("es := es + e;", "(SIZEOF(es) = 1) AND (SIZEOF(e + es) = 2) AND (SIZEOF(es - e) = 0)"),
        ("", "(appended([], p) = [[1, 2]]) AND (SIZEOF(numbers + e) = 2)"),
    ],
)
def test_it_holds(statements, condition):
    function = (
        f"FUNCTION f : LOGICAL; LOCAL {LOCALS} END_LOCAL; {statements} RETURN ({condition}); END_FUNCTION;"
    )
    assert both(schema(DECLARATIONS + function), "f") is True
