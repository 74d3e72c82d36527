import pytest

from express_meta import ExpressWarning, load_schema, merge
from tests.corpus import CORPUS, needs_corpus
from tests.operations.buildings import estate, project

GRAM = "IFCSIUNIT('MASSUNIT',$,'GRAM')"
MILLIMETRE = "IFCSIUNIT('LENGTHUNIT','MILLI','METRE')"


def converted(kind, name, factor):
    base = "RADIAN" if kind == "PLANEANGLEUNIT" else "METRE"
    more = f"#10=FACTOR(RATIO({factor}),#11);#11=IFCSIUNIT('{kind}',$,'{base}');"
    return {"unit": f"CONVERTED('{kind}','{name}',#10)", "more": more}


def on_map(eastings, grid="a", scale="$"):
    return {"more": f"#10=GRID('{grid}');#11=IFCCOORDINATEOPERATION(#4,#10,{eastings},{scale});"}


@pytest.mark.parametrize(
    ("one", "other", "reason"),
    [
        ({}, converted("PLANEANGLEUNIT", "degree", 0.017453), "gives no PLANEANGLEUNIT"),
        ({"unit": GRAM}, {"unit": MILLIMETRE}, "gives no LENGTHUNIT"),
        ({"more": "#10=PROPERTY(IFCMASSMEASURE(2.),$);"}, {"unit": GRAM}, "gives no MASSUNIT"),
        ({"more": "#10=LOADS((2.));"}, {"unit": GRAM}, "gives no MASSUNIT"),
        ({"more": "#10=PROPERTY(IFCMONETARYMEASURE(2.),$);"}, {"unit": "MONEY('EUR')"}, "gives no currency"),
        ({"unit": "MONEY('CHF')"}, {"unit": "MONEY('EUR')"}, "another currency"),
        (
            converted("LENGTHUNIT", "foot", 0.3048),
            converted("LENGTHUNIT", "foot", 0.3048006),
            "another LENGTH",
        ),
        ({}, {"origin": "5.,0.,0."}, "another world coordinate system"),
        ({}, {"north": "1.,1."}, "another true north"),
        (on_map("1."), on_map("2."), "another map conversion"),
        (on_map("1."), on_map("1.", "b"), "another map conversion"),
        ({}, on_map("1."), "only one .* has a map conversion"),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_projects_that_mean_different_things_stay_apart(one, other, reason, order):
    with pytest.warns(ExpressWarning, match=rf"{reason}.*both projects stay.*\[merge-clash\]"):
        merged = merge([project(**one), project(**other)][::order])
    assert len(merged.by_type("IfcProject")) == 2


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({}, {"unit": "IFCSIUNIT('PLANEANGLEUNIT',$,'RADIAN')"}),
        ({"more": "#10=LOADS((2.));"}, {"unit": "IFCSIUNIT('MASSUNIT','KILO','GRAM')"}),
        ({}, {"unit": GRAM}),
        ({"more": f"#10=PROPERTY(IFCMASSMEASURE(2.),#11);#11={GRAM};"}, {"unit": GRAM}),
        (converted("PLANEANGLEUNIT", "degree", 0.01745), converted("PLANEANGLEUNIT", "deg", 0.0174532925)),
        ({"unit": MILLIMETRE}, converted("LENGTHUNIT", "mm", 0.001)),
        ({"origin": "0.,0."}, {"north": "6.1E-17,2."}),
        (on_map("1."), on_map("1.", scale="1.")),
    ],
)
def test_projects_that_mean_the_same_become_one(one, other, recwarn):
    assert len(merge(project(**one), project(**other)).by_type("IfcProject")) == 1
    assert not recwarn


def test_a_third_project_is_compared_with_both_before_it():
    with pytest.warns(ExpressWarning, match="gives no MASSUNIT"):
        merge(project(), project(more="#10=LOADS((2.));"), project(GRAM))


def test_projects_are_joined_after_a_file_that_has_none():
    merged = merge(estate("#1=GRID('a');#2=GRID('b');"), project(), project(GRAM))
    (joined,) = merged.by_type("IfcProject")
    assert [unit.Name for unit in joined.UnitsInContext.Units] == ["METRE", "GRAM"]
    assert list(joined.RepresentationContexts) == merged.by_type("IfcGeometricRepresentationContext")


def test_a_file_with_no_project_is_told_of_its_new_units():
    with pytest.warns(ExpressWarning, match="no project, so its values take the LENGTHUNIT"):
        merge(project(MILLIMETRE), estate("#1=POINT((1.,2.));"))


@needs_corpus
def test_each_kind_of_unit_has_a_measure():
    from express_meta.ifc.measures import kind_measured_by

    types = load_schema(CORPUS / "schemas/ifc4x3_add2.exp").dictionary.types
    kinds = {item.upper() for name in ("IfcUnitEnum", "IfcDerivedUnitEnum") for item in types[name].items}
    assert kinds - {kind_measured_by(name) for name in types} == {"USERDEFINED"}
