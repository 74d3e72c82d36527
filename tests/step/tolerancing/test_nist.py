"""PMI against NIST's answers: the rows of its STEP File Analyzer, and the annotations of its drawings."""

import csv
import re
from collections import Counter
from pathlib import Path

import pytest

from express_meta import meta, step
from tests.corpus import CORPUS, files, needs_corpus
from tests.step.tolerancing.nist import ANSWERS, FULL, meaning, pmi_of, score

pytestmark = [needs_corpus, pytest.mark.usefixtures("catalog")]
needs_everything = pytest.mark.skipif(not FULL, reason="reads many files: set EXPRESS_META_FULL=1")


def rows_of(name):
    with open(ANSWERS / name, encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream, delimiter="\t", quoting=csv.QUOTE_NONE))


def their_row(text):
    """A row of the Analyzer's as the dimension above the frame, the item, and the datum symbol below it."""
    text, _, symbol = text.replace("\\n", "\n").partition("▽")
    text = re.sub(r"\n {5,}", "/", text.strip())  # A lower deviation stands under the upper.
    text = re.sub(r"⌮ \| (.*)", r"\1 (ALL AROUND)", text).replace("\n(composite)", " (composite)")
    text = re.sub(r"(∅\d+)\n(\w\d)", r"\2 (circle \1)", text)
    dimension, _, item = text.rpartition("\n")
    return meaning(dimension), meaning(item), "".join(re.findall("[A-Z]", symbol))


def our_rows(found):
    """The same for each instance. The Analyzer stacks what shares its faces, and omits what has no value."""
    rows = {each.instance: ("", meaning(str(each)), "") for each in found.targets}
    rows |= {each.instance: ("", meaning(str(each)), "") for each in found.dimensions if each.unit}
    for each in found.tolerances:
        faces = set(each.geometry)
        sizes = [size for size in found.dimensions if size.unit and set(size.geometry) <= faces]
        sizes.sort(key=lambda size: "diameter" not in size.kind)
        is_stacked = sizes and each.kind in ("position", "perpendicularity")
        datums = "".join(datum.label for datum in found.datums if set(datum.geometry) == faces)
        frame = f"{each} (composite)" if each.above else str(each)
        rows[each.instance] = meaning(str(sizes[0])) if is_stacked else "", meaning(frame), datums
        for system in each.instance.datum_system if each.references else ():
            rows[system] = "", meaning(" | ".join(map(str, each.references))), ""
    return rows


def differences(name, answers):
    """The rows that only the Analyzer has, and those that only we have. Datum systems count once each."""
    theirs = Counter(their_row(text) for _, text in rows_of(answers))
    rows = our_rows(pmi_of(name))
    systems = {row for instance, row in rows.items() if meta(instance).name == "datum_system"}
    ours = Counter([*(row for row in rows.values() if row not in systems), *systems])
    return sorted((theirs - ours).elements()), sorted((ours - theirs).elements())


def test_every_row_for_ctc_02_matches_by_id():
    ours = {meta(instance).id: row for instance, row in our_rows(pmi_of("nist_ctc_02_ap242e2")).items()}
    model, theirs = meta(pmi_of("nist_ctc_02_ap242e2").datums[0].instance).model, {}
    for id, entity, text, *_ in (row for row in rows_of("nist_ctc_02.sfa-summary.tsv") if row[0].isdigit()):
        instance = model[int(id)].dimension if entity.startswith("dimensional") else model[int(id)]
        theirs[meta(instance).id] = their_row(text)
    assert ours == theirs and len(theirs) == 52


def test_every_row_for_ctc_01_matches():
    assert differences("nist_ctc_01_ap242e1", "nist_ctc_01.sfa-expected.tsv") == ([], [])


def test_every_row_for_stc_06_matches_but_for_two_dimensions_that_the_file_lacks():
    theirs, ours = differences("nist_stc_06_ap242e3", "nist_stc_06.sfa-expected.tsv")
    counterbore, frame = "4X⌀0.625±0.02", "⌖|⌀0.025Ⓜ|A|B|C"
    assert theirs == sorted([("", "0.5±0.05", ""), ("", counterbore, ""), (counterbore, frame, "")])
    assert ours == []
    # The rows come from the drawing. This export has one depth of .50 ±.05 and not two, no dimension of .625,
    # and one such frame, on the holes and their counterbores together.
    text = (CORPUS / "step" / "nist_stc_06_ap242e3.stp").read_text("latin-1")
    assert len(re.findall(r"=\s*DIMENSIONAL_(?:SIZE|LOCATION)\(", text)) == 19 - 2
    assert len(re.findall(r"\bPOSITION_TOLERANCE\(", text)) == 10 - 1
    assert not re.search(r"LENGTH_MEASURE\(0?\.625\d*\)[^;]*'nominal value'", text)
    assert re.search(r"LENGTH_MEASURE\(0?\.415\d*\)[^;]*'nominal value'", text)


def test_views_and_what_is_only_drawn():
    found = pmi_of("nist_ctc_02_ap242e2")
    for view in found.views:  # The exporter states each count in a validation property.
        (stated,) = (
            each.value
            for each in step.properties(meta(view.instance).model, warn=False)
            if each.name == "number of annotations"
            and "rep" in each.subject
            and each.subject.rep is view.instance
        )
        assert len(view.annotations) == stated
    assert [each.name for each in found.views] == ["MBD_A", "MBD_B", "MBD_C"] and not found.drawn_only
    assert [each.name for each in pmi_of("nist_ctc_01_ap242e1").drawn_only] == ["Text.1", "Text.2"]
    assert pmi_of("cocreate16_x2_io1").drawn_only[0].text == "Contact Face"


@needs_everything
def test_all_the_pmi_of_the_corpus_is_read_without_complaint():
    found = [pmi_of(each.stem) for each in files("step/*.stp")]
    totals = [
        sum(len(getattr(each, kind)) for each in found)
        for kind in ("tolerances", "dimensions", "datums", "targets")
    ]
    assert totals == [234, 187, 78, 21]
    assert [diagnostic for each in found for diagnostic in each.diagnostics] == []


@needs_everything
def test_the_manual_states_the_score_against_the_drawings():
    manual = (Path(__file__).parents[3] / "docs" / "pmi.md").read_text("utf-8")
    scores = {case: (whole, at_core, len(missed)) for case, (whole, at_core, missed, _) in score().items()}
    scores["All"] = tuple(map(sum, zip(*scores.values(), strict=True)))
    assert sum(scores["All"]) == 421
    for case, counts in scores.items():
        assert f"| {case} | {sum(counts)} | {' | '.join(map(str, counts))} |" in manual
