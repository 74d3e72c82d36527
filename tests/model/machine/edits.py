"""Every editing call, each with what it must do to the reference.

To add one, write a function of an `Editor` and mark it with `@edit`. It draws its arguments, makes the call
(inside `refused_if`, where it may be refused), and changes `editor.records` to match. The machine then runs
it alone and in transactions, undoes and redoes it, and compares.
"""

import operator
import warnings
from contextlib import contextmanager, suppress
from random import Random

import pytest
from hypothesis import note

from express_meta import ExpressError, List, meta
from tests.model.machine.reference import mapped, reachable, record_of, targets

EDITS = []
AGGREGATES = ["children", "peers", "places", "rows", "notes"]
TEXTS = ["", "it's", "é\\", "*/ #1=A();"]


def edit(function):
    EDITS.append(function)
    return function


class RefusedError(Exception):
    """The edit was refused, as it had to be."""


class AbandonedError(Exception):
    """Raised by the program inside a transaction."""


@contextmanager
def refused_if(condition):
    if condition:
        with pytest.raises(ExpressError):
            yield
        raise RefusedError
    yield


class Editor:
    """Draws the arguments of edits to one model. `held` are aggregates that the program has kept hold of."""

    def __init__(self, seed, reference, other, held):
        # Hypothesis draws only the seed: its own draws favour small numbers, and so the first of each choice.
        self.random, self.reference, self.other, self.held = Random(seed), reference, other, held
        self.model, self.depth = reference.model, 0
        self.start_step()

    @property
    def records(self):
        return self.reference.records

    def number(self, low, high):
        return self.random.randint(low, high)

    def pick(self, options):
        return self.random.choice(list(options))

    def several(self, make, most=3):
        return [make() for _ in range(self.number(0, most))]

    def member(self):
        return self.pick(self.records)

    def loose(self, next):
        entities = self.pick(["part", "heavy", "painted", ["heavy", "painted"]])
        values = {"name": "new", "size": self.number(-2, 3), "next": next, "places": [None, None]}
        return self.model.registry.create(entities, **values, children=[], peers=[], rows=[], notes=[])

    def part(self):
        """One that an attribute may take: a member, a new one, or one that has left either model."""
        left = [x for x in (*self.reference.former, *self.other.former) if meta(x).model is None]
        match self.number(0, 6):
            case 4:
                return self.loose(self.part())
            case 5:
                return self.loose(self.pick(self.other.records))
            case 6 if left:
                return self.pick(left)
        return self.member()

    def any_part(self):
        return self.pick(self.other.records) if self.number(0, 2) else self.part()

    def element(self, name, *, nested=False):
        if name == "rows":
            return self.number(0, 3) if nested else self.several(lambda: self.number(0, 3))
        if name == "notes" and not nested:
            return self.pick([self.part, lambda: self.several(self.part), lambda: self.pick(TEXTS)])()
        return self.part()

    def start_step(self):
        self.before, self.steps = self.reference.snapshot(), len(self.model._population.journal.done)

    def end_step(self):
        """Outside a transaction, what one call has changed is one step to undo."""
        if self.depth == 0:
            reference, (records, header) = self.reference, self.before
            made = len(self.model._population.journal.done) - self.steps
            fields = {name: old for name, old in header.items() if old != reference.header[name]}
            # Assigning an equal value may be a step too, so only the journal can tell that there was none.
            assert made in ((1,) if records != reference.records or fields else (0, 1))
            if made:
                reference.past.append((records, fields))
                reference.future.clear()
            self.start_step()

    def run(self):
        function = self.pick(EDITS)
        note("  " * self.depth + function.__name__)
        function(self)


def fits(name, value):
    match name:
        case "peers":
            return len(set(value)) == len(value) <= 3
        case "places":
            return len(value) == 2
        case "base":
            return value is None or "heavy" in meta(value).entities
    return True


@edit
def assign(editor):
    instance = editor.member()
    name = editor.pick(editor.records[instance]["values"])
    if name in AGGREGATES:
        editor.held.append(instance[name])
        shared = editor.number(0, 2) == 0
        value = editor.member()[name] if shared else editor.several(lambda: editor.element(name))
    elif name in ("next", "base"):
        value = editor.part() if editor.number(0, 3) else None
    else:
        value = editor.number(-2, 3) if name == "size" else editor.pick(TEXTS)
    expected = mapped(value)
    with refused_if(not fits(name, expected)):
        editor.pick([setattr, operator.setitem])(instance, name, value)
    editor.records[instance]["values"][name] = expected
    editor.reference.adopt(targets(expected))


