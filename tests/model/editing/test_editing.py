import gc
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

from express_meta import EditError, List, Model, Reference, meta
from tests.samples import VARIED, codes, contents, file_of, model_of, read_quietly, written


def ids(instances):
    return [meta(each).id for each in instances]


@pytest.fixture
def model():
    return model_of(VARIED)


def test_instances_by_id_by_type_and_in_order(model, everything):
    assert (ids(model), len(model), 7 in model, 8 in model, model.get(8)) == (
        [1, 2, 3, 4, 7, 9],
        6,
        True,
        False,
        None,
    )
    assert ids(model.by_type("NODE")) == ids(model.by_type(everything.Node)) == [1, 2]
    assert ids(model.by_type("node", subtypes=False)) == [1]
    assert ids(model.by_type("length_unit")) == ids(model.by_type(everything.complex("si", "si_b"))) == [7]
    assert (meta(model[3]).line, meta(model[3]).model) == (11, model)
    for key in (8, "node", 10**30, -1):
        with pytest.raises(KeyError):
            model[key]
    with pytest.raises(KeyError, match="did you mean 'node'"):
        model.by_type("nodes")


def test_adding_brings_what_is_referred_to(everything):
    model, tail = Model(everything), everything.Node()
    head = model.add(everything.Node(next=tail))
    model.add(head)
    tail.next = everything.Node(next=head)
    assert (ids([tail, head, tail.next]), len(model)) == ([1, 2, 3], 3)


def test_a_new_id_gives_no_dangling_reference_a_target():
    assert meta(model_of("#1=NODE($,#2);").create("text")).id == 3


def test_referrers_follow_edits_inside_aggregates_and_selects(model, everything):
    new = model.create("node")
    assert (ids(model.referrers(model[2])), model.referrers(new)) == ([1, 4, 9], [])
    model[4].m[5].add(new)
    model[1].next = new
    assert (ids(model.referrers(model[2])), ids(model.referrers(new))) == ([4, 9], [1, 4])
    model[4].m.pop(5)
    assert ids(model.referrers(new)) == [1]


def test_an_instance_in_use_is_removed_only_by_detaching(model):
    second = model[2]
    with pytest.raises(EditError, match=r"in use by #1 of node.*detach=True"):
        model.remove(second)
    model.remove(second, detach=True)
    assert (model[1].next, ids(filter(None, model[4].a)), model[4].s, ids(model[4].m[5])) == (
        None,
        [1],
        [],
        [1],
    )
    assert (meta(second).model, second.name, meta(second).comment) == (None, "two", "the second")
    assert b"#2" not in written(model)
    assert b"the second" not in written(model)
    model.undo()
    assert (written(model), model[2]) == (file_of(VARIED), second)


def test_instances_that_only_refer_to_each_other_go_together(model):
    model.remove(model[id] for id in (1, 2, 4, 9))
    assert ids(model) == [3, 7]


def test_100_000_are_removed_at_once():
    nodes = range(2, 100_002)
    hub = f"#1=COLLECTIONS($,$,$,({','.join(f'#{id}' for id in nodes)}),$,$,$);"
    model = model_of(hub + "".join(f"#{id}=NODE($,$);\n" for id in nodes))
    model.remove(model.by_type("node"), detach=True)
    assert written(model).count(b"#") == len(model) == 1


def test_another_models_instance_is_copied_once_with_new_ids(model, everything):
    other = model_of("#1=TEXT('mine');")
    holder, node = other.add(model[9]), other.add(model[1])
    assert (ids(other), node.next, model[9] in other) == ([1, 2, 3, 4], holder.item, False)
    assert other.add_copy(model[1]).next is not node.next
    assert other.add_copy(node).next is node.next
    assert written(model) == file_of(VARIED)
    with pytest.raises(EditError, match="another model"):
        node.next = model[2]


def test_a_copied_dangling_reference_stays_dangling(everything):
    other = model_of("#5=NODE($,$);")
    assert other.add(model_of("#1=NODE($,#5);")[1]).next == Reference(6)
    assert codes(read_quietly(written(other), everything)) == ["undefined-reference"]


def test_what_is_no_instance_of_the_registry_is_refused(model, shapes):
    with pytest.raises(EditError, match="another registry"):
        model.add(shapes.Point())
    with pytest.raises(TypeError, match="expected an instance"):
        model.add("node")
    with pytest.raises(EditError, match="not in this model"):
        model.remove(shapes.Point())


def test_replacing_is_done_everywhere_or_nowhere(model, everything):
    with pytest.raises(TypeError, match=r"narrow_holder\.special"):
        model.replace(model[2], everything.Node())
    assert written(model) == file_of(VARIED)
    new = model.replace(model[2], everything.SpecialNode())
    assert (ids(model.referrers(new)), 2 in model, model[4].m[5][1]) == ([1, 4, 9], False, new)


def test_a_replacement_may_wrap_what_it_replaces(model, everything):
    wrapper = model.replace(model[2], everything.SpecialNode(next=model[2]))
    assert model.referrers(model[2]) == [wrapper]


def test_a_transaction_rolls_back_on_an_exception(model):
    held = model[4].l
    with pytest.raises(ZeroDivisionError), model.transaction():
        held.append(3)
        model.header.name = "changed"
        model.remove(model[2], detach=True)
        meta(model.create("text")).comment = "new"
        raise ZeroDivisionError
    assert (written(model), held, model.can_undo) == (file_of(VARIED), [1, 2], False)


