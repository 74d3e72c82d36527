"""Random constructions and edits, valid and not, and all that can be observed of them."""

import random
import re
import struct
import warnings
from contextlib import suppress
from functools import cache
from importlib.util import find_spec

from express_meta import UNKNOWN, Aggregate, Binary, ExpressError, Model, load_schema, meta
from tests.damage import PIECES, damaged
from tests.samples import EVERYTHING, VARIED, contents, file_of, plain, read_quietly, written

INVERSES = """  next : OPTIONAL node;
DERIVE
  title : STRING := NVL(next.name, '') + NVL(name, '');
INVERSE
  earlier : SET OF node FOR next;
  bags : BAG OF collections FOR b;
  sets : SET OF collections FOR b;
  lists : BAG OF collections FOR m;
  keeper : narrow_holder FOR special;
"""
NUMBERS = [
    0,
    1,
    -7,
    2**53,
    2**53 + 1,
    -(2**63),
    10**30,
    0.0,
    -0.0,
    1.0,
    0.1,
    1e15,
    1e16,
    1e22,
    1.5e-7,
    1e-100,
]
TEXTS = ["", "a", "b", "abc", "it's", "a\\b", "é", "\U0001f600", "a\nb", "/*,)", "left", "BOTH_WAYS", "calm"]
ODDITIES = [None, True, False, UNKNOWN, Binary("101"), b"a", "\ud800", float("nan"), float("inf"), {}, ()]
TYPES = ["label", "code", "distance", "short_distance", "angle", "tally", "amount", "flag", "bits", "pair"]
ENTITIES = ["node", "special_node", "simple_values", "text", "reals", "integers", "choice", "guess"]
ENTITIES += [
    "collections",
    "collections",
    "holder",
    "narrow_holder",
    "awkward",
    ["length_unit", "si", "si_b"],
]


@cache
def registries():
    """A plain registry, and one that a user's class extends."""
    registry = load_schema(text=EVERYTHING.read_text().replace("  next : OPTIONAL node;\n", INVERSES, 1))
    own = type("OwnNode", (registry.Node,), {"__module__": __name__})
    return registry, registry.extended(own)


