import csv
import json
import pickle

import pytest
from click.testing import CliRunner

from express_meta import ExpressWarning, InvalidValueError, Model, export, ifc, write_report
from express_meta.cli.export import command
from tests.corpus import needs_corpus
from tests.ifc.models import SCHEMAS, family, model_of, single, wall, with_properties

pytestmark = [needs_corpus, pytest.mark.filterwarnings("error")]

METRE = "#50=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"


def length(value):
    return f"IFCPOSITIVELENGTHMEASURE({value}.)"


@pytest.mark.parametrize(
    ("record", "plain", "si"),
    [
        (f"IFCPROPERTYSINGLEVALUE('P',$,{length(200)},$)", 200.0, 0.2),
        (f"IFCPROPERTYSINGLEVALUE('P',$,{length(2)},#50)", 2.0, 2.0),
        ("IFCPROPERTYSINGLEVALUE('P',$,IFCTHERMODYNAMICTEMPERATUREMEASURE(0.),$)", 0.0, 273.15),
        ("IFCPROPERTYSINGLEVALUE('P',$,IFCLOGICAL(.U.),$)", "UNKNOWN", "UNKNOWN"),
        ("IFCPROPERTYSINGLEVALUE('P',$,IFCBOOLEAN(.F.),$)", False, False),
        ("IFCPROPERTYSINGLEVALUE('P',$,$,$)", None, None),
        ("IFCPROPERTYENUMERATEDVALUE('P',$,(IFCLABEL('a')),$)", ["a"], ["a"]),
        (f"IFCPROPERTYLISTVALUE('P',$,({length(1)},{length(2)}),$)", [1.0, 2.0], [0.001, 0.002]),
        (
            f"IFCPROPERTYBOUNDEDVALUE('P',$,{length(2)},{length(1)},$,$)",
            {"lower": 1.0, "upper": 2.0, "set_point": None},
            {"lower": 0.001, "upper": 0.002, "set_point": None},
        ),
        (
            f"IFCPROPERTYTABLEVALUE('P',$,({length(1)}),({length(2)}),$,#50,$,$)",
            {"defining": [1.0], "defined": [2.0]},
            {"defining": [1.0], "defined": [0.002]},
        ),
        (f"IFCCOMPLEXPROPERTY('P',$,'u',(#21));{single(21, 'Q', length(1))[:-1]}", {"Q": 1.0}, {"Q": 0.001}),
        (
            "IFCPROPERTYREFERENCEVALUE('P',$,$,#21);#21=IFCMATERIAL('Oak',$,$)",
            {"id": 21, "entity": "IfcMaterial", "name": "Oak"},
            {"id": 21, "entity": "IfcMaterial", "name": "Oak"},
        ),
    ],
)
def test_each_kind_of_property_is_plain(record, plain, si):
    model = with_properties("#20", f"#20={record};{METRE}")
    found = ifc.properties(model[10])
    assert repr(found) == repr({"S": {"P": plain}}) and json.loads(json.dumps(found)) == found
    assert ifc.properties(model[10], si=True) == {"S": {"P": si}}
    assert [row["value"] for row in ifc.property_rows(model, si=True)] == [si]


def test_quantities_and_predefined_sets_come_through_a_set_of_sets():
    model = model_of(
        f"""{wall(10)}#11=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10),IFCPROPERTYSETDEFINITIONSET((#12,#15)));
        #12=IFCELEMENTQUANTITY(@,'Q',$,$,(#13));#13=IFCPHYSICALCOMPLEXQUANTITY('Layer',$,(#14),'d',$,$);
        #14=IFCQUANTITYLENGTH('Width',$,$,50.,$);#15=IFCDOORPANELPROPERTIES(@,$,$,40.,.SWINGING.,$,.LEFT.,$);"""
    )
    panel = {"PanelDepth": 0.04, "PanelOperation": "SWINGING", "PanelPosition": "LEFT"}
    expected = {"Q": {"Layer": {"Width": 0.05}}, "IfcDoorPanelProperties": panel}
    assert ifc.properties(model[10], si=True) == expected
    assert str(ifc.properties(model[10], units=True)["Q"]["Layer"]["Width"]) == "50 mm"
    assert str(ifc.properties(model[10], units=True, si=True)["Q"]["Layer"]["Width"]) == "0.05 m"
    assert ifc.element_rows(model)[0]["Q.Layer.Width"] == 50


@pytest.mark.parametrize("schema", SCHEMAS)
def test_the_type_gives_what_the_occurrence_does_not(schema):
    model = family(schema)
    model[30].Name, model[32].Name = "T", "Fire"
    found = ifc.properties(model[10])
    assert found == {"T": {"Width": 200, "Fire": "a", "B": False}} == pickle.loads(pickle.dumps(found))
    assert ifc.properties(model[20]) == {"T": {"Width": 200, "Fire": "F30"}}
    assert ifc.property_rows(model)[0] == {
        "id": 10, "guid": model[10].GlobalId, "entity": "IfcWall", "name": "wall 10",
        "set": "T", "property": "Width", "value": 200, "unit": "mm",
    }  # fmt: skip


def test_ifc2x3_overrides_properties_by_a_relationship():
    model = model_of(
        f"""{wall(10, schema="IFC2X3")}#11=IFCPROPERTYSET(@,'S',$,(#20,#21));{single(20, "A", length(1))}
        {single(21, "B", length(2))}{single(22, "A", length(3))}
        #12=IFCRELOVERRIDESPROPERTIES(@,$,$,(#10),#11,(#22));""",
        "IFC2X3",
    )
    assert ifc.properties(model[10]) == {"S": {"A": 3, "B": 2}}


