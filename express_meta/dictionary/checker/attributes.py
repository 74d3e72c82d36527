"""Checks that redeclarations narrow (ISO 10303-11, 9.2.3.4) and that inverses can be met (9.2.1.3)."""

from express_meta.diagnostics.schema_codes import BAD_REDECLARATION, EMPTY_INVERSE
from express_meta.dictionary.checker.findings import Findings
from express_meta.dictionary.checker.specialization import choices, misfit
from express_meta.dictionary.entities import Attribute, Entity
from express_meta.dictionary.legality import exclusive
from express_meta.dictionary.types import AggregateType, DataType, GenericType, SelectType


def check_attribute(attribute: Attribute, findings: Findings) -> None:
    if attribute.redeclares and (reason := _widening(attribute, attribute.redeclares)):
        message = (
            f"{attribute.qualified_name} cannot redeclare {attribute.redeclares.qualified_name}: {reason}"
        )
        findings.report(BAD_REDECLARATION, message, attribute.schema, attribute.span[0])
    if (forward := attribute.inverts) and not _may_refer(forward.type, attribute.owner):
        message = (
            f"INVERSE {attribute.qualified_name}: {forward.qualified_name} is of type "
            f"{forward.type.description}, which cannot refer to {attribute.owner.name}"
        )
        findings.report(EMPTY_INVERSE, message, attribute.schema, attribute.span[0])


def may_meet(first: Entity, second: Entity) -> bool:
    """Whether one instance might be of both entities."""
    if first in second.lineage or second in first.lineage or not (first.complete and second.complete):
        return True
    return not exclusive(first, second) and not _relatives(first).isdisjoint(_relatives(second))


def _relatives(entity: Entity) -> set[Entity]:
    return {above for each in (entity, *entity.descendants) for above in each.lineage}


def _widening(new: Attribute, old: Attribute) -> str | None:
    if new.kind != old.kind and (old.kind, new.kind) != ("explicit", "derived"):
        return f"that one is {old.kind}, and cannot become {new.kind}"
    if new.optional and not old.optional:
        return "that one is required, and cannot become OPTIONAL"
    narrow, wide = new.type, old.type
    if new.kind == "inverse" and isinstance(wide, AggregateType) and not isinstance(narrow, AggregateType):
        wide = wide.element
    if (stray := misfit(narrow, wide)) is None or _has_lost_members(wide):
        return None
    cause = "" if stray is narrow else f", since it allows {stray.description}"
    return f"{new.type.description} is no specialization of {old.type.description}{cause}"


def _has_lost_members(data_type: DataType) -> bool:
    while isinstance(found := data_type.fundamental, AggregateType):
        data_type = found.element
    return isinstance(found, SelectType) and not found.schema.complete


def _may_refer(data_type: DataType, entity: Entity) -> bool:
    pending = [data_type]
    for each in pending:
        if _has_lost_members(each):
            return True
        for choice in choices(each):
            if isinstance(choice, GenericType) or (isinstance(choice, Entity) and may_meet(choice, entity)):
                return True
            if isinstance(choice, AggregateType) and choice.element not in pending:
                pending.append(choice.element)
    return False
