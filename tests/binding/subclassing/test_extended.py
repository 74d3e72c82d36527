"""A registry in which users' classes stand for entities."""

import copy
import functools
import inspect
import pickle
from pathlib import Path

import pytest

from express_meta import (
    EditError,
    ExpressWarning,
    Model,
    ReadError,
    extract,
    load_schema,
    merge,
    meta,
    migrate,
    read,
    validate,
)
from express_meta.demo import SCHEMA
from express_meta.model.model import snapshot
from express_meta.validation.worker_process import validate_apart
from tests.binding.subclassing.own_shapes import Cached, Disc, Framed, Knob, Named, shapes
from tests.samples import written

pytestmark = pytest.mark.filterwarnings("error")
mine = shapes.extended(Framed, Named, Knob)


def drawing(registry=mine):
    model = Model(registry)
    door = model.create("rectangle", item_name="door", number_of_sides=4, height=4.0, width=3.0)
    pane = model.create(["square", "filled_shape"], item_name="pane", number_of_sides=4, side=1.0, fill="red")
    knob = model.create(["circle", "filled_shape"], item_name="knob", radius=1.0, fill="red", opaque=True)
    pane.opaque = False
    model.create("drawing", title="front", items=[door, pane, knob])
    return model


def test_a_class_reaches_subtypes_and_complex_instances():
    door, pane, knob, front = read(written(drawing(shapes)), mine)
    assert (door.diagonal, pane.diagonal) == (5, pytest.approx(2**0.5))
    assert (pane.describe(), knob.describe(), knob.turn()) == (["framed", "pane"], ["knob"], (1, "red"))
    assert isinstance(pane, shapes.Square) and isinstance(pane, mine.Rectangle)
    assert meta(pane).registry is mine and door.drawings == [front]
    assert all(isinstance(each, Named) for each in front.items)
    assert type(mine.Square.called("s")) is mine.Square


def test_the_plain_registry_is_unchanged_and_shares_its_types():
    assert not issubclass(shapes.Square, Framed) and not hasattr(shapes.Square(), "diagonal")
    assert mine.Color is shapes.Color and written(drawing()).endswith(written(drawing(shapes))[-300:])
    assert shapes.extended(Framed, Named, Knob) is mine and shapes.extended() is shapes
    assert repr(mine).endswith("extended by Framed, Named, Knob>")


def test_a_property_edits_through_the_model():
    model = drawing()
    model[1].tall = -1.0
    assert [each.rule for each in validate(model).errors] == ["positive_length.positive"]
    model.undo()
    assert model[1].height == 4


@pytest.mark.parametrize(
    "again",
    [
        copy.copy,
        copy.deepcopy,
        lambda model: pickle.loads(pickle.dumps(model)),
        lambda model: extract(model, 4),
        merge,
        lambda model: merge(model, Model(shapes)),
        lambda model: merge(Model(shapes), model),
    ],
)
def test_a_model_made_from_another_keeps_classes_and_state(again):
    model = drawing()
    model[1].note = "oak"
    other = again(model)
    assert [type(each) for each in other] == [type(each) for each in model]
    assert other.registry is mine and other.by_type(Framed)[0].note == "oak"


def test_an_error_inside_a_property_is_the_one_that_is_raised():
    class Placed(shapes.Shape):
        left = property(lambda self: self.position.x)

    with pytest.raises(AttributeError, match="'NoneType' object has no attribute 'x'"):
        shapes.extended(Placed).Circle().left  # noqa: B018


def test_json_and_a_migration_give_the_classes_of_the_registry(tmp_path):
    drawing(shapes).write(tmp_path / "front.json")
    assert read(tmp_path / "front.json", mine)[1].diagonal == 5
    assert migrate(drawing(shapes), mine).model[1].diagonal == 5
    with pytest.warns(ExpressWarning, match="not of your classes: Framed, Knob, Named"):
        migrate(drawing(), shapes)


