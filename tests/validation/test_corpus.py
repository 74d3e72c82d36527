"""The conformance cases get their verdicts, real IFC files get IfcOpenShell's, and every rule can be run."""

import os
import re

import pytest

from express_meta import Budget, validate
from express_meta.rules.evaluator import Evaluator
from express_meta.rules.linker import Linker
from tests.corpus import CORPUS, files, needs_corpus, table
from tests.samples import read_quietly

pytestmark = [needs_corpus, pytest.mark.usefixtures("catalog")]

FULL = bool(os.environ.get("EXPRESS_META_FULL"))
# EXPRESS compares strings with their case, and IfcOpenShell does not.
STANDARD_SAYS = {"pass-3-box-alignment-CENTER-uppercase-ifc2x3.ifc": "IfcBoxAlignment.WR1"}
SCHEMA_FAULTS = {
    "attr-too-few": "optional-attributes-left-out",
    "attr-too-many": "too-many-attributes",
    "derived-as-nil": "misplaced-star",
    "nil-as-derived": "misplaced-star",
    "duplicated-guids": "unique-rule",
    "group": "inverse-cardinality",
    "header": "bad-header",
    "invalid-entity": "unknown-entity",
    "invalid-selected-enumeration": "enumeration-expected",
    "invalid-selected-simple-type": "real-expected",
}


def real_files(sample):
    rows = table("EXPECTED.tsv")
    return [row for row in rows if FULL or any(f"/{each}" in row["file"] for each in sample)]


@pytest.mark.parametrize("row", table("conformance/rules/EXPECTED.tsv"), ids=lambda row: row["file"])
def test_the_cases_of_rules(row):
    report = validate(read_quietly(CORPUS / "conformance/rules" / row["file"]))
    named = {each.rule for each in report.findings if each.code == "where-rule"}
    named |= {each.rule.partition(".")[0] for each in report.findings if each.code == "global-rule"}
    assert named == set(STANDARD_SAYS.get(row["file"], row["violated"]).split(",")) - {"-"}
    assert not report.unevaluated


@pytest.mark.parametrize("path", files("conformance/schema/*"), ids=lambda path: path.name)
def test_the_cases_of_structure(path):
    report = validate(read_quietly(path), rules=False)
    expected = {code for name, code in SCHEMA_FAULTS.items() if path.name.startswith(f"fail-{name}")}
    assert {each.code for each in report.errors} == expected
    assert report.ok == path.name.startswith("pass")


@pytest.mark.parametrize(
    "row",
    real_files(["acca", "ap209_ats1", "cocreate16", "creo2018", "openroads_utf8", "sw2018", "zoo_gear"]),
    ids=lambda row: row["file"],
)
def test_every_rule_runs_and_the_checked_form_agrees(row, monkeypatch):
    model = read_quietly(CORPUS / row["file"])
    report = validate(model)
    assert not report.unevaluated
    # The checked form has no index for the searches of `compatible_dimension`, and is slow on large files.
    if len(model) < (7_000 if FULL else 1_000):
        checked = Evaluator(model.registry._host)
        checked.optimized = Linker(checked.services, checked=True)
        monkeypatch.setattr(model.registry._host, "evaluator", checked)
        model._population.results.clear()
        skipped = [name for name in ["compatible_dimension"] if name in model.registry.rules]
        again = validate(model, skip=skipped, budget=Budget(steps=10**8))
        assert (again.findings, again.unevaluated) == (report.findings, [])


def peer_findings(path):
    """Pairs of an instance and a rule, or an attribute for a fault of structure."""
    ifcopenshell = pytest.importorskip("ifcopenshell")
    peer = pytest.importorskip("ifcopenshell.validate")
    log, file = peer.json_logger(), ifcopenshell.open(path)
    peer.validate(file, log, express_rules=True)
    for statement in log.statements:
        instance, name = statement.get("instance"), statement.get("attribute")
        if "Rule IfcRoot.UR1" in str(statement["message"]):
            yield instance.id(), "IfcRoot.UR1"
        elif statement["type"].endswith("_rule"):
            yield instance.id(), name
        elif name is None:
            yield None, re.search(r"Attribute '(\w+)'", statement["message"])[1]
        else:
            yield instance.id(), name.rpartition(".")[2]


def peer_misses(model, instance, rule):
    """IfcOpenShell takes `:=:` for `=`. These loops have two vertices at each corner, so are open."""
    if rule not in ("IfcEdgeLoop.IsClosed", "IfcEdgeLoop.IsContinuous"):
        return False
    edges = [each.EdgeElement for each in model[instance].EdgeList]
    vertices = [vertex for each in edges for vertex in (each.EdgeStart, each.EdgeEnd)]
    return len(set(vertices)) == 2 * len({tuple(each.VertexGeometry.Coordinates) for each in vertices})


def peer_invents(model, instance, rule):
    """IfcOpenShell's code for IfcMakeArrayOfArray raises a TypeError, which it reports as a violation."""
    if rule != "IfcRationalBSplineSurfaceWithKnots.WeightValuesGreaterZero":
        return False
    return all(weight > 0 for weights in model[instance].WeightsData for weight in weights)


@pytest.mark.parametrize(
    "row",
    [
        row
        for row in real_files(["allplan2016", "blenderbim", "bricscad22", "revit2017", "revit2022", "struc"])
        if row["file"].startswith("ifc/") and row["peer_instances"] != "refused"
    ],
    ids=lambda row: row["file"],
)
def test_the_findings_are_those_of_ifcopenshell(row):
    model = read_quietly(CORPUS / row["file"])
    theirs, ours = set(peer_findings(CORPUS / row["file"])), set()
    for each in validate(model).findings:
        if each.code == "bad-header":
            ours.add((None, re.match(r"\w+\.(\w+)", each.message)[1]))
        else:
            ours.add((each.instance, each.rule if each.code.endswith("-rule") else each.attribute))
    assert [each for each in ours - theirs if not peer_misses(model, *each)] == []
    assert [each for each in theirs - ours if not peer_invents(model, *each)] == []
