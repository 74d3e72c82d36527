import pytest

from express_meta import EditError, UnknownNameError, diff, extract, parts_list, tree
from tests.formats.stock import exported
from tests.operations.works import cart, house


def test_a_node_a_line_a_name_or_a_number_stands_for_its_part():
    model = cart()
    wheel = tree(model)[0].children[0].children[0]
    for choice in (wheel, parts_list(model)[0], "wheel", "P3", [wheel]):
        assert diff(extract(model, choice), extract(model, 33)) == []


def test_a_node_may_be_from_another_reading_of_the_file_but_not_of_another():
    model = cart()
    node = tree(cart())[0].children[0]
    assert diff(extract(exported(model, "p21"), node, schema=model.registry), extract(model, 23)) == []
    model[21].name = "shaft"
    with pytest.raises(EditError, match="not in this model"):
        extract(model, node)


def test_a_global_id_even_of_digits():
    model = house()
    assert diff(extract(model, "a4"), extract(model, 4)) == []
    model[4].GlobalId = "3".zfill(22)
    assert diff(extract(model, "3".zfill(22)), extract(model, 4)) == []


def test_an_id_or_an_entity_goes_before_a_name_unless_a_name_is_asked_for():
    model = cart()
    model[31].name, model[31].id, model[41].id = "product", "11", "4711"
    assert (
        len(extract(model, "product").by_type("product")) == len(extract(model, "11").by_type("product")) == 4
    )
    assert diff(extract(model, name="product"), extract(model, name=["11"])) == []
    assert len(extract(model, name="11")) == len(extract(model, "4711")) == 3


def test_a_misspelt_name():
    with pytest.raises(UnknownNameError, match="did you mean 'wheel'"):
        extract(cart(), "wheeel")
