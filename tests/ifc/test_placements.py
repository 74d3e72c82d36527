import pickle

import pytest

from express_meta import ExpressWarning, ifc
from tests.corpus import needs_corpus
from tests.ifc.models import SCHEMAS, model_of, single, wall

pytestmark = [needs_corpus, pytest.mark.filterwarnings("error")]

# #20 is at (100, 0, 0), turned a quarter to the left.
TURNED = """#20=IFCLOCALPLACEMENT($,#21);
#21=IFCAXIS2PLACEMENT3D(#22,$,#23);#22=IFCCARTESIANPOINT((100.,0.,0.));
#23=IFCDIRECTION((0.,1.,0.));"""
STRAIGHT = "IFCPOLYLINE((#44,#45))"


def column(matrix, at):
    return pytest.approx([row[at] for row in matrix[:3]])


def on_grid(schema="IFC4", curve=STRAIGHT, sense="T", towards="$"):
    """The first axis runs along y = 5, and the second along x = 7."""
    parent = "#20," * (schema == "IFC4X3_ADD2")
    return model_of(
        f"""{TURNED}{wall(10, "#30", schema)}#30=IFCGRIDPLACEMENT({parent}#31,{towards});
        #31=IFCVIRTUALGRIDINTERSECTION((#40,#41),(1.,2.,3.));#32=IFCVIRTUALGRIDINTERSECTION((#40,#41),(9.,2.));
        #33=IFCGRID(@,$,$,$,#20,$,(#40),(#41),${",$" * (schema != "IFC2X3")});
        #40=IFCGRIDAXIS('A',#42,.{sense}.);#41=IFCGRIDAXIS('1',#43,.T.);#42={curve};#43=IFCLINE(#46,#47);
        #44=IFCCARTESIANPOINT((0.,5.));#45=IFCCARTESIANPOINT((9.,5.));#46=IFCCARTESIANPOINT((7.,0.));
        #47=IFCVECTOR(#48,1.);#48=IFCDIRECTION((0.,1.));""",
        schema,
    )


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_grid_placement_is_offset_to_the_left_of_its_axes(schema):
    matrix = ifc.placement(on_grid(schema)[10])
    assert column(matrix, 3) == [100 - 6, 5, 3] and column(matrix, 0) == [0, 1, 0]
    assert column(ifc.placement(on_grid(schema, sense="F")[10]), 3) == [100 - 4, 5, 3]
    assert column(ifc.placement(on_grid(schema, towards="#32")[10]), 0) == [-1, 0, 0]


def test_a_grid_axis_may_be_an_indexed_curve():
    curve = "IFCINDEXEDPOLYCURVE(#49,(IFCLINEINDEX((2,1))),$);#49=IFCCARTESIANPOINTLIST2D(((9.,5.),(0.,5.)))"
    assert ifc.placement(on_grid(curve=curve)[10]) == ifc.placement(on_grid()[10])


@pytest.mark.parametrize(
    ("build", "reason"),
    [
        (lambda: on_grid(curve="IFCCIRCLE(#6,5.)"), "not a straight line"),
        (lambda: on_grid(curve="IFCLINE(#44,#47)"), "parallel"),
        (lambda: model_of(wall(10, "#30") + "#30=IFCLOCALPLACEMENT(#30,#6);"), "relative to itself"),
        (lambda: model_of(wall(10, "#30") + "#30=IFCLOCALPLACEMENT(#99,#6);"), "not in the file"),
        (
            lambda: model_of(wall(10, "#30") + "#30=IFCLINEARPLACEMENT($,$,$);", "IFC4X3_ADD2"),
            "CartesianPosition",
        ),
    ],
)
def test_what_cannot_be_worked_out_is_reported(build, reason):
    with pytest.warns(ExpressWarning, match=reason):
        assert ifc.placement(build()[10]) is None


def test_a_long_chain_follows_edits_and_undo():
    chain = "".join(f"#{id}=IFCLOCALPLACEMENT(#{id - 1},#6);" for id in range(101, 2001))
    model = model_of(f"{TURNED}{wall(10, '#2000')}{wall(11)}#100=IFCLOCALPLACEMENT(#20,#6);{chain}")
    assert column(ifc.placement(model[10]), 3) == [100, 0, 0] and ifc.placement(model[11]) is None
    model[22].Coordinates[2] = 4.0
    assert column(ifc.placement(model[10]), 3) == [100, 0, 4]
    model.undo()
    assert column(ifc.placement(model[10]), 3) == [100, 0, 0]


MAP = "#31=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#32);#32=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"
NUMBERS = {"Eastings": 500.0, "Northings": 60.0, "XAxisAbscissa": 0.0, "XAxisOrdinate": 2.0, "Scale": 0.001}


@pytest.mark.parametrize(
    ("schema", "data", "position"),
    [
        ("IFC4", f"{MAP}#30=IFCMAPCONVERSION(#5,#31,500.,60.,7.,0.,2.,0.001);", (500, 60.1, 7)),
        (
            "IFC4X3_ADD2",
            f"{MAP}#30=IFCMAPCONVERSIONSCALED(#5,#31,500.,60.,7.,$,$,0.001,2.,1.,1.);",
            (500.2, 60, 7),
        ),
        (
            "IFC2X3",
            "#30=IFCPROPERTYSET(@,'ePSet_MapConversion',$,(#40,#41,#42,#43,#44));"
            "#31=IFCRELDEFINESBYPROPERTIES(@,$,$,(#1),#30);"
            + "".join(single(id, name, f"IFCREAL({NUMBERS[name]})") for id, name in enumerate(NUMBERS, 40)),
            (500, 60.1, 0),
        ),
    ],
)
def test_map_position(schema, data, position):
    model = model_of(TURNED + wall(10, "#20", schema) + data, schema)
    assert ifc.map_position(model[10]) == pytest.approx(position)
    conversion = ifc.map_conversion(model)
    assert pickle.loads(pickle.dumps(conversion)) == conversion


def test_a_scale_at_odds_with_the_units_is_reported():
    with pytest.warns(ExpressWarning, match="expected a Scale near 0.001"):
        assert (
            ifc.map_conversion(model_of(f"{MAP}#30=IFCMAPCONVERSION(#5,#31,5.,6.,7.,$,$,$);")).crs
            == "EPSG:25832"
        )
    assert ifc.map_conversion(model_of("")) is None
