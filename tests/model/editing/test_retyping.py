import copy
import pickle
import warnings

import pytest

from express_meta import EditError, ExpressWarning, Model, extract, load_schema, meta, read, validate
from express_meta.model.listing import Listing
from express_meta.validation.states import State, States
from tests.samples import HEADER, VARIED, contents, file_of, model_of, read_quietly, written

SCHEMA = """SCHEMA yard;
TYPE wall_kind = ENUMERATION OF (solid, shear); END_TYPE;
TYPE group = LIST OF wall; END_TYPE;
TYPE subject = SELECT (group, post); END_TYPE;
ENTITY thing ABSTRACT SUPERTYPE OF (ONEOF (wall, post)); tag : STRING; END_ENTITY;
ENTITY wall SUBTYPE OF (thing); height : REAL; kind : OPTIONAL wall_kind; UNIQUE one : height; END_ENTITY;
ENTITY post SUBTYPE OF (thing); height : REAL; kind : OPTIONAL INTEGER; END_ENTITY;
ENTITY plan; things : LIST OF thing; about : OPTIONAL subject;
DERIVE walls : INTEGER := SIZEOF(QUERY(x <* things | 'YARD.WALL' IN TYPEOF(x)));
END_ENTITY;
END_SCHEMA;"""
YARD = "#1=WALL('a',2.,$);\n/* kept */\n#2=POST('b',2.,$);\n#3=WALL('c',3.,.SHEAR.);\n#4=PLAN((#1,#2,#3),$);"


def yard_of(data=YARD):
    return read_quietly(file_of(data, HEADER.replace(b"EVERYTHING", b"YARD")), load_schema(text=SCHEMA))


@pytest.fixture
def yard():
    return yard_of()


def test_the_object_its_id_its_place_and_its_referrers_stay(yard):
    post, before = yard[2], written(yard)
    assert yard.retype(post, "wall", kind="solid") is post is yard[2]
    assert (type(post), yard.referrers(post)) == (yard.registry.Wall, [yard[4]])
    assert written(yard) == before.replace(b"POST('b',2.,$)", b"WALL('b',2.,.SOLID.)")
    assert contents(pickle.loads(pickle.dumps(yard))) == contents(yard)
    yard.undo()
    assert (type(post), written(yard), yard.can_undo, yard.unsaved) == (
        yard.registry.Post,
        before,
        False,
        False,
    )
    yard.redo()
    assert meta(post).record == "#2=WALL('b',2.,.SOLID.);"


def test_searches_and_states_follow(yard):
    yard.retype(yard[2], "wall")
    walls = [yard[1], yard[2], yard[3]]
    assert yard.by_type("wall") == yard.by_type("thing") == list(Listing(yard, name="wall")) == walls
    assert (yard.by_type("post"), list(Listing(yard, name="post"))) == ([], [])
    assert (yard.counts(), list(Listing(yard))) == ({"wall": 3, "plan": 1}, list(yard))
    assert States(yard).of(yard[2]) == State.CHANGED | State.VALID
    yard.remove(yard[2], detach=True)
    assert yard.counts() == {"wall": 2, "plan": 1}
    yard.undo()
    assert yard.by_type("wall") == walls


def test_cached_results_and_unique_indexes_follow(yard):
    def facts():
        return yard[4].walls, [each.rule for each in validate(yard[1]).findings]

    assert facts() == (2, [])
    yard.retype(yard[2], "wall")
    assert facts() == (3, ["wall.one"])
    yard.undo()
    assert facts() == (2, [])


def test_a_dropped_value_is_named_and_the_warning_can_refuse(yard):
    before = contents(yard)
    with warnings.catch_warnings(), pytest.raises(ExpressWarning):
        warnings.simplefilter("error")
        yard.retype(yard[3], "post")
    assert (contents(yard), yard.can_undo) == (before, False)
    with pytest.warns(ExpressWarning, match=r"(?i)no place for kind = .*shear.*value-dropped"):
        yard.retype(yard[3], "post")
    assert meta(yard[3]).values == ("c", 3.0, None)


