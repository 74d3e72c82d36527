import inspect
import pydoc
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from express_meta import ExpressError, Instance, Model, load_schema, meta, read
from tests.corpus import CORPUS, needs_corpus, table
from tests.samples import written


def test_classes_follow_the_schema(shapes):
    assert issubclass(shapes.Square, shapes.Rectangle)
    assert issubclass(shapes.Square, shapes.RegularPolygon)
    assert not issubclass(shapes.Circle, shapes.Polygon)
    assert shapes["REGULAR_polygon"] is shapes.RegularPolygon
    assert shapes.Square.__mro__.count(shapes.Polygon) == 1


def test_a_partial_entity_mixin_holds_what_its_entity_declares(shapes):
    mixin = next(cls for cls in shapes.Square.__mro__ if cls.__name__ == "RegularPolygonPart")
    assert {name for name in vars(mixin) if not name.startswith("_")} == {"side", "perimeter"}


def test_a_shared_ancestors_attributes_exist_once(shapes):
    names = [each.name for each in meta(shapes.Square()).attributes]
    assert names == ["item_name", "item_color", "position", "number_of_sides", "height", "width", "side"]


def test_early_and_late_access_meet(shapes):
    pane = shapes.create("rectangle")
    pane["HEIGHT"] = 1.2
    pane["shape.item_name"] = "pane"
    pane.width = 2
    assert (pane.height, pane.item_name, pane["rectangle.WIDTH"]) == (1.2, "pane", 2.0)
    del pane.height
    assert pane["height"] is None


def test_instances_have_no_public_names_of_their_own(everything):
    awkward = everything.create("awkward", id="i", values="v", class_="c", comment="t", entities="e")
    public = {name for name in dir(awkward) if not name.startswith("_")}
    assert public == {"id", "values", "class_", "comment", "entities"}
    assert awkward["class"] == awkward.class_ == "c"
    assert meta(awkward).values == ("i", "v", "c", "t", "e")


@pytest.mark.parametrize(
    ("misspelling", "kind"),
    [
        (lambda shapes: shapes.Rectangle().heigth, AttributeError),
        (lambda shapes: setattr(shapes.Rectangle(), "heigth", 1.0), AttributeError),
        (lambda shapes: shapes.Rectangle()["heigth"], KeyError),
        (lambda shapes: shapes.Rectangle(heigth=1.0), TypeError),
        (lambda shapes: shapes.Rectangel, AttributeError),
        (lambda shapes: shapes["rectangel"], KeyError),
        (lambda shapes: shapes.create("rectangel"), KeyError),
    ],
)
def test_a_misspelt_name_suggests_the_nearest(shapes, misspelling, kind):
    with pytest.raises(kind, match=r"(?i)did you mean '(height|rectangle)'") as caught:
        misspelling(shapes)
    assert isinstance(caught.value, ExpressError)


def test_classes_explain_themselves(shapes):
    assert repr(shapes.Circle) == "<class 'shapes.Circle'>"
    assert list(inspect.signature(shapes.Circle).parameters) == [
        "item_name",
        "item_color",
        "position",
        "radius",
    ]
    assert "radius : positive_length" in pydoc.render_doc(shapes.Circle)
    assert {"Circle", "Color", "create"} <= set(dir(shapes))
    assert repr(shapes.Circle("c", radius=1)) == "Circle(item_name='c', radius=1.0)"


def test_the_constructor_refuses_too_much(shapes):
    with pytest.raises(TypeError, match="2 attributes"):
        shapes.Point(1, 2, 3)
    with pytest.raises(TypeError, match="twice"):
        shapes.Point(1, x=2)


def test_an_abstract_entity_has_no_instances(shapes):
    with pytest.raises(TypeError, match="ABSTRACT"):
        shapes.Shape()


