"""What exporters get wrong: a default read recovers and says so, and a strict read refuses."""

import copy
import math
import warnings

import pytest

from express_meta import ExpressWarning, Model, ReadError, Reference, SchemaNotFoundError, meta, read
from tests.samples import HEADER, codes, contents, file_of, model_of, plain, read_quietly, written

NODE = "#2=NODE($,$);"

RECOVERIES = [
    (r"#1=TEXT('D:\jobs\a.ifc');", "bad-escape", r"'D:\\jobs\\a.ifc'"),
    (r"#1=TEXT('dir\\X2\00E9\X0\');", "bad-escape", r"'dir\\\xe9'"),
    (r"#1=TEXT('C:\S\');", "bad-escape", r"'C:\\S\\'"),
    (r"#1=TEXT('a\X2\\X0\b');", "bad-escape", "'ab'"),
    (r"#1=TEXT('\X2\00C5\X\0D\X0\');", "bad-escape", r"'\xc5\r'"),
    (r"#1=TEXT('\X2\00C5\X0 b');", "bad-escape", r"'\xc5 b'"),
    (r"#1=TEXT('\X2\00e4\X0\');", "bad-escape", r"'\xe4'"),
    ("#1=REALS((1.#IND,0.));", "not-a-number", "List[nan, 0.0]"),
    ("#1=REALS((-nan(ind).));", "not-a-number", "List[nan]"),
    ("#1=REALS((-1.#INF));", "not-a-number", "List[-inf]"),
    ("#1=REALS((5E-3));", "bad-number", "List[0.005]"),
    ("#1=REALS((2.5E+12.));", "bad-number", "List[2500000000000.0]"),
    ("#1=REALS((1));", "number-coerced", "List[1.0]"),
    ("#1=INTEGERS((51.,30));", "number-coerced", "List[51, 30]"),
    ("#1=INTEGERS((1.5));", "integer-expected", "List[1.5]"),
    ("#1=INTEGERS((1,$));", "missing-value", "List[1, None]"),
    ("#1=INTEGERS(1);", "aggregate-expected", "1"),
    ("#1=text('a');", "lower-case", "'a'"),
    ("#1=TEXT(LABEL('a'));", "needless-type", "'a'"),
    ("#1=TEXT('a',(1,#1));", "too-many-attributes", "'a', List[1, #1]"),
    ("#1=TEXT();", "insufficient-attributes", "None"),
    ("#1=NODE(*,$);", "misplaced-star", "None, None"),
    ("#1=(SI('a')SI_B('b')UNIT($));", "star-expected", "'a', 'b', None"),
    ("#1=(SI('a')SI_B('b')UNIT(3));", "star-expected", "'a', 'b', 3"),
    ("#1=(SIGN()LENGTH_UNIT());", "partial-entities", "None"),
    ("#1=(LENGTH_UNIT()MASS_UNIT()UNIT(1));", "illegal-combination", "1"),
    ("#1=(EXTRA(#1)SIGN()UNIT(1));", "unknown-entity", "1, #1"),
    ("#1=MYSTERY('a',.B.,X((#1)));", "unknown-entity", "'a', EnumerationItem('B'), X(tuple[#1])"),
    ("#1=DISTANCE(1.);", "unknown-entity", "1.0"),
    ("#1=NODE($,#99);", "undefined-reference", "None, Reference(id=99, uri=None)"),
    ("#1=NODE($,#18446744073709551615);", "undefined-reference", f"None, {Reference(2**64 - 1)}"),
    ("#1=NODE($,#2);#2=TEXT('');", "inappropriate-entity", "None, #2"),
    ("#1=CHOICE(SIDE(.SOMETHING.));", "enumeration-expected", "SIDE(EnumerationItem('SOMETHING'))"),
    ("#1=CHOICE(FLAG(.TRUE.));", "boolean-expected", "FLAG(EnumerationItem('TRUE'))"),
    ("#1=GUESS(0.01);", "untyped-select", "Distance(0.01)"),
    ("#1=CHOICE(0.01);", "untyped-select", "0.01"),
    ("#1=GUESS(ANGLE(1.));", "select-expected", "Angle(1.0)"),
    ("#1=GUESS(NOVELTY(1.));", "select-expected", "NOVELTY(1.0)"),
    ("#1=TEXT('a');#1=TEXT('b');", "duplicate-id", "'a'"),
    (f"#1=TEXT('a')\n{NODE}", "bad-record", "'a'"),
    (f"#1=TEXT('a');\n#1,204=REALS((12,500.25,0.));\n{NODE}", "stray-text", "'a'"),
]


@pytest.mark.parametrize(("data", "code", "values"), RECOVERIES)
def test_a_default_read_recovers_reports_and_loses_nothing(everything, data, code, values):
    model = model_of(data)
    assert (codes(model), plain(meta(model[1]).values)) == ([code], f"tuple[{values}]")
    assert model.diagnostics[0].line >= 8
    assert model.diagnostics[0].column >= 1
    assert written(model) == file_of(data)
    assert contents(read_quietly(written(model, canonical=True), everything)) == contents(model)
    assert contents(copy.copy(model)) == contents(model)
    with pytest.raises(ReadError) as caught:
        model_of(data, strict=True)
    assert caught.value.code == code


def test_a_message_says_where_what_was_expected_and_what_was_found(everything, tmp_path):
    (tmp_path / "a.stp").write_bytes(file_of("#97=SIMPLE_VALUES($,$,$,$,.U.,$,$,$,$);"))
    (fault,) = read_quietly(tmp_path / "a.stp", everything).diagnostics
    assert str(fault).endswith(
        "a.stp:8:27: #97 simple_values.b: expected BOOLEAN, found .U. [boolean-expected]"
    )
    assert (fault.severity, fault.instance, fault.attribute) == ("error", 97, "b")


