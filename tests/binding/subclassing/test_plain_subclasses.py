"""Subclasses that no registry was told of, several entity bases, and the rules for names and state."""

import copy
import pickle

import pytest

from express_meta import ExpressWarning, Model, extract, load_schema, merge, meta, read
from express_meta.demo import SCHEMA, build_model
from tests.binding.subclassing.own_shapes import Cached, Disc, Framed, Knob, Named, shapes
from tests.samples import written

pytestmark = pytest.mark.filterwarnings("error")


def test_create_and_by_type_honour_the_class():
    model = Model(shapes)
    disc, circle = model.create(Disc, "disc"), model.create("circle")
    filled = model.create([Disc, "filled_shape"], radius=2.0, fill="red")
    assert type(disc) is Disc and (meta(filled).name, filled.radius) == ("circle&filled_shape", 2)
    assert model.by_type(Disc) == [disc, filled] and model.by_type(Disc, subtypes=False) == [disc]
    assert model.by_type("circle") == [disc, circle, filled]


def test_referrers_honours_the_class():
    model, point = Model(shapes), shapes.Point()
    disc, _ = model.add([Disc(position=point), shapes.Circle(position=point)])
    assert model.referrers(point, Disc) == [disc]


def test_a_class_is_refused_where_it_cannot_be_used():
    with pytest.raises(TypeError, match=r"read it with registry\.extended\(Framed\)"):
        read(written(build_model()), shapes).by_type(Framed)
    with pytest.raises(TypeError, match="Disc extends a class of another registry"):
        load_schema(SCHEMA, private=True).create(Disc)


@pytest.mark.parametrize(
    "again",
    [
        copy.deepcopy,
        lambda model: pickle.loads(pickle.dumps(model)),
        lambda model: extract(model, 1, 2, 3, 4),
        lambda model: merge(Model(shapes), model),
        lambda model: Model(shapes).add(model),
        lambda model: pickle.loads(pickle.dumps(list(model))),
    ],
)
def test_the_class_and_its_state_are_never_dropped(again):
    model = Model(shapes)
    disc, point, _, _ = model.add([Disc("d"), Cached(1.0), shapes.Circle(), Knob(radius=2.0)])
    disc.maker, point.cache = "Ada", [1]
    other = list(again(model))
    assert [type(each) for each in other] == [Disc, Cached, shapes.Circle, Knob]
    assert (other[0].maker, other[1].cache, other[1].x, other[3].radius) == ("Ada", [1], 1, 2)


def test_several_entity_bases_are_the_complex_entity():
    class Both(Disc, shapes.FilledShape):
        pass

    for cls in (Knob, Both):
        model = Model(shapes)
        knob = model.add(cls(item_name="k", radius=2.0, fill="red", opaque=True))
        assert isinstance(knob, shapes.complex("circle", "filled_shape")) and (knob.radius, knob.fill) == (
            2,
            "red",
        )
        assert b"#1=(CIRCLE(2.)FILLED_SHAPE(.RED.,.T.)SHAPE('k',$,$));" in written(model)


def test_an_illegal_combination_names_its_constraint():
    with pytest.raises(TypeError, match="ONEOF"):
        type("Wrong", (shapes.Circle, shapes.Rectangle), {})
    with pytest.raises(TypeError, match="different registries"):
        type("Wrong", (shapes.Circle, load_schema(SCHEMA, private=True).FilledShape), {})


@pytest.mark.parametrize("name", ["radius", "area", "drawings", "item_name", "__eq__", "__len__", "_id"])
def test_a_name_that_is_taken_warns_and_cannot_stand_for_the_entity(name):
    with pytest.warns(ExpressWarning, match=f"Odd.*{name}.*hidden-name"):
        odd = type("Odd", (shapes.Circle,), {name: id})
    with pytest.raises(TypeError, match="hidden-name"):
        shapes.extended(odd)


def test_a_subtypes_attribute_is_not_hidden_either():
    with pytest.raises(TypeError, match=r"Odd\.side has the name of the attribute regular_polygon\.side"):
        shapes.extended(type("Odd", (shapes.Rectangle,), {"side": 1}))


def test_in_a_complex_instance_the_attribute_wins_with_a_warning():
    registry = shapes.extended(type("Odd", (shapes.Circle,), {"fill": lambda self: "method"}))
    with pytest.warns(ExpressWarning, match=r"filled_shape\.fill"):
        assert registry.create(["circle", "filled_shape"], fill="red").fill == "red"
    assert registry.Circle().fill() == "method"


def test_state_must_be_declared():
    door = shapes.extended(Named).Rectangle()
    door.note, door._private = "oak", 1
    assert vars(door) == {"note": "oak", "_private": 1}
    with pytest.raises(AttributeError, match=r"hieght.*height.*declare it in Named"):
        door.hieght = 2.0
    with pytest.raises(AttributeError, match="holds the instance's data"):
        door._id = 7
    for other in (shapes.extended(Named).Point(), shapes.Point(), Cached()):
        with pytest.raises(AttributeError, match="no attribute 'note'"):
            other.note = "oak"


def test_a_plain_subclass_takes_undeclared_state_with_a_warning():
    disc = Disc()
    with pytest.warns(ExpressWarning, match="no file will have this value.*raduis"):
        disc.raduis = 2.0
    assert copy.copy(disc).raduis == 2


def test_a_files_instance_can_be_given_the_class():
    model = read(written(build_model()), shapes)
    door = model.retype(model[2], Framed)
    model[3].__class__ = shapes.complex(Framed, "square")
    assert model.by_type(Framed) == [door, model[3]]
    assert [each.diagonal for each in copy.deepcopy(model).by_type(Framed)] == [
        door.diagonal,
        model[3].diagonal,
    ]


@pytest.mark.parametrize("entity", ["point", "rectangle"])
def test_cloudpickle_is_told_where_to_put_a_class_that_it_cannot_import(entity):
    class Local(shapes[entity]):
        pass

    with pytest.raises(TypeError, match="top level of a module"):
        pytest.importorskip("cloudpickle").dumps(Local())
