import pytest

from express_meta import ExpressWarning, TypeMismatchError, UnknownNameError, ifc
from tests.corpus import needs_corpus
from tests.ifc.models import model_of, wall

pytestmark = [needs_corpus, pytest.mark.filterwarnings("error")]

TYPED = f"{wall(10)}#11=IFCWALLTYPE(@,'t',$,$,$,$,$,$,.STANDARD.);#12=IFCRELDEFINESBYTYPE(@,$,$,(#10),#11);"


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (
            """#20=IFCMATERIALLAYERSETUSAGE(#21,.AXIS2.,.POSITIVE.,0.,$);#21=IFCMATERIALLAYERSET((#22,#23),'s',$);
            #22=IFCMATERIALLAYER(#30,100.,$,$,$,$,$);#23=IFCMATERIALLAYER($,20.,$,$,$,$,$);""",
            [("Oak", "layer", 100, None), ("", "layer", 20, None)],
        ),
        (
            "#20=IFCMATERIALCONSTITUENTSET($,$,(#21));#21=IFCMATERIALCONSTITUENT($,$,#30,0.5,$);",
            [("Oak", "constituent", None, 0.5)],
        ),
        ("#20=IFCMATERIALCONSTITUENTSET($,$,$);", []),
        ("#20=IFCMATERIALLIST((#30));", [("Oak", "material", None, None)]),
    ],
)
def test_materials_come_from_the_type(data, expected):
    model = model_of(
        f"{TYPED}{data}#30=IFCMATERIAL('Oak',$,$);#13=IFCRELASSOCIATESMATERIAL(@,$,$,(#11),#20);"
    )
    assert [(x.name, x.kind, x.thickness, x.fraction) for x in ifc.materials(model[10])] == expected


def test_a_classification_overrides_that_of_the_type_in_its_system():
    model = model_of(
        f"""{TYPED}#20=IFCCLASSIFICATION($,$,$,'One',$,$,$);#21=IFCCLASSIFICATION($,$,$,'Two',$,$,$);
        #22=IFCCLASSIFICATIONREFERENCE($,'1',$,#20,$,$);#23=IFCCLASSIFICATIONREFERENCE($,'1.1',$,#22,$,$);
        #24=IFCCLASSIFICATIONREFERENCE($,'2',$,#21,$,$);#30=IFCRELASSOCIATESCLASSIFICATION(@,$,$,(#10),#23);
        #31=IFCRELASSOCIATESCLASSIFICATION(@,$,$,(#11),#22);#32=IFCRELASSOCIATESCLASSIFICATION(@,$,$,(#11),#24);"""
    )
    assert [(x.system, x.code) for x in ifc.classifications(model[10])] == [("One", "1.1"), ("Two", "2")]
    model[22].ReferencedSource = model[23]
    with pytest.warns(ExpressWarning, match="its own ReferencedSource"):
        assert [(x.system, x.code) for x in ifc.classifications(model[10])] == [("", "1.1"), ("Two", "2")]


def test_a_part_is_in_the_container_of_its_whole():
    model = model_of(
        f"""{wall(10)}{wall(11)}#12=IFCRELAGGREGATES(@,$,$,#11,(#10));#20=IFCSPACE(@,$,$,$,$,$,$,$,$,$);
        #21=IFCBUILDINGSTOREY(@,$,$,$,$,$,$,$,$);#22=IFCRELAGGREGATES(@,$,$,#21,(#20));
        #23=IFCRELCONTAINEDINSPATIALSTRUCTURE(@,$,$,(#11),#20);"""
    )
    assert ifc.container(model[10]) is model[20] and ifc.container(model[20]) is None
    assert ifc.container(model[10], "IfcBuildingStorey") is model[21]
    with pytest.raises(UnknownNameError):
        ifc.container(model[10], "IfcStorey")
    for storey in (model.registry.IfcBuildingStorey, "ifc4.IfcBuildingStorey"):
        assert ifc.container(model[10], storey) is model[21]
    with pytest.raises(TypeMismatchError, match="is a type"):
        ifc.container(model[10], "IfcLabel")
    model.remove(model[23])
    model[12].RelatedObjects.append(model[11])
    for _ in range(2):
        with pytest.warns(ExpressWarning, match="part of itself"):
            assert ifc.container(model[10]) is None
