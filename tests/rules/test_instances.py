"""DERIVE, INVERSE, bounds, TYPEOF, USEDIN and ROLESOF on the instances of a model."""

import pytest

from express_meta import EvaluationError, Model, ReadOnlyError, load_schema, meta, read
from tests.rules.running import both, schema

SCHEMA = """
TYPE distance = REAL; END_TYPE;
TYPE gap = distance; END_TYPE;
TYPE mass = REAL; END_TYPE;
TYPE flag = BOOLEAN; END_TYPE;
TYPE gaps = LIST OF gap; END_TYPE;
TYPE amount = SELECT (distance, mass, flag, gaps); END_TYPE;
TYPE anything = SELECT (amount, node); END_TYPE;
TYPE light = ENUMERATION OF (Red, Amber); END_TYPE;
TYPE paint = ENUMERATION OF (RED, BLUE); END_TYPE;

ENTITY node;
  name : STRING; size : OPTIONAL distance; next : OPTIONAL node;
DERIVE
  twice : REAL := 2 * size;
  label : STRING := '<' + name + '>';
  fan_in : INTEGER := SIZEOF(USEDIN(SELF, ''));
  shade : paint := red;
  copy : node := node(name, size, ?);
INVERSE
  groups : SET OF cluster FOR members;
  listings : BAG [0:3] OF cluster FOR members;
  tight_groups : SET OF tight_cluster FOR members;
  previous : node FOR next;
END_ENTITY;
ENTITY unit_node SUBTYPE OF (node); DERIVE SELF\\node.size : gap := 1; END_ENTITY;
ENTITY tag; name : STRING; DERIVE shout : STRING := name + '!'; END_ENTITY;
ENTITY tagged_node SUBTYPE OF (tag, node); END_ENTITY;
ENTITY cluster; members : LIST OF LIST OF node; extra : OPTIONAL anything; END_ENTITY;
ENTITY tight_cluster SUBTYPE OF (cluster); END_ENTITY;
ENTITY table;
  last : INTEGER; cells : ARRAY [0:last] OF INTEGER; code : STRING(last + 1) FIXED;
DERIVE
  shifted : ARRAY [last:2 * last] OF INTEGER := cells;
  final : INTEGER := cells[last] + shifted[2 * last];
END_ENTITY;
ENTITY scale; steps : gaps; amounts : SET OF amount; END_ENTITY;

FUNCTION types(v : GENERIC) : SET OF STRING; RETURN (TYPEOF(v)); END_FUNCTION;
FUNCTION size_types(n : node) : SET OF STRING; RETURN (TYPEOF(n.size)); END_FUNCTION;
FUNCTION step_types(s : GENERIC) : LIST OF SET OF STRING;
  RETURN ([types(s.steps), TYPEOF(s.steps[1]), TYPEOF(s\\scale.steps[1]), TYPEOF(s.steps[1] + 1.0)]);
END_FUNCTION;
FUNCTION others(s : scale) : LIST OF GENERIC;
  LOCAL all : SET OF amount := []; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(s.amounts); all := all + s.amounts[i] + s.amounts[i]; END_REPEAT;
  RETURN ([SIZEOF(all), s.amounts - s.amounts[2], s.amounts[1] IN [s.amounts[2]], 1.0 IN all]);
END_FUNCTION;
FUNCTION is_set(c : cluster) : BOOLEAN; IF c.extra THEN RETURN (TRUE); END_IF; RETURN (FALSE); END_FUNCTION;
FUNCTION users(n : GENERIC; role : STRING) : BAG OF GENERIC; RETURN (USEDIN(n, role)); END_FUNCTION;
FUNCTION roles(n : node) : SET OF STRING; RETURN (ROLESOF(n)); END_FUNCTION;
FUNCTION names(n : node) : LIST OF STRING; RETURN ([n.name, n\\tag.name, n\\node.name]); END_FUNCTION;
FUNCTION equal(a, b : node) : LIST OF LOGICAL; RETURN ([a = b, a\\node = b\\node]); END_FUNCTION;
FUNCTION stable(n : node) : BOOLEAN; RETURN (n.copy :=: n.copy); END_FUNCTION;
FUNCTION renamed(n : node) : node; n.name := 'other'; RETURN (n); END_FUNCTION;
FUNCTION joined(n : node) : GENERIC; RETURN (n\\node || tag('new') || tagged_node()); END_FUNCTION;
"""


