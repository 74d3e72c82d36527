"""Checks the names of attributes, that redeclarations narrow (9.2.3.4) and inverses can be met (9.2.1.3)."""

from express_meta.checker.findings import Findings
from express_meta.checker.specialization import choices, misfit
from express_meta.diagnostics.schema_codes import (
    BAD_INVERSE,
    BAD_REDECLARATION,
    DUPLICATE_NAME,
    EMPTY_INVERSE,
    NAME_CLASH,
)
from express_meta.dictionary.entities import Attribute, Entity
from express_meta.dictionary.resolver.inheritance_faults import line_of
from express_meta.dictionary.types import AggregateType, DataType, GenericType, SelectType


def check_attribute(attribute: Attribute, findings: Findings) -> None:
    offset = attribute.record.offset
    if twice := _twice(attribute):
        findings.report(DUPLICATE_NAME, twice, attribute.schema, offset)
    if hiding := _hiding(attribute):
        findings.report(NAME_CLASH, hiding, attribute.schema, offset)
    if stray := _stray_inverse(attribute, findings):
        findings.report(BAD_INVERSE, f"INVERSE {attribute.qualified_name}: {stray}", attribute.schema, offset)
    if attribute.redeclares and (reason := _widening(attribute, attribute.redeclares)):
        message = (
            f"{attribute.qualified_name} cannot redeclare {attribute.redeclares.qualified_name}: {reason}"
        )
        findings.report(BAD_REDECLARATION, message, attribute.schema, offset)
    if (forward := attribute.inverts) and not _may_refer(forward.type, attribute.owner, findings):
        message = (
            f"INVERSE {attribute.qualified_name}: {forward.qualified_name} is of type "
            f"{forward.type.description}, which cannot refer to {attribute.owner.name}"
        )
        findings.report(EMPTY_INVERSE, message, attribute.schema, offset)


def _has_new_name(attribute: Attribute) -> bool:
    old = attribute.record.redeclares
    return old is None or old[1].lower() != attribute.name.lower()


def _twice(attribute: Attribute) -> str | None:
    """The duplicates that come of redeclaring. Loading reports the others."""
    own = attribute.owner.own_attributes
    for other in own[: own.index(attribute)]:
        if other.name.lower() != attribute.name.lower():
            if other.original is attribute.original:
                return f"{attribute.original.qualified_name} is also redeclared on line {line_of(other)}"
        elif (
            other.redeclares is not attribute.redeclares and _has_new_name(attribute) and _has_new_name(other)
        ):
            return f"{attribute.qualified_name} is also declared on line {line_of(other)}"
    return None


def _hiding(attribute: Attribute) -> str | None:
    for above in attribute.owner.supertypes if _has_new_name(attribute) else ():
        found = above.find_attribute(attribute.name)
        if (
            found
            and found.name.lower() == attribute.name.lower()
            and found.original is not attribute.original
        ):
            return (
                f"{attribute.qualified_name} is a second attribute beside {found.qualified_name}; "
                f"give it another name, or redeclare that one as SELF\\{above.name}.{found.name}"
            )
    return None


def _stray_inverse(attribute: Attribute, findings: Findings) -> str | None:
    """In `user FOR owner.name`, the owner is the user or one of its supertypes."""
    owner = attribute.inverts and attribute.inverts.owner
    user = attribute.type.element if isinstance(attribute.type, AggregateType) else attribute.type
    if owner and isinstance(user, Entity) and not findings.types.may_meet(user, owner):
        return f"{owner.name} is not a supertype of {user.name}"
    return None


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


def _may_refer(data_type: DataType, entity: Entity, findings: Findings) -> bool:
    pending = [data_type]
    for each in pending:
        if _has_lost_members(each):
            return True
        for choice in choices(each):
            if isinstance(choice, GenericType) or (
                isinstance(choice, Entity) and findings.types.may_meet(choice, entity)
            ):
                return True
            if isinstance(choice, AggregateType) and choice.element not in pending:
                pending.append(choice.element)
    return False
