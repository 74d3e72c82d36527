"""What `add` and `replace` do with instances that others depend on."""

import gc
import weakref

import pytest

from express_meta import Model, meta
from tests.samples import model_of, written

CHAIN = "#1=NODE('end',$);#2=NODE('middle',#1);#3=NODE('start',#2);"


def names(node):
    return [node.name, *(names(node.next) if node.next else ())]


@pytest.mark.parametrize("edited", ["source", "copy"])
def test_what_is_added_equals_its_source_whichever_side_was_edited(everything, edited):
    source, target = model_of(CHAIN), Model(everything)
    first = target.add(source[3])
    (source[1] if edited == "source" else first.next.next).name = "edited"
    earlier = names(first)
    assert names(target.add(source.create("node", "parent", source[3]))) == ["parent", *names(source[3])]
    assert names(first) == earlier


def test_only_what_leads_to_an_edit_is_copied_again(everything):
    source, target = model_of(CHAIN), Model(everything)
    first = target.add(source[3])
    source[2].name = "edited"
    second = target.add(source[3])
    assert (second.next.name, second.next.next, len(target)) == ("edited", first.next.next, 5)


def test_an_edit_that_was_taken_back_makes_no_new_copy(everything):
    source, target = model_of(CHAIN), Model(everything)
    first = target.add(source[3])
    source[1].name = first.next.name = "edited"
    source[1].name = "end"
    target.undo()
    assert target.add(source[3]) is first


def test_an_edit_inside_a_cycle_or_a_nested_aggregate_is_seen(everything):
    source = model_of("#1=NODE('a',#2);#2=NODE('b',#1);#3=COLLECTIONS($,$,$,$,$,((0.,1.)),(CROWD((#1))));")
    target = Model(everything)
    target.add(source[3]).g[0][0] = -0.0
    assert str(target.add(source[3]).g[0][0]) == "0.0"
    source[2].name = "edited"
    (ring,) = target.add(source[3]).m[0]
    assert (ring.next.name, ring.next.next) == ("edited", ring)


def test_an_edit_made_while_the_source_was_in_no_model_is_seen(everything):
    source, target = model_of(CHAIN), Model(everything)
    target.add(start := source[3])
    source.remove(start)
    start.name = "edited"
    assert target.add(source.add(start)).name == "edited"


def test_a_copy_that_lost_what_it_refers_to_is_not_used_again(everything):
    source, target = model_of(CHAIN), Model(everything)
    target.remove(target.add(source[3]).next.next, detach=True)
    assert names(target.add(source[3])) == ["start", "middle", "end"]


def test_neither_model_keeps_the_other_alive(everything):
    source, middle, target = model_of(CHAIN), Model(everything), Model(everything)
    target.add(middle.add(source[3]))
    watcher = weakref.ref(middle)
    del middle
    gc.collect()
    source[1].name = "edited"
    assert (watcher(), len(target)) == (None, 3)


def test_the_aggregates_of_an_instance_that_moves_in_stay_live(everything):
    target, loose = Model(everything), everything.Collections(b=[model_of(CHAIN)[1]])
    held = loose.b
    target.add(loose)
    held.append(held[0])
    assert b"(#1,#1)" in written(target)


@pytest.mark.parametrize("crowd", [0, 20])
def test_a_replacement_may_need_what_it_replaces_at_any_depth(crowd):
    model = model_of(CHAIN + "".join(f"#{10 + at}=NODE('user',#1);" for at in range(crowd + 1)))
    old, new = model[1], model[3]
    model.replace(old, new)
    assert names(model[10]) == ["user", "start", "middle", "end"]
    assert model.referrers(old) == [model[2]]


def test_a_replacement_that_needs_much_else_too_keeps_what_it_replaces(everything):
    model = model_of(CHAIN + "#4=NODE('user',#1);")
    model.create("holder", item=model[1])
    far = model[3]
    for _ in range(30):
        far = everything.Node(next=far)
    model.replace(model[1], far)
    assert (model[4].next, meta(model[2].next).id) == (far, 1)
