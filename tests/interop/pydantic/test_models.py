import copy
import pickle
import subprocess
import sys

import pytest
from jsonschema import Draft202012Validator
from pydantic import BaseModel, ValidationError

from express_meta import UNKNOWN, ExpressError, TypeMismatchError, meta, read
from express_meta.demo import SCHEMA, build_model


def errors_of(call, *arguments, **keywords):
    with pytest.raises(ValidationError) as caught:
        call(*arguments, **keywords)
    return {error["loc"]: error["type"] for error in caught.value.errors()}


def chain(awkward, length):
    node = None
    for _ in range(length):
        node = awkward.Node(next=node)
    return node


def test_a_model_has_the_entitys_explicit_attributes(shapes):
    Circle = shapes.pydantic_model("circle")
    assert issubclass(Circle, BaseModel)
    assert Circle is shapes.pydantic_model(shapes.Circle) is shapes.pydantic_model("CIRCLE")
    required = {name: field.is_required() for name, field in Circle.model_fields.items()}
    assert required == {"item_name": True, "item_color": False, "position": False, "radius": True}
    assert Circle.model_fields["radius"].annotation is float
    assert Circle.model_fields["item_color"].annotation == shapes.Color | None
    assert "height" not in shapes.pydantic_model("square").model_fields
    knob = Circle(item_name="knob", item_color="RED", radius=2)
    assert knob.item_color is shapes.Color.RED
    assert knob.model_dump_json() == '{"item_name":"knob","item_color":"red","position":null,"radius":2.0}'
    assert errors_of(setattr, knob, "radius", "2") == {("radius",): "real-expected"}


def test_every_fault_is_reported_in_its_place(shapes):
    items = [{"entity": "circl"}, {"entity": "circle", "radius": "x"}, {}, {"entity": "circle&polygon"}]
    notes = [{"type": "note_value", "value": 1}, {"type": "label", "value": 1}]
    assert errors_of(shapes.pydantic_model("drawing"), title=None, items=items, notes=notes, extra=1) == {
        ("title",): "missing-value",
        ("items", 0): "unknown-name",
        ("items", 1, "item_name"): "missing",
        ("items", 1, "radius"): "real-expected",
        ("items", 2): "entity-expected",
        ("items", 3): "illegal-combination",
        ("notes", 0): "cannot-instantiate",
        ("notes", 1): "string-expected",
        ("extra",): "extra_forbidden",
    }


def test_what_has_no_model_is_refused(shapes):
    for entities in ("circel", "color", ["circle", "polygon"], [], 3):
        with pytest.raises(ExpressError):
            shapes.pydantic_model(entities)
    with pytest.raises(TypeMismatchError, match="ABSTRACT"):
        shapes.pydantic_model("shape")(item_name="vague").to_instance()


@pytest.mark.parametrize("way", ["models", "python", "json", "pickle", "deepcopy"])
def test_there_and_back_keeps_values_types_and_sharing(shapes, way):
    Drawing = shapes.pydantic_model("drawing")
    (original,) = build_model().by_type("drawing")
    model = Drawing.from_instance(original)
    model = {
        "models": lambda: model,
        "python": lambda: Drawing.model_validate(model.model_dump()),
        "json": lambda: Drawing.model_validate_json(model.model_dump_json()),
        "pickle": lambda: pickle.loads(pickle.dumps(model)),
        "deepcopy": lambda: copy.deepcopy(model),
    }[way]()
    drawing = model.to_instance()
    door, pane, knob = drawing.items
    assert [type(each) for each in drawing.items] == [type(each) for each in original.items]
    assert (door.position.x, door.item_color, pane.area, knob.opaque) == (1.0, "red", 1.44, UNKNOWN)
    assert [type(each) for each in drawing.notes] == [shapes.Label, shapes.LengthMeasure, shapes.Rectangle]
    assert drawing.notes == ["façade", 2.5, door]
    assert meta(drawing).model is None