@pytest.mark.parametrize(
    ("entities", "attributes", "message"),
    [
        ("post", {}, r"wall cannot become post: #4 of plan has it in about, which takes wall"),
        ("plan", {}, "has it in things"),
        ("thing", {}, "(?i)abstract"),
        (["wall", "post"], {}, "no legal combination"),
        ("wall", {"tag": "new", "height": "tall"}, "expected REAL"),
        ("post", {"hieght": 1.0}, "did you mean 'height'"),
        ("post", {"tag": "x", "TAG": "y"}, "given twice"),
    ],
)
def test_a_refusal_changes_nothing(entities, attributes, message):
    yard = yard_of(YARD.replace("#3),$", "#3),GROUP((#1))"))
    before = written(yard), contents(yard)
    with pytest.raises(TypeError, match=message):
        yard.retype(yard[1], entities, **attributes)
    assert (written(yard), contents(yard), yard.can_undo) == (*before, False)


def test_an_instance_in_no_model_is_refused(yard):
    with pytest.raises(EditError, match="not in this model"):
        yard.retype(yard.registry.Post(), "wall")


def test_a_narrowed_attribute_is_checked_and_takes_the_narrow_type(everything):
    model = model_of(VARIED)
    holder = model.create("holder", model[1], everything.Distance(1.0), items=[model[2]])
    with pytest.raises(TypeError, match=r"narrow_holder\.special: expected special_node"):
        model.retype(holder, "narrow_holder")
    model.retype(holder, "narrow_holder", special=model[2], count=1)
    assert (holder.items.kind, holder.size) == ("SET", 1.0)
    model.retype(model[9], "holder")
    assert model[9].items.kind == "BAG"
    again = read(written(model), everything, strict=True)
    assert written(again, canonical=True) == written(model, canonical=True) and again[9].count == 4


def test_values_pass_between_derived_and_explicit(shapes):
    model = Model(shapes)
    pane = model.create("rectangle", item_name="pane", height=1.0, width=3.0)
    with pytest.warns(ExpressWarning, match="height = 1.0, width = 3.0"):
        model.retype(pane, "square", side=2.0)
    assert pane.area == 4.0 and "*,*" in meta(pane).record
    with pytest.warns(ExpressWarning, match="no place for side = 2.0"):
        model.retype(pane, shapes.Rectangle)
    assert (pane.height, pane.width) == (2.0, 2.0)


def test_it_mends_a_reference_to_the_wrong_entity():
    yard = yard_of("#1=WALL('a',2.,$);#4=PLAN((#1),#1);")
    assert [each.code for each in validate(yard).findings] == ["inappropriate-entity"]
    yard.retype(yard[1], "post")
    assert not validate(yard).findings and yard[4].about is yard[1]
    yard.undo()
    assert [each.code for each in validate(yard).findings] == ["inappropriate-entity"]


@pytest.mark.parametrize(
    "record", ["FENCE('a',2.)", "WALL('a',2.,$,'more')", "(FENCE(7)THING('a')WALL(2.,$))"]
)
def test_values_that_the_schema_lacks_are_named_and_come_back(record):
    yard = yard_of(f"#1={record};")
    before = written(yard, canonical=True)
    with pytest.warns(ExpressWarning, match=r"no place for value \d = "):
        yard.retype(yard[1], "post", tag="a", height=2.0)
    yard.retype(yard[1], "wall")
    assert b"#1=WALL('a',2.,$);" in written(yard) and not validate(yard).findings
    yard.undo()
    yard.undo()
    assert written(yard, canonical=True) == before


def test_a_retyped_original_is_copied_anew(yard):
    other = Model(yard.registry)
    first = other.add(yard[2])
    yard.retype(yard[2], "wall")
    assert (meta(first).name, meta(other.add(yard[2])).name) == ("post", "wall")


