"""The readers against Open CASCADE: its stored answers for the corpus, and its reading of our own cases."""

import json
import math
import os

import pytest

from express_meta import meta, read, step
from tests.corpus import CORPUS, files, needs_corpus
from tests.step import cases
from tests.step.design import AP214, Design

SAMPLE = ["occ61_as1", "occ68_pca", "sw2015_sjis_cap", "psstep_inductor", "catia_v5r19_extref", "ideas9_dm1"]
NAMES = [each.stem for each in files("step/*.stp")] if os.environ.get("EXPRESS_META_FULL") else SAMPLE
LENGTHS = {"millimetre": 0.001, "centimetre": 0.01, "metre": 1, "inch": 0.0254, "": 0.0254}
ANGLES = {"radian": 1, "degree": math.pi / 180}


def flat(matrix):
    return [each for row in matrix for each in row]


def is_among(rgba, colours):
    return any(tuple(rgba) == pytest.approx(tuple(each), abs=1e-3) for each in colours)


@needs_corpus
@pytest.mark.parametrize("name", NAMES)
def test_a_corpus_file_agrees_with_the_stored_answers(name, catalog):
    model = read(CORPUS / "step" / f"{name}.stp", warn=False)
    theirs = json.loads((CORPUS / "answers" / "open-cascade" / f"{name}.json").read_text("utf-8"))
    units, colours, placed = step.units(model), step.colours(model), step.occurrences(model)
    assert units.length.scale == pytest.approx(LENGTHS[theirs["length_units"][0].lower()])
    assert units.angle.scale == pytest.approx(ANGLES[theirs["angle_units"][0].lower()], rel=1e-4)

    left = list(placed)
    for leaf in theirs["occurrences"]:
        # Open CASCADE does not decode the code pages of names.
        named = [each for each in left if list(each.path) == leaf["path"] or not "".join(each.path).isascii()]
        matrix = pytest.approx(flat(leaf["matrix"]), abs=1e-6)
        left.remove(match := next(each for each in named if flat(each.matrix) == matrix))
        if colour := leaf["occurrence_colours"].get("surf") or leaf["part_colours"].get("surf"):
            assert is_among(match.colour, [colour])
    assert left == []

    assert all(is_among(each, [colour.rgba for colour in colours]) for each in theirs["colours"])
    # It leaves out the colours of many curves and points, and of the datum planes of nist_stc_06.
    surfaces = [each for each in colours if each.kind == "surface" and meta(each.item).name != "plane"]
    assert all(is_among(each.rgba, theirs["colours"]) and each.definition for each in surfaces)
    assert {each["name"] for each in theirs["layers"]} <= {each.name for each in step.layers(model)}
    assert sorted(each.name for each in step.external_files(model)) == theirs["external_files"]
    assert not (units.diagnostics or colours.diagnostics or placed.diagnostics)


@needs_corpus
@pytest.mark.parametrize(
    ("name", "material", "density"),
    [("inventor2022_german", "Generisch", 1000), ("ideas9_dm1", "Titanium 6-4", 4432.4)],
)
def test_densities_in_unlike_units(name, material, density, catalog):
    found = {each.name: each.density for each in step.materials(CORPUS / "step" / f"{name}.stp", warn=False)}
    assert found[material] == pytest.approx(density, rel=1e-4)


@needs_corpus
@pytest.mark.parametrize("schema", ["ap214e3", "ap242e1"])
def test_our_cases_mean_the_same_in_a_published_schema(schema, catalog):
    for case in cases.CASES:
        design, _ = case()
        published = read(design.text(AP214), schema=schema, warn=False)
        assert step.occurrences(published) == step.occurrences(design.model()), case.__name__


def leaves(path):
    """The matrix and the colour of each solid, as Open CASCADE would draw it."""
    pytest.importorskip("OCP")
    from OCP.IFSelect import IFSelect_RetDone
    from OCP.Message import Message
    from OCP.Quantity import Quantity_TOC_sRGB
    from OCP.STEPCAFControl import STEPCAFControl_Reader
    from OCP.TCollection import TCollection_ExtendedString
    from OCP.TDocStd import TDocStd_Document
    from OCP.XCAFPrs import XCAFPrs_DocumentExplorer

    Message.DefaultMessenger_s().ChangePrinters().Clear()
    reader, document = STEPCAFControl_Reader(), TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    assert reader.ReadFile(str(path)) == IFSelect_RetDone and reader.Transfer(document)
    explorer = XCAFPrs_DocumentExplorer(document, 1)  # Leaves only.
    while explorer.More():
        node = explorer.Current()
        placed, style = node.Location.Transformation(), node.Style
        colour = style.GetColorSurf().Values(Quantity_TOC_sRGB) if style.IsSetColorSurf() else None
        matrix = [placed.Value(row, column) for row in (1, 2, 3) for column in (1, 2, 3, 4)]
        yield rounded(matrix), colour and rounded(colour)
        explorer.Next()


def rounded(values):
    return [round(each, 4) for each in values]


# Where Open CASCADE 8.0 reads a case otherwise, and why. `test_occurrences` has the right answers.
DIFFERENT = {
    cases.turned_about_an_offset_origin: "it computes inverse(M1) M2, so item 1 does not land on item 2",
    cases.colour_of_a_higher_usage: "it draws the part's own colour",
    cases.colour_of_a_chain_of_relationships: "it draws the part's own colour",
    cases.placement_of_a_higher_usage: "it ignores the placement",
}


@pytest.mark.peer
@pytest.mark.parametrize("case", cases.CASES)
def test_open_cascade_reads_our_cases_alike(case, tmp_path):
    design, _ = case()
    ours = [
        (rounded(flat(each.matrix[:3])), each.colour and rounded(each.colour[:3]))
        for each in step.occurrences(design.model())
    ]
    theirs = sorted(leaves(design.save(tmp_path / "case.stp", AP214)))
    assert len(theirs) == len(ours)
    # All but the one occurrence that the case is about still agree.
    assert sum(each not in theirs for each in ours) == (case in DIFFERENT), DIFFERENT.get(case)


@needs_corpus
def test_colours_that_the_chosen_edition_lacks_are_reported(catalog):
    found = step.colours(CORPUS / "step" / "occ68_pca.stp", schema="ap203", warn=False)
    assert found == [] and "the schema lacks this entity" in found.diagnostics[0].message


@needs_corpus
def test_an_occurrence_of_ap242_stands_between_a_usage_and_its_part(catalog):
    design = Design()
    top, ball = design.product("top"), design.part("ball")
    between = design.add(f"PRODUCT_DEFINITION_OCCURRENCE('B1',$,$,{ball.definition},$)")
    usage = design.add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','','',{top.definition},{between},$)")
    design.use(top, ball, (1, 2, 3), usage=usage)
    found = step.occurrences(design.text(AP214), schema="ap242e3", warn=False)
    assert [(each.path, each.position) for each in found] == [(("top", "ball"), (1, 2, 3))]
    assert not found.diagnostics
