import pytest

from express_meta import EditError, ExpressWarning, diff, extract, merge, meta, tree, validate
from tests.corpus import CORPUS, needs_corpus
from tests.formats.stock import exported, file_of, quietly, stock
from tests.operations.open_cascade import Assembly
from tests.operations.works import cart, house


def test_the_first_keeps_its_ids_and_the_others_follow():
    first, second = cart(), cart("#70=PRODUCT('x','y');")
    merged = merge(first, [second, first])
    assert len(merged) == 3 * len(first) + 1
    assert diff(extract(merged, [meta(each).id for each in first], related=False), first) == []
    assert diff(extract(merged, list(merged)[len(first) : -len(first)], related=False), second) == []
    assert [root.name for root in tree(merged)] == ["cart"] * 3


def test_a_dangling_reference_gains_no_target():
    a = stock(file_of("#1=BIN(#2,$,(),$,$);"))
    b = stock(file_of("#2=ITEM('x',$,$,$,$);#3=BIN(#1,$,(#2),$,$);"))
    assert [each.code for each in merge(a, b).diagnostics] == ["undefined-reference"] * 2


def test_edition_3():
    with pytest.warns(ExpressWarning, match=r"becomes <(best|far)_2>"):
        merged = merge(stock(), stock())
    assert [(each.name, len(each.instances)) for each in merged.sections] == [("sound", 10), ("faulty", 10)]
    second = merged.anchors["best_2"].value
    assert second is not merged[10]
    assert (second.id, meta(second).comment) == ("=1+1", "The first")
    assert [merged.references[each.mass.text] for each in merged.by_type("single")] == ["other.stp#mass"] * 2
    assert len(merged.references) == 4
    assert merge(stock(file_of("")), stock()).header.implementation_level == "4;3"


def test_projects_become_one_and_their_units_are_pooled():
    other = house("b", "#8=UNIT('length','METRE');#10=UNIT('angle','degree');#9=UNITS((#8,#10));")
    merged = merge(house(), other)
    (project,) = merged.by_type("IfcProject")
    assert [unit.Name for unit in project.UnitsInContext.Units] == ["metre", "degree"]
    assert len(tree(merged)[0].children) == 2
    assert validate(merged).ok
    assert len(merge(house(), other, join=False).by_type("IfcProject")) == 2


def test_projects_in_other_units_stay_apart():
    with pytest.warns(ExpressWarning, match="another length, so both projects stay"):
        merged = merge(house(), house("b", "#8=UNIT('length','foot');#9=UNITS((#8));"))
    assert len(merged.by_type("IfcProject")) == 2


def test_a_repeated_key_is_told_of():
    with pytest.warns(
        ExpressWarning, match=r"repeats 'a2' of an earlier file, as 3 more do, which IfcRoot.once"
    ):
        merge(house(), house())


def test_other_schemas_are_refused():
    with pytest.raises(EditError, match="this is of site, and the first of works"):
        merge(cart(), house())


@needs_corpus
def test_open_cascade_finds_both_shapes(catalog, tmp_path):
    paths = [CORPUS / "step/occ61_as1.stp", CORPUS / "step/catia_v5_sg1.stp"]
    merge(map(quietly, paths)).write(tmp_path / "both.stp")
    both, (a, b) = Assembly(tmp_path / "both.stp"), map(Assembly, paths)
    assert both.roots == a.roots + b.roots
    assert both.measures() == pytest.approx([x + y for x, y in zip(a.measures(), b.measures(), strict=True)])


@needs_corpus
def test_ifcopenshell_finds_one_project_with_all_elements(catalog):
    models = [quietly(CORPUS / f"ifc/{name}.ifc") for name in ("revit2022_oda", "revit2021_project")]
    with pytest.warns(ExpressWarning, match="IfcApplication.UR1"):  # Two versions have one identifier.
        merged = merge(models)
    peer = pytest.importorskip("ifcopenshell").file.from_string(exported(merged, "p21").decode())
    assert len(peer.by_type("IfcProject")) == 1
    assert len(peer.by_type("IfcElement")) == sum(len(model.by_type("IfcElement")) for model in models)
