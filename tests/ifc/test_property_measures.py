import pytest

from express_meta import InvalidValueError, TypeMismatchError, ifc
from express_meta.answers.units import derived_unit, si_unit
from tests.corpus import needs_corpus
from tests.ifc.models import SCHEMAS, family, model_of, single, wall, with_properties
from tests.samples import written

pytestmark = [needs_corpus, pytest.mark.filterwarnings("error")]
METRE, KILOGRAM, KELVIN = si_unit(None, "metre"), si_unit("kilo", "gram"), si_unit(None, "kelvin")


def metres(value):
    return ifc.Measure(value, METRE)


def shown(model, group, name):
    found = ifc.properties(model[10], units=True)[group][name]
    return list(map(str, found)) if isinstance(found, list) else str(found)


@pytest.fixture
def model():
    return with_properties(
        "#20,#21,#22,#23,#24,#25,#26,#28",
        f"""#19=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);
        {single(20, "Own", "IFCLENGTHMEASURE(0.30000000000000004)", "#19")}
        {single(21, "Positive", "IFCPOSITIVELENGTHMEASURE(1.)")}{single(22, "Unset", "$", "#19")}
        {single(23, "Text", "IFCLABEL('wide')")}{single(24, "Ratio", "IFCRATIOMEASURE(0.5)")}
        #25=IFCPROPERTYLISTVALUE('List',$,(IFCLENGTHMEASURE(1.)),#19);
        #26=IFCPROPERTYENUMERATEDVALUE('Size',$,(IFCLENGTHMEASURE(10.)),#27);
        #27=IFCPROPERTYENUMERATION('Sizes',(IFCLENGTHMEASURE(10.),IFCLENGTHMEASURE(35.)),#19);
        #28=IFCPROPERTYBOUNDEDVALUE('Range',$,IFCLENGTHMEASURE(2.),$,#19,$);""",
    )


@pytest.mark.parametrize("name", ["Own", "Positive", "List", "Size"])
def test_what_properties_gives_can_be_set_again_and_changes_nothing(model, name):
    before = written(model)
    ifc.set_property(model[10], "S", name, ifc.properties(model[10], units=True)["S"][name])
    assert written(model) == before


@pytest.mark.parametrize(
    ("group", "name", "value", "expected"),
    [
        ("S", "Own", metres(0.35), "35 cm"),
        ("S", "Own", [metres(1), metres(2)], ["100 cm", "200 cm"]),
        ("S", "Positive", metres(0.35), "350 mm"),
        ("S", "Unset", metres(0.35), "35 cm"),
        ("S", "Text", metres(0.35), "350 mm"),
        ("S", "List", [metres(1), ifc.Measure(5, si_unit("milli", "metre"))], ["100 cm", "0.5 cm"]),
        ("S", "Size", metres(0.35), ["35 cm"]),
        ("S", "New", ifc.Measure(293.15, KELVIN), "20 °C"),
        ("S", "New", ifc.Measure(500, si_unit(None, "gram")), "0.5 kg"),
        ("Qto_New", "New", metres(2), "2000 mm"),
    ],
)
def test_a_measure_is_converted_in_one_step(model, group, name, value, expected):
    before = written(model)
    ifc.set_property(model[10], group, name, value)
    assert shown(model, group, name) == expected
    model.undo()
    assert written(model) == before


@pytest.mark.parametrize("schema", SCHEMAS)
def test_an_override_and_a_quantity_keep_their_type_and_gain_no_rounding_noise(schema):
    model = family(schema)
    ifc.set_property(model[10], "T", "Width", metres(0.35))
    assert [ifc.properties(model[id])["T"]["Width"] for id in (10, 11)] == [350, 200]
    for value in (1, 0.35):
        ifc.set_property(model[10], "Qto_New", "Width", metres(value))
    assert [each.LengthValue for each in model.by_type("IfcQuantityLength")] == [350]


def test_an_attribute_of_a_predefined_set_takes_a_measure():
    model = model_of(
        f"""{wall(10)}#12=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10),#15);
        #15=IFCDOORPANELPROPERTIES(@,'Panel',$,$,.SWINGING.,$,.LEFT.,$);"""
    )
    ifc.set_property(model[10], "Panel", "PanelDepth", metres(0.045))
    assert model[15].PanelDepth == 45
    with pytest.raises(TypeMismatchError, match="no unit is known"):
        ifc.set_property(model[10], "Panel", "PanelWidth", metres(1))


@pytest.mark.parametrize(
    ("name", "value", "error", "message"),
    [
        ("Own", ifc.Measure(1, KILOGRAM), TypeMismatchError, "converts to cm for Own, found 1 kg"),
        ("Ratio", metres(1), TypeMismatchError, "no unit is known"),
        ("New", ifc.Measure(1, si_unit(None, "joule")), TypeMismatchError, "no unit is known"),
        ("New", ifc.Measure(1, si_unit(None, "newton")), TypeMismatchError, "no unit is known"),
        ("New", [metres(1), ifc.Measure(1, KILOGRAM)], TypeMismatchError, "converts to mm"),
        ("List", [metres(1), 2.0], TypeMismatchError, "expected"),
        ("Size", metres(1), TypeMismatchError, "expected one of"),
        ("Range", metres(1), TypeMismatchError, "edit that instance"),
        ("Positive", metres(-1), InvalidValueError, "would break"),
    ],
)
def test_a_measure_that_does_not_fit_changes_nothing(model, name, value, error, message):
    before = written(model)
    with pytest.raises(error, match=message):
        ifc.set_property(model[10], "S", name, value)
    assert written(model) == before


def test_a_fraction_does_not_cost_an_integer_type_its_unit():
    model = with_properties(
        "#20",
        f"""{single(20, "Rate", "IFCINTEGERCOUNTRATEMEASURE(1)")}#21=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);
        #22=IFCDERIVEDUNITELEMENT(#21,-1);#23=IFCDERIVEDUNIT((#22),.INTEGERCOUNTRATEUNIT.,$);""",
    )
    model[2].Units.append(model[23])
    per_second = derived_unit([(si_unit(None, "second"), -1)])
    ifc.set_property(model[10], "S", "Rate", ifc.Measure(2, per_second))
    with pytest.raises(TypeMismatchError, match="does not fit the type"):
        ifc.set_property(model[10], "S", "Rate", ifc.Measure(2.5, per_second))
    assert shown(model, "S", "Rate") == "2 1/s"