def test_one_label_cannot_stand_for_two_instances(shapes):
    circle = {"entity": "circle", "@id": 1, "item_name": "c", "radius": 1}
    Drawing = shapes.pydantic_model("drawing")
    assert errors_of(Drawing, title="t", items=[circle], notes=[{**circle, "radius": 2}]) == {
        ("notes", 0): "bad-argument"
    }
    assert errors_of(Drawing, title="t", items=[circle, circle]) == {("items",): "duplicate-element"}
    assert len(Drawing(title="t", items=[circle, {**circle, "@id": 2}]).items) == 2


def test_a_subtypes_attributes_are_never_dropped(shapes):
    Rectangle, square = shapes.pydantic_model("rectangle"), shapes.Square("s", None, None, 4, 2.0)
    assert Rectangle.from_instance(square).side == 2.0
    assert errors_of(Rectangle.model_validate, square) == {(): "inappropriate-entity"}
    assert errors_of(Rectangle, entity="square") == {(): "inappropriate-entity"}
    assert shapes.pydantic_model("point")(entity="POINT", x=1, y=2).x == 1.0
    with pytest.raises(TypeMismatchError, match="expected an instance of rectangle"):
        Rectangle.from_instance(shapes.Point())


def test_the_options_of_a_dump_reach_inside(shapes):
    model = shapes.pydantic_model("drawing").from_instance(build_model().by_type("drawing")[0])
    assert model.model_dump(include={"items": {1: {"side", "position"}}}, exclude_none=True) == {
        "items": [{"entity": "square", "side": 1.2}]
    }


@pytest.mark.filterwarnings("ignore::express_meta.ExpressWarning")
@pytest.mark.parametrize(
    ("record", "complaint"),
    [
        ("POINT(1.,$)", "in #1 of point, y: Field required"),
        ("POINT(1.,'far')", "in #1 of point, y: expected length_measure"),
        ("POINT(1.,2.,3.)", "#1 of point has more values"),
        ("SPOT(1.)", "the schema lacks SPOT"),
    ],
)
def test_a_faulty_instance_is_named(shapes, record, complaint):
    text = f"ISO-10303-21;HEADER;ENDSEC;DATA;#1={record};#2=CIRCLE('c',$,#1,1.);ENDSEC;END-ISO-10303-21;"
    with pytest.raises(ValidationError, match=complaint):
        shapes.pydantic_model("circle").from_instance(read(text.encode(), shapes)[2])


def test_names_that_are_taken_keep_their_spelling_in_data(awkward):
    data = {"property": "p", "class": 1.0, "copy": 2, "model_config": 3, "model_dump": 4, "to_instance": 5}
    model = awkward.pydantic_model("registry").model_validate(data)
    assert (model.class_, model.copy_, model.to_instance_) == (1.0, 2, 5)
    assert model.model_dump(by_alias=True, exclude_none=True) == data
    assert model.to_instance().model_dump == 4
    both = awkward.pydantic_model("west_east").from_instance(awkward.WestEast("w", 1))
    assert both.model_dump(by_alias=True) == {"name": "w", "east.name": 1}
    assert meta(both.to_instance()).values == ("w", 1)


def test_a_name_that_two_schemas_share_is_qualified(awkward):
    Holder = awkward.pydantic_model("node_holder")
    model = Holder(first={}, count=1, thing=awkward["other.node"](weight=1))
    assert (
        type(Holder.model_validate_json(model.model_dump_json()).to_instance().thing) is awkward["other.node"]
    )


def test_a_long_chain_converts_but_only_a_short_one_becomes_data(awkward):
    Node = awkward.pydantic_model("node")
    long = Node.from_instance(chain(awkward, 2000))
    node, length = long.to_instance(), 0
    while node is not None:
        node, length = node.next, length + 1
    assert length == 2000
    with pytest.raises(ValueError, match="nested more than 50 deep"):
        long.model_dump()
    deepest = Node.from_instance(chain(awkward, 50))
    assert Node.model_validate_json(deepest.model_dump_json()) == deepest
    with pytest.raises(ValidationError, match="nested more than 50 deep"):
        Node(next={"next": deepest.model_dump()})