@edit
def assign_what_does_not_fit(editor):
    instance = editor.member()
    with refused_if(True):
        instance.children = [editor.part(), editor.pick([7, *editor.other.records])]


@edit
def change_an_aggregate(editor):
    instance, name = editor.member(), editor.pick(AGGREGATES)
    aggregate, value = instance[name], mapped(editor.records[instance]["values"][name])
    plain, inner = value, [at for at, each in enumerate(value) if isinstance(each, list)]
    if nested := bool(inner and editor.number(0, 1)):
        at = editor.pick(inner)
        aggregate, plain = aggregate[at], value[at]
    editor.held.append(aggregate)
    new, at = editor.element(name, nested=nested), editor.number(0, 2)
    method, *arguments = editor.pick(
        [
            ("append", new),
            ("insert", at, new),
            ("extend", [new, new]),
            ("__setitem__", at, new),
            ("__setitem__", slice(at, at + 1), [new]),
            ("__delitem__", slice(None, None, 2)),
            ("__imul__", at),
            ("pop", at),
            ("reverse",),
            ("clear",),
        ]
    )
    try:
        getattr(plain, method)(*arguments)
        possible = fits(name, value)
    except IndexError:
        possible = False
    with refused_if(not possible):
        getattr(aggregate, method)(*arguments)
    editor.records[instance]["values"][name] = mapped(value)
    editor.reference.adopt(targets(value))


@edit
def use_a_set_operator(editor):
    instance, operand = editor.member(), list(dict.fromkeys(editor.several(editor.member)))
    old = editor.records[instance]["values"]["peers"]
    new, others = [x for x in operand if x not in old], [x for x in old if x not in operand]
    operation, expected = editor.pick(
        [
            (operator.ior, old + new),
            (operator.isub, others),
            (operator.ixor, others + new),
            (operator.iand, [x for x in old if x in operand]),
        ]
    )
    with refused_if(not fits("peers", expected)):
        instance.peers = operation(instance.peers, operand)
    editor.records[instance]["values"]["peers"] = expected


@edit
def change_what_is_in_no_model(editor):
    """Aggregates and instances that have left, and lists of the program's own, change no model."""
    members = [*editor.records, *editor.other.records]
    outer = [each[name] for each in members for name in AGGREGATES]
    live = {id(each) for aggregate in outer for each in (aggregate, *aggregate)}
    List(editor.held).clear()
    for aggregate in editor.held:
        if id(aggregate) not in live and aggregate.kind != "ARRAY":
            aggregate.clear()
    for instance in editor.reference.former:
        if meta(instance).model is None:
            instance.size, meta(instance).comment = editor.number(-2, 3), "left"


@edit
def create(editor):
    children = editor.several(editor.part)
    values = {"name": "made", "size": 1, "next": None, "children": children, "peers": []}
    values |= {"places": [None, None], "rows": [[1]], "notes": [children], "base": None}
    instance = editor.model.create(editor.pick(["painted", ["heavy", "painted"]]), **values)
    editor.reference.adopt([instance])
    assert editor.records[instance]["values"] == values


def expect_equal(source, records, result):
    """`result` equals at every depth what `source` was, according to `records`."""
    pending, seen = [(source, result)], set()
    while pending:
        if (pair := pending.pop()) not in seen:
            seen.add(pair)
            both = records[pair[0]], record_of(pair[1])
            first, second = ((x["entity"], mapped(x["values"], lambda _: ...)) for x in both)
            assert first == second
            pending += zip(*map(targets, both), strict=True)


@edit
def add(editor):
    sources = [editor.any_part() for _ in range(editor.number(1, 2))]
    before, foreign = reachable(sources), [each in editor.other.records for each in sources]
    results = editor.model.add(sources)
    for source, result, copied in zip(sources, results, foreign, strict=True):
        assert (result is not source) == copied
        expect_equal(source, before, result)
    editor.reference.adopt(results)
    assert editor.model.add(sources) == results


@edit
def add_copy(editor):
    source = editor.any_part()
    before, result = reachable([source]), editor.model.add_copy(source)
    assert result is not source and result not in editor.records
    assert reachable([source]) == before
    expect_equal(source, before, result)
    editor.reference.adopt([result])


def without(value, leaving):
    return [
        without(each, leaving) if isinstance(each, list) else each for each in value if each not in leaving
    ]


