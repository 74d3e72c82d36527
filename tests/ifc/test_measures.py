import pytest

from express_meta import ExpressWarning, ifc
from tests.corpus import needs_corpus
from tests.ifc.models import model_of, single, with_properties

pytestmark = [needs_corpus, pytest.mark.filterwarnings("error")]


def converted(factor, base, offset=None):
    entity, tail = ("", "") if offset is None else ("WITHOFFSET", f",{offset}")
    return (
        f"#30=IFCCONVERSIONBASEDUNIT{entity}($,.LENGTHUNIT.,'u',#31{tail});"
        f"#31=IFCMEASUREWITHUNIT(IFCREAL({factor}),{base});#32=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.);"
    )


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        (converted(304.8, "#3"), "64.6176 m"),
        (converted(1 / 1.8, "#32", -459.67), "373.15 K"),
        (converted(1.8, "#32", -459.67), "373.15 K"),
        ("#30=IFCSIUNIT(*,.AREAUNIT.,.CENTI.,.SQUARE_METRE.);", "0.0212 m²"),
        ("#30=IFCMONETARYUNIT('EUR');", "212 EUR"),
        ("#30=IFCDERIVEDUNIT((#31),.USERDEFINED.,'u');#31=IFCDERIVEDUNITELEMENT(#3,-1);", "212000 1/m"),
    ],
)
def test_a_unit_converts_to_si(unit, expected):
    model = with_properties("#20", single(20, "P", "IFCREAL(212.)", "#30") + unit)
    assert str(ifc.properties(model[10], units=True, si=True)["S"]["P"]) == expected


def test_a_unit_that_is_not_assigned_is_si_and_a_damaged_one_is_none():
    model = model_of(converted(2.0, "#30"))
    units = ifc.units(model)
    assert (units.length.name, units.length.scale, units.angle.name) == ("millimetre", 0.001, "radian")
    model[2].Units = [model[30], model[4]]
    with pytest.warns(ExpressWarning, match="defined by itself"):
        units = ifc.units(model)
    assert units.length is None and [each.symbol for _, each in units.assigned] == ["°C"]
