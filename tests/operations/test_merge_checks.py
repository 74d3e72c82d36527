import pytest

from express_meta import ExpressWarning, load_schema, merge
from tests.formats.stock import file_of, quietly

SCHEMA = """SCHEMA club;
ENTITY chair; END_ENTITY;
ENTITY locker; code : LIST OF INTEGER; UNIQUE own : code; END_ENTITY;
RULE one_chair FOR (chair); WHERE at_most : SIZEOF(chair) <= 1; END_RULE;
END_SCHEMA;"""


def club(data, schema=SCHEMA):
    return quietly(file_of(data, "CLUB"), load_schema(text=schema))


@pytest.mark.parametrize(
    ("data", "rule"), [("#1=CHAIR();", "one_chair"), ("#1=LOCKER((1,2));", "locker.own")]
)
def test_a_rule_that_only_the_result_breaks_is_told_of(data, rule):
    with pytest.warns(ExpressWarning, match=f"breaks {rule}.*which each file keeps"):
        merge(club(data), club(data))


def test_a_rule_that_a_source_breaks_is_not_blamed_on_the_merge(recwarn):
    assert len(merge(club("#1=CHAIR();#2=CHAIR();"), club("#1=LOCKER((1));"))) == 3
    assert not recwarn


def test_an_entity_that_another_edition_has_changed_is_told_of():
    later = SCHEMA.replace("ENTITY locker;", "ENTITY locker; row : INTEGER;")
    with pytest.warns(ExpressWarning, match="another edition .* has changed locker"):
        merge(club("#1=CHAIR();"), club("#1=LOCKER(1,(2));", later))
