from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from express_meta.dictionary.legality import exclusive
from tests.dictionary.annex_b import Hierarchy, legal_combinations
from tests.dictionary.texts import entities, load, schema


@st.composite
def expressions(draw, names):
    if len(names) == 1:
        return names[0]
    cuts = [0, *sorted(draw(st.sets(st.integers(1, len(names) - 1), min_size=1))), len(names)]
    operands = [draw(expressions(names[cuts[at] : cuts[at + 1]])) for at in range(len(cuts) - 1)]
    return (draw(st.sampled_from(["ONEOF", "AND", "ANDOR"])), *operands)


@st.composite
def hierarchies(draw):
    names = "abcdefg"[: draw(st.integers(3, 7))]
    supertypes = {"a": []}
    for at, name in enumerate(names[1:], 1):
        count = min(at, draw(st.sampled_from([1, 1, 1, 1, 2, 2, 3, 0])))
        # Leaning towards the first few gives them enough subtypes for nested expressions.
        supertypes[name] = draw(st.permutations(names[: min(at, draw(st.integers(max(count, 1), 6)))]))[
            :count
        ]
    hierarchy = Hierarchy(supertypes, set(), {name: [] for name in names}, {name: [] for name in names})
    for name in names:
        if draw(st.integers(0, 4)) == 4:
            hierarchy.abstract.add(name)
        if subtypes := [each for each in names if name in supertypes[each]]:
            for _ in range(draw(st.sampled_from([1, 1, 2, 0]))):
                chosen = draw(st.permutations(subtypes))[draw(st.integers(0, len(subtypes) - 1)) :]
                hierarchy.expressions[name].append(draw(expressions(chosen)))
            if draw(st.integers(0, 4)) == 4:
                hierarchy.total_over[name].append(
                    draw(st.lists(st.sampled_from(subtypes), min_size=1, unique=True))
                )
    return hierarchy


def spelled(expression):
    if isinstance(expression, str):
        return expression
    operator, *operands = expression
    texts = map(spelled, operands)
    return f"ONEOF ({', '.join(texts)})" if operator == "ONEOF" else f"({f' {operator} '.join(texts)})"


def as_express(hierarchy):
    lines = []
    for name, above in hierarchy.supertypes.items():
        written = list(map(spelled, hierarchy.expressions[name]))
        head = "ABSTRACT SUPERTYPE" if name in hierarchy.abstract else "SUPERTYPE" if written else ""
        head += f" OF ({written.pop()})" if written else ""
        head += f" SUBTYPE OF ({', '.join(above)})" if above else ""
        lines.append(f"ENTITY {name} {head}; END_ENTITY;")
        for at, text in enumerate(
            written + [f"TOTAL_OVER ({', '.join(each)})" for each in hierarchy.total_over[name]]
        ):
            lines.append(f"SUBTYPE_CONSTRAINT {name}{at} FOR {name}; {text}; END_SUBTYPE_CONSTRAINT;")
    return schema("\n".join(lines))


@settings(max_examples=400)
@given(hierarchies())
def test_legality_agrees_with_annex_b(hierarchy):
    dictionary = load(as_express(hierarchy))
    assert not dictionary.diagnostics
    everything = list(dictionary.entities.values())
    accepted = {
        frozenset(above.name for entity in chosen for above in entity.lineage)
        for size in range(len(everything) + 1)
        for chosen in combinations(everything, size)
        if dictionary.illegality(chosen) is None
    }
    legal = legal_combinations(hierarchy)
    assert accepted == legal
    for first, second in combinations(everything, 2):
        if exclusive(first, second):
            assert not any({first.name, second.name} <= each for each in legal)


def verdict(head, chosen, more=""):
    subtypes = entities(*(f"{name} SUBTYPE OF (top)" for name in "abc"))
    dictionary = load(schema(f"{entities(f'top {head}', 'apart')} {subtypes} {more}"))
    return dictionary.illegality(dictionary.entities[name] for name in chosen.split())


@pytest.mark.parametrize(
    ("head", "chosen", "reason"),
    [
        (
            "SUPERTYPE OF (ONEOF (a, b))",
            "a b",
            "a and b exclude each other: ONEOF (a, b), from SUPERTYPE OF in top",
        ),
        ("SUPERTYPE OF (a AND b)", "a c", "a cannot be without b: a AND b"),
        ("SUPERTYPE OF (a ANDOR b AND c)", "a b", "b cannot be without c"),
        ("ABSTRACT", "top", "top is ABSTRACT"),
        ("", "a apart", "a and apart are unconnected"),
        ("", "", "at least one entity"),
    ],
)
def test_an_illegal_combination_names_its_constraint(head, chosen, reason):
    assert reason in verdict(head, chosen)


def test_a_subtype_constraint_is_named():
    more = "SUBTYPE_CONSTRAINT all_in FOR top; TOTAL_OVER (a, b); END_SUBTYPE_CONSTRAINT;"
    assert "TOTAL_OVER (a, b), from SUBTYPE_CONSTRAINT all_in FOR top" in verdict("", "c", more)
    assert verdict("", "b c", more) is None


@pytest.mark.parametrize(("chosen", "legal"), [("a b", True), ("a c", True), ("a", False), ("a b c", False)])
def test_operands_of_oneof_may_share_an_entity(chosen, legal):
    assert (verdict("SUPERTYPE OF (ONEOF (a AND b, a AND c))", chosen) is None) == legal


def test_combinations_are_not_listed():
    dictionary = load(schema(entities("top", *(f"e{at} SUBTYPE OF (top)" for at in range(200)))))
    assert dictionary.illegality(dictionary.entities.values()) is None
