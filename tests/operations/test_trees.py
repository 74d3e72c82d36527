import os
from collections import Counter

import pytest

from express_meta import ExpressWarning, InvalidValueError, meta, parts_list, tree
from tests.corpus import CORPUS, needs_corpus, table
from tests.formats.stock import quietly, stock
from tests.operations.buildings import project
from tests.operations.open_cascade import Assembly
from tests.operations.works import cart, house

ASSEMBLIES = [
    *("catia_v5r19_extref", "creo2018_ap203_asm", "creo2019_ap214_qfn", "fusion_v14_asm", "ideas9_dm1"),
    *("occ61_as1", "occ68_pca", "onshape_ap242_asm", "onshape_ap242_chinese", "partsolutions_asm"),
    *("proe_ap203e2_as1", "proe_cc2_dfn", "psstep_inductor", "solidedge_switch", "spatial_cubit2023"),
    *("spatial_x2_tank", "sw2013_cp1252_de9", "sw2015_sjis_cap", "theorem_ug_ap203e2_as1"),
]
ALL = [row["file"] for row in table("EXPECTED.tsv") if row["file"].startswith("step/")]


def outline(model):
    return [(depth, node.name, node.quantity) for root in tree(model) for depth, node in root.walk()]


def test_usages_are_counted_and_indirect_ones_are_not():
    assert outline(cart()) == [
        (0, "cart", 1),
        (1, "axle", 2),
        (2, "wheel", 2),
        (2, "bolt", 1),
        (1, "bolt", 1),
    ]


def test_a_parts_list_multiplies_down_the_tree():
    assert [(part.identifier, part.quantity) for part in parts_list(cart())] == [("P3", 4), ("P4", 3)]


def test_a_deep_tree_of_shared_assemblies_is_not_unfolded():
    levels = "".join(
        f"#{n}00=PRODUCT_DEFINITION(#42);#{n}01=COUNTED_USAGE(#{n - 1}00,#{n}00,#53);"
        f"#{n}02=ASSEMBLY_COMPONENT_USAGE(#{n - 1}00,#{n}00);"
        for n in range(2, 2002)
    )
    model = cart(f"#100=PRODUCT_DEFINITION(#42);{levels}")
    assert parts_list(model)[-1].quantity == 3**2000
    assert max(depth for depth, _ in tree(model)[1].walk()) == 2000


def test_faulty_usages_and_names_are_borne():
    model = cart(
        "#60=ASSEMBLY_COMPONENT_USAGE(#13,#999);#61=PRODUCT_DEFINITION('x');#62=COUNTED_USAGE(#43,#61,$);"
    )
    assert outline(model)[-1] == (2, "", 1)


def test_an_assembly_that_contains_itself_is_named():
    with pytest.raises(InvalidValueError, match=r"#23 product_definition 'axle' contains itself"):
        tree(cart("#60=ASSEMBLY_COMPONENT_USAGE(#23,#23);"))


def test_the_rest_of_a_cyclic_assembly_is_given_on_request():
    model = cart("#60=ASSEMBLY_COMPONENT_USAGE(#33,#13);")
    with pytest.warns(ExpressWarning, match="'cart' contains itself, through #33 'wheel'"):
        assert parts_list(model, cycles="warn") == parts_list(cart())
    with pytest.warns(ExpressWarning, match="cyclic-tree"):
        assert [root.name for root in tree(model, cycles="warn")] == ["cart"]
    with pytest.raises(InvalidValueError, match="expected 'raise' or 'warn'"):
        tree(model, cycles="skip")


def test_a_surface_feature_is_under_its_host_and_only_a_host_s_opening_is_left_out():
    model = project(
        more="""#10=IFCELEMENT('a','road');#11=IFCRELAGGREGATES(#1,(#10));
        #12=IFCFEATUREELEMENT('b','stripe');#13=IFCRELADHERESTOELEMENT(#10,(#12));
        #14=IFCFEATUREELEMENT('c','hole');#15=IFCRELVOIDSELEMENT(#10,#14);#16=IFCFEATUREELEMENT('d','stray');"""
    )
    assert [row[:2] for row in outline(model)] == [(0, "estate"), (1, "road"), (2, "stripe"), (0, "stray")]
    assert [part.name for part in parts_list(model)] == ["road"]


def test_a_schema_with_no_tree():
    with pytest.raises(InvalidValueError, match="stock has neither"):
        tree(stock())


def test_a_spatial_tree_leaves_no_element_out():
    assert [row[:2] for row in outline(house())] == [
        (0, "house"),
        (1, "ground"),
        (2, "wall"),
        (2, "wall"),
        (0, "adrift"),
    ]
    assert [(part.name, part.ids) for part in parts_list(house())] == [("adrift", (5,)), ("wall", (3, 4))]


def plain(name):
    """Open CASCADE does not guess code pages, so only ASCII names are compared."""
    return name.strip() if name.isascii() else "?"


def ours(nodes):
    found = Counter()
    for node in nodes:
        found[plain(node.name), frozenset(ours(node.children).items())] += node.quantity
    return found


def theirs(branches, products):
    """It also makes components of one part's solids and curves, and names them by their kind of shape."""
    found = Counter()
    for (name, children), quantity in branches:
        if name not in ("SOLID", "COMPOUND", "SHELL") or name in products:
            found[plain(name), frozenset(theirs(children, products).items())] += quantity
    return found


@needs_corpus
@pytest.mark.parametrize(
    "name", ALL if os.environ.get("EXPRESS_META_FULL") else [f"step/{each}.stp" for each in ASSEMBLIES]
)
def test_open_cascade_finds_the_same_assembly(name, catalog):
    model = quietly(CORPUS / name)
    roots = tree(model)
    if len(roots) == 1 and not roots[0].children:
        assert len(model.by_type("assembly_component_usage")) == 0
        return
    products = {product.name for product in model.by_type("product")}
    assert ours(roots) == theirs(Assembly(CORPUS / name).roots.items(), products)


@needs_corpus
@pytest.mark.parametrize(
    "name", ["revit2022_oda", "archicad24_profile", "bsi_ifc4x3_signal", "bricscad_roof"]
)
def test_ifcopenshell_finds_the_same_parents(name, catalog):
    peer = pytest.importorskip("ifcopenshell").open(CORPUS / f"ifc/{name}.ifc")
    from ifcopenshell.util.element import get_aggregate, get_container, get_nest

    nodes = [node for root in tree(quietly(CORPUS / f"ifc/{name}.ifc")) for _, node in root.walk()]
    found = {meta(child.instance).id: meta(node.instance).id for node in nodes for child in node.children}
    parents = (
        (each, get_aggregate(each) or get_nest(each) or get_container(each, should_get_direct=True))
        for each in peer.by_type("IfcProduct")
    )
    assert found == {each.id(): parent.id() for each, parent in parents if parent} != {}
