import inspect

import pytest
from hypothesis import given
from hypothesis import strategies as st

from express_meta import ExpressWarning, InvalidValueError, UnknownNameError, ifc
from tests.operations.buildings import estate


@given(st.uuids())
def test_a_uuid_survives_the_round_trip(uuid):
    assert ifc.guid_to_uuid(ifc.guid_from_uuid(uuid)) == uuid


@pytest.mark.peer
def test_a_guid_means_what_it_does_to_ifcopenshell():
    guid = ifc.new_guid()
    assert pytest.importorskip("ifcopenshell.guid").expand(guid) == ifc.guid_to_uuid(guid).hex


@pytest.mark.parametrize("guid", ["", "4" + "0" * 21, "0" * 21, "0" * 21 + "-", "0" * 22 + "\n", None])
def test_a_malformed_guid_is_refused_and_listed(guid):
    with pytest.raises(InvalidValueError):
        ifc.guid_to_uuid(guid)
    model = estate(f"#1=IFCELEMENT('{ifc.new_guid()}','a');#2=IFCELEMENT('x','b');")
    model[2].GlobalId = guid
    assert ifc.malformed_guids(model) == [model[2]]


def test_the_look_up_follows_edits_and_undo():
    model = estate("#1=IFCELEMENT('a','');#2=IFCELEMENT('b','');")
    first = ifc.by_guid(model, "a")
    first.GlobalId = guid = ifc.new_guid()
    assert ifc.by_guid(model, ifc.guid_to_uuid(guid)) is first is model[1]
    with pytest.raises(UnknownNameError):
        ifc.by_guid(model, "a")
    model.undo()
    twin = model.create("IfcElement", "a", "")
    with pytest.warns(ExpressWarning, match="2 instances"):
        assert ifc.by_guid(model, "a") is first
    model.remove(first)
    assert ifc.by_guid(model, "a") is twin


def test_no_public_name_is_hidden_by_a_module():
    assert not [name for name in ifc.__all__ if inspect.ismodule(getattr(ifc, name))]