class Editor:
    def __init__(self, generator):
        self.random, self.seen = generator, []
        self.registry = generator.choice(registries())
        data = file_of(VARIED + b"\n#10=NODE( 'a,(b' ,#1 );#11=REALS((1.50,-0.,2.E0));#12=CHOICE(TALLY(+1));")
        if generator.random() < 0.3:
            at = generator.randint(data.index(b"#1="), len(data))
            data = damaged(data, [(at, generator.randint(0, 2), generator.choice(PIECES))])
        self.model = read_quietly(data, self.registry) if generator.random() < 0.7 else Model(self.registry)
        self.model.header.time_stamp = ""
        self.known = [*self.model, Model(self.registry).create("node", "of another model")]

    def pick(self, *makers):
        return self.random.choice(makers)()

    def node(self):
        nodes = [each for each in self.known if isinstance(each, registries()[0].Node)]
        if self.random.random() < 0.2:
            return self.random.choice(registries()).SpecialNode("new", self.random.choice(nodes))
        return self.random.choice(nodes)

    def number(self):
        if self.random.random() < 0.3:
            return struct.unpack("d", self.random.randbytes(8))[0]
        if self.random.random() < 0.1 and find_spec("numpy"):
            import numpy

            return self.random.choice([numpy.float64, numpy.float32, numpy.int64])(self.random.random() * 9)
        return self.random.choice(NUMBERS)

    def text(self):
        return self.random.choice(TEXTS)

    def typed(self):
        for _ in range(6):
            with suppress(ExpressError):
                return self.registry[self.random.choice(TYPES)](self.pick(self.simple, self.numbers))
        return self.item()

    def item(self):
        return self.random.choice([*self.registry.Side, *self.registry.Mood])

    def simple(self):
        return self.pick(self.number, self.text, lambda: self.random.choice(ODDITIES))

    def several(self, make):
        elements = [make() for _ in range(self.random.choice([0, 1, 2, 2, 2, 3, 3, 4]))]
        return self.random.choice([list, list, tuple, tuple, iter])(elements)

    def numbers(self):
        return self.several(self.number)

    def anything(self):
        single = self.random.choice([self.simple, self.number, self.text, self.typed, self.item, self.node])
        return self.pick(single, single, lambda: self.several(single), lambda: self.several(self.numbers))

    def value_for(self, cls, name):
        """Mostly one that fits, which takes some tries."""
        for _ in range(self.random.choice([0, 30, 30, 30, 30, 30, 30, 30])):
            self.random.seed(seed := self.random.getrandbits(32))
            with suppress(ExpressError):
                cls(**{name: self.anything()})
                self.random.seed(seed)  # The same value is made again, as an iterator is used up.
                break
        return self.anything()

    def create(self):
        entities = self.random.choice(ENTITIES)
        cls = self.registry.complex(entities)
        names = list(cls._binding.parameters)
        count = self.random.randint(0, min(len(names), 2))
        values = [self.value_for(cls, name) for name in names[:count]]
        chosen = self.random.sample(names[count:], min(len(names) - count, 2))
        attributes = {name: self.value_for(cls, name) for name in chosen}
        if self.random.random() < 0.05:
            attributes[self.random.choice([names[0], names[0].upper(), "lacking", "earlier"])] = None
        made = self.pick(
            lambda: self.model.create(entities, *values, **attributes),
            lambda: self.model.add(cls(*values, **attributes)),
            lambda: self.model.add([cls(*values, **attributes), self.node()])[0],
            lambda: cls(*values, **attributes),
        )
        self.known.append(made)

    def assign(self):
        instance = self.random.choice(self.known)
        for name in self.random.sample(names := list(instance._binding.parameters), min(len(names), 2)):
            setattr(instance, name, self.value_for(type(instance), name))

    def append(self):
        for value in meta(self.random.choice(self.known)).values:
            if isinstance(value, Aggregate) and value:
                inner = value[0] if isinstance(value[0], Aggregate) else value
                inner[:1] = [self.pick(self.number, self.node)]

    def look(self):
        node = self.node()
        names = self.random.sample(["earlier", "bags", "sets", "lists", "keeper", "title"], 3)
        self.seen.append([plain(getattr(node, name)) for name in names])

    def transaction(self):
        with suppress(ZeroDivisionError), self.model.transaction():
            for _ in range(self.random.randint(1, 4)):
                self.step()
            if self.random.random() < 0.3:
                raise ZeroDivisionError

    def remove(self):
        self.model.remove(self.random.choice(self.known), detach=True)

    def save(self):
        saved = self.model._population.saved
        states = [(saved.is_new(each), saved.is_changed(each)) for each in self.model]
        self.seen += self.model.unsaved, states, written(self.model, canonical=self.random.random() < 0.3)

    def step(self):
        steps = [self.create, self.assign] * 4 + [self.append, self.look, self.look, self.transaction]
        try:
            self.pick(*steps, self.remove, self.save, self.model.undo, self.model.undo, self.model.redo)
        except ExpressError as error:
            self.seen.append((type(error).__name__, re.sub("0x[0-9a-f]+", "", str(error))))
        self.seen.append(len(self.model))

    def finish(self):
        model = self.model
        self.seen += contents(model), model.counts(), [plain(model.referrers(each)) for each in model]
        self.save()
        while model.can_undo:
            model.undo()
            self.seen.append(contents(model))
        self.save()


def edited(seed):
    with warnings.catch_warnings(action="ignore"):
        editor = None
        try:
            editor = Editor(random.Random(seed))
            for _ in range(14):
                editor.step()
            editor.finish()
        except ExpressError as error:
            return ascii((editor and editor.seen, error.code))
        return ascii(editor.seen)
