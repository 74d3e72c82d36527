"""What the report of a STEP file holds."""

import os

import pytest

from express_meta import ExpressWarning, read, step, validate
from tests.corpus import CORPUS, needs_corpus
from tests.sheets.reading import facts_of, followed, report_of, rows_of
from tests.step.design import RED, Design, Y, id_of, own_schema


def cart():
    design = Design()
    top, axle, wheel = design.product("cart"), design.product("axle"), design.part("=wheel", design.inch)
    design.style(wheel.solid, RED)
    design.state(wheel, "Material", design.add("DESCRIPTIVE_REPRESENTATION_ITEM('Material','6061')"))
    uses = [design.use(top, axle, (0, y, 0)) for y in (0, 50)]
    uses += [design.use(axle, wheel, (10, 0, 0), x=Y), design.use(axle, wheel, (-10, 0, 0))]
    return design, uses


def test_parts_are_counted_and_occurrences_placed():
    book = report_of(cart()[0].model())
    (part,) = rows_of(book["Parts"])
    assert [part[each] for each in ("Part", "Quantity", "Material", "Colour")] == [
        "=wheel",
        4,
        "6061",
        "#ff0000",
    ]
    placed = [
        (x["Name"], x["Level"], x["X [mm]"], x["Y [mm]"], x["X axis"]) for x in rows_of(book["Occurrences"])
    ]
    assert placed[4:] == [
        ("axle", 1, 0, 50, None),
        ("=wheel", 2, 10, 50, "(0, 1, 0)"),
        ("=wheel", 2, -10, 50, None),
    ]
    assert followed(book, book["Occurrences"]["A4"]) is book["Parts"]["A2"]
    assert {each["Length"] for each in rows_of(book["Units"])} == {"millimetre", "inch"}
    assert "tolerances" in facts_of(book)["None found"] and "product" not in book


def test_a_damaged_file_gives_the_rest_and_says_what_is_missing():
    design, uses = cart()
    design.put(uses[2].target, "AXIS2_PLACEMENT_3D('',#9999,$,$)")
    text = design.text().replace(b"DATA;\n", b"DATA;\n#5000=PRODUCT('lost' ((;\n")
    book = report_of(read(text, own_schema(), warn=False), verdict=False, entities=True)
    assert [each["Remark"] for each in rows_of(book["Occurrences"])].count("placement unknown") == 2
    listed = {(each["Code"], each["Id"]) for each in rows_of(book["Diagnostics"])}
    assert {"#5000", uses[2].target} <= {id for _, id in listed} and "not-interpreted" in dict(listed)
    axes = {each["Id"]: each for each in rows_of(book["axis2_placement_3d"])}
    assert axes[f"#{id_of(uses[2].target)}"]["location"] == "#9999 (not in the file)"


def test_a_huge_repeated_assembly_lists_its_top_levels_and_counts_all():
    design = Design()
    below = design.part("bolt")
    for level in range(70):
        above = design.product(f"level {level}")
        design.use(above, below), design.use(above, below)
        below = above
    with pytest.warns(ExpressWarning, match="255 occurrences down to level 7"):
        book = report_of(design.model(), max_occurrences=300, verdict=False)
    assert len(rows_of(book["Occurrences (top levels)"])) == 255
    assert rows_of(book["Parts"])[0]["Quantity"] == str(2**70)
    assert rows_of(book["Diagnostics"])[0]["Code"] == "report-shortened"


def test_an_assembly_that_repeats_nothing_is_never_shortened():
    design = Design()
    top, part = design.product("top"), design.part("part")
    for _ in range(5):
        design.use(top, part)
    assert len(rows_of(report_of(design.model(), max_occurrences=2)["Occurrences"])) == 6


@needs_corpus
@pytest.mark.skipif(not os.environ.get("EXPRESS_META_FULL"), reason="slow")
def test_pmi_and_the_verdict_are_those_of_the_readers(catalog):
    path = CORPUS / "step/nist_ctc_01_ap242e1.stp"
    book, found, report = report_of(path), step.pmi(path), validate(path)
    assert [each["Frame"] for each in rows_of(book["Tolerances"])] == list(map(str, found.tolerances))
    assert [each["Nominal"] for each in rows_of(book["Dimensions"])] == [
        pytest.approx(each.value) for each in found.dimensions
    ]
    facts = facts_of(book)
    assert report.summary in facts["Verdict"] and report.against in facts["Checked against"]
    assert len(rows_of(book["Findings"])) == len(report.findings) + len(report.unevaluated)


def test_a_material_whose_name_is_no_text_is_listed_as_not_interpreted():
    text = cart()[0].text().replace(b"'6061'", b"6061")
    book = report_of(read(text, own_schema(), warn=False), verdict=False)
    assert "name of a material" in str(rows_of(book["Diagnostics"])) and "Materials" not in book