@edit
def remove(editor):
    leaving, detaching = [editor.member() for _ in range(editor.number(1, 2))], bool(editor.number(0, 2))
    users = [user for each in leaving for user in editor.reference.users(each) if user not in leaving]
    if len(set(leaving)) == len(editor.records):
        return  # The other edits need a member.
    with refused_if(users and not detaching):
        editor.model.remove(leaving, detach=detaching)
    detach(editor, leaving)


def detach(editor, leaving):
    editor.reference.drop(leaving)
    for record in editor.records.values():
        values = record["values"]
        for name in ("children", "peers", "notes"):
            values[name] = without(values[name], leaving)
        record["values"] = mapped(values, lambda each: None if each in leaving else each)


@edit
def remove_in_cascade(editor):
    """No attribute of this schema is required to hold a reference, so only what falls out of use goes."""
    chosen = {editor.member() for _ in range(editor.number(1, 2))}
    below = reachable(chosen, editor.records.get)
    others = [each for each in editor.records if each not in below]
    staying = reachable(others, lambda each: {} if each in chosen else editor.records[each]).keys() - chosen
    if not staying:
        return  # The other edits need a member.
    leaving = {record["id"]: each for each, record in editor.records.items() if each not in staying}
    assert editor.model.remove(list(chosen), cascade=True) == leaving
    detach(editor, list(leaving.values()))


@edit
def retype(editor):
    instance, entities = (
        editor.member(),
        editor.pick([["part"], ["heavy"], ["painted"], ["heavy", "painted"]]),
    )
    record, given = editor.records[instance], {}
    values = {name: value for name, value in record["values"].items() if name != "base"}
    if "painted" in entities:
        given = {"base": editor.part()} if editor.number(0, 2) == 0 else {}
        values["base"] = given.get("base", record["values"].get("base"))
    after = editor.records | {instance: record | {"entity": "&".join(entities), "values": values}}
    is_base = any(each["values"].get("base") is instance for each in after.values())
    base = given.get("base")
    refused = (is_base and "heavy" not in entities) or (base is not instance and not fits("base", base))
    with refused_if(refused), warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        assert editor.model.retype(instance, entities, **given) is instance
    assert len(warned) == ("base" not in values and record["values"].get("base") is not None)
    editor.records[instance] = after[instance]
    editor.reference.adopt(targets(given))


@edit
def replace(editor):
    old, source = editor.member(), editor.any_part()
    needed = reachable([source])
    # Which copies are made cannot be told beforehand, so that is a step of its own.
    if editor.number(0, 1) or any(each in editor.other.records for each in needed):
        source = editor.model.add(source)
        editor.reference.adopt([source])
        editor.end_step()
        needed = reachable([source])
    users = [each for each in editor.reference.users(old) if each is not old and each not in needed]
    changed = {
        user: mapped(editor.records[user], lambda each: source if each is old else each) for user in users
    }
    with refused_if(not all(fits(*item) for each in changed.values() for item in each["values"].items())):
        assert editor.model.replace(old, source) is source
    editor.records.update(changed)
    editor.reference.adopt([source])
    if old not in needed:
        editor.reference.drop([old])


@edit
def comment(editor):
    instance, text = editor.member(), editor.pick([None, *TEXTS])
    meta(instance).comment = editor.records[instance]["comment"] = text


@edit
def change_the_header(editor):
    name, text = editor.pick(["name", "authorization", "author", "description"]), editor.pick(TEXTS)
    if name in ("author", "description"):
        getattr(editor.model.header, name).append(text)
        editor.reference.header[name].append(text)
    else:
        setattr(editor.model.header, name, text)
        editor.reference.header[name] = text
    if editor.depth == 0:
        editor.start_step()  # Outside a transaction it is no step.


@edit
def transaction(editor):
    """Any refusal or exception that leaves the block takes all of it back."""
    records, header = editor.reference.snapshot()
    editor.depth += 1
    try:
        with editor.model.transaction():
            for _ in range(editor.number(1, 4) if editor.depth < 3 else 0):
                with suppress(*[RefusedError] * editor.number(0, 1)):
                    editor.run()
                if editor.number(0, 2) == 2:
                    editor.reference.expect_computed(editor.member())
            if editor.number(0, 3) == 3:
                raise AbandonedError
    except (RefusedError, AbandonedError):
        editor.reference.restore(records)
        editor.reference.header = header
    finally:
        editor.depth -= 1


EDITS += [assign, change_an_aggregate, add, transaction, transaction]  # These are drawn more often.
