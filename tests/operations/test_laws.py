"""What must hold of `extract` and `merge` for every real file."""

import os
import warnings
from itertools import groupby, pairwise

import pytest

from express_meta import extract, merge, meta, tree, validate
from tests.corpus import CORPUS, needs_corpus, table
from tests.formats.stock import quietly

pytestmark = needs_corpus

FULL = os.environ.get("EXPRESS_META_FULL")
ROWS = table("EXPECTED.tsv")
ROOTS = [
    "step/ap209_ats1_out.stp",
    "step/freecad_two_schemas.stp",
    "step/theorem_ug_ap203e2_as1.stp",
    "ifc/blenderbim_ifc4.ifc",
    "ifc/tekla18_beam.ifc",
]

# Exporters leave unused geometry and styles behind. Referring to one of these makes nothing a part's own.
SHARED = {
    *(
        "application_context",
        "named_unit",
        "cartesian_point",
        "direction",
        "colour",
        "presentation_style_assignment",
        "pre_defined_item",
    ),
    *("ifccartesianpoint", "ifcdirection", "ifcplacement", "ifcobjectplacement", "ifcpresentationstyle"),
    *("ifcpresentationstyleassignment", "ifcnamedunit", "ifcdimensionalexponents", "ifcpredefinedcolour"),
}

# Two styled curve sets that are in no representation, though they share polylines with annotations that are.
UNUSED = {"step/nist_ctc_05_ap242e1.stp": {1202, 1204}}


def entities(instance):
    return {name.lower() for name in meta(instance).entities}


@pytest.mark.parametrize("name", [row["file"] for row in ROWS] if FULL else ROOTS)
def test_extracting_the_root_loses_nothing_that_belongs_to_it(name, catalog):
    """What has a GlobalId belongs, as does what refers to a kept instance that is not merely shared."""
    model = quietly(CORPUS / name)
    is_ifc = name.startswith("ifc/")
    roots = (
        model.by_type("IfcProject")
        if is_ifc
        else [node.instance.formation.of_product for node in tree(model)]
    )
    if not roots:
        pytest.skip("the file has no project or product")
    part = extract(model, roots)
    kept = {meta(each).id for each in part}
    belonging = model.by_type("IfcRoot") if is_ifc else []
    for instance in (model[id] for id in kept):
        users = model.referrers(instance)
        if SHARED.isdisjoint(entities(instance)):
            belonging += users
        # No list of a kept instance has lost a member that is kept.
        assert len(part.referrers(part[meta(instance).id])) == sum(meta(each).id in kept for each in users)
    assert {meta(each).id for each in belonging} - kept == UNUSED.get(name, set())


def neighbours():
    """Each small file with the next of its schema, and the first of each schema with itself."""
    small = sorted((row["schema"], row["file"]) for row in ROWS if int(row["instances"]) <= 16_000)
    for _, group in groupby(small, key=lambda row: row[0]):
        names = [name for _, name in group]
        yield from pairwise([names[0], *names])


PAIRS = [
    ("ifc/acca_rc4.ifc", "ifc/acca_rc4.ifc"),
    ("ifc/archicad24_profile.ifc", "ifc/archicad24_profile.ifc"),
    ("ifc/bsi_ifc4x3_beam.ifc", "ifc/bsi_ifc4x3_signal.ifc"),
    ("step/nx3_ap203_block.stp", "step/catia_v5r21_ap203.stp"),
]


@pytest.mark.parametrize("names", list(neighbours()) if FULL else PAIRS, ids="+".join)
def test_merging_breaks_no_rule_that_the_files_keep_without_a_warning(names, catalog):
    def broken(model):
        return {(each.code, each.rule) for each in validate(model, profile="published").errors}

    models = [quietly(CORPUS / name) for name in names]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        merged = merge(models)
    if not any("[merge-clash]" in str(each.message) for each in caught):
        assert broken(merged) <= broken(models[0]) | broken(models[1])
