"""What is remembered between edits must equal what a fresh copy of the model computes."""

import copy
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from express_meta import EditError, TypeMismatchError, load_schema, meta, validate
from express_meta.model import referrers
from express_meta.model.editing import removing
from express_meta.rules.runtime import sets, usage
from express_meta.validation.checks import unique_rules
from express_meta.values import aggregate
from tests.samples import HEADER, file_of, read_quietly

# Only the results of functions with a loop or a call are kept, hence the idle loops.
SCHEMA = """
SCHEMA net;
ENTITY node;
  name : STRING;
  weight : INTEGER;
  next : OPTIONAL node;
  samples : LIST [0:weight + 5] OF INTEGER;
DERIVE
  load : INTEGER := total(groups);
  ahead : INTEGER := walk(SELF, 3);
  uses : INTEGER := count_uses(SELF);
  room : INTEGER := room_in(SELF);
  like_next : LOGICAL := alike(SELF, next);
  in_first : LOGICAL := (SIZEOF(groups) > 0) AND (next IN groups[1].members);
INVERSE
  groups : SET [0:2] OF bundle FOR members;
  cells : BAG OF bundle FOR grid;
  previous : SET OF node FOR next;
  led : bundle FOR leader;
UNIQUE
  one_name : name;
  one_ahead : ahead;
WHERE
  light : load < 12;
END_ENTITY;
ENTITY bundle;
  leader : OPTIONAL node;
  members : SET OF node;
  grid : LIST OF LIST OF node;
DERIVE
  mass : INTEGER := mass_of(SELF);
  size : INTEGER := SIZEOF(same(members));
UNIQUE
  one_content : members;
END_ENTITY;
FUNCTION same(nodes : SET OF node) : SET OF node;
  REPEAT i := 1 TO 1; SKIP; END_REPEAT;
  RETURN (nodes);
END_FUNCTION;
FUNCTION mass_of(b : bundle) : INTEGER;
  LOCAL n : INTEGER := 0; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(b.members); n := n + b.members[i].weight; END_REPEAT;
  RETURN (n);
END_FUNCTION;
FUNCTION total(bundles : SET OF bundle) : INTEGER;
  LOCAL n : INTEGER := 0; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(bundles); n := n + bundles[i].mass; END_REPEAT;
  RETURN (n);
END_FUNCTION;
FUNCTION walk(n : node; steps : INTEGER) : INTEGER;
  IF (steps = 0) OR NOT EXISTS(n.next) THEN RETURN (n.weight); END_IF;
  RETURN (n.weight + walk(n.next, steps - 1));
END_FUNCTION;
FUNCTION count_uses(n : node) : INTEGER;
  REPEAT i := 1 TO 1; SKIP; END_REPEAT;
  RETURN (100 * SIZEOF(USEDIN(n, '')) + SIZEOF(ROLESOF(n)));
END_FUNCTION;
FUNCTION room_in(n : node) : INTEGER;
  REPEAT i := 1 TO 1; SKIP; END_REPEAT;
  RETURN (HIBOUND(n.samples));
END_FUNCTION;
FUNCTION alike(a, b : node) : LOGICAL;
  REPEAT i := 1 TO 1; SKIP; END_REPEAT;
  RETURN (a = b);
END_FUNCTION;
RULE few FOR (node);
WHERE
  five : SIZEOF(node) <= 5;
END_RULE;
END_SCHEMA;
"""
RECORDS = (
    "#1=NODE('a',1,#2,());#2=NODE('a',1,#2,());#3=NODE('b',2,#2,());#4=NODE('c',3,$,());#5=NODE('d',0,#1,());"
    "#6=BUNDLE(#1,(#1,#2,#3),((#1,#2),(#2,#2)));#7=BUNDLE(#2,(),((#3)));#8=BUNDLE($,(#2,#4),());"
)


def net(records=RECORDS):
    return read_quietly(file_of(records, HEADER.replace(b"EVERYTHING", b"NET")), load_schema(text=SCHEMA))


def ids(value):
    if isinstance(value, list):
        return [ids(each) for each in value]
    return meta(value).id if hasattr(value, "_layout") else value


def verdict(subject):
    report = validate(subject)
    findings = (*report.findings, *report.unevaluated)
    return sorted((each.instance or 0, each.rule, each.detail) for each in findings if each.rule)


def answers(model, whole):
    found = {"whole": whole and verdict(model)}
    for each in model:
        computed = {x.name: ids(x.value) for x in (*meta(each).derived, *meta(each).inverse)}
        found[meta(each).id] = computed, ids(model.referrers(each)), verdict(each)
    return found


def add_again(model, node):
    model.remove(node, detach=True)
    node.weight, node.next = node.weight + 1, None
    model.add(node)


def refill(model, bundle, node):
    model.remove(bundle)
    bundle.members = [node]
    model.add(bundle)


def fail_halfway(model, node, other):
    with suppress(ZeroDivisionError), model.transaction():
        node.weight, node.next = 7, other
        answers(model, False)
        raise ZeroDivisionError


