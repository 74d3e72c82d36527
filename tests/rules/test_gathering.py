"""A function that gathers along a walk visits each instance once, and gives what it gives as written."""

import random

import pytest

from express_meta import Budget, Model, meta, validate
from express_meta.rules.compiler.gathering import search_walk_of, walk_of
from tests.rules.running import schema
from tests.rules.walks import SCHEMA, assert_walks_as_written, random_model


def test_the_forms_are_recognized():
    functions = schema(SCHEMA).functions
    assert walk_of(functions["catalogues_of"]).walker is functions["above"]
    assert search_walk_of(functions["sells"])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("all := [];", "all := USEDIN(piece, 'S.CATALOGUE.PARTS');"),
        ("all : SET OF", "all : BAG OF"),
        ("above(piece, [])", "above(piece, [piece.inside[1]])"),
        ("USEDIN(wholes[i], 'S.CATALOGUE.PARTS')", "USEDIN(wholes[i], '')"),
        ("USEDIN(wholes[i],", "USEDIN(wholes[1],"),
        ("j := 1 TO", "j := 2 TO"),
        ("HIINDEX(some) BY 1", "HIINDEX(some) BY 2"),
        ("HIINDEX(wholes);", "HIINDEX(wholes) UNTIL SIZEOF(all) > 0;"),
        ("IF SIZEOF(some) > 0", "IF SIZEOF(some) > 1"),
        ("some := USEDIN(wholes[i], 'S.CATALOGUE.PARTS');", ""),
        ("RETURN (all);", "some := [1 / 0]; RETURN (all);"),
        ("found + holders[i] + above", "found + above"),
        ("IN TYPEOF(u))", "IN TYPEOF(seen[1]))"),
        ("above(holders[i], trail)", "above(holders[i], seen)"),
    ],
)
def test_a_function_that_does_something_else_is_not(old, new):
    assert old in SCHEMA
    assert walk_of(schema(SCHEMA.replace(old, new)).functions["catalogues_of"]) is None


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("RETURN (FALSE)", "RETURN (TRUE)"),
        ("catalogues) > 0", "catalogues) > 1"),
        ("IF sells", "IF NOT sells"),
    ],
)
def test_nor_is_a_search_that_does(old, new):
    assert search_walk_of(schema(SCHEMA.replace(old, new)).functions["sells"]) is None


@pytest.mark.parametrize("cycles", [False, True])
@pytest.mark.parametrize("sweeping", [False, True])
def test_results_follow_edits_and_undo(cycles, sweeping):
    for seed in range(15):
        generator = random.Random(seed)
        model, parts = random_model(generator, cycles=cycles)
        for edit in (
            lambda: None,
            lambda: parts[-1].inside.append(generator.choice(parts[:-1])),  # noqa: B023
            lambda: model.create("part", [generator.choice(parts)]),  # noqa: B023
            lambda: model.by_type("catalogue")[0].parts.clear(),  # noqa: B023
            lambda: model.remove(model.by_type("catalogue")[1]),  # noqa: B023
            *[model.undo] * 4,
        ):
            edit()
            assert_walks_as_written(model, generator.sample(parts, len(parts)), sweeping=sweeping)


def test_findings_of_a_search_through_a_population():
    for seed in range(30):
        model, _ = random_model(random.Random(seed), cycles=False)
        for _ in range(2):
            pending = [x for each in model.by_type("catalogue") if not each.seller.open for x in each.parts]
            for part in pending:
                pending += [each for each in part.inside if each not in pending]
            found = {each.instance for each in validate(model, "on_sale").findings}
            assert found == {meta(each).id for each in pending}
            model.by_type("catalogue")[0].seller = model.by_type("shop")[0]


def chain_of(length):
    model = Model(schema(SCHEMA))
    parts = [model.create("part", [])]
    for _ in range(length):
        parts.append(model.create("part", [parts[-1]]))
    model.create("catalogue", [parts[-1]], model.create("shop", True))
    return model


def test_the_steps_grow_with_the_length_of_a_chain_and_not_with_its_square():
    assert validate(chain_of(1_500), "part", budget=Budget(steps=6_000)).ok


@pytest.mark.parametrize(
    ("budget", "limit"), [(Budget(steps=30), "steps"), (Budget(depth=20), "nested calls")]
)
def test_a_walk_keeps_to_the_budget(budget, limit):
    first = validate(chain_of(40), "part", budget=budget).unevaluated[0]
    assert (first.code, first.instance) == ("budget-exceeded", 1)
    assert limit in first.message