def test_transactions_nest_and_are_undone_as_one(model):
    with model.transaction():
        model[3].i = 1
        with pytest.raises(TypeError), model.transaction():
            model[3].r = 2
            model[3].s = 3
        model.header.name = "changed"
        with pytest.raises(EditError, match="inside a transaction"):
            model.undo()
    assert (model[3].i, model[3].r, model.unsaved) == (1, 15.0, True)
    model.undo()
    assert (model[3].i, model.header.name, model.unsaved) == (-12, "", False)
    model.redo()
    assert (model[3].i, model.header.name) == (1, "changed")
    with pytest.raises(EditError, match="nothing to redo"):
        model.redo()


def test_undo_brings_back_values_as_they_were_when_they_left(model):
    old, holder = model[4].g, model[9]
    model[4].g = []
    model.remove(holder)
    old[0][0] = 7
    holder.items.clear()
    holder.count = 0
    model.undo()
    model.undo()
    assert contents(model) == contents(model_of(VARIED))


def test_undo_is_refused_whole_if_an_instance_has_moved_on(model, everything):
    second = model[2]
    model.remove(second, detach=True)
    Model(everything).add(second)
    before = written(model)
    with pytest.raises(EditError, match="cannot come back"):
        model.undo()
    assert written(model) == before


def test_values_from_a_pass_over_the_file_stay_live():
    model = model_of("".join(f"#{id}=COLLECTIONS((1),$,$,$,$,((0.,0.)),$);" for id in range(1, 200)))
    held = meta(model[1]).values[5][0]
    meta(model[2]).values[0].append(2)
    model._population.journal.done.clear()
    assert all(meta(each).values[0][0] == 1 for each in model)
    held[0] = 5
    assert (model[1].g, model[2].l) == ([[5, 0]], [1, 2])


def test_threads_that_read_at_once_get_the_same_objects(everything):
    data = "".join(
        f"#{id}=COLLECTIONS($,('\\X\\E9'),$,(#{id + 1}),$,$,$);#{id + 1}=NODE($,$);"
        for id in range(1, 4000, 2)
    )
    model = model_of(data)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda _: [each.b for each in model.by_type("collections")], range(4)))
    assert all(a is b for other in found for a, b in zip(found[0], other, strict=True))


@pytest.mark.parametrize("id", [2**31, 2**32 - 1, 2**32, 2**32 + 1, 10**18 - 1])
def test_ids_of_any_width(id):
    model = model_of(f"#1=NODE($,#{id});#{id}=NODE($,#1);")
    assert ids(model) == [1, id] and not model.diagnostics
    assert meta(model[1]).values[1] is model[id] and model.referrers(model[id]) == [model[1]]
    assert codes(model_of(f"#1=NODE($,#{id});")) == ["undefined-reference"]


def test_a_model_that_is_let_go_is_collected():
    model = model_of(VARIED)
    assert model[4].g
    watcher = weakref.ref(model)
    del model
    gc.collect()
    assert watcher() is None


def test_large_models_that_are_let_go_do_not_pile_up(everything):
    data = file_of(f"/* {'x' * 2**24} */ #1=NODE($,#1);")
    watchers = [weakref.ref(read_quietly(data, everything)) for _ in range(16)]
    assert sum(watcher() is not None for watcher in watchers) <= 8


def test_small_models_that_were_read_through_do_not_pile_up(everything):
    data = file_of("".join(f"#{id}=NODE($,#{id});" for id in range(1, 20_001)))
    watchers = []
    # A full collection waits for a quarter as many new objects as the process already holds.
    most = len(gc.get_objects()) // 20_000 + 8
    gc.freeze()  # Only to make the collections cheap.
    try:
        gc.collect()
        for _ in range(most):
            model = read_quietly(data, everything)
            assert len([meta(node).values for node in model]) == 20_000
            watchers.append(weakref.ref(model))
            if watchers[0]() is None:
                break
        assert watchers[0]() is None
    finally:
        gc.unfreeze()


def test_garbage_is_collected_while_a_large_model_is_read_through(everything):
    class Cycle:
        def __init__(self):
            self.itself = self

    model = read_quietly(file_of("".join(f"#{id}=NODE($,#{id});" for id in range(1, 60_001))), everything)
    garbage, values = weakref.WeakSet(), []
    for node in model:
        values.append(meta(node).values)
        garbage.add(Cycle())
    assert len(garbage) < 2_000


def test_undo_resets_only_the_header_fields_of_its_transaction(model):
    header = model.header
    organizations = header.organization
    with model.transaction():
        header.name = "inside"
    header.author = ["outside"]
    model.undo()
    organizations.append("held")
    assert (header.name, header.author, header.organization) == ("", ["outside"], ["", "held"])
    header.authorization = "later"
    model.redo()
    assert (header.name, header.authorization) == ("inside", "later")


def test_undo_resets_a_header_field_that_nested_transactions_set(model):
    with model.transaction():
        model.header.name = "outer"
        with model.transaction():
            model.header.name = "inner"
    model.undo()
    assert (model.header.name, model.unsaved) == ("", False)


@pytest.mark.parametrize("take", [List, lambda rows: (ours := List(), ours.extend(rows))[0]])
def test_a_list_of_ones_own_does_not_take_nested_aggregates_from_the_model(model, take):
    take(model[4].g).clear()
    model[4].g[0][0] = 9
    assert b"((9.,1.)," in written(model)


def test_an_element_without_a_type_is_not_shared_between_instances():
    model = model_of("#1=MYSTERY(((1)));#2=MYSTERY(());")
    (first,), (second,) = meta(model[1]).values, meta(model[2]).values
    second.append(first[0])
    first[0].append(2)
    assert b"#1=MYSTERY(((1,2)));#2=MYSTERY(((1)));" in written(model)


def test_an_augmented_assignment_leaves_a_nested_aggregate_live(model):
    crowd = model[4].m[5]
    model[4].m[5] -= {model[1]}
    crowd.clear()
    assert b"CROWD(())" in written(model)
