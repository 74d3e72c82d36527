import copy
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from express_meta import UNKNOWN, EditError, ExpressWarning, InvalidValueError, TypeMismatchError, ifc
from tests.corpus import needs_corpus
from tests.ifc.models import SCHEMAS, family, model_of, single, wall, with_properties

pytestmark = [needs_corpus, pytest.mark.filterwarnings("error")]


def written(model):
    model.write(stream := io.BytesIO())
    return stream.getvalue()


def newest_type(model):
    return type(model.by_type("IfcPropertySingleValue")[-1].NominalValue).__name__


@pytest.mark.parametrize("schema", SCHEMAS)
def test_the_type_is_picked_or_kept(schema):
    model = family(schema)
    for group, name, value, expected in [
        ("N", "a", True, "IfcBoolean"),
        ("N", "b", 1, "IfcInteger"),
        ("N", "b", 1.5, "IfcReal"),
        ("N", "c", "x", "IfcLabel"),
        ("N", "d", "x" * 256, "IfcText"),
        ("N", "e", UNKNOWN, "IfcLogical"),
        ("N", "f", model.registry.IfcAreaMeasure(2.0), "IfcAreaMeasure"),
        ("T", "Width", 300, "IfcLengthMeasure"),
        ("T", "Width", True, "IfcBoolean"),
        ("S", "A", "b", "IfcIdentifier"),
    ]:
        ifc.set_property(model[10], group, name, value)
        assert newest_type(model) == expected
        assert ifc.properties(model[10])[group][name] == ("UNKNOWN" if value is UNKNOWN else value)


EDITS = st.tuples(
    st.sampled_from([10, 11]),
    st.sampled_from(["S", "N"]),
    st.sampled_from(["A", "B", "C"]),
    st.sampled_from([None, None, 1, "x", False, [1.5, 2.5]]),
)


@settings(max_examples=40)
@given(st.lists(EDITS, max_size=10))
def test_an_edit_changes_one_value_of_one_element_in_one_step(edits):
    model = family()
    states = [written(model)]
    expected = {id: copy.deepcopy(dict(ifc.properties(model[id]))) for id in (10, 11)}
    for id, group, name, value in edits:
        values = expected[id].setdefault(group, {})
        old = values.pop(name, None)
        if value is not None:
            values[name] = [value] if isinstance(old, list) and not isinstance(value, list) else value
        if not values:
            del expected[id][group]
        steps = len(model._population.journal.done)
        ifc.set_property(model[id], group, name, value)
        assert {id: ifc.properties(model[id]) for id in expected} == expected
        states += [written(model)] * (len(model._population.journal.done) > steps)
        assert all(map(model.referrers, model.by_type("IfcProperty") + model.by_type("IfcPropertySet")))
        assert all(
            x.RelatedObjects and x.RelatingPropertyDefinition
            for x in model.by_type("IfcRelDefinesByProperties")
        )
    for state in states[-2::-1]:
        model.undo()
        assert written(model) == state
    assert not model.can_undo


def test_shared_changes_a_set_for_all_that_have_it():
    model = family()
    size = len(model)
    ifc.set_property(model[10], "S", "A", "b", shared=True)
    ifc.set_property(model[10], "T", "Fire", "F90", shared=True)
    assert ifc.properties(model[11]) == {"T": {"Width": 200, "Fire": "F90"}, "S": {"A": "b", "B": False}}
    assert len(model) == size


def test_what_the_type_gives_is_removed_only_on_request():
    model = family()
    with pytest.raises(EditError, match="inherited from #20"):
        ifc.set_property(model[10], "T", "Fire", None)
    ifc.set_property(model[10], "T", "Fire", None, shared=True)
    ifc.set_property(model[20], "T", "Width", None)
    assert model[20].HasPropertySets is None and 22 not in model


def test_a_property_that_many_sets_share_is_left_to_the_others():
    ids = range(100, 220, 3)
    model = model_of(
        single(20, "P", "IFCINTEGER(0)")
        + "".join(
            f"{wall(id)}#{id + 1}=IFCPROPERTYSET(@,'S',$,(#20));"
            f"#{id + 2}=IFCRELDEFINESBYPROPERTIES(@,$,$,(#{id}),#{id + 1});"
            for id in ids
        )
    )
    for _ in range(2):
        for id in ids:
            assert ifc.properties(model[id]) == {"S": {"P": 0}}
            ifc.set_property(model[id], "S", "P", id)
        assert [row["value"] for row in ifc.property_rows(model)] == list(ids)
        assert len(model.by_type("IfcProperty")) == len(ids)
        while model.can_undo:
            model.undo()


def test_the_other_sets_of_a_shared_relationship_stay():
    model = family()
    model[31].RelatingPropertyDefinition = model.registry.IfcPropertySetDefinitionSet([model[30], model[22]])
    model.remove(model[21])
    before = ifc.properties(model[11])
    ifc.set_property(model[10], "S", "A", "b")
    assert ifc.properties(model[10]) == before | {"S": {"A": "b", "B": False}}
    assert ifc.properties(model[11]) == before


def test_a_number_keeps_the_unit_of_the_one_before():
    import numpy

    model = with_properties("#20", single(20, "P", "IFCINTEGER(2)", "#3"))
    ifc.set_property(model[10], "S", "P", numpy.float32(2.5))
    assert model[20].Unit is model[3] and model[20].NominalValue == 2.5
    ifc.set_property(model[10], "S", "P", numpy.True_)
    assert model[20].Unit is None and ifc.properties(model[10])["S"]["P"] is True