@pytest.fixture
def model():
    return Model(schema(SCHEMA))


def test_derived_attributes_early_and_late_and_after_each_edit(model):
    node = model.create("node", name="a", size=1.5)
    assert (node.twice, node["LABEL"], node.fan_in) == (3.0, "<a>", 0)
    node.size = None
    cluster = model.create("cluster", members=[[node]])
    assert (node.twice, node.fan_in) == (None, 1)
    cluster.members[0].append(node)
    assert node.fan_in == 2
    model.undo()
    assert node.fan_in == 1
    model.remove(cluster)
    assert node.fan_in == 0
    with pytest.raises(ReadOnlyError):
        node.twice = 1.0


def test_an_instance_in_no_model_is_never_remembered(model):
    node = model.registry.create("node", name="a")
    assert (node.copy.name, node.groups, node.previous) == ("a", [], None)
    node.name = "b"
    assert node.copy.name == "b"


def test_a_result_has_its_declared_type_and_belongs_to_the_caller(model):
    node = model.create("unit_node", name="a")
    assert (node.size, type(node.size), node.twice) == (1.0, float, 2.0)
    assert node.shade is model.registry.Paint.RED
    node.copy.name = "changed"
    assert (node.copy.name, meta(node.copy).model) == ("a", None)
    assert both(model.registry, "stable", node, model=model) is True


def test_inverse_attributes(model):
    node = model.create("node", name="a")
    loose = model.create("cluster", members=[[node], [node]])
    tight = model.create("tight_cluster", members=[[node]])
    model.create("cluster", members=[], extra=node)
    before = model.create("node", name="b", next=node)
    assert (node.groups, node.listings) == ([loose, tight], [loose, loose, tight])
    assert (node["tight_groups"], node.previous, before.previous) == ([tight], before, None)
    tight.members.clear()
    assert node.groups == [loose]


def test_usedin_and_rolesof(model):
    registry, node = model.registry, model.create("node", name="a")
    loose = model.create("cluster", members=[[node, node]])
    tight = model.create("tight_cluster", members=[[node]], extra=node)

    def users(role, subject=node):
        return both(registry, "users", subject, role, model=model)

    assert users("") == [loose, loose, tight, tight]
    assert users("S.CLUSTER.MEMBERS") == [loose, loose, tight]
    assert users("S.TIGHT_CLUSTER.MEMBERS") == users("S.CLUSTER.EXTRA") == [tight]
    assert users("S.NODE.NEXT") == users("OTHER.CLUSTER.MEMBERS") == users("S.CLUSTER") == users("", 1) == []
    assert users("", None) is None
    assert registry.call("roles", node) == {"S.CLUSTER.MEMBERS", "S.CLUSTER.EXTRA"}


def test_a_name_means_the_attribute_of_the_entity_that_uses_it(model):
    both_names = model.create("tagged_node", "as tag", "as node")
    assert (both_names.shout, both_names.label) == ("as tag!", "<as node>")
    assert both(model.registry, "names", both_names) == ["as node", "as tag", "as node"]


def test_typeof_has_supertypes_selects_and_chains_of_defined_types(model):
    registry = model.registry
    real, held = {"REAL", "NUMBER"}, {"S.AMOUNT", "S.ANYTHING"}
    unit = model.create("unit_node", name="a")
    assert registry.call("types", unit) == {"S.UNIT_NODE", "S.NODE", "S.ANYTHING"}
    assert registry.call("types", registry.Mass(1.0)) == {"S.MASS", *held, *real}
    assert registry.call("size_types", model.create("node", "b", 2.0)) == {"S.DISTANCE", *held, *real}
    gap = {"S.GAP", "S.DISTANCE", *held, *real}
    assert registry.call("size_types", unit) == gap
    scale = model.create("scale", steps=[1.0])
    assert list(map(set, both(registry, "step_types", scale))) == [{"S.GAPS", "LIST", *held}, gap, gap, real]