def test_names_that_occur_twice_are_reported_and_lose_no_value():
    more = "#13=IFCPROPERTYSET(@,'S',$,(#22));#14=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10),#13);"
    model = with_properties("#20,#21", more + "".join(single(id, "P", length(id)) for id in (20, 21, 22)))
    with pytest.warns(ExpressWarning, match="assumed"):
        found = ifc.properties(model[10])
    assert found == {"S": {"P": 22, "P (#20)": 20, "P (#21)": 21}}
    assert any("more than one set named 'S'" in each.message for each in found.diagnostics)
    assert ifc.property_rows(model, warn=False).diagnostics == found.diagnostics


@pytest.mark.parametrize(
    "record",
    [
        "#21=IFCCOMPLEXPROPERTY('X',$,'u',(#21));",
        "",
        "#21=IFCCARTESIANPOINT((0.,0.));",
        single(21, "X", "#99"),
        single(21, "X", length(1), "#7"),
        "#21=IFCPROPERTYSINGLEVALUE();",
        "#21=IFCNOSUCHPROPERTY('X');",
        "#13=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10),#99);" + single(21, "X", "$"),
        "#13=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10),#7);" + single(21, "X", "$"),
        "#13=IFCRELDEFINESBYTYPE(@,$,$,(#10),$);" + single(21, "X", "$"),
        "".join(  # Each level has the next one twice.
            f"#{id}=IFCCOMPLEXPROPERTY('P{id}',$,'u',(#{id + 2 - id % 2},#{id + 3 - id % 2}));"
            for id in range(21, 80)
        ),
    ],
)
def test_a_damaged_set_gives_the_rest(record):
    model = with_properties("#20,#21", single(20, "Good", length(1)) + record)
    with pytest.warns(ExpressWarning):
        assert ifc.properties(model[10], si=True)["S"]["Good"] == 0.001
    rows = ifc.element_rows(model, warn=False)
    assert rows[0]["S.Good"] == 1 and rows.diagnostics


def test_what_is_not_in_an_ifc_model_is_refused(shapes):
    with pytest.raises(InvalidValueError, match="wrong-schema"):
        ifc.property_rows(Model(shapes))
    with pytest.raises(InvalidValueError, match="in no model"):
        ifc.properties(family().registry.IfcWall())


def test_a_column_never_mixes_units():
    model = family()
    ifc.set_property(model[11], "T", "Width", 0.3)
    metre = model.create("IfcSIUnit", UnitType="LENGTHUNIT", Name="METRE")
    model.by_type("IfcPropertySingleValue")[-1].Unit = metre
    widths = [(row["T.Width [mm]"], row["T.Width [m]"]) for row in ifc.element_rows(model)]
    assert widths == [(200, None), (None, 0.3)]
    assert [row["T.Width"] for row in ifc.element_rows(model, si=True)] == [0.2, 0.3]


def test_export_gives_a_row_for_each_element_and_keeps_text_as_text(tmp_path, catalog):
    model = family()
    ifc.set_property(model[11], "=Set", "Sum", "=1+1")
    model.write(tmp_path / "a.ifc")
    export(model, "csv", tmp_path / "b.csv", entity="IfcElement", table=ifc.element_rows)
    done = CliRunner().invoke(
        command, [str(tmp_path / "a.ifc"), "--properties", "-o", str(tmp_path / "a.csv")]
    )
    assert done.exit_code == 0, done.output
    assert (tmp_path / "a.csv").read_bytes() == (tmp_path / "b.csv").read_bytes()
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))
    assert [(x["type"], x["T.Fire"], x["'=Set.Sum"]) for x in rows] == [
        ("type", "F30", ""),
        ("type", "F30", "'=1+1"),
    ]


def test_the_predefined_properties_of_a_profile():
    data = "#10=IFCCIRCLEPROFILEDEF(.AREA.,'c',$,5.);#11=IFCGENERALPROFILEPROPERTIES($,#10,$,2.,$,$,$);"
    found = ifc.properties(model_of(data, "IFC2X3")[10], si=True)
    assert found == {"IfcGeneralProfileProperties": {"Perimeter": 0.002}}


def test_each_part_of_a_value_has_its_own_unit_in_tables(tmp_path):
    data = "#8=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"
    for at, unit in [(10, "$"), (20, "#8")]:
        data += f"""{wall(at)}#{at + 1}=IFCRELDEFINESBYPROPERTIES(@,$,$,(#{at}),#{at + 2});
        #{at + 2}=IFCELEMENTQUANTITY(@,'Q',$,$,(#{at + 3}));#{at + 4}=IFCQUANTITYLENGTH('W',$,{unit},{at}.,$);
        #{at + 3}=IFCPHYSICALCOMPLEXQUANTITY('C',$,(#{at + 4}),'layer',$,$);"""
    data += """#30=IFCPROPERTYSET(@,'S',$,(#31));#32=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10),#30);
    #31=IFCPROPERTYTABLEVALUE('T',$,(IFCTIMEMEASURE(1.)),(IFCLENGTHMEASURE(2.)),$,$,$,$);"""
    model = model_of(data)
    rows = ifc.element_rows(model)
    assert [(row["Q.C.W [mm]"], row["Q.C.W [m]"]) for row in rows] == [(10.0, None), (None, 20.0)]
    write_report(model, tmp_path / "a.html", verdict=False)
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert all(each in page for each in ("C.W [mm]", "C.W [m]", "T.defining [s]", "T.defined [mm]"))
