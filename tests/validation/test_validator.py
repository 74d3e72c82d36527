"""`validate` on a schema with one of each kind of constraint."""

import gc
import io
import pickle
import threading

import pytest

from express_meta import Diagnostic, Model, TypeMismatchError, UnknownNameError, load_schema, validate
from tests.rules.running import schema
from tests.samples import read_quietly
from tests.validation.plant import PLANT, found, plant, plant_file

VALVE = "#1=VALVE('v',$,{});#2=LINE('a',1,(#1),{},{});"
CASES = {
    "#1=PIPE('p','A123',1.,0.1);#2=PIPE('p',$,1.,$);#3=PIPE('p',$,1.,$);": [],
    # Structure.
    "#1=PIPE('p',$,1.);": [(1, "optional-attributes-left-out")],
    "#1=PIPE('p',$,1.,$,3);": [(1, "too-many-attributes")],
    "#1=PIPE($,$,1.,$);": [(1, "missing-value")],
    "#1=PIPE('p',*,1.,$);": [(1, "misplaced-star")],
    "#1=PIPE('p',$,'wide',0.1);": [(1, "real-expected")],
    "#1=PIPE('p',$,1,$);": [(1, "number-coerced")],
    "#1=PART('p',$);": [(1, "abstract-entity")],
    "#1=(PART('p',$)PIPE(1.,$)TANK(1,()));": [(1, "illegal-combination")],
    "#1=PUMP('p');": [(1, "unknown-entity")],
    "#1=LINE('a',1,(#7),$,$);": [(1, "undefined-reference")],
    "#1=LINE('a',1,(#1),$,$);": [(1, "inappropriate-entity")],
    "#1=TANK('t',$,5,(1.,2.));#2=TANK('t',$,5,(1.,2.,3.));": [(2, "aggregate-bounds")],
    "#1=PIPE('p','A12',1.,$);": [(1, "width"), (1, "code.1")],
    # WHERE rules of entities, inherited and of complex instances.
    "#1=PIPE('',$,1.,$);": [(1, "part.named")],
    "#1=(HEATED(0)PART('',$)PIPE(1.,$));": [(1, "heated.powered"), (1, "part.named")],
    # Of types: along a chain, in a redeclaration, of a derived value, and deep in selects.
    "#1=PIPE('p',$,-1.,$);": [(1, "positive.above_zero")],
    "#1=PIPE('p',$,3.,$);#2=SMALL_PIPE('p',$,3.,$);": [(2, "bore.fits")],
    "#1=SMALL_PIPE('p',$,-1.,$);": [(1, "positive.above_zero")],
    "#1=PIPE('p',$,1.,0.6);": [(1, "positive.above_zero")],
    VALVE.format("((BORE(1.),CODE('B100')),(SPAN((1.,2.))))", "$", "$"): [],
    VALVE.format("((BORE(1.)),(BORE(-1.),BORE(-2.)))", "$", "$"): [(1, "positive.above_zero")],
    VALVE.format("((SPAN((0.,-1.))))", "$", "$"): [(1, "span.ascending"), (1, "positive.above_zero")],
    VALVE.format("$", "#1", "$"): [(2, "open_fitting.no_valve")],
    VALVE.format("$", "$", "#1"): [],
    # INVERSE and UNIQUE.
    "#1=VALVE('v',$,$);": [(1, "valve.lines")],
    "#1=VALVE('v',$,$);#2=LINE('a',1,(#1,#1,#1),$,$);": [],
    "#1=VALVE('v',$,$);" + "".join(f"#{n}=LINE('a',{n},(#1),$,$);" for n in (2, 3, 4)): [(1, "valve.lines")],
    "#1=PIPE('p','A123',1.,$);#2=TANK('t','A123',1,());#3=PIPE('p','A123',1.,$);": [
        (2, "part.one_tag"),
        (3, "part.one_tag"),
    ],
    "#1=LINE('a',1,(),$,$);#2=LINE('a',2,(),$,$);#3=LINE('b',1,(),$,$);#4=LINE('a',1,(),$,$);": [
        (4, "line.one_number")
    ],
    # Global rules, and who is to blame.
    "".join(f"#{n}=TANK('t',$,1,());" for n in (1, 2, 3)): [(n, "tanks.few") for n in (1, 2, 3)],
    "#1=TANK('t',$,1,());#2=TANK('untagged',$,1,());": [(2, "tanks.tagged")],
    "#1=TANK('empty',$,1,());#2=TANK('t',$,1,());": [(1, "tanks.filled")],
    "#1=TANK('spare',$,1,());": [(None, "tanks.main")],
    "#1=LINE('a',-1,(),$,$);#2=LINE('a',2,(),$,$);#3=LINE('a',-3,(),$,$);": [
        (1, "lines.numbered"),
        (3, "lines.numbered"),
    ],
    "#1=PIPE('p',$,1.,$);#2=LINE('a',1,(),$,$);#3=LINE('a',2,(#1,#1,#1,#1,#1,#1),$,$);": [(3, "lines.short")],
}
FAULTY = "#1=PIPE('','A123',-1.,$);#2=TANK('spare','A123',1,());#3=VALVE('v',$,$);"
ALWAYS = [(3, "valve.lines")]


