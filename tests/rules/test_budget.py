"""No schema can make an evaluation run for ever, or fill the memory."""

import sys

import pytest

from express_meta import Budget, EvaluationError, InvalidValueError, Model, validate
from tests.rules.running import schema

ENDLESS = {
    "REPEAT; n := n + 1; END_REPEAT;": "steps",
    "REPEAT WHILE TRUE; SKIP; END_REPEAT;": "steps",
    "REPEAT; n := SIZEOF(QUERY(e <* [1:100] | e > 0)); END_REPEAT;": "steps",
    "RETURN (f(k + 1));": "nested calls",
    "RETURN (f(k));": "nested calls",
    "IF k > 60 THEN RETURN (TRUE); END_IF; RETURN (f(k + 1) AND f(k + 1.000001 ** k));": "steps",
    "REPEAT; t := t + t; END_REPEAT;": "steps",
    "REPEAT; l := l + l; END_REPEAT;": "steps",
    "REPEAT; n := n * n; END_REPEAT;": "bits",
    "REPEAT; n := n + n; END_REPEAT;": "bits",
}


def model_of(body, instances=1):
    model = Model(
        schema(f"""
        ENTITY e; k : INTEGER; WHERE wr1 : f(k); wr2 : k > 0; END_ENTITY;
        FUNCTION f(k : NUMBER) : LOGICAL;
          LOCAL n : INTEGER := 2; t : STRING := 'x'; l : LIST OF INTEGER := [1]; END_LOCAL;
          {body}
        END_FUNCTION;""")
    )
    for k in range(instances):
        model.create("e", k)
    return model


@pytest.mark.parametrize(("body", "limit"), ENDLESS.items())
def test_an_endless_rule_is_unevaluated_and_the_others_still_run(body, limit):
    report = validate(model_of(body), budget=Budget(steps=30_000, depth=300))
    (unevaluated,) = report.unevaluated
    assert (unevaluated.code, unevaluated.rule, unevaluated.instance) == ("budget-exceeded", "e.wr1", 1)
    assert limit in unevaluated.message
    assert [each.rule for each in report.findings] == ["e.wr2"]


def test_the_default_budget_ends_a_call():
    with pytest.raises(EvaluationError, match="passed the budget of 5,000,000 steps"):
        model_of("REPEAT; ; END_REPEAT;").registry.call("f", 1)


def test_the_budget_of_steps_is_exact():
    model = model_of("REPEAT i := 1 TO 99; ; END_REPEAT; RETURN (TRUE);")
    assert validate(model, budget=Budget(steps=99)).unevaluated
    assert not validate(model, budget=Budget(steps=100)).unevaluated


def test_a_rule_that_keeps_overrunning_gets_less_but_still_judges_the_rest():
    model = model_of("REPEAT WHILE k < 6; ; END_REPEAT; RETURN (FALSE);", instances=7)
    report = validate(model, "e.wr1", budget=Budget(steps=160_000))
    budgets = [each.message.split()[-2] for each in report.unevaluated]
    assert budgets == ["160,000", "80,000", "40,000", "20,000", "20,000", "20,000"]
    assert [each.instance for each in report.findings] == [7]


def test_recursion_goes_as_deep_as_the_budget_whatever_the_limit_of_python():
    limit = sys.getrecursionlimit()
    registry = model_of(
        "IF k = 0 THEN RETURN (TRUE); END_IF; RETURN (SIZEOF(QUERY(x <* [k] | f(x - 1))) = 1);"
    ).registry
    assert registry.call("f", 1999) is True
    with pytest.raises(EvaluationError, match="nested calls"):
        registry.call("f", 2000)
    assert sys.getrecursionlimit() == limit


@pytest.mark.parametrize("limits", [{"steps": 0}, {"depth": -1}, {"steps": "many"}])
def test_a_budget_must_be_positive(limits):
    with pytest.raises(InvalidValueError, match="expected a positive number"):
        Budget(**limits)
