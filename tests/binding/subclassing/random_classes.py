"""Writes a module with a random schema and random users' classes, and checks what comes of it."""

import pickle
from itertools import combinations

from hypothesis import strategies as st

from express_meta import Model, meta, read
from tests.samples import written

_HEAD = """\
from express_meta import load_schema
plain = load_schema(text={schema!r}, private={private})
class Early: pass
class Also: __slots__ = ()
class Late: pass
"""
_CLASS = """\
class {name}({bases}):
    note: str
    def chain(self):
        return [{name!r}, *getattr(super(), "chain", list)()]
    def read_{name}(self):
        return self.of_{entity}
"""


@st.composite
def modules(draw):
    """The source of a module. All entities are below one root, so that any of them can be combined."""
    names = ["root", *draw(st.permutations("abcdef"))[: draw(st.integers(1, 6))]]
    entities = "ENTITY root; of_root : STRING; kinds : LIST OF kind; peer : OPTIONAL root; END_ENTITY;"
    for at, name in enumerate(names[1:], 1):
        above = draw(st.lists(st.sampled_from(names[:at]), unique=True, min_size=1, max_size=3))
        entities += f"ENTITY {name} SUBTYPE OF ({', '.join(above)}); of_{name} : STRING; END_ENTITY;"
    schema = f"SCHEMA s; TYPE kind = ENUMERATION OF (one); END_TYPE; {entities} END_SCHEMA;"
    text, named = _HEAD.format(schema=schema, private=draw(st.booleans())), {}
    for at in range(draw(st.integers(1, 5))):
        chosen = draw(st.lists(st.sampled_from(names), unique=True, min_size=1, max_size=2))
        # Python's own rule for bases is that a subclass comes before its base.
        bases = [f"plain[{each!r}]" for each in sorted(chosen, key=names.index, reverse=True)]
        mixins = draw(st.sampled_from([[], ["Early"], ["Also"], ["Early", "Also"]]))
        late = ["Late"] * draw(st.booleans())
        text += _CLASS.format(name=f"U{at}", bases=", ".join(mixins + bases + late), entity=chosen[0])
        named[f"U{at}"] = chosen
    order = draw(st.permutations(list(named)))
    cut = draw(st.integers(0, len(order)))
    text += f"mine = plain.extended({', '.join(order[cut:])}).extended({', '.join(order[:cut])})\n"
    return text + f"named = { {name: named[name] for name in order}!r}\n"


def populated(module, registry):
    model, names = Model(registry), [each.name for each in module.plain.entities.values()]
    for chosen in (*combinations(names, 1), *combinations(names, 2), names):
        instance = model.create(chosen, kinds=["one"])
        for name in meta(instance).entities:
            instance[f"of_{name}"] = name
        instance.peer = model[1]
    return model


def check_instance(module, instance):
    entities, order = meta(instance).entities, type(instance).__mro__
    expected = {name: chosen for name, chosen in module.named.items() if entities.issuperset(chosen)}
    chain = getattr(instance, "chain", list)()
    assert sorted(chain) == sorted(expected)
    plain = module.plain.complex(entities)
    assert [cls for cls in order if cls in plain.__mro__] == list(plain.__mro__)
    # The classes of single entities are in the order of those entities' plain classes, then as given.
    single = [name for name in expected if len(expected[name]) == 1]
    single.sort(key=lambda name: order.index(module.plain[expected[name][0]]))
    assert [name for name in chain if name in single] == single
    assert all(getattr(instance, f"read_{name}")() == chosen[0] for name, chosen in expected.items())
    for name in entities:
        assert getattr(instance, f"of_{name}") == name and isinstance(instance, module.mine[name])
    assert instance.kinds[0] is module.plain.Kind.ONE


def check_pickle(module, data):
    model, loose = pickle.loads(data)
    assert model.registry is module.mine and written(model) == written(read(written(model), module.plain))
    for instance in (*model, *loose):
        check_instance(module, instance)
    assert model[len(model)].note == loose[-1].note == "kept"


def pickle_of(module):
    model, other = (populated(module, module.mine) for _ in range(2))
    model[len(model)].note = other[len(other)].note = "kept"
    return pickle.dumps((model, list(other)))


def check_in_this_process(name, data):
    """For a process that was spawned. The pickle comes first, and is what imports the module."""
    pickle.loads(data)
    check_pickle(__import__(name), data)
