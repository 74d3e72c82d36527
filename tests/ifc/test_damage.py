"""With any one value of a model damaged, every reader answers, and an edit is made whole or refused."""

import os
import random
import re

import pytest

from express_meta import ExpressError, ifc
from tests.corpus import needs_corpus
from tests.ifc.models import model_of, single, wall

DATA = f"""{wall(10, "#50")}{wall(11, "#60")}#12=IFCWALLTYPE(@,'t',$,$,(#20),$,$,$,.STANDARD.);
#13=IFCRELDEFINESBYTYPE(@,$,$,(#10,#11),#12);#14=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10,#11),#21);
#15=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10),#22);#16=IFCRELAGGREGATES(@,$,$,#11,(#10));
#20=IFCPROPERTYSET(@,'T',$,(#23));#21=IFCPROPERTYSET(@,'S',$,(#23,#24,#26));
#22=IFCELEMENTQUANTITY(@,'Q',$,$,(#27));{single(23, "P", "IFCLENGTHMEASURE(1.)", "#30")}
#24=IFCPROPERTYENUMERATEDVALUE('E',$,(IFCLABEL('a')),#25);#25=IFCPROPERTYENUMERATION('e',(IFCLABEL('a')),#32);
#26=IFCCOMPLEXPROPERTY('C',$,'u',(#23));#27=IFCQUANTITYLENGTH('P',$,#32,5.,$);
#30=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'u',#31);#31=IFCMEASUREWITHUNIT(IFCREAL(2.),#3);
#32=IFCDERIVEDUNIT((#33),.USERDEFINED.,'u');#33=IFCDERIVEDUNITELEMENT(#3,2);
#40=IFCRELASSOCIATESMATERIAL(@,$,$,(#12),#41);#41=IFCMATERIALLAYERSET((#42),'s',$);
#42=IFCMATERIALLAYER(#43,9.,$,$,$,$,$);#43=IFCMATERIAL('m',$,$);
#44=IFCRELASSOCIATESCLASSIFICATION(@,$,$,(#10),#45);#45=IFCCLASSIFICATIONREFERENCE($,'1',$,#46,$,$);
#46=IFCCLASSIFICATION($,$,$,'c',$,$,$);#50=IFCLOCALPLACEMENT(#60,#6);#51=IFCGRID(@,$,$,$,$,$,(#62),(#63),$,$);
#60=IFCGRIDPLACEMENT(#61,#68);#61=IFCVIRTUALGRIDINTERSECTION((#62,#63),(1.,2.));#62=IFCGRIDAXIS($,#64,.T.);
#63=IFCGRIDAXIS($,#65,.T.);#64=IFCPOLYLINE((#7,#66));#65=IFCINDEXEDPOLYCURVE(#67,(IFCLINEINDEX((1,2))),$);
#66=IFCCARTESIANPOINT((1.,0.));#67=IFCCARTESIANPOINTLIST2D(((0.,0.),(0.,1.)));#68=IFCDIRECTION((1.,1.));
#70=IFCMAPCONVERSION(#5,#71,5.,6.,7.,1.,1.,1.);#71=IFCPROJECTEDCRS('c',$,$,$,$,$,#3);"""
VALUES = list(re.finditer(r"(?<=[(,])(?:\(#\d+(?:,#\d+)*\)|#\d+|\$|'\w+'|\d\.?)(?=[,)])", DATA))
WRONG = ["$", "*", "#99", "'x'", "0.", "1.E308", "()", "(#7,$)", "((#10))", ".X.", "IFCX(1)"]
IDS = re.findall(r"#\d+(?==)", DATA)


@needs_corpus
@pytest.mark.filterwarnings("ignore::express_meta.ExpressWarning")
def test_a_damaged_model_gives_the_rest():
    draw = random.Random(1)
    for _ in range(4000 if os.environ.get("EXPRESS_META_FULL") else 150):
        at, wrong = draw.choice(VALUES), draw.choice(draw.choice([WRONG, IDS]))
        model = model_of(DATA[: at.start()] + wrong + DATA[at.end() :])
        assert len(ifc.element_rows(model, si=True)) == 2 and ifc.property_rows(model)
        for element in (model[10], model[11]):
            for reader in (ifc.properties, ifc.map_position, ifc.container, ifc.classifications):
                reader(element)
        for group, name, value in [("S", "P", 2.0), ("S", "E", None), ("Q", "P", 2.0), ("T", "P", 2.0)]:
            before = [ifc.properties(model[id]) for id in (10, 11)]
            try:
                ifc.set_property(model[10], group, name, value)
            except ExpressError:
                assert ifc.properties(model[10]) == before[0]
            else:
                assert ifc.properties(model[10]).get(group, {}).get(name) == value, (at, wrong)
            assert ifc.properties(model[11]) == before[1], (at, wrong)


@needs_corpus
@pytest.mark.filterwarnings("ignore::express_meta.ExpressWarning")
@pytest.mark.parametrize("related", ["((#10))", "#10", "(#10,$)"])
def test_rows_take_from_a_damaged_relationship_what_properties_does(related):
    model = model_of(DATA.replace("(#10),#22", f"{related},#22"))
    rows = ifc.property_rows(model, warn=False)
    sets = {row["set"] for row in rows if row["id"] == 10}
    assert sets == set(ifc.properties(model[10], warn=False)) == {"T", "S", "Q"}
    assert rows.diagnostics