@pytest.mark.parametrize(("records", "expected"), CASES.items())
def test_findings(records, expected):
    assert found(records) == expected
    assert validate(plant(records)).ok == (not expected)


@pytest.mark.parametrize("records", CASES)
def test_an_instance_alone_gets_its_findings_but_for_those_of_the_population(records):
    def own(findings):
        return [each for each in findings if each.code not in ("global-rule", "unique-rule")]

    model = plant(records)
    assert [each for instance in model for each in own(validate(instance).findings)] == own(
        validate(model).findings
    )


def test_a_finding_has_the_place_the_rule_and_the_values():
    (finding,) = validate(plant("#4=PIPE('p',$,1.,$);#5=PIPE('p',$,1.,0.8);"), skip="positive").findings
    assert isinstance(finding, Diagnostic)
    assert (finding.code, finding.severity, finding.instance, finding.line) == ("where-rule", "error", 5, 9)
    assert (finding.rule, finding.express) == ("pipe.thin", "thin : wall / outer < 0.75;")
    assert finding.values == (("wall", "0.8"), ("outer", "1.0"))
    assert str(finding) == (
        "9: #5 pipe violates pipe.thin, with wall = 0.8, outer = 1.0. thin : wall / outer < 0.75 [where-rule]"
    )


def test_the_values_of_other_kinds_of_finding():
    findings = {each.rule: each for each in validate(plant(FAULTY + "#4=TANK('untagged',$,1,());")).findings}
    assert findings["positive.above_zero"].detail == "pipe.outer: SELF = -1.0"
    assert findings["positive.above_zero"].attribute == "outer"
    assert findings["part.one_tag"].detail == "tank.tag: tag = 'A123', as in #1"
    assert (
        findings["valve.lines"].detail == "valve.lines: lines = [], 0 referrers where the schema wants 1 to 2"
    )
    assert (findings["tanks.tagged"].code, findings["tanks.tagged"].line) == ("global-rule", 11)
    assert findings["tanks.tagged"].values == (("t.name", "'untagged'"),)


def test_what_cannot_be_evaluated_is_neither_passed_nor_violated():
    report = validate(
        plant("#1=PIPE('p',$,0.,-1.);#2=TANK('t',$,0,(1.));#3=PIPE('p',$,1.,$);"), skip="positive"
    )
    assert [(each.instance, each.rule, each.code) for each in report.unevaluated] == [
        (1, "pipe.thin", "evaluation-failed"),
        (2, "tank.levels", "evaluation-failed"),
    ]
    assert report.unevaluated[0].message == "cannot evaluate pipe.thin for pipe: division by zero"
    assert (report.findings, report.ok) == ([], False)


def test_slips_of_the_schema_are_unevaluated_and_stop_nothing():
    with pytest.warns(match="missing"):
        registry = schema("""
            ENTITY e; n : INTEGER; INVERSE users : SET [1:?] OF e FOR missing; UNIQUE ur1 : missing;
            WHERE wr1 : n >; wr2 : nowhere; wr3 : n; wr4 : n < 0; END_ENTITY;
            RULE r FOR (e); WHERE wr1 : (; END_RULE;
            RULE q FOR (e); WHERE wr1 : 1 / 0 = 1; wr2 : FALSE; END_RULE;""")
    model = Model(registry)
    model.create("e", 1)
    report = validate(model)
    assert {each.rule for each in report.unevaluated} == {
        "e.users",
        "e.ur1",
        "e.wr1",
        "e.wr2",
        "e.wr3",
        "r",
        "q.wr1",
    }
    assert {each.rule for each in report.findings} == {"e.wr4", "q.wr2"}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"rules": False}, [(2, "part.one_tag"), *ALWAYS]),
        ({"rules": "PART.Named"}, [(1, "part.named"), *ALWAYS]),
        (
            {"rules": ["part", "tanks.m*"]},
            [(1, "part.named"), (2, "part.one_tag"), *ALWAYS, (None, "tanks.main")],
        ),
        ({"rules": []}, ALWAYS),
        ({"skip": ["p*", "tanks.main"]}, ALWAYS),
        ({"rules": "part", "skip": "*.one_tag"}, [(1, "part.named"), *ALWAYS]),
    ],
)
def test_rules_can_be_selected_and_skipped(options, expected):
    assert found(FAULTY, **options) == expected