def test_what_a_function_or_a_derived_attribute_constructs_is_of_the_class():
    plain = load_schema(
        text="""SCHEMA making; ENTITY p; x : REAL; END_ENTITY;
        ENTITY q; x : REAL; DERIVE tip : p := p(x); END_ENTITY;
        FUNCTION make : p; RETURN (p(1.0)); END_FUNCTION; END_SCHEMA;"""
    )

    class Tip(plain.P):
        pass

    registry = plain.extended(Tip)
    assert isinstance(Model(registry).add(plain.Q(2.0)).tip, Tip) and isinstance(registry.call("make"), Tip)
    assert type(plain.Q(2.0).tip) is plain.P


def test_a_worker_process_validates_without_the_classes():
    class Local(shapes.Circle):
        pass

    model = drawing(shapes.extended(Local))
    model.add(type("Loose", (shapes.Point,), {})(x=1.0))
    report = validate_apart(snapshot(model._population), None, None, None)
    assert [each.code for each in report.errors] == ["missing-value"]


def test_an_extended_registry_can_be_extended():
    class Loud(shapes.Shape):
        def describe(self):
            return ["loud", *super().describe()]

    class Tile(mine.Square):
        def describe(self):
            return ["tile", *super().describe()]

    class Slab(shapes.Square, Framed):
        pass

    more = mine.extended(Loud, Tile)
    assert drawing(more)[2].describe() == ["tile", "framed", "loud", "pane"]
    assert drawing(mine.extended(Slab))[2].describe() == ["framed", "pane"]
    assert drawing()[2].describe() == ["framed", "pane"]


def test_an_instance_gains_a_models_classes_and_loses_none():
    model, plain = Model(mine), Model(shapes)
    for door in (shapes.Rectangle("door", position=shapes.Point()), Framed("door")):
        assert model.add(door) is door and type(door) is mine.Rectangle
    disc = model.add(Disc("disc"))
    assert isinstance(disc, Disc) and disc.describe() == ["disc"] and meta(disc).registry is mine
    assert type(model.add(drawing(shapes)[1])) is mine.Rectangle
    for each in (plain.add(drawing()[1]), plain.add(mine.Rectangle("door"))):
        assert each.describe() == ["framed", "door"] and meta(each).registry is shapes
    assert type(plain.add(mine.Point())) is shapes.Point
    for each in (model, plain):
        assert list(map(type, pickle.loads(pickle.dumps(each)))) == list(map(type, each))


def test_init_runs_on_creating_and_the_subclass_hook_only_for_users_classes():
    seen = []

    class Counted(shapes.Polygon):
        def __init_subclass__(cls, *, tag):
            seen.append(tag)

        def __init__(self, name="unnamed", **attributes):
            super().__init__(item_name=name, **attributes)
            seen.append(name)

        @functools.cached_property
        def shout(self):
            return self.item_name.upper()

    registry = shapes.extended(Counted)
    model = Model(registry)
    model.create("square", side=1.0)
    type("Sub", (registry.Square,), {}, tag="sub")
    assert read(written(model), registry)[1].shout == "UNNAMED" and seen == ["unnamed", "sub"]
    assert list(inspect.signature(registry.Square).parameters) == ["name", "attributes"]


def test_slots_work_for_one_class():
    model = Model(shapes.extended(Cached))
    model.create("point").cache = 3
    assert pickle.loads(pickle.dumps(model))[1].cache == copy.copy(model[1]).cache == 3
    with pytest.raises(EditError, match="add_copy"):
        model.add(shapes.Point())
    with pytest.raises(TypeError, match="both have __slots__"):
        shapes.extended(Cached, type("Other", (shapes.Circle,), {"__slots__": ("more",)}))


def test_mixins_in_opposite_orders_are_refused_at_once():
    one, two = type("One", (), {}), type("Two", (), {})
    with pytest.raises(TypeError, match="disagree on the order of One and Two"):
        shapes.extended(
            type("A", (one, two, shapes.Circle), {}), type("B", (two, one, shapes.FilledShape), {})
        )


