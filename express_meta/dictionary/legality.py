"""Decides whether entities may form one instance (ISO 10303-11, annex B), without listing combinations.

Annex B builds every combination and then strikes out those that break any single ONEOF or AND. What is left
are the connected sets that satisfy each constraint on its own, and that is tested here directly.
"""

from collections.abc import Iterable

from express_meta.dictionary.entities import Entity
from express_meta.dictionary.supertypes import SubtypeConstraint, SupertypeExpression, entities_in

_LONGEST_QUOTATION = 200


def illegality(present: frozenset[Entity]) -> str | None:
    """The constraint that these entities break, if any. They include all their supertypes."""
    if not present:
        return "an instance needs at least one entity"
    ordered = sorted(present, key=lambda entity: (entity.depth, entity.key))
    if reason := _unconnected(ordered):
        return reason
    leaves = present.difference(*(entity.supertypes for entity in present))
    for entity in ordered:
        for constraint in entity.constraints:
            if reason := _broken(constraint, present, entity in leaves):
                return reason
    return None


def exclusive(first: Entity, second: Entity) -> bool:
    """Whether a ONEOF keeps the two from ever being in one instance, whatever else is in it."""
    present = frozenset(first.lineage + second.lineage)
    pending = [constraint.expression for entity in present for constraint in entity.constraints]
    for expression in pending:
        if isinstance(expression, SupertypeExpression) and (named := expression.entities & present):
            if expression.operator != "ONEOF":
                pending.extend(expression.operands)
            elif not any(named <= entities_in(operand) for operand in expression.operands):
                return True
    return False


def partners(chosen: Iterable[Entity]) -> list[Entity]:
    """The entities that could join `chosen` in a complex instance: related to one, and excluded by none."""
    present = {each for entity in chosen for each in entity.lineage}
    leaves = present.difference(*(entity.supertypes for entity in present))
    related = {each for root in present if not root.supertypes for each in root.descendants} - present
    return [each for each in related if not any(exclusive(each, leaf) for leaf in leaves)]


def _unconnected(ordered: list[Entity]) -> str | None:
    groups: list[set[Entity]] = []
    for entity in ordered:
        joined = [group for group in groups if not group.isdisjoint(entity.supertypes)]
        groups = [group for group in groups if group not in joined] + [{entity}.union(*joined)]
    if len(groups) == 1:
        return None
    deepest = (max(group, key=ordered.index) for group in groups)
    return f"{_listed(deepest)} are unconnected: no supertype or subtype in the instance joins them"


def _broken(constraint: SubtypeConstraint, present: frozenset[Entity], is_leaf: bool) -> str | None:
    owner = constraint.entity.name
    place = (
        f"SUBTYPE_CONSTRAINT {constraint.name} FOR {owner}" if constraint.name else f"SUPERTYPE OF in {owner}"
    )
    if constraint.abstract and is_leaf:
        cause = f" by {place}" if constraint.name else ""
        return f"{owner} is ABSTRACT{cause}, so it needs one of its subtypes"
    if constraint.total_over and present.isdisjoint(constraint.total_over):
        names = _shortened(", ".join(entity.name for entity in constraint.total_over))
        return f"{owner} needs one of the subtypes in TOTAL_OVER ({names}), from {place}"
    if constraint.expression and (reason := _breach(constraint.expression, present)):
        return f"{reason}, from {place}"
    return None


def _breach(expression: Entity | SupertypeExpression, present: frozenset[Entity]) -> str | None:
    if not isinstance(expression, SupertypeExpression) or not (named := expression.entities & present):
        return None
    touched = [operand for operand in expression.operands if not named.isdisjoint(entities_in(operand))]
    if expression.operator == "ONEOF":
        # Several operands may name the same entity. One of them has to account for all that are present.
        reasons = [_breach(operand, named) for operand in touched if named <= entities_in(operand)]
        if not reasons:
            return f"{_listed(named)} exclude each other: {_shortened(expression.express)}"
        return reasons[0] if all(reasons) else None
    if expression.operator == "AND" and len(touched) < len(expression.operands):
        absent = next(operand for operand in expression.operands if operand not in touched)
        needed = _shortened(absent.express if isinstance(absent, SupertypeExpression) else absent.name)
        return f"{_listed(named)} cannot be without {needed}: {_shortened(expression.express)}"
    return next(filter(None, (_breach(operand, named) for operand in touched)), None)


def _listed(entities: Iterable[Entity]) -> str:
    *others, last = sorted(entity.name for entity in entities)
    return f"{', '.join(others)} and {last}" if others else last


def _shortened(text: str) -> str:
    if len(text) <= _LONGEST_QUOTATION:
        return text
    kept = text[:_LONGEST_QUOTATION].rpartition(" ")[0]
    return f"{kept} ...{')' * (kept.count('(') - kept.count(')'))}"
