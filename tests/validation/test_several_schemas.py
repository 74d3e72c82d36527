"""Rules across USE and REFERENCE, and attributes that share a name."""

import pytest

from express_meta import Model, load_schema, validate
from tests.rules.running import schema

SCHEMAS = """
SCHEMA base;
ENTITY root; x : INTEGER; tag : OPTIONAL label; END_ENTITY;
ENTITY label; END_ENTITY;
ENTITY spare; END_ENTITY;
RULE has_label FOR (label); WHERE w : SIZEOF(label) > 0; END_RULE;
RULE has_spare FOR (spare); WHERE w : SIZEOF(spare) > 0; END_RULE;
END_SCHEMA;
SCHEMA middle; USE FROM base (root); ENTITY leaf SUBTYPE OF (root); END_ENTITY; END_SCHEMA;
SCHEMA top; USE FROM middle (leaf AS kid);
ENTITY own SUBTYPE OF (kid);
WHERE positive : SELF\\root.x > 0; changed : doubled(SELF)\\root <> SELF\\root;
END_ENTITY;
FUNCTION doubled(k : kid) : kid; k\\root.x := 2 * k.x; RETURN (k); END_FUNCTION;
END_SCHEMA;
SCHEMA house_rules; REFERENCE FROM base (root);
RULE small FOR (root); WHERE w : SIZEOF(QUERY(r <* root | r.x > 9)) = 0; END_RULE;
END_SCHEMA;
SCHEMA other; ENTITY alien; END_ENTITY;
RULE two_aliens FOR (alien); WHERE w : SIZEOF(alien) = 2; END_RULE;
END_SCHEMA;
"""


def model_of(*names):
    model = Model(load_schema(text=SCHEMAS))
    model.header.schema_identifiers = list(names)
    return model


def violated(subject, **options):
    report = validate(subject, **options)
    assert not report.unevaluated
    return {finding.rule.removesuffix(".w") for finding in report.findings}


@pytest.mark.parametrize(
    ("names", "reported", "rules"),
    [
        (["TOP"], "top", {"has_label"}),
        (["BASE"], "base", {"has_label", "has_spare"}),
        (["OTHER"], "other", {"two_aliens"}),
        (["BASE", "MIDDLE"], "middle", {"has_label", "has_spare"}),
        (["UNHEARD_OF"], "top", {"has_label", "has_spare", "two_aliens"}),
    ],
)
def test_the_header_says_which_global_rules_are_in_force(names, reported, rules):
    model = model_of(*names)
    assert violated(model) == rules and validate(model).schema == reported


def test_no_rule_that_concerns_the_model_is_left_out():
    model = model_of("TOP")
    assert violated(model, rules="has_spare") == {"has_spare"}
    model.create("own", x=10, tag=model.create("label"))
    assert violated(model) == {"small"}
    model.create("alien")
    assert violated(model) == {"small", "two_aliens"}


def test_a_group_qualifier_may_name_a_supertype_that_is_only_implicitly_interfaced():
    model = model_of("TOP")
    own = model.create("own", x=1, tag=model.create("label"))
    assert violated(own) == set()
    own.x = 0
    assert violated(own) == {"own.positive", "own.changed"}


def test_a_finding_names_an_attribute_so_that_it_can_be_looked_up():
    model = Model(
        schema(
            """TYPE positive = INTEGER; WHERE w : SELF > 0; END_TYPE;
            ENTITY a; n, users : INTEGER; END_ENTITY;
            ENTITY b; n : positive; INVERSE users : user FOR used; UNIQUE u : n; END_ENTITY;
            ENTITY c SUBTYPE OF (a, b); UNIQUE u : SELF\\a.n, SELF\\b.n; END_ENTITY;
            ENTITY user; used : b; END_ENTITY;"""
        )
    )
    model.create("c", 1, 1, -1)
    found = {each.rule: each for each in validate([model.create("c", 1, 1, -1)]).findings}
    names = {rule: each.attribute for rule, each in found.items()}
    assert names == {"positive.w": "b.n", "b.users": "b.users", "b.u": "b.n", "c.u": None}
    assert found["c.u"].values == (("n", "1"), ("b.n", "-1"))