def test_only_a_users_subclass_of_the_registry_is_taken(everything):
    for wrong in (shapes.Circle, mine.Circle, int, "circle", Disc()):
        with pytest.raises(TypeError, match="a class of your own"):
            shapes.extended(wrong)
    with pytest.raises(TypeError, match="another registry"):
        everything.extended(Disc)


def test_pydantic_gives_the_classes():
    from pydantic import TypeAdapter

    data = {"item_name": "c", "radius": 1.0}
    assert isinstance(mine.pydantic_model("circle")(**data).to_instance(), Named)
    assert shapes.pydantic_model("circle").model_validate(mine.Circle(**data)).radius == 1
    assert type(TypeAdapter(Disc).validate_python(data)) is Disc


def test_a_private_registry_is_nobody_elses():
    text = "SCHEMA kept_apart; ENTITY e; END_ENTITY; END_SCHEMA;"
    shared, private = load_schema(text=text), load_schema(text=text, private=True)
    assert private is not shared is load_schema(text=text)
    stored = pickle.dumps(private)
    assert pickle.loads(stored) is private
    private.drop_schema("kept_apart")
    assert "e" in shared and "e" not in private
    assert pickle.loads(stored) is not shared and "e" in pickle.loads(stored)


def test_an_extended_registry_follows_the_plain_ones_schemas():
    plain = load_schema(SCHEMA, private=True)
    own = type("Own", (plain.Circle,), {})
    registry = plain.extended(own)
    model = drawing(registry)
    with pytest.raises(EditError, match="call add_schema on that"):
        registry.add_schema(SCHEMA)
    plain.add_schema(
        text="SCHEMA rings; USE FROM shapes; ENTITY ring SUBTYPE OF (circle); END_ENTITY; END_SCHEMA;"
    )
    assert isinstance(model.create("ring", radius=1.0), own) and len(model.by_type(own)) == 2
    assert model[3].area == model[5].area


def test_a_pickle_of_another_schema_text_is_refused():
    restore, (version, _, _, classes) = mine.__reduce__()
    _, (_, token, packed) = load_schema(text="SCHEMA shapes; END_SCHEMA;").__reduce__()
    with pytest.raises(ReadError, match="another text of the schema"):
        restore(version, token, packed, classes)


def stored_sample():
    """What stored/own_classes.pickle was made from."""
    model = drawing()
    model[1].note, model.add(Disc("disc")).maker = "oak", model[4]
    return model, copy.copy(model[5])


def test_the_stored_pickle_with_users_classes_opens():
    model, lone = pickle.loads((Path(__file__).parents[1] / "stored" / "own_classes.pickle").read_bytes())
    assert model.registry is mine and (model[1].note, model[1].diagonal) == ("oak", 5)
    assert type(model[5]) is type(lone) is type(stored_sample()[1]) and isinstance(lone, Disc)
    assert model[5].maker is lone.maker is model[4]


def test_retyping_moves_between_users_classes_and_is_undone():
    model = read(written(drawing()), mine)
    knob = model[3]
    with pytest.warns(ExpressWarning, match="no place for"):
        model.retype(knob, "square", side=2.0)
    assert knob.describe() == ["framed", "knob"] and model.by_type(Knob) == []
    assert [type(each) for each in pickle.loads(pickle.dumps(model))] == [type(each) for each in model]
    model.undo()
    assert model.by_type(Knob) == [knob] and knob.turn() == (1, "red")


def test_an_init_that_skips_the_entitys_is_told_so(shapes):
    class Hasty(shapes.Point):
        def __init__(self):
            pass

    for use in (lambda x: x.y, lambda x: setattr(x, "y", 1.0), Model(shapes).add):
        with pytest.raises(AttributeError, match=r"Hasty has no attributes yet; call super\(\).__init__"):
            use(Hasty())
