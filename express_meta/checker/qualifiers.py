"""Checks qualifiers against the declared type of what they follow (ISO 10303-11, 12.7)."""

from collections.abc import Iterable

from express_meta.checker.attributes import may_meet
from express_meta.checker.scope import Scope
from express_meta.checker.specialization import choices
from express_meta.diagnostics.schema_codes import LAX_REFERENCE, UNDEFINED_ATTRIBUTE
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.resolver.scopes import only_implicit
from express_meta.dictionary.types import AggregateType, DataType, EnumerationType, GenericType, SelectType
from express_meta.express.expressions import AttributeQualifier, GroupQualifier


def group_of(holder: DataType | None, node: GroupQualifier, scope: Scope) -> Entity | None:
    if isinstance(holder, Entity) and not scope.container.lookup(node.name):
        for above in holder.lineage:
            if above.name.lower() == node.name.lower():
                scope.report(LAX_REFERENCE, only_implicit(node.name), node)
                return above
    found = scope.declaration(node.name, (Entity,), "entity", node)
    return found if isinstance(found, Entity) else None


def element_of(data_type: DataType | None) -> DataType | None:
    found = data_type.fundamental if data_type else None
    return found.element if isinstance(found, AggregateType) else None


def attribute_of(holder: DataType | None, node: AttributeQualifier, scope: Scope) -> DataType | None:
    """The attribute's type, if that is known.

    A value may be of a subtype of its declared type, or a complex instance, and rules count on that. So an
    attribute is at fault only if no instance of `holder` could have it.
    """
    found = holder.fundamental if holder else None
    if isinstance(found, Entity) and (attribute := found.attribute_in_scope(node.name)):
        return attribute.type
    namesakes = scope.findings.attributes.get(node.name.lower(), [])
    options = choices(holder) if holder else ()
    for each in options:
        if isinstance(each, EnumerationType) and node.name.lower() in map(str.lower, each.items):
            scope.report(
                LAX_REFERENCE, f"an item follows its type, not a value: write {each.name}.{node.name}", node
            )
            return each
    if holder is None or _is_open(holder, options):
        if not namesakes and all(each.complete for each in scope.findings.dictionary.schemas.values()):
            hint = scope.findings.hint(node.name, scope.findings.attributes)
            scope.report(UNDEFINED_ATTRIBUTE, f"no entity has an attribute '{node.name}'{hint}", node)
        return None
    entities = [each for each in options if isinstance(each, Entity)]
    possible = any(may_meet(entity, each.owner) for each in namesakes for entity in entities)
    if not possible and all(each.complete for each in entities) and not scope.schema.may_have_lost(node.name):
        hint = scope.findings.hint(
            node.name, (each.name for entity in entities for each in entity.attributes)
        )
        scope.report(UNDEFINED_ATTRIBUTE, f"{holder.description} has no attribute '{node.name}'{hint}", node)
    return None


def _is_open(holder: DataType, options: Iterable[DataType]) -> bool:
    if isinstance(select := holder.fundamental, SelectType):
        nested = [select, *(each.fundamental for each in select.members)]
        return any(
            isinstance(each, SelectType) and (each.extensible or not each.schema.complete) for each in nested
        )
    return any(isinstance(each, GenericType) for each in options)
