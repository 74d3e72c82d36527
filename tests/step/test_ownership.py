"""Removing parts from real assemblies with `cascade=True`."""

import os
from collections import Counter

import pytest

from express_meta import read, step, validate
from tests.corpus import CORPUS, needs_corpus
from tests.operations.open_cascade import Assembly

pytestmark = [needs_corpus, pytest.mark.usefixtures("catalog")]

ASSEMBLIES = ["theorem_ug_ap203e2_as1.stp"]
ANNOTATED = ["theorem_ug_ap203e2_as1.stp"]
if os.environ.get("EXPRESS_META_FULL") == "1":
    ANNOTATED += ["nist_ftc_11_ap242e2.stp"]
    ASSEMBLIES += ["occ61_as1.stp", "proe_ap203e2_as1.stp", "ideas9_dm1.stp", "partsolutions_asm.stp"]


def errors(model):
    return {(x.instance, x.code, x.rule) for x in validate(model).findings if x.severity == "error"}


def leaves(branches, parts):
    """How often each part occurs in Open CASCADE's tree, which may divide a part into its bodies."""
    found = Counter()
    for (name, children), count in branches:
        for leaf, inner in ({name: 1} if name in parts else leaves(children, parts) or {name: 1}).items():
            found[leaf] += count * inner
    return found


@pytest.mark.peer
@pytest.mark.parametrize("name", ASSEMBLIES)
def test_a_part_leaves_an_assembly_and_the_rest_opens_in_open_cascade(name, tmp_path):
    model, whole = read(CORPUS / "step" / name, warn=False), Assembly(CORPUS / "step" / name)
    usages = model.by_type("next_assembly_usage_occurrence")
    parents = {each.relating_product_definition for each in usages}
    uses = Counter(
        x.related_product_definition for x in usages if x.related_product_definition not in parents
    )
    definition = uses.most_common(1)[0][0]
    usage = next(each for each in usages if each.related_product_definition is definition)
    faults, unused = errors(model), {each for each in model if not model.referrers(each)}
    places = {(each.path, each.matrix, each.colour) for each in step.occurrences(model)}
    parts = {each.formation.of_product.name for each in uses}
    before = leaves(whole.roots.items(), parts)
    for chosen in (usage, definition, definition.formation.of_product):
        count = len(step.occurrences(model))
        model.remove(chosen, cascade=True)
        assert errors(model) <= faults and {x for x in model if not model.referrers(x)} <= unused
        assert {(each.path, each.matrix, each.colour) for each in step.occurrences(model)} < places
        model.write(tmp_path / "less.stp")
        less = Assembly(tmp_path / "less.stp")
        ((part, fewer),) = (before - leaves(less.roots.items(), parts)).items()
        assert [root for root, _ in less.roots] == [root for root, _ in whole.roots]
        assert fewer == count - len(step.occurrences(model))
        assert (definition in model) == (fewer < before[part]) == (chosen is usage and uses[definition] > 1)
        assert less.measures()[0] == whole.measures()[0] - fewer * whole.measures(part)[0]
        model.undo()


@pytest.mark.parametrize("name", ANNOTATED)
def test_no_geometry_or_annotation_outlasts_the_last_product(name):
    model = read(CORPUS / "step" / name, warn=False)
    model.remove(model.by_type("product"), cascade=True)
    assert model.by_type("representation") == model.by_type("representation_item") == []