def test_derived_and_inverse_attributes_are_read_only_and_current(shapes):
    model = Model(shapes)
    pane = model.create("square", side=2)
    assert (pane.height, pane["area"], list(pane.drawings)) == (2.0, 4.0, [])
    pane.side = 3
    drawing = model.create("drawing", items=[pane])
    assert (pane.area, list(pane.drawings)) == (9.0, [drawing])
    for name in ("height", "area", "drawings"):
        with pytest.raises(AttributeError, match="cannot be assigned"):
            setattr(pane, name, 1.0)
        with pytest.raises(ExpressError, match="cannot be assigned"):
            pane[name] = 1.0


def test_a_complex_instance_has_early_access(everything):
    metre = everything.create(["si_b", "length_unit", "si"], name="metre")
    metre["si_b.name"] = "m"
    assert type(metre) is everything.complex(everything.Si, "SI_B", "unit", "length_unit")
    assert isinstance(metre, everything.LengthUnit)
    assert (metre.name, metre.power, meta(metre).part("si_b").name) == ("metre", 1, "m")
    assert meta(metre).entities == {"unit", "length_unit", "si", "si_b"}
    assert meta(metre).values == ("metre", "m", None)


def test_a_hidden_attribute_has_a_keyword_of_its_own(everything):
    cls = everything.complex("si", "si_b")
    assert list(inspect.signature(cls).parameters) == ["name", "si_b__name"]
    assert cls(si_b__name="m")["si_b.name"] == "m"


def test_a_combination_with_one_leaf_is_that_entitys_class(shapes):
    assert shapes.complex("shape", "rectangle", "polygon") is shapes.Rectangle


@pytest.mark.parametrize(
    ("names", "constraint"),
    [
        (["length_unit", "mass_unit"], "ONEOF"),
        (["si"], "AND"),
        (["sign", "node"], "unconnected"),
        ([], "one"),
    ],
)
def test_an_illegal_combination_names_its_constraint(everything, names, constraint):
    with pytest.raises(TypeError, match=constraint):
        everything.create(names)


def test_a_users_subclass_works(shapes):
    class Disc(shapes.Circle):
        def diameter(self):
            return 2 * self.radius

    model = Model(shapes)
    disc = model.add(Disc(item_name="d", radius=2))
    assert disc.diameter() == 4
    assert model.by_type("circle") == [disc]
    assert b"#1=CIRCLE('d',$,$,2.);" in written(model)


def test_a_users_class_extends_entity_classes_that_go_together(shapes):
    class Disc(shapes.Circle):
        pass

    (part,) = (each for each in shapes.FilledShape.__mro__ if each.__name__ == "FilledShapePart")
    for bases, reason in (((Disc, shapes.Point), "no legal"), ((part, shapes.Circle), "partial entity")):
        with pytest.raises(TypeError, match=reason):
            type("Both", bases, {})

    class Knob(shapes.complex("circle", "filled_shape"), shapes.Circle):
        pass

    class Ring(Disc, type("Other", (shapes.Circle,), {})):
        pass

    assert (Knob(radius=1, fill="red").radius, Ring(radius=2).radius) == (1, 2)


def test_an_instance_takes_only_a_class_of_its_own_entities(shapes):
    class Disc(shapes.Circle):
        __slots__ = ()

    model = Model(shapes)
    circle = model.create("circle", item_name="c")
    for cls in (shapes.complex("circle", "filled_shape"), shapes.Point, int):
        with pytest.raises(TypeError, match="assigning __class__"):
            circle.__class__ = cls
    circle.__class__ = Disc
    assert (type(circle), model.by_type("circle")) == (Disc, [circle])
    model.remove(circle)
    assert model.by_type("circle") == []


@st.composite
def hierarchies(draw):
    """For each entity, its supertypes in any order. Names are shuffled, so that they give no hint of rank."""
    names = draw(st.permutations(["a", "b", "b_c", "bc1", "d", "e", "f", "g"]))[: draw(st.integers(2, 8))]
    return {
        name: draw(st.lists(st.sampled_from(names[:at]), unique=True, max_size=3)) if at else []
        for at, name in enumerate(names)
    }


