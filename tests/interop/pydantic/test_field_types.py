import pytest
from jsonschema import Draft202012Validator
from pydantic import Field, TypeAdapter, ValidationError, create_model


@pytest.fixture(scope="module")
def Order(shapes):
    return create_model(
        "Order",
        shape=(shapes.Shape, ...),
        color=(shapes.Color, shapes.Color.BLACK),
        length=(shapes.PositiveLength | None, Field(None, gt=0)),
        notes=(list[shapes.NoteValue], []),
        spare=(shapes.Circle | shapes.Point | int, 0),
    )


def test_fields_hold_what_attributes_would(shapes, Order):
    circle = shapes.Circle(radius=1)
    order = Order(shape=circle, color="RED", length=2, notes=["note", circle], spare=shapes.Point(1, 2))
    assert order.shape is order.notes[1] is circle
    assert order.color is shapes.Color.RED
    assert (type(order.length), type(order.notes[0])) == (shapes.PositiveLength, shapes.Label)
    assert order.model_dump()["shape"]["item_name"] is None


def test_what_does_not_fit_is_pydantics_error(shapes, Order):
    with pytest.raises(ValidationError) as caught:
        Order(shape=shapes.Point(), color="pink", length=-1, notes=[True])
    assert [error["type"] for error in caught.value.errors()] == [
        "inappropriate-entity",
        "enumeration-expected",
        "greater_than",
        "select-expected",
    ]


def test_json_goes_there_and_back_and_fits_its_schema(shapes, Order):
    knob = shapes.create("circle&filled_shape", item_name="k", radius=1, fill="red", opaque=True)
    order = Order(shape=knob, length=2, notes=[2.5, shapes.Color.RED], spare=shapes.Point(1, 2))
    Draft202012Validator(Order.model_json_schema()).validate(order.model_dump(mode="json"))
    back = Order.model_validate_json(order.model_dump_json())
    assert (type(back.shape), back.shape.fill, back.spare.y) == (type(knob), "red", 2.0)
    assert [type(each) for each in back.notes] == [shapes.LengthMeasure, shapes.Color]


def test_models_and_data_become_instances(shapes, Order):
    model = shapes.pydantic_model("circle")(item_name="c", radius=1)
    assert type(Order(shape=model).shape) is shapes.Circle
    assert TypeAdapter(shapes.Circle).validate_python(model.model_dump()).area == pytest.approx(3.1416, 1e-4)


def test_a_complex_class_and_a_subclass_ask_for_themselves(shapes):
    class Wheel(shapes.Circle):
        pass

    knob = shapes.complex("circle", "filled_shape")
    for cls, fitting, unfit in ((knob, knob(), Wheel()), (Wheel, Wheel(), knob())):
        assert TypeAdapter(cls).validate_python(fitting) is fitting
        with pytest.raises(ValidationError):
            TypeAdapter(cls).validate_python(unfit)
