"""What the report of an IFC file holds."""

import pytest

from tests.corpus import needs_corpus
from tests.ifc.models import model_of, single, wall
from tests.sheets.reading import facts_of, followed, report_of, rows_of

pytestmark = needs_corpus

HOUSE = f"""
#8=IFCBUILDINGSTOREY(@,'ground',$,$,$,$,$,$,$);#9=IFCRELAGGREGATES(@,$,$,#1,(#8));
{wall(10, "#13")}{wall(11)}#12=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,$,$,(#10,#11),#8);
#13=IFCLOCALPLACEMENT($,#14);#14=IFCAXIS2PLACEMENT3D(#15,$,$);#15=IFCCARTESIANPOINT((1.,2.,3.));
#20=IFCPROPERTYSET(@,'S',$,(#22,#23));#21=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10),#20);
{single(22, "Code", "IFCLABEL('007')")}{single(23, "Gap", "IFCLENGTHMEASURE(5.)")}
#30=IFCELEMENTQUANTITY(@,'Q',$,$,(#32));#31=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10),#30);
#32=IFCQUANTITYLENGTH('Length',$,$,4000.,$);
#33=IFCELEMENTQUANTITY(@,'Q',$,$,(#35));#34=IFCRELDEFINESBYPROPERTIES(@,$,$,(#11),#33);
#35=IFCQUANTITYLENGTH('Length',$,$,2500.,$);#36=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#40=IFCMATERIAL('brick',$,$);#41=IFCMATERIALLAYER(#40,240.,$,$,$,$,$);
#42=IFCMATERIALLAYERSET((#41,#41),'cavity',$);#43=IFCRELASSOCIATESMATERIAL(@,$,$,(#10,#11),#42);
"""


def test_the_tree_leads_to_each_element_with_its_properties():
    book = report_of(model_of(HOUSE))
    tree = [(each["Name"], each["Level"]) for each in rows_of(book["Spatial tree"])]
    assert tree == [("project", 0), ("ground", 1), ("wall 10", 2), ("wall 11", 2)]
    assert followed(book, book["Spatial tree"]["A5"]) is book["IfcWall"]["A3"]
    first = rows_of(book["IfcWall"])[0]
    titles = "Storey", "Materials", "Z [mm]", "S\nCode", "S\nGap [mm]", "Q\nLength [mm]"
    assert [first[each] for each in titles] == ["ground", "brick", 3, "007", 5, 4000]
    (material,) = rows_of(book["Materials"])
    assert (material["Material"], material["Elements"]) == ("brick", 2)
    assert [each["Thickness [mm]"] for each in rows_of(book["Material sets"])] == [240, 240]
    assert facts_of(book)["Project"] == "project"


@pytest.mark.parametrize(("unit", "totals"), [("$,2500.", {"mm": 6500}), ("#36,2.5", {"mm": 4000, "m": 2.5})])
def test_only_quantities_are_added_up_and_never_across_units(unit, totals):
    book = report_of(model_of(HOUSE.replace("$,2500.", unit)), verdict=False)
    assert {each["Unit"]: each["Total"] for each in rows_of(book["Quantities"])} == totals


def test_cycles_and_lost_placements_are_listed():
    damaged = (
        HOUSE.replace("IFCLOCALPLACEMENT($", "IFCLOCALPLACEMENT(#13")
        + "#50=IFCRELAGGREGATES(@,$,$,#10,(#1));"
    )
    book = report_of(model_of(damaged), verdict=False)
    assert {"cyclic-tree", "not-interpreted"} <= {each["Code"] for each in rows_of(book["Diagnostics"])}
    assert len(rows_of(book["Spatial tree"])) == 4 and len(rows_of(book["IfcWall"])) == 2
