"""Compiled rules can be read as Python, and their fallbacks counted."""

import ast

import pytest

from express_meta import (
    Model,
    TypeMismatchError,
    UnknownNameError,
    fallback_counts,
    load_schema,
    python_source,
    validate,
)

TEXT = """
SCHEMA gauges;
CONSTANT most : REAL := 2.5; END_CONSTANT;
TYPE code = STRING; WHERE SELF <> 'it''s
import os'; END_TYPE;
ENTITY gauge;
  low, high : REAL;
DERIVE
  span : REAL := high - low;
WHERE
  ordered : high - low > 0.0;
END_ENTITY;
FUNCTION twice(x : REAL) : REAL; RETURN (2 * x); END_FUNCTION;
RULE few FOR (gauge); WHERE wr1 : SIZEOF(gauge) < 9; END_RULE;
END_SCHEMA;
"""


@pytest.fixture
def gauges(request):
    return load_schema(text=f"{TEXT}-- A registry of its own for {request.function.__name__}\n")


@pytest.mark.parametrize("optimized", [True, False])
@pytest.mark.parametrize("name", ["GAUGE.Ordered", "gauge.span", "code.1", "twice", "few", "most"])
def test_the_source_is_one_python_function(gauges, name, optimized):
    (function,) = ast.parse(python_source(gauges, name, optimized=optimized)).body
    assert isinstance(function, ast.FunctionDef)


def test_only_the_optimized_form_uses_pythons_operators(gauges):
    def subtracts(**options):
        tree = ast.parse(python_source(gauges, "gauge.span", **options))
        return any(isinstance(node, ast.Sub) for node in ast.walk(tree))

    assert subtracts() and not subtracts(optimized=False)


def test_bad_arguments_are_refused(gauges):
    with pytest.raises(UnknownNameError, match=r"gauge\.ordered"):
        python_source(gauges, "gauge.orderd")
    with pytest.raises(TypeMismatchError):
        fallback_counts("gauges.exp")


def test_fallbacks_are_counted_by_name(gauges):
    model = Model(gauges)
    model.create("gauge", 1.0, 2.0)
    assert validate(model).ok and fallback_counts(gauges) == {}
    unset = [model.create("gauge", low=1.0) for _ in range(3)]
    validate(model, rules="gauge.ordered")
    assert fallback_counts(gauges) == {"gauge.ordered": 3}
    assert unset[0].span is None
    assert fallback_counts(gauges) == {"gauge.ordered": 3, "gauge.span": 1}
