"""Gives the compiled operations of rules, and their Python twins, the same random operands."""

import math
import random
from functools import cache

from express_meta import UNKNOWN, Budget, Model
from express_meta.rules.runtime.accelerated import OPTIMIZED
from express_meta.rules.runtime.aggregates import CLASSES, Collection
from express_meta.rules.runtime.run import OPERATIONS, Run
from tests.rules.running import schema

SCHEMA = """
TYPE length = REAL; END_TYPE;
TYPE label = STRING; END_TYPE;
TYPE choice = SELECT (length, label); END_TYPE;
TYPE colour = ENUMERATION OF (red, green); END_TYPE;
ENTITY item; END_ENTITY;
ENTITY holder;
  few : SET OF item; many : LIST OF item; grid : ARRAY [2:3] OF OPTIONAL item;
  choices : LIST OF choice; shade : colour;
END_ENTITY;
"""
SIMPLE = [None, UNKNOWN, True, False, 0, 1, 2, 3, -1, 2**30, 2**70, 0.0, 1.0, -2.5, math.nan, "", "a", "b"]
# A letter for each operand: the run, a value, an aggregate, a number, a kind, a bound, a test, no function.
SIGNATURES = {
    **dict.fromkeys(["negation", "real", "shared", "single", "sqrt", "truth"], "v"),
    **dict.fromkeys(["at_least", "at_most", "equal", "greater", "less", "same"], "rvv"),
    **dict.fromkeys(["subtract", "multiply"], "rvv"),
    **dict.fromkeys(["member", "asked_member"], "rva"),
    "accumulate": "ravv",
    "add": "rav",
    "counted": "rnnn",
    "element": "an",
    "query": "rat",
    "shaped": "akbb-",
    "with_element": "ranv",
}


def compiled_names():
    return sorted(name for name, each in OPTIMIZED.items() if each is not OPERATIONS[name])


@cache
def _stock():
    registry = schema(SCHEMA)
    model = Model(registry)
    items = [model.create("item") for _ in range(24)]
    choices = [registry.Length(1.0), registry.Label("a")]
    holder = model.create("holder", items[:3], items, [items[0], None], choices, "red")
    return model, items, [holder.few, holder.many, holder.grid, holder.choices], [*choices, holder.shade]


def _value(generator, depth=0):
    _, items, _, typed = _stock()
    if depth < 2 and generator.random() < 0.25:
        return _aggregate(generator, depth + 1)
    return generator.choice(generator.choice([SIMPLE, SIMPLE, items, typed]))


def _aggregate(generator, depth=0):
    _, items, stored, _ = _stock()
    chance, size = generator.random(), generator.choice([0, 1, 2, 3, 14, 15, 16, 17, 20])
    if chance < 0.2:
        return generator.choice(stored) if chance < 0.1 else _value(generator, 2)
    cls = generator.choice([*CLASSES.values(), CLASSES["SET"]])
    if chance < 0.7:
        made = cls(generator.sample(items, size) if chance < 0.6 else generator.choices(items, k=size))
    else:
        made = cls(_value(generator, depth + 1) for _ in range(min(size, 4)))
    made.private = generator.random() < 0.5
    if generator.random() < 0.2:
        made.lower_bound, made.upper_bound = 1, 30
    return made


def _operand(letter, generator, run):
    match letter:
        case "a":
            return _aggregate(generator)
        case "v":
            return _value(generator)
        case "t":
            return lambda each: isinstance(each, str) or each in _stock()[1][::2]
    choices = {"r": [run], "n": [1, 1, 1, 2, 16, *SIMPLE], "k": [*CLASSES], "b": [None, None, 0, 1, 3.0]}
    return generator.choice(choices.get(letter, [None]))


def _described(value):
    if isinstance(value, list):
        state = (value.lower_bound, value.upper_bound, value.private) if isinstance(value, Collection) else ()
        return type(value), state, [_described(each) for each in value]
    return type(value), repr(value) if isinstance(value, float) else value


def _outcome(operations, name, seed):
    generator, run = random.Random(seed), Run(None, Budget(40))
    operands = [_operand(letter, generator, run) for letter in SIGNATURES[name]]
    try:
        result = operations[name](*operands)
        result = list(result) if name == "counted" else result
    except Exception as error:
        return type(error), str(error)
    if isinstance(result, Collection) and result.keys is not None:
        assert result.keys >= {each for each in result if each is not None and not isinstance(each, list)}
    values = [each for each in operands if isinstance(each, list)]
    aliases = [each is result for each in values]
    return _described(result), aliases, _described(values), run.steps, run.asked


def compare_operation(name, seed):
    """The result, the effect on the operands and the steps that are charged must all be the same."""
    compiled, python = (_outcome(each, name, seed) for each in (OPTIMIZED, OPERATIONS))
    assert compiled == python, (name, seed, compiled, python)