@pytest.mark.parametrize(
    ("name", "hint"), [("part.namd", "part.named"), ("tank", "tanks"), ("tanks.mian", "tanks.main")]
)
def test_a_name_that_selects_nothing_is_refused(name, hint):
    with pytest.raises(UnknownNameError, match=f"did you mean '{hint}'"):
        validate(plant(FAULTY), skip=name)


@pytest.mark.parametrize("subject", [["part.stp"], None, [], [1]])
def test_only_models_files_and_instances_are_taken(subject):
    with pytest.raises(TypeMismatchError):
        validate(subject)


def test_the_model_is_judged_as_it_is_now():
    model = plant("#1=PIPE('',*,1,$);#2=VALVE('v',$,$);")
    assert len(validate(model).findings) == 4
    model[1].name = "p"
    line = model.create("line", "a", 1, [model[2]])
    assert validate(model).ok
    line.site = None
    (finding,) = validate(model).findings
    assert (finding.code, finding.instance, finding.line) == ("missing-value", 3, None)
    model.header.author = "me"
    assert [each.code for each in validate(model).findings] == ["bad-header", "missing-value"]
    with pytest.raises(TypeError, match=r"^header\.author: expected a list"):
        model.write(io.BytesIO())


def test_the_bounds_and_widths_of_the_header_are_warnings():
    model = plant("")
    model.header.author, model.header.name = [], "x" * 257
    report = validate(model)
    assert report.ok
    assert [(each.line, each.message) for each in report.warnings] == [
        (4, "FILE_NAME.name: expected at most 256 characters, found 257"),
        (4, "FILE_NAME.author: expected at least one string, found an empty list"),
    ]


def test_an_instance_alone_shares_its_unique_values_with_any_other():
    model = plant(FAULTY)
    assert validate(model[1], "part.one_tag").findings[0].detail.endswith("as in #2")
    assert [each.instance for each in validate([model[2], model[1]], "part.one_tag").findings] == [1, 2]


def test_an_instance_in_no_model():
    report = validate(load_schema(PLANT).create("valve", name=""))
    assert [(each.instance, each.rule) for each in report.findings] == [(None, "part.named")]


def test_a_model_without_a_schema_is_not_called_valid():
    report = validate(read_quietly(plant_file(FAULTY), schemaless=True))
    assert not report.ok
    assert "no schema" in report.unevaluated[0].message


def test_progress_rises_to_its_total_and_cancelling_keeps_what_was_found():
    model, calls, cancel = plant(FAULTY), [], threading.Event()
    whole = validate(model, progress=lambda *pair: calls.append(pair))
    assert calls == sorted(set(calls))
    assert (calls[0][0], calls[-1][0]) == (0, calls[-1][1])
    partial = validate(model, progress=lambda *pair: pair == calls[-3] and cancel.set(), cancel=cancel)
    assert (partial.cancelled, partial.ok, whole.cancelled) == (True, False, False)
    assert set() < set(partial.findings) < set(whole.findings)
    assert gc.isenabled()


def test_cancelling_interrupts_a_rule():
    class AfterSomeQuestions:
        asked = 0

        def is_set(self):
            self.asked += 1
            return self.asked > 8

    model = Model(schema("ENTITY e; END_ENTITY; RULE r FOR (e); REPEAT; ; END_REPEAT; WHERE TRUE; END_RULE;"))
    assert [each.code for each in validate(model, cancel=AfterSomeQuestions()).unevaluated] == ["cancelled"]


def test_a_report_can_be_pickled_and_printed():
    report = validate(plant(FAULTY))
    assert pickle.loads(pickle.dumps(report)) == report
    assert repr(report) == "<Report: 5 errors, 0 warnings in 3 instances>"
    assert len(str(report).splitlines()) == 6
    assert not report
