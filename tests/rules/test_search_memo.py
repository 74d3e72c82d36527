"""Recursive searches are remembered without their probed parameter, and must give what they give without."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from express_meta import Budget, Model, validate
from express_meta.rules.compiler.search_memo import probe_of
from tests.rules.running import both, schema

SCHEMA = """
ENTITY town; roads : SET OF town; END_ENTITY;
ENTITY county; towns : SET OF town; size : INTEGER; END_ENTITY;
FUNCTION beyond(here : town; seen : SET OF town) : SET OF town;
  LOCAL found : SET OF town := []; trail : SET OF town := seen + here; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(here.roads);
    IF NOT (here.roads[i] IN trail) THEN
      found := found + here.roads[i] + beyond(here.roads[i], trail);
    END_IF;
  END_REPEAT;
  RETURN (found);
END_FUNCTION;
FUNCTION journeys(here : town; seen : SET OF town) : INTEGER;
  LOCAL n : INTEGER := 1; END_LOCAL;
  IF here IN seen THEN RETURN (0); END_IF;
  REPEAT i := 1 TO SIZEOF(here.roads); n := n + journeys(here.roads[i], seen + here); END_REPEAT;
  RETURN (n);
END_FUNCTION;
FUNCTION leads_to(here : town; goal : county) : BOOLEAN;
  RETURN ((SIZEOF(here.roads * goal.towns) > 0) OR (SIZEOF(QUERY(t <* here.roads | leads_to(t, goal))) > 0));
END_FUNCTION;
FUNCTION avoids(here : town; goal : county) : BOOLEAN;
  RETURN ((SIZEOF(here.roads * goal.towns) = 0)
    AND (SIZEOF(QUERY(t <* here.roads | NOT avoids(t, goal))) = 0));
END_FUNCTION;
FUNCTION counts(here : town; seen : SET OF town) : INTEGER;
  IF (here IN seen) OR (SIZEOF(here.roads) = 0) THEN RETURN (SIZEOF(seen)); END_IF;
  RETURN (counts(here.roads[1], seen + here));
END_FUNCTION;
FUNCTION gives(here : town; seen : SET OF town) : SET OF town;
  LOCAL trail : SET OF town := seen + here; END_LOCAL;
  IF here IN seen THEN RETURN (trail); END_IF;
  RETURN (gives(here.roads[1], trail));
END_FUNCTION;
FUNCTION measures(here : town; goal : county) : BOOLEAN;
  RETURN ((SIZEOF(here.roads * goal.towns) > goal.size) OR measures(here.roads[1], goal));
END_FUNCTION;
RULE reach FOR (town, county);
WHERE
  wr1 : SIZEOF(QUERY(t <* town | SIZEOF(QUERY(c <* county | leads_to(t, c) AND (c.size > 0))) > 0)) = 0;
  wr2 : SIZEOF(QUERY(t <* town | SIZEOF(QUERY(c <* county | avoids(t, c))) > 2)) = 0;
END_RULE;
"""


def towns_of(roads):
    model = Model(schema(SCHEMA))
    towns = [model.create("town") for _ in roads]
    for town, targets in zip(towns, roads, strict=True):
        town.roads = [towns[at] for at in targets]
    return model, towns


@pytest.mark.parametrize(
    ("name", "probed"),
    [
        ("beyond", True),
        ("journeys", True),
        ("leads_to", True),
        ("counts", False),
        ("gives", False),
        ("measures", False),
    ],
)
def test_only_a_parameter_that_is_nothing_but_asked_is_probed(name, probed):
    assert (probe_of(schema(SCHEMA).functions[name]) is not None) == probed


@given(st.lists(st.sets(st.integers(0, 5), max_size=3), min_size=6, max_size=6), st.sets(st.integers(0, 5)))
def test_results_on_graphs_with_cycles(roads, closed):
    def journeys(here, seen):
        return 0 if here in seen else 1 + sum(journeys(each, seen | {here}) for each in roads[here])

    def beyond(here, seen):
        onward = roads[here] - seen - {here}
        return onward.union(*(beyond(each, seen | {here}) for each in onward))

    model, towns = towns_of(roads)
    # Every call finds the results of those before it.
    for seen in (set(), closed, set()):
        for at, town in enumerate(towns):
            arguments = town, [towns[each] for each in seen]
            assert model.registry.call("journeys", *arguments) == journeys(at, seen)
            assert model.registry.call("beyond", *arguments) == {towns[each] for each in beyond(at, seen)}
    assert both(model.registry, "journeys", towns[0], towns[1].roads, model=model) == journeys(0, roads[1])


@given(
    st.lists(st.sets(st.integers(0, 6), max_size=2), min_size=7, max_size=7),
    st.lists(st.tuples(st.sets(st.integers(0, 6), max_size=2), st.integers(0, 1)), min_size=5, max_size=6),
)
def test_a_search_through_a_population(edges, counties):
    roads = [{each for each in targets if each > at} for at, targets in enumerate(edges)]

    def reached(here):
        return roads[here].union(*map(reached, roads[here]))

    model, towns = towns_of(roads)
    for members, size in counties:
        model.create("county", [towns[at] for at in members], size)
    expected = {
        ("reach.wr1", at + 1)
        for at in range(7)
        if any(size and reached(at) & held for held, size in counties)
    }
    expected |= {
        ("reach.wr2", at + 1) for at in range(7) if sum(not reached(at) & held for held, _ in counties) > 2
    }
    assert {(each.rule, each.instance) for each in validate(model).findings} == expected


def test_the_steps_grow_with_the_graph_and_not_with_its_paths():
    model, towns = towns_of([*([2 * (at // 2) + 2, 2 * (at // 2) + 3] for at in range(80)), [], []])
    assert model.registry.call("journeys", towns[0], []) == 2**41 - 1
    for _ in range(500):
        model.create("county", [model.create("town", [])], 1)
    assert validate(model, "reach.wr1", budget=Budget(steps=5_000)).ok