def depth_first(graph, name):
    return list(dict.fromkeys([*(each for above in graph[name] for each in depth_first(graph, above)), name]))


@settings(max_examples=60)
@given(hierarchies())
def test_any_inheritance_graph_linearizes_and_keeps_part21_order(graph):
    heads = {name: f"SUBTYPE OF ({', '.join(above)})" if above else "" for name, above in graph.items()}
    entities = "".join(f"ENTITY {name} {heads[name]}; of_{name} : STRING; END_ENTITY;" for name in graph)
    registry = load_schema(text=f"SCHEMA s; {entities} END_SCHEMA;")
    model = Model(registry)
    for name in graph:
        lineage, order = depth_first(graph, name), registry[name].__mro__
        assert {each for each in graph if registry[each] in order} == set(lineage)
        assert len(set(order)) == len(order)
        for each in lineage:
            assert [cls for cls in order if cls in registry[each].__mro__] == list(registry[each].__mro__)
        instance = model.create(name, **{f"of_{each}": each for each in lineage})
        assert meta(instance).values == tuple(lineage)
        assert all(getattr(instance, f"of_{each}") == each for each in lineage)
    root = next(iter(graph))
    family = {each for name in graph if root in depth_first(graph, name) for each in depth_first(graph, name)}
    whole = model.create(sorted(family), **{f"of_{each}": each for each in family})
    if "&" in meta(whole).name:
        assert meta(whole).values == tuple(sorted(family, key=str.upper))
    assert all(getattr(whole, f"of_{each}") == each and isinstance(whole, registry[each]) for each in family)
    assert [meta(x).values for x in read(written(model), registry)] == [meta(x).values for x in model]


@needs_corpus
@pytest.mark.parametrize("row", table("schemas/EXPECTED.tsv"), ids=lambda row: row["file"])
def test_every_class_of_a_published_schema_builds(row):
    registry = load_schema(CORPUS / "schemas" / row["file"])
    assert len(registry.entities) == int(row["entities"])
    for name, entity in registry.entities.items():
        cls = registry[name]
        assert issubclass(cls, Instance)
        assert getattr(registry, cls.__name__) is cls
        assert all(issubclass(cls, registry[above.name]) for above in entity.lineage)
        assert len(inspect.signature(cls).parameters) == sum(
            not field.derived for field in cls._binding.fields
        )
    assert all(isinstance(registry[name], type) for name in registry.types)


def test_an_instance_in_a_model_cannot_be_initialized_again():
    model = Model(load_schema(text="SCHEMA again; ENTITY e; n : INTEGER; END_ENTITY; END_SCHEMA;"))
    with pytest.raises(TypeError, match="assign the attributes"):
        model.create("e", 1).__init__(2)
    assert model[1].n == 1


@pytest.mark.parametrize("names", ["class, class_", "class_, class"])
def test_an_attribute_keeps_its_own_name_from_a_keyword_with_an_underscore(names):
    schema = load_schema(text=f"SCHEMA k; ENTITY e; {names} : OPTIONAL INTEGER; END_ENTITY; END_SCHEMA;")
    instance = schema.E(class_=2)
    instance["class"] = 1
    assert (instance.class_, instance["class_"], instance["class"]) == (2, 2, 1)


def test_meta_takes_its_instance_by_position_or_by_name_and_can_be_subclassed(shapes):
    class Tagged(meta):
        tag = None

    point = shapes.Point(1.0, 2.0)
    holders = sys.getrefcount(point), sys.getrefcount(meta), sys.getrefcount(Tagged)
    assert meta(point).values == meta(instance=point).values == Tagged(point).values == (1.0, 2.0)
    Tagged(point).tag = point
    assert (sys.getrefcount(point), sys.getrefcount(meta), sys.getrefcount(Tagged)) == holders
    for arguments in [(), (point, point), (None,)]:
        with pytest.raises(TypeError):
            meta(*arguments)