def test_undo_brings_back_the_class_that_was_removed(yard):
    post, other, before = yard[2], Model(yard.registry), contents(yard)
    yard.remove(post, detach=True)
    other.retype(other.add(post), "wall")
    other.remove(post)
    yard.undo()
    assert contents(yard) == before


def test_extract_follows_a_link_that_depends_on_the_entity_of_its_target():
    registry = load_schema(
        text="""SCHEMA s; ENTITY item; END_ENTITY; ENTITY styled_item SUBTYPE OF (item); END_ENTITY;
        ENTITY representation; items : SET OF item; END_ENTITY; END_SCHEMA;"""
    )
    model = Model(registry)
    item = model.create("representation", [registry.Item()]).items[0]
    assert len(extract(model, item)) == 2
    model.retype(item, "styled_item")
    model.remove(model.by_type("representation"))
    assert extract(model, item).counts() == {"styled_item": 1}


def test_users_classes_come_through_the_registry(shapes):
    class Framed(shapes.Rectangle):
        def diagonal(self):
            return (self.height**2 + self.width**2) ** 0.5

    model = Model(shapes.extended(Framed))
    shape = model.create("polygon", item_name="p")
    model.retype(shape, shapes.Rectangle, height=3.0, width=4.0)
    assert shape.diagonal() == 5.0
    model.retype(shape, ["rectangle", "filled_shape"])
    assert model.by_type(Framed) == [shape]
    model.undo()
    model.undo()
    assert not isinstance(shape, Framed)


def test_a_plain_subclass_is_given_and_kept_while_it_applies(shapes):
    class Disc(shapes.Circle):
        pass

    model = Model(shapes)
    shape = model.retype(model.create("polygon", position=shapes.Point()), Disc)
    assert type(shape) is Disc
    model.retype(shape, ["circle", "filled_shape"])
    assert isinstance(copy.deepcopy(model)[meta(shape).id], Disc)
    assert model.referrers(shape.position, Disc) == [shape]
    assert type(model.retype(shape, "circle")) is Disc
    assert type(model.retype(shape, shapes.Circle)) is shapes.Circle


def test_assigning_the_class_points_to_retype(yard):
    with pytest.raises(TypeError, match=r"call model\.retype"):
        yard[1].__class__ = yard.registry.Post


def test_another_class_of_the_same_entities_keeps_every_value_and_is_one_step():
    yard = yard_of("#1=WALL('a',2.,$,'surplus');#2=PLAN((#1),$);")
    wall, before = yard[1], written(yard)

    class Tall(yard.registry.Wall):
        pass

    wall.__class__ = Tall
    assert yard.by_type(Tall) == [wall] and written(yard) == before and meta(wall).values[-1] == "surplus"
    yard.undo()
    assert type(wall) is yard.registry.Wall and not yard.can_undo


def test_slots_that_would_come_or_go_are_refused(yard):
    class Slim(yard.registry.Plan):
        __slots__ = ("note",)

    things = yard[4].things
    with pytest.raises(TypeError, match=r"slot note.*class-not-used"):
        yard.retype(yard[4], Slim)
    things.pop()
    assert b"PLAN((#1,#2),$)" in written(yard)


def test_a_value_that_stands_where_a_star_belongs_is_named_as_dropped():
    schema = load_schema(
        text="""SCHEMA s; ENTITY box; height : REAL; END_ENTITY;
        ENTITY cube SUBTYPE OF (box); DERIVE SELF\\box.height : REAL := 1.0; END_ENTITY; END_SCHEMA;"""
    )
    model = read_quietly(file_of("#1=CUBE(7.);"), schema)
    with pytest.warns(ExpressWarning, match=r"height = 7\.0.*value-dropped"):
        model.retype(model[1], "box")
    assert model[1].height == 1.0
