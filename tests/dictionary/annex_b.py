"""Lists every legal combination of a small hierarchy by the algebra of ISO 10303-11, annex B.

It imports nothing from the package. A complex entity is a frozenset of names, and an evaluated set a set of
those. An expression is a name, or a tuple of an operator and its operands.
"""

from dataclasses import dataclass
from functools import reduce
from itertools import combinations


@dataclass
class Hierarchy:
    supertypes: dict  # By entity. An entity comes after its supertypes.
    abstract: set
    expressions: dict  # By entity, a list.
    total_over: dict  # By entity, a list of lists of names.


def times(left, right):
    return {a | b for a in left for b in right}


def andor(left, right):
    return left | right | times(left, right)


def evaluate(expression):
    if isinstance(expression, str):
        return {frozenset([expression])}
    operator, *operands = expression
    return reduce({"ONEOF": set.union, "AND": times, "ANDOR": andor}[operator], map(evaluate, operands))


def having(evaluated, others):
    """The annex's `/`: those that contain one of `others`."""
    return {each for each in evaluated if any(other <= each for other in others)}


def parts(expression):
    if not isinstance(expression, str):
        yield expression
        for operand in expression[1:]:
            yield from parts(operand)


def expanded(entity, hierarchy):
    """The entity's evaluated set, with each subtype replaced by its own."""
    written = [evaluate(each) for each in hierarchy.expressions[entity]]
    mentioned = {name for evaluated in written for each in evaluated for name in each}
    subtypes = [name for name, above in hierarchy.supertypes.items() if entity in above]
    choices = reduce(andor, written + [evaluate(name) for name in subtypes if name not in mentioned], set())
    below = {name: expanded(name, hierarchy) for name in subtypes}
    found = set() if entity in hierarchy.abstract else evaluate(entity)
    for choice in choices:
        found |= reduce(times, (below[name] for name in choice), evaluate(entity))
    return found


def legal_combinations(hierarchy):
    roots = [name for name, above in hierarchy.supertypes.items() if not above]
    found = set().union(*(expanded(root, hierarchy) for root in roots))
    for name, above in hierarchy.supertypes.items():
        if len(above) > 1:
            joined = reduce(times, (having(found, [frozenset([name, each])]) for each in above))
            found = (found - having(found, evaluate(name))) | joined
    for entity, expressions in hierarchy.expressions.items():
        for listed in hierarchy.total_over[entity]:
            found -= having(found, evaluate(entity)) - having(found, evaluate(("ONEOF", *listed)))
        for operator, *operands in (part for each in expressions for part in parts(each)):
            if operator == "ONEOF":
                for first, second in combinations(operands, 2):
                    found -= having(found, times(evaluate(first), evaluate(second)))
            elif operator == "AND":
                required = evaluate((operator, *operands))
                for name in frozenset().union(*required):
                    found -= having(found, evaluate(name)) - having(found, required)
    return found