EDITS = {
    "name": lambda model, node, other, bundle: setattr(node, "name", other.name),
    "new name": lambda model, node, other, bundle: setattr(node, "name", node.name + "x"),
    "weight": lambda model, node, other, bundle: setattr(node, "weight", node.weight + 1),
    "next": lambda model, node, other, bundle: setattr(node, "next", other),
    "leader": lambda model, node, other, bundle: setattr(bundle, "leader", node),
    "members": lambda model, node, other, bundle: setattr(bundle, "members", [node]),
    "add": lambda model, node, other, bundle: bundle.members.add(node),
    "discard": lambda model, node, other, bundle: bundle.members.discard(node),
    "row": lambda model, node, other, bundle: bundle.grid.append([node, other]),
    "cell": lambda model, node, other, bundle: bundle.grid and bundle.grid[0].insert(0, node),
    "node": lambda model, node, other, bundle: model.create("node", node.name, 1, other, []),
    "bundle": lambda model, node, other, bundle: model.create("bundle", node, [other], [[node]]),
    "remove": lambda model, node, other, bundle: model.remove(node, detach=True),
    "remove two": lambda model, node, other, bundle: model.remove([node, bundle], detach=True),
    "replace": lambda model, node, other, bundle: model.replace(node, other),
    "add again": lambda model, node, other, bundle: add_again(model, node),
    "refill": lambda model, node, other, bundle: refill(model, bundle, node),
    "fail": lambda model, node, other, bundle: fail_halfway(model, node, other),
    "undo": lambda model, node, other, bundle: model.undo(),
    "redo": lambda model, node, other, bundle: model.redo(),
}
PICK = st.integers(0, 5)
STEPS = st.tuples(st.sampled_from([*EDITS, "undo", "undo"]), PICK, PICK, PICK, st.integers(0, 3))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(STEPS, min_size=4, max_size=10))
def test_no_answer_is_stale(steps):
    model = net()
    for number, (edit, *picks, reading) in enumerate([("redo", 0, 0, 0, 1), *steps]):
        nodes, bundles = model.by_type("node"), model.by_type("bundle")
        if not nodes or not bundles:
            break
        chosen = (group[at % len(group)] for group, at in zip((nodes, nodes, bundles), picks, strict=True))
        # The edited model uses its indexes even on small aggregates, and the fresh copy scans them.
        with pytest.MonkeyPatch.context() as patch:
            for module, name in (
                (referrers, "_FEW"),
                (usage, "_MANY"),
                (sets, "_SMALL"),
                (aggregate, "SCANNED"),
                (removing, "SCANNED"),
            ):
                patch.setattr(module, name, 1)
            with suppress(EditError, TypeMismatchError):
                EDITS[edit](model, *chosen)
            if not reading and number < len(steps):
                continue
            kept = answers(model, reading == 1)
        assert kept == answers(copy.copy(model), reading == 1)


def test_an_edit_keeps_the_results_that_do_not_depend_on_it():
    model = net()
    mass = model.registry.dictionary.entities["bundle"].attribute_in_scope("mass")
    assert model[6].mass == 4
    model[1].name = "other"
    model.create("node", "new", 1, None, [])
    assert model._population.results.current()[mass] == {model[6]: 4}
    model[1].weight = 2
    assert not model._population.results.current()[mass]
    assert model[6].mass == 5


def test_checking_one_instance_reads_only_the_edited_ones_for_a_unique_rule(monkeypatch):
    model = net("".join(f"#{id}=NODE('n{id}',{id},$,());" for id in range(1, 101)))
    validate(model[1])
    added, add = [], unique_rules._Index.add
    monkeypatch.setattr(unique_rules._Index, "add", lambda *given: (added.append(given[1]), add(*given)))
    model[50].name = "n60"
    assert "node.one_name" in [each.rule for each in validate(model[60]).findings]
    assert set(added) == {model[50]}


def test_a_result_is_not_the_empty_aggregate_that_was_passed():
    model = net(RECORDS + "#9=BUNDLE($,(),());")
    assert model[7].size == 0
    model[7].members.add(model[1])
    assert (model[9].size, model[7].size) == (0, 1)


def test_an_edit_during_a_validation_leaves_nothing_stale():
    model = net()

    def edit(done, total):
        model[2].weight += 1
        assert model[6].mass == 3 + model[2].weight

    validate(model, progress=edit)
    assert answers(model, True) == answers(copy.copy(model), True)


@pytest.mark.parametrize("replacing", [False, True])
def test_instances_leave_a_long_aggregate_and_come_back_in_order(replacing):
    every = ",".join(f"#{id}" for id in range(1, 301))
    model = net("".join(f"#{id}=NODE('n',1,$,());" for id in range(1, 301)) + f"#400=BUNDLE($,({every}),());")
    members = model[400].members
    before, expected = list(members), list(members)
    for node in before[::-7]:
        at = expected.index(node)
        if replacing:
            expected[at] = model.replace(node, model.registry.create("node", "new", 1, None, []))
        else:
            model.remove(expected.pop(at), detach=True)
        assert members == expected and node not in members
    while model.can_undo:
        model.undo()
    assert members == before and all(node.groups == [model[400]] for node in before)
