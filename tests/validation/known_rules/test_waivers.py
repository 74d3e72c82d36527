"""Each erratum and practice is for the text that it names, has its evidence, and excuses no other fault."""

import os
import re
from functools import cache

import pytest

from express_meta import load_schema, read, read_header, validate
from express_meta.validation.explaining import constraints_of
from express_meta.validation.judge import condition_of
from express_meta.validation.known_rules.waivers import all_waivers
from tests.corpus import CORPUS, needs_corpus
from tests.validation.known_rules.planted import CASES, SHARED

pytestmark = [needs_corpus, pytest.mark.usefixtures("catalog")]

FULL = bool(os.environ.get("EXPRESS_META_FULL"))
PRACTICES = [each for each in all_waivers() if each.kind == "practice"]
# Programs that share a writer or a maker count as one.
EXPORTERS = [
    "st-developer",
    "open cascade|^occ ",
    "pro/engineer|creo",
    "swstep",
    "catia",
    "spatial",
    "ascon",
    "psstep",
    "theorem",
    "allplan",
    "tekla",
]


def name_of(waiver):
    return waiver.rules[0]


def path_of(file):
    return CORPUS / ("ifc" if file.endswith(".ifc") else "step") / file


def judged(case, value, registry=None, **options):
    """The findings of the case's rule on #1 or on the model, the unevaluated among them."""
    records = case.records.replace("%s", value) + SHARED * case.schema.startswith("ap")
    text = f"ISO-10303-21;HEADER;ENDSEC;DATA;{records}ENDSEC;END-ISO-10303-21;"
    rules = False if case.schema == "ifc2x3" else case.rule  # An INVERSE is checked in any case.
    report = validate(text.encode(), rules, schema=registry or case.schema, **options)
    found = (*report.findings, *report.unevaluated)
    return [x for x in found if (x.rule or "").lower() == case.rule.lower() and x.instance in (1, None)]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.schema}-{case.rule}")
def test_the_excused_way_is_waived_and_a_true_fault_is_found(case):
    (waived,) = judged(case, case.waived, profile="practical")
    assert (waived.kind, waived.severity) == (case.kind, "warning") and waived.reason
    if case.faulty is not None:
        (fault,) = judged(case, case.faulty, profile="practical")
        assert (fault.kind, fault.severity, fault.reason) == ("rule", "error", None)


def test_every_waiver_has_a_case():
    reasons = {each.reason for case in CASES for each in judged(case, case.waived)}
    assert [name_of(each) for each in all_waivers() if each.reason not in reasons] == []


@pytest.mark.parametrize("waiver", all_waivers(), ids=name_of)
def test_a_waiver_has_the_text_of_each_schema_that_it_names_and_compiles_there(waiver):
    for schema, expected in waiver.texts:
        if not FULL and schema not in {case.schema for case in CASES}:
            continue
        registry = load_schema(schema)
        rules = [
            rule
            for wanted in waiver.rules
            for name, rule in constraints_of(wanted.partition(".")[0], registry.dictionary)
            if name.lower() == wanted.lower()
        ]
        by_text = {waiver.fingerprint_of(rule): rule for rule in rules}
        assert expected in by_text, schema
        library = registry._host.evaluator.services.library
        assert library.unit("condition", condition_of(waiver, by_text[expected])).faults == ()


@pytest.mark.parametrize("waiver", PRACTICES, ids=name_of)
def test_a_practice_names_two_reference_files_or_three_unrelated_exporters(waiver):
    reference = {file for file in waiver.seen_in if file.startswith("nist_")}
    headers = [read_header(path_of(file)) for file in set(waiver.seen_in) - reference]
    names = [f"{each.preprocessor_version} {each.originating_system}".lower() for each in headers]
    exporters = {next(each for each in EXPORTERS if re.search(each, name)) for name in names}
    assert len(reference) >= 2 or len(exporters) >= 3


@pytest.mark.parametrize("file", sorted({file for each in PRACTICES for file in each.seen_in}))
def test_a_file_shows_the_practices_that_name_it(file):
    """Under the edition that it declares, or that `read` gives it."""
    if not FULL and path_of(file).stat().st_size > 330_000:
        pytest.skip("a large file: EXPRESS_META_FULL=1")
    unseen = [each for each in PRACTICES if file in each.seen_in]
    for edition in ("declared", None):
        if unseen:
            report = validate(read(path_of(file), edition=edition, warn=False))
            reasons = {each.reason for each in report.findings if each.kind == "practice"}
            unseen = [each for each in unseen if each.reason not in reasons]
    assert list(map(name_of, unseen)) == []


@cache
def ap214():
    return load_schema("ap214e3").dictionary.sources[0].text


@pytest.mark.parametrize(
    ("rule", "old", "new", "kind"),
    [
        ("styled_item.wr1", r"SIZEOF\(SELF.styles\) = 1\) XOR", "SIZEOF(SELF.styles) <= 1) XOR", "rule"),
        ("advanced_brep_shape_representation.wr3", r"'\*BREP_WITH_VOIDS'", "'*_WITH_VOIDS'", "rule"),
        (
            "annotation_occurrence.wr2",
            "END_SCHEMA",
            "TYPE annotation_representation_select = SELECT (presentation_view); END_TYPE; END_SCHEMA",
            "rule",
        ),
        (
            "styled_item.wr1",
            r"SIZEOF\(SELF.styles\) = 1\) XOR",
            "sizeof (* ok *) (SELF.Styles)\n=1) xor",
            "erratum",
        ),
    ],
    ids=["the rule", "a function that it calls", "a declaration that it lacked", "only the layout"],
)
def test_a_schema_that_was_changed_is_not_excused(rule, old, new, kind):
    text, changes = re.subn(old.replace(" ", r"\s*"), new, ap214())
    assert changes
    case = next(each for each in CASES if (each.schema, each.rule) == ("ap214e3", rule))
    assert [each.kind for each in judged(case, case.waived, load_schema(text=text))] == [kind]


def test_a_rule_that_cannot_run_is_unevaluated_only_as_published():
    case = next(each for each in CASES if each.schema == "ap242e2" and each.kind == "erratum")
    text = f"ISO-10303-21;HEADER;ENDSEC;DATA;{case.records % case.waived}{SHARED}ENDSEC;END-ISO-10303-21;"
    published, standard = (
        validate(text.encode(), case.rule, schema=case.schema, profile=each)
        for each in ("published", "standard")
    )
    assert [(each.code, each.kind) for each in published.unevaluated] == [("evaluation-failed", "erratum")]
    assert not standard.unevaluated
    assert (standard.findings[-1].kind, standard.findings[-1].severity) == ("erratum", "warning")