def test_values_of_different_types_in_a_select_are_different_elements(model):
    registry = model.registry
    scale = model.create("scale", amounts=[registry.Distance(1.0), registry.Mass(1.0)])
    size, rest, *memberships = both(registry, "others", scale)
    assert (size, list(map(type, rest)), memberships) == (2, [registry.Distance], [False, True])
    assert [
        both(registry, "is_set", model.create("cluster", extra=registry.Flag(each))) for each in (True, False)
    ] == [
        True,
        False,
    ]


def test_typeof_has_the_names_that_interfaces_give():
    registry = load_schema(
        text="""SCHEMA top; USE FROM base (part AS piece);
          FUNCTION f(v : GENERIC) : SET OF STRING; RETURN (TYPEOF(v) + TYPEOF(piece())); END_FUNCTION;
        END_SCHEMA; SCHEMA base; ENTITY part; END_ENTITY; END_SCHEMA;"""
    )
    assert registry.call("f", registry.create("piece")) == {"BASE.PART", "TOP.PIECE"}


def test_value_equality_survives_cycles_and_long_chains(model):
    def ring(length, last_name):
        nodes = [model.create("node", "n", 1.0) for _ in range(length)]
        for node, following in zip(nodes, nodes[1:] + nodes[:1], strict=True):
            node.next = following
        nodes[-1].name = last_name
        return nodes[0]

    first = ring(1500, "n")
    assert both(model.registry, "equal", first, ring(7, "n")) == [True, True]
    assert both(model.registry, "equal", first, ring(1500, "z")) == [False, False]
    tagged = model.create("tagged_node", "t", "n", 1.0, first)
    assert both(model.registry, "equal", first, tagged) == [False, True]


def test_functions_leave_the_model_as_it_is(model):
    node = model.create("node", "a", 2.0)
    assert (model.registry.call("renamed", node).name, node.name) == ("other", "a")
    made = model.registry.call("joined", node)
    assert (type(made), meta(made).values) == (model.registry.TaggedNode, ("new", "a", 2.0, None))


def test_bounds_that_are_expressions(model):
    table = model.create("table", last=2, cells=[5, 6, 7], code="abc")
    assert (table.cells.at(0), table.cells.upper_bound, table.final) == (5, 2, 14)
    assert (table.shifted.at(2), table.shifted.at(4)) == (5, 7)


@pytest.mark.filterwarnings("ignore::express_meta.ExpressWarning")
def test_what_a_faulty_file_leaves_in_place_of_a_value_is_indeterminate(model):
    data = b"""ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
        FILE_SCHEMA(('S'));ENDSEC;DATA;#1=NODE(.A.,'big',#9);#2=STRANGER(#1);ENDSEC;END-ISO-10303-21;"""
    node = read(data, model.registry)[1]
    assert (node.twice, node.label, node.fan_in) == (None, None, 1)
    assert model.registry.call("roles", node) == []


def test_a_derived_attribute_that_needs_itself_is_an_error():
    model = Model(schema("ENTITY e; next : e; DERIVE depth : INTEGER := next.depth + 1; END_ENTITY;"))
    instance = model.create("e")
    instance.next = instance
    with pytest.raises(EvaluationError, match=r"e\.depth: passed the budget of 2,000 nested calls"):
        instance["depth"]


def test_a_bound_that_needs_itself_ends():
    model = Model(schema("ENTITY e; cells : ARRAY [1:HIINDEX(cells)] OF INTEGER; END_ENTITY;"))
    assert model.create("e", [4, 5]).cells.upper_bound == 2