def test_there_is_one_warning_at_load_for_what_the_index_sees(everything):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        model = read(file_of("#1=NODE($,#9);#2=X();#3=TEXT(1);"), everything)
        assert len(caught) == 1
        assert model[3].s == 1
    assert [each.filename for each in caught] == [__file__]
    assert sorted(codes(model)) == ["string-expected", "undefined-reference", "unknown-entity"]


def test_a_fault_that_only_decoding_shows_is_warned_of_when_touched(everything):
    model = read(file_of("#1=TEXT(1);"), everything)
    with pytest.warns(ExpressWarning, match="expected STRING"):
        assert model[1].s == 1


def test_an_unset_required_value_is_left_to_validation_unless_strict():
    assert (model_of("#1=TEXT($);")[1].s, codes(model_of("#1=TEXT($);"))) == (None, [])
    with pytest.raises(ReadError, match="missing-value"):
        model_of("#1=TEXT($);", strict=True)


def test_an_unknown_entity_is_reported_once_and_can_be_found_and_copied(everything):
    model = model_of(f"#1=MYSTERY(#2);{NODE}#3=MYSTERY($);#4=!PRIVATE(1);#5=NODE($,#1);")
    assert ["everything has no entity MYSTERY; its 2" in each.message for each in model.diagnostics] == [True]
    assert model.by_type("mystery") == model.by_type(type(model[1])) == [model[1], model[3]]
    assert (model.referrers(model[2]), meta(model[4]).entities) == ([model[1]], {"!private"})
    other = Model(everything)
    other.add(model[1])
    assert b"#2=MYSTERY(#1);" in written(other)


def test_a_repeated_id_names_both_lines():
    assert "line 8 and again on line 9" in model_of("#1=TEXT('a');\n#1=TEXT('b');").diagnostics[0].message


def test_a_nan_that_was_read_is_kept_but_none_can_be_assigned():
    model = model_of("#1=REALS((nan.));")
    assert math.isnan(model[1].r[0])
    with pytest.raises(ValueError, match="finite"):
        model[1].r.append(math.inf)


def test_parts_in_any_order_and_a_single_leaf_in_external_mapping_are_valid(everything):
    model = model_of("#1=(UNIT(1)SIGN()LENGTH_UNIT());#2=(NODE('a',$)SPECIAL_NODE());", strict=True)
    assert type(model[2]) is everything.SpecialNode
    assert b"#1=(LENGTH_UNIT()SIGN()UNIT(1));\n#2=SPECIAL_NODE('a',$);" in written(model, canonical=True)


@pytest.mark.parametrize("as_file", [False, True])
def test_short_names_given_a_table(tmp_path, as_file):
    (tmp_path / "names").write_text("# long, short\nspecial_node SPCND\nDISTANCE,DSTNC\n")
    table = tmp_path / "names" if as_file else {"SPCND": "special_node", "dstnc": "distance"}
    model = model_of("#1=SPCND('a',$);#2=CHOICE(DSTNC(1.));", short_names=table, strict=True)
    assert (meta(model[1]).name, plain(model[2].v)) == ("special_node", "Distance(1.0)")


@pytest.mark.parametrize(
    ("old", "new", "code", "field", "value"),
    [
        ("('','',(''),(''),'','','')", "($,'',($),(''),'','','')", "bad-header", "author", [None]),
        ("('','',", "('a',2020-01-02T03:04:05,", "bad-record", "time_stamp", "2020-01-02T03:04:05"),
        (
            "'));\n",
            "'));FILE_EXTRA('x');\n",
            "unknown-header-record",
            "other_records",
            [("FILE_EXTRA", ["x"])],
        ),
        ("'EVERYTHING'", "'EVERYTHING','MORE'", "several-schemas", "schemas", ["EVERYTHING", "MORE"]),
        ("'EVERYTHING'", "'DRAFT { 1 2 }'", "schema-substituted", "schemas", ["DRAFT"]),
    ],
)
def test_a_bad_header_does_not_block_the_data(everything, old, new, code, field, value):
    data = file_of(NODE, HEADER.replace(old.encode(), new.encode()))
    model = read_quietly(data, everything)
    assert code in codes(model)
    assert (getattr(model.header, field), len(model), written(model)) == (value, 1, data)


def test_with_no_schema_the_error_says_what_to_do_and_a_schemaless_read_works():
    data = file_of(f"#1=TEXT(#2);{NODE}")
    with pytest.raises(SchemaNotFoundError, match="EXPRESS_META_PATH"):
        read(data)
    model = read(data, schemaless=True, strict=True)
    assert (meta(model[1]).values, model.counts()) == ((model[2],), {"text": 1, "node": 1})
    assert model.by_type("absent") == []


def test_thousands_of_unclosed_comments_hide_no_record():
    model = model_of("".join(f"#{id}=TEXT(/* open);\n#{id + 1}=TEXT('a');\n" for id in range(1, 6000, 2)))
    assert model._population.exchange.parser.wary
    assert (len(model), codes(model)) == (6000, ["bad-record"] * 3000)
    assert model[6000].s == "a"


def test_a_fault_names_the_second_of_two_attributes_of_one_name_by_its_entity():
    (fault,) = model_of("#1=(SI('a')SI_B(1)UNIT(*));").diagnostics
    assert fault.attribute == "si_b.name"