def test_quantities_are_made_from_measures():
    model = family()
    with pytest.raises(TypeMismatchError, match="IfcLengthMeasure"):
        ifc.set_property(model[10], "Qto_Wall", "Side", 2.0)
    assert not model.can_undo
    ifc.set_property(model[10], "Qto_Wall", "Side", model.registry.IfcAreaMeasure(2.0))
    ifc.set_property(model[10], "Qto_Wall", "Side", 3)
    assert [each.AreaValue for each in model.by_type("IfcPhysicalQuantity")] == [3.0]


def test_a_predefined_set_is_copied_too():
    model = model_of(
        f"""{wall(10)}{wall(11)}#12=IFCRELDEFINESBYPROPERTIES(@,$,$,(#10,#11),#15);
        #15=IFCDOORPANELPROPERTIES(@,'Panel',$,40.,.SWINGING.,$,.LEFT.,$);"""
    )
    ifc.set_property(model[10], "Panel", "PanelDepth", 45)
    assert [ifc.properties(model[id])["Panel"]["PanelDepth"] for id in (10, 11)] == [45, 40]


@pytest.mark.parametrize(
    ("name", "value"), [("E", "c"), ("R", 1.0), ("N", {}), ("N", []), ("N", [1, "a"]), ("", 1)]
)
def test_a_value_that_does_not_fit_changes_nothing(name, value):
    model = with_properties(
        "#20,#22",
        """#20=IFCPROPERTYENUMERATEDVALUE('E',$,(IFCLABEL('a')),#21);#22=IFCPROPERTYBOUNDEDVALUE('R',$,$,$,$,$);
        #21=IFCPROPERTYENUMERATION('e',(IFCLABEL('a'),IFCLABEL('b')),$);""",
    )
    with pytest.raises(TypeMismatchError):
        ifc.set_property(model[10], "S", name, value)
    assert not model.can_undo
    ifc.set_property(model[10], "S", "E", "b")
    assert list(model[20].EnumerationValues) == ["b"]


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_number_that_breaks_a_rule_is_refused(schema):
    length = "IFCPOSITIVELENGTHMEASURE"
    members = single(20, "A", f"{length}(1.)") + single(21, "B", f"{length}(-1.)")
    model = with_properties("#20,#21", members, schema)
    before = written(model)
    for group, name, value in [
        ("S", "A", -5),
        ("S", "A", [1.0, 0.0]),
        ("S", "N", model.registry.IfcNormalisedRatioMeasure(7.0)),
        ("Qto_N", "N", model.registry.IfcLengthMeasure(-3.0)),
    ]:
        with pytest.raises(InvalidValueError, match="would break"):
            ifc.set_property(model[10], group, name, value)
    assert written(model) == before
    ifc.set_property(model[10], "S", "B", -2)  # It broke that rule already.
    assert ifc.properties(model[10])["S"]["B"] == -2


@pytest.mark.parametrize(
    "value", ["IFCLOGICAL(.U.)", "IFCCOMPLEXNUMBER((1.,2.))", "IFCCOMPOUNDPLANEANGLEMEASURE((1,2,3))"]
)
def test_writing_back_what_was_read_changes_nothing(value):
    model = with_properties("#20", single(20, "A", value))
    before = written(model)
    ifc.set_property(model[10], "S", "A", ifc.properties(model[10])["S"]["A"])
    assert written(model) == before


def test_a_unit_of_another_kind_is_not_kept():
    model = with_properties("#20", single(20, "A", "IFCREAL(1.)", "#3"))
    ifc.set_property(model[10], "S", "A", model.registry.IfcLengthMeasure(2.0))
    assert model[20].Unit is model[3]
    model.undo()
    ifc.set_property(model[10], "S", "A", model.registry.IfcAreaMeasure(2.0))
    assert model[20].Unit is None


def test_a_second_value_of_one_name_is_not_lost_in_silence():
    model = with_properties("#20,#21", single(20, "A", "IFCLABEL('x')") + single(21, "A", "IFCLABEL('y')"))
    with pytest.raises(EditError, match="one of two"):
        ifc.set_property(model[10], "S", "A (#20)", "z")
    with pytest.warns(ExpressWarning, match="replaces all: 'x', 'y'"):
        ifc.set_property(model[10], "S", "A", "z")
    assert ifc.properties(model[10]) == {"S": {"A": "z"}}


def test_a_copy_keeps_what_describes_the_set_and_the_property():
    model = family()
    template = model.create("IfcRelDefinesByTemplate", RelatedPropertySets=[model[30]])
    reference = model.create("IfcExternalReferenceRelationship", RelatedResourceObjects=[model[32]])
    ifc.set_property(model[10], "S", "A", "b")
    assert [each.Name for each in template.RelatedPropertySets] == ["S", "S"]
    assert [each.NominalValue for each in reference.RelatedResourceObjects] == ["a", "b"]


def test_the_name_of_a_predefined_set_is_no_property():
    model = model_of(wall(10))
    lining = model.create("IfcDoorLiningProperties", Name="L")
    model.create("IfcRelDefinesByProperties", RelatedObjects=[model[10]], RelatingPropertyDefinition=lining)
    with pytest.raises(EditError, match="set itself"):
        ifc.set_property(model[10], "L", "Name", None)
    assert lining.Name == "L"