def test_the_deepest_data_can_pass_through_selects_and_lists(awkward):
    Twig = awkward.pydantic_model("twig")
    twig = Twig()
    for _ in range(49):
        twig = Twig(rest=[{"type": "twigs", "value": [twig]}])
    assert Twig.model_validate_json(twig.model_dump_json()).model_dump() == twig.model_dump()


def test_data_that_holds_itself_is_refused(awkward):
    endless = []
    endless.append(endless)
    assert errors_of(awkward.pydantic_model("type_alias"), m=endless) == {("m",): "limit-exceeded"}


def test_a_cycle_converts_both_ways(awkward):
    Node, ring = awkward.pydantic_model("node"), awkward.Node()
    ring.next = awkward.Node(next=ring)

    class Mine(Node):
        def model_post_init(self, context):
            assert self.next is not None

    for cls in (Node, Mine):
        model = cls.from_instance(ring)
        assert type(model) is cls and model.next.next is model is not model.next
        assert model == cls.from_instance(ring) and "..." in repr(model)
        again = model.to_instance()
        assert again.next.next is again is not again.next
    tail = Node.from_instance(awkward.Node(next=ring))
    assert tail.next.next.next is tail.next
    assert tail != Node.from_instance(awkward.Node(next=awkward.Node()))


def test_a_cycle_is_refused_where_it_would_be_followed_for_ever(awkward):
    Node, node = awkward.pydantic_model("node"), awkward.Node()
    node.next = awkward.Node(next=node)
    with pytest.raises(ValueError, match="cycle"):
        Node.from_instance(node).model_dump()
    model = Node()
    model.next = model
    instance = model.to_instance()
    assert instance.next is instance
    with pytest.raises(ValueError, match="cycle"):
        model.model_dump_json()


def test_the_json_schema_states_types_bounds_and_widths(awkward):
    schema = awkward.pydantic_model("type_alias").model_json_schema()
    Draft202012Validator.check_schema(schema)
    assert schema == awkward.pydantic_model("type_alias").model_json_schema(mode="serialization")
    kinds = {name: field["anyOf"][0] for name, field in schema["properties"].items()}
    assert kinds["c"] == {"type": "string", "minLength": 2, "maxLength": 2}
    assert kinds["k"] == {"type": "string", "enum": ["class", "name", "value", "mro", "None"]}
    node = schema["$defs"][kinds["p"].pop("items")["$ref"].removeprefix("#/$defs/")]
    assert node["properties"].keys() == {"entity", "@id", "Node", "next"}
    assert kinds["p"] == {"type": "array", "minItems": 1, "maxItems": 2}
    assert kinds["q"]["uniqueItems"]
    assert kinds["q"]["items"] == {
        "type": "array",
        "items": {"type": "integer"},
        "minItems": 2,
        "maxItems": 2,
    }


def test_the_json_schema_follows_references_into_subtypes(shapes):
    Drawing = shapes.pydantic_model("drawing")
    judge = Draft202012Validator(Drawing.model_json_schema())
    judge.validate(Drawing.from_instance(build_model().by_type("drawing")[0]).model_dump(mode="json"))
    circle = {"item_name": "c", "radius": 1}
    assert judge.is_valid({"title": "t", "items": [{"entity": "circle", **circle}]})
    for item in (circle, {"entity": "square", **circle}, {"entity": "point", "x": 1, "y": 1}):
        assert not judge.is_valid({"title": "t", "items": [item]})


def test_pydantic_is_imported_only_when_it_is_used():
    script = f"""if True:
        import sys, express_meta
        shapes = express_meta.load_schema({str(SCHEMA)!r})
        shapes.Circle(item_color="red"), shapes.Label("a")
        print("pydantic" in sys.modules, shapes.pydantic_model("circle") and "pydantic" in sys.modules)"""
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"False", b"True"]
