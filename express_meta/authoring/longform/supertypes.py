"""Moves subtype constraints into the heads of entities, without the subtypes that are left out (annex C)."""

from dataclasses import replace

from express_meta.authoring.longform.naming import Names
from express_meta.authoring.longform.selection import Selection
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.supertypes import SupertypeExpression, entities_in
from express_meta.express import declarations as tree
from express_meta.express.nodes import Name


def with_constraints(
    entity: Entity, node: tree.EntityDeclaration, selection: Selection, names: Names
) -> tree.EntityDeclaration:
    """`node` with one SUPERTYPE clause for its own head and every SUBTYPE_CONSTRAINT."""

    def pruned(operand: Entity | SupertypeExpression) -> tree.SupertypeExpression | None:
        if not _possible(operand, selection):
            return None
        if isinstance(operand, Entity):
            return Name(names.of(operand))
        return _joined(operand.operator, [each for each in map(pruned, operand.operands) if each])

    constraints = sorted(entity.constraints, key=lambda each: (each.name or "").lower())
    parts = [pruned(each.expression) for each in constraints if each.expression]
    for subtype in without_partner(entity, selection):  # ONEOF (a, a) is how annex C forbids a.
        parts.append(tree.SupertypeOperation("ONEOF", (Name(names.of(subtype)),) * 2))
    expression = _joined("ANDOR", list(dict.fromkeys(each for each in parts if each)))
    is_supertype = entity.abstract or expression is not None
    return replace(node, abstract=entity.abstract, supertype=is_supertype, supertype_of=expression)


def without_partner(entity: Entity, selection: Selection) -> list[Entity]:
    """The subtypes that are kept but can have no instance, since an AND ties them to one that is left out."""
    found: set[Entity] = set()
    for constraint in entity.constraints:
        if expression := constraint.expression:
            found |= set(filter(selection.__contains__, entities_in(expression))) - _possible(
                expression, selection
            )
    return sorted(found, key=lambda each: each.key)


def _possible(operand: Entity | SupertypeExpression, selection: Selection) -> set[Entity]:
    """The entities of `operand` that some combination of those that are kept can include."""
    if isinstance(operand, Entity):
        return {operand} if operand in selection else set()
    parts = [_possible(each, selection) for each in operand.operands]
    return set() if operand.operator == "AND" and not all(parts) else set().union(*parts)


def _joined(operator: str, operands: list[tree.SupertypeExpression]) -> tree.SupertypeExpression | None:
    if len(operands) < 2:
        return operands[0] if operands else None
    return tree.SupertypeOperation(
        operator, tuple(operands if operator == "ONEOF" else map(_tight, operands))
    )


def _tight(operand: tree.SupertypeExpression) -> tree.SupertypeExpression:
    if isinstance(operand, tree.SupertypeOperation) and operand.operator in ("AND", "ANDOR"):
        return tree.SupertypeOperation("()", (operand,))
    return operand
