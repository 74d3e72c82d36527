import re

from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from express_meta import UNKNOWN, Binary, ExpressError, Instance, Model, load_schema, meta, read
from tests import damage
from tests.samples import EVERYTHING, VARIED, codes, contents, file_of, model_of, read_quietly, written

DATA = file_of(VARIED)
reals = st.floats(allow_nan=False, allow_infinity=False)


@st.composite
def models(draw):
    registry = load_schema(EVERYTHING)
    model = Model(registry)
    nodes = st.sampled_from(
        [model.create("node", name=name) for name in draw(st.lists(st.text(), min_size=1, max_size=3))]
    )
    binaries = st.text("01").map(Binary)
    anything = st.one_of(
        nodes,
        reals.map(registry.ShortDistance),
        reals.map(registry.Amount),
        st.text().map(registry.Label),
        st.integers().map(registry.Tally),
        st.booleans().map(registry.Flag),
        binaries.map(registry.Bits),
        st.tuples(reals, reals).map(registry.Pair),
        st.lists(nodes, unique=True).map(registry.Crowd),
        st.sampled_from(registry.Side),
    )
    logicals = st.sampled_from([True, False, UNKNOWN])
    simple = [
        st.integers(),
        reals,
        reals,
        st.text(),
        st.booleans(),
        logicals,
        binaries,
        st.sampled_from(registry.Side),
    ]
    model.create("simple_values", *(draw(st.none() | each) for each in simple))
    model.create(
        "collections",
        a=draw(st.tuples(*[st.none() | nodes] * 3)),
        g=draw(st.lists(st.tuples(reals, reals), max_size=3)),
        m=draw(st.lists(anything, max_size=5)),
    )
    model.create(["si", "si_b", "mass_unit"], draw(st.text()), draw(st.text()))
    draw(nodes).next = draw(nodes)
    return model


@given(models())
def test_random_models_round_trip(model):
    text = written(model)
    again = read(text, model.registry, strict=True)
    assert (contents(again), written(again, canonical=True)) == (contents(model), text)


def targets(value):
    if isinstance(value, list | tuple):
        return {target for element in value for target in targets(element)}
    return {value} if isinstance(value, Instance) else set()


picks = st.integers(0, 1000)


class Editing(RuleBasedStateMachine):
    """An edit that is refused, rolled back or undone must leave the text and the values as before."""

    def __init__(self):
        super().__init__()
        self.model = model_of(VARIED)
        self.past, self.future = [], []

    def state(self):
        return written(self.model), contents(self.model)

    def node(self, pick):
        nodes = self.model.by_type("node")
        return nodes[pick % len(nodes)] if nodes and pick % 4 else self.model.registry.SpecialNode()

    def edit(self, kind, a, b):
        model = self.model
        some = list(model)[a % len(model)] if len(model) else model.create("node")
        bags = model.by_type("collections") or [model.create("collections", b=[], s=[], m=[])]
        aggregate = bags[a % len(bags)]["bsm"[b % 3]]
        [
            lambda: setattr(self.node(a), "next", self.node(b)),
            lambda: aggregate.insert(0, self.node(b)),
            lambda: aggregate.pop(),
            lambda: aggregate.reverse(),
            lambda: setattr(bags[0], "m", [model.registry.Crowd([self.node(a)]), self.node(b)]),
            lambda: model.remove(some, detach=bool(b % 2)),
            lambda: model.replace(some, self.node(b)),
            lambda: model.add_copy(some),
            lambda: setattr(meta(some), "comment", str(b) if b % 3 else None),
        ][kind]()

    @rule(edits=st.lists(st.tuples(st.integers(0, 8), picks, picks), min_size=1, max_size=3))
    def transact(self, edits):
        before, steps = self.state(), len(self.model._population.journal.done)
        try:
            with self.model.transaction():
                for each in edits:
                    self.edit(*each)
        except ExpressError:
            assert self.state() == before
        if len(self.model._population.journal.done) > steps:
            self.past.append(before)
            self.future.clear()

    @precondition(lambda self: self.past)
    @rule()
    def undo(self):
        self.future.append(self.state())
        self.model.undo()
        assert self.state() == self.past.pop()

    @precondition(lambda self: self.future)
    @rule()
    def redo(self):
        self.past.append(self.state())
        self.model.redo()
        assert self.state() == self.future.pop()

    @invariant()
    def referrers_are_those_that_a_search_finds(self):
        uses = {each: targets(meta(each).values) for each in self.model}
        assert all(target in self.model for found in uses.values() for target in found)
        for target in self.model:
            assert self.model.referrers(target) == [each for each in uses if target in uses[each]]

    @invariant()
    def the_text_reads_back(self):
        again = read_quietly(written(self.model), self.model.registry)
        assert (contents(again), again.diagnostics) == (contents(self.model), [])
        assert [meta(each).comment for each in again] == [meta(each).comment for each in self.model]


TestEditing = Editing.TestCase
TestEditing.settings = settings(max_examples=60, stateful_step_count=15)


def test_a_file_cut_anywhere_says_so_and_keeps_its_whole_records(everything):
    whole = {id: name for id, name, _ in contents(model_of(VARIED))}
    for length in range(len(DATA.rstrip())):
        try:
            model = read_quietly(DATA[:length], everything)
        except ExpressError:
            assert length < len("ISO-10303-21;")
            continue
        lacks_only_its_semicolon = DATA[length:] == b";\n"
        assert ("bad-record" if lacks_only_its_semicolon else "truncated") in codes(model)
        assert written(model) == DATA[:length]
        for id in re.findall(rb"(?m)^#(\d+)[^;]*;", DATA[:length]):
            assert meta(model[int(id)]).name == whole[int(id)]


@settings(max_examples=1500)
@given(damage.changes)
def test_damage_gives_diagnostics_or_an_error_and_never_a_silent_loss(everything, changes):
    data = damage.damaged(DATA, changes)
    try:
        model = read_quietly(data, everything)
    except ExpressError:
        return
    found = contents(model)
    assert written(model) == data
    again = read_quietly(written(model, canonical=True), everything)
    assert len(again) == len(model)
    if not model.diagnostics:
        without_text = re.sub(rb"(?s)'(?:\\S\\.|[^'])*'|/\*.*?\*/", b"", re.sub(rb"[\0-\x1f\x7f]", b"", data))
        assert len(model) == without_text.count(b"=")
        assert contents(again) == found
