import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from express_meta import Budget, ExpressError, validate, validate_files
from tests.corpus import CORPUS, needs_corpus
from tests.validation.plant import PLANT, plant, plant_file
from tests.validation.products import products
from tests.validation.renumbering import shuffled

RELEASED = Path(__file__).parents[1] / "released"
FAULTY = (
    "#1=PIPE('',$,1.,$);#2=PIPE('a','A123',-1.,$);#3=TANK('untagged','A123',1,());#4=VALVE('v',$,$);"
    "#5=LINE('s',-1,(#1,#99),$,$);#6=GADGET(#1);#7=PIPE('b',$,1.2.3,$);#8=PIPE('',$,1.,$);"
)


def new(report):
    return [(each.instance, each.rule or each.code) for each in report.new]


def without_fingerprints(report):
    data = report.as_data()
    for each in data["findings"]:
        del each["fingerprint"]
    return data


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.integers(), st.booleans())
def test_renumbering_and_reordering_make_nothing_new(seed, has_fingerprints):
    earlier = validate(plant(FAULTY))
    baseline = earlier if has_fingerprints else without_fingerprints(earlier)
    report = validate(shuffled(plant_file(FAULTY), seed), schema=PLANT, baseline=baseline)
    assert (report.ok, report.new, report.gone) == (True, [], 0)
    assert len(report.errors) == len(earlier.errors) > 10
    assert all(each.cause.known for each in report.findings if each.cause)


@pytest.mark.parametrize("form", [lambda report: report, without_fingerprints])
def test_one_more_instance_of_an_old_fault_is_new(form):
    report = validate(plant(f"#20=PIPE('',$,1.,$);{FAULTY}"), baseline=form(validate(plant(FAULTY))))
    assert (report.ok, new(report)) == (False, [(20, "part.named")])


def test_a_mended_fault_does_not_excuse_the_same_fault_elsewhere():
    earlier = validate(plant("#1=PIPE('',$,1.,$);#2=PIPE('b',$,2.,$);"))
    report = validate(plant("#1=PIPE('a',$,1.,$);#2=PIPE('',$,2.,$);"), baseline=earlier)
    assert (new(report), report.gone) == ([(2, "part.named")], 1)


def test_the_same_fault_in_another_part_is_new():
    record = "#30=REPRESENTATION_ITEM('',());"
    assert not validate(
        products(frame="#30", others=record), baseline=validate(products("#30", others=record))
    )


def test_a_warning_does_not_excuse_an_error():
    data = validate(plant("#1=PIPE('',$,1.,$);")).as_data()
    data["findings"][0]["severity"] = "warning"
    assert not validate(plant("#1=PIPE('',$,1.,$);"), baseline=data).ok


def test_a_rule_that_could_not_run_before_is_known_but_cancelling_never_is():
    class Set:
        def is_set(self):
            return True

    model, options = plant("#1=TANK('t',$,1,());#2=TANK('t',$,1,());"), {"budget": Budget(steps=1)}
    earlier = validate(model, **options)
    assert earlier.unevaluated and validate(model, baseline=earlier, **options).ok
    assert not validate(model, cancel=Set(), baseline=validate(model, cancel=Set())).ok


def test_a_report_of_the_first_release_serves(tmp_path):
    content, schema = (RELEASED / "inputs/faulty.stp").read_bytes(), RELEASED / "inputs/workshop.exp"
    options = {"schema": schema, "baseline": RELEASED / "samples/report.json"}
    (tmp_path / "faulty.stp").write_bytes(shuffled(content))
    assert validate(tmp_path / "faulty.stp", **options).ok
    (tmp_path / "faulty.stp").write_bytes(content.replace(b"#2=", b"#7=SAW('heavy',80.,1);#2="))
    assert new(validate(tmp_path / "faulty.stp", **options)) == [(7, "tool.liftable")]


def test_each_file_is_compared_with_its_own_report(tmp_path):
    def write(name, records):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(plant_file(records))

    write("old/a/part.stp", FAULTY)
    write("old/b/part.stp", "#1=PIPE('p',$,1.,$);")
    earlier = list(validate_files(tmp_path / "old", schema=PLANT))
    for name in ("a/part.stp", "b/part.stp", "c/part.stp", "other.stp"):
        write(f"moved/{name}", FAULTY)
    reports = validate_files(tmp_path / "moved", schema=PLANT, baseline=earlier)
    assert [Path(each.file).parent.name for each in reports if each.ok] == ["a"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "cannot read"),
        ("", "found an empty file"),
        ("ISO-10303-21;", "not JSON"),
        ("[1]", "found other data"),
        ('{"version": "2.1.0", "runs": []}', "found other data"),
        (
            '{"version": 1, "reports": [{"file": "a", "findings": [3], "unevaluated": []}]}',
            "found other data",
        ),
        ('{"version": 2, "reports": []}', "found version 2"),
    ],
)
def test_what_is_no_report_is_refused(tmp_path, content, message):
    if content is not None:
        (tmp_path / "old.json").write_text(content)
    with pytest.raises(ExpressError, match=f"old.json.*{message}"):
        validate(plant(FAULTY), baseline=tmp_path / "old.json")


def test_a_report_that_a_windows_shell_saved_is_read(tmp_path):
    (tmp_path / "old.json").write_text(json.dumps(validate(plant(FAULTY)).as_data()), "utf-16")
    assert validate(plant(FAULTY), baseline=tmp_path / "old.json").ok


@needs_corpus
@pytest.mark.parametrize(
    ("name", "schema"), [("step/catia_v5_sg1.stp", "ap214e3"), ("ifc/tekla18_beam.ifc", "ifc2x3")]
)
def test_a_real_file_has_nothing_new_once_it_is_shuffled(name, schema):
    content, schema = (CORPUS / name).read_bytes(), CORPUS / f"schemas/{schema}.exp"
    earlier = validate(content, schema=schema, profile="published")
    report = validate(shuffled(content), schema=schema, profile="published", baseline=earlier)
    assert (earlier.ok, report.new, report.gone) == (False, [], 0)
