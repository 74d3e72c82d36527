import pickle

import pytest

from express_meta import load_schema, validate
from tests.samples import HEADER, file_of, read_quietly
from tests.validation.plant import plant
from tests.validation.products import products

SCHEMA = """
SCHEMA wires;
ENTITY pin; size : REAL; END_ENTITY;
ENTITY wire; label : STRING; start : pin; spare : LIST OF pin;
WHERE
  attached : EXISTS(start);
  labelled : EXISTS(start) AND (label <> '');
  pins     : SIZEOF(QUERY(each <* spare | NOT ('WIRES.PIN' IN TYPEOF(each)) OR (each.size < 0))) = 0;
END_ENTITY;
ENTITY loom; first : wire; WHERE attached : starts(first); END_ENTITY;
ENTITY plug; end_ : pin; END_ENTITY;
FUNCTION starts(x : wire) : BOOLEAN;
  REPEAT i := 1 TO 2; IF NOT EXISTS(x.start) THEN RETURN (FALSE); END_IF; END_REPEAT;
  RETURN (TRUE);
END_FUNCTION;
RULE plugs FOR (plug); WHERE ended : SIZEOF(QUERY(each <* plug | NOT EXISTS(each.end_))) = 0; END_RULE;
END_SCHEMA;
"""


def wires(records):
    content = file_of(f"#1=PIN(1.);#2=PIN(-1.);{records}", HEADER.replace(b"EVERYTHING", b"WIRES"))
    return read_quietly(content, load_schema(text=SCHEMA))


def causes(model):
    def name(finding):
        return finding and f"#{finding.instance} {finding.rule or finding.code}"

    return {name(each): name(each.cause) for each in validate(model).findings}


def test_rules_that_a_dangling_reference_breaks_follow_from_it():
    cause = "#3 undefined-reference"
    assert causes(wires("#3=WIRE('a',#99,());#4=LOOM(#3);#5=LOOM(#3);")) == {
        cause: None,
        **dict.fromkeys(
            ["#3 wire.attached", "#3 wire.labelled", "#4 loom.attached", "#5 loom.attached"], cause
        ),
    }


def test_a_rule_that_would_fail_anyway_stands_alone():
    found = causes(wires("#3=WIRE('',#99,());"))
    assert (found["#3 wire.attached"], found["#3 wire.labelled"]) == ("#3 undefined-reference", None)


@pytest.mark.parametrize(("other", "cause"), [("#1", "#3 undefined-reference"), ("#2", None)])
def test_a_bad_element_excuses_no_other(other, cause):
    assert causes(wires(f"#3=WIRE('a',#1,({other},#99));"))["#3 wire.pins"] == cause


def test_each_instance_that_a_global_rule_blames_has_its_own_cause():
    found = causes(wires("#3=PLUG(#98);#4=PLUG($);"))
    assert (found["#3 plugs.ended"], found["#4 plugs.ended"]) == (
        "#3 undefined-reference",
        "#4 missing-value",
    )


def test_the_cause_is_the_first_of_a_chain():
    found = causes(wires("#3=WIRE('a',1.2.3,());"))
    assert found["#3 entity-expected"] == found["#3 wire.attached"] == "#3 bad-record"


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        ("PIPE('p',$,*,$)", [("outer", "misplaced-star")]),
        ("PIPE($)", [("outer", "insufficient-attributes")]),
        ("PIPE('p',$,-1.,0.1)", [("inner", "where-rule")]),
        ("PIPE('',$,'wide',$)", []),
    ],
)
def test_values_that_another_fault_spoils(record, expected):
    findings = validate(plant(f"#1={record};")).findings
    assert len(findings) > 1
    assert [(each.attribute, each.cause.code) for each in findings if each.cause] == expected


@pytest.mark.parametrize(
    ("top", "cause"), [("REPRESENTATION_ITEM", "#30 representation_item.wr1"), ("TYPO", "#30 unknown-entity")]
)
def test_all_that_hangs_from_a_missing_link_follows_from_it(top, cause):
    records = f"#30={top}('a',(#31));#31=REPRESENTATION_ITEM('b',(#32));#32=REPRESENTATION_ITEM('',());"
    assert causes(products(others=records)) == {
        cause: None,
        "#31 representation_item.wr1": cause,
        "#32 representation_item.wr1": cause,
        "#32 representation_item.named": None,
    }


def test_trying_other_values_leaves_no_trace():
    model = wires("#3=WIRE('a',#99,());#4=LOOM(#3);")
    first = validate(model)
    assert validate(model).as_data() == first.as_data() == pickle.loads(pickle.dumps(first)).as_data()
    assert [each["cause"] for each in first.as_data()["findings"]] == [None, 0, 0, 0]
    assert len(first.errors) == 4
