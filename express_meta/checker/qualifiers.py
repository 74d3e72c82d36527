"""Checks qualifiers against the type of what they follow (ISO 10303-11, 12.7)."""

from collections.abc import Iterable, Sequence

from express_meta.checker.expectations import expect
from express_meta.checker.scope import Scope
from express_meta.checker.specialization import choices
from express_meta.checker.values import UNKNOWN, Value, declared
from express_meta.diagnostics.schema_codes import LAX_REFERENCE, OPERAND_TYPE, UNDEFINED_ATTRIBUTE
from express_meta.dictionary import inference
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.resolver.scopes import only_implicit
from express_meta.dictionary.types import DataType, EnumerationType, GenericType, SelectType
from express_meta.express.expressions import AttributeQualifier, GroupQualifier, IndexQualifier

_SLICED = {"string", "binary"}
_INDEXED = {*_SLICED, "aggregate"}


def group_of(holder: Value, node: GroupQualifier, scope: Scope) -> Value:
    if isinstance(holder.type, Entity) and not scope.container.lookup(node.name):
        for above in holder.type.lineage:
            if above.name.lower() == node.name.lower():
                scope.report(LAX_REFERENCE, only_implicit(node.name), node)
                return declared(above)
    found = scope.declaration(node.name, (Entity,), "entity", node)
    if not isinstance(found, Entity):
        return UNKNOWN
    if not scope.findings.types.overlap(holder.type, found):
        message = f"expected a value that can be of {found.name} before \\{found.name}, found {holder}"
        scope.report(OPERAND_TYPE, message, node)
    return declared(found)


def element_of(holder: Value, indices: Sequence[Value], node: IndexQualifier, scope: Scope) -> Value:
    """What `[index]` or `[first:last]` gives."""
    for index in indices:
        expect(index, inference.INTEGER, "as an index", OPERAND_TYPE, scope)
    is_range = len(indices) > 1
    if scope.findings.types.kinds(holder.type).isdisjoint(_SLICED if is_range else _INDEXED):
        wanted = (
            "a STRING or a BINARY before [:]" if is_range else "an aggregate, a STRING or a BINARY before []"
        )
        scope.report(OPERAND_TYPE, f"expected {wanted}, found {holder}", node)
        return UNKNOWN
    aggregate = inference.as_aggregate(holder.type)
    if aggregate and isinstance(at := indices[0].literal, float):
        first = aggregate.lower if aggregate.kind == "ARRAY" else None if aggregate.kind == "AGGREGATE" else 1
        if (isinstance(first, int) and at < first) or (
            isinstance(aggregate.upper, int) and at > aggregate.upper
        ):
            scope.report(OPERAND_TYPE, f"{aggregate.description} has no element {at:g}", node)
    return Value(inference.indexed_type(holder.type), is_declared=holder.is_declared and bool(aggregate))


def attribute_of(holder: Value, node: AttributeQualifier, scope: Scope) -> Value:
    """What `.name` gives.

    A value may be of a subtype of its declared type, or a complex instance, and rules count on that. So an
    attribute is at fault only if no instance of `holder` could have it.
    """
    found = holder.type.fundamental if holder.type else None
    if isinstance(found, Entity) and (attribute := found.attribute_in_scope(node.name)):
        return Value(attribute.type, is_declared=holder.is_declared)
    findings = scope.findings
    namesakes = findings.attributes.get(node.name.lower(), [])
    options = choices(holder.type) if holder.type else ()
    for each in options:
        if isinstance(each, EnumerationType) and node.name.lower() in map(str.lower, each.items):
            scope.report(
                LAX_REFERENCE, f"an item follows its type, not a value: write {each.name}.{node.name}", node
            )
            return declared(each)
    if holder.type is None or _is_open(holder.type, options) or not (holder.is_declared or namesakes):
        if not namesakes and all(each.complete for each in findings.dictionary.schemas.values()):
            hint = findings.hint(node.name, findings.attributes)
            scope.report(UNDEFINED_ATTRIBUTE, f"no entity has an attribute '{node.name}'{hint}", node)
        return UNKNOWN
    entities = [each for each in options if isinstance(each, Entity)]
    if not all(each.complete for each in entities) or scope.schema.may_have_lost(node.name):
        return UNKNOWN
    possible = [each for each in namesakes if findings.types.overlap(holder.type, each.owner)]
    if not possible:
        hint = findings.hint(node.name, (each.name for entity in entities for each in entity.attributes))
        code = UNDEFINED_ATTRIBUTE if holder.is_declared else OPERAND_TYPE
        scope.report(code, f"{holder.type.description} has no attribute '{node.name}'{hint}", node)
    return Value(inference.common([each.original.type for each in possible]))


def _is_open(holder: DataType, options: Iterable[DataType]) -> bool:
    if isinstance(select := holder.fundamental, SelectType):
        nested = [select, *(each.fundamental for each in select.members)]
        return any(
            isinstance(each, SelectType) and (each.extensible or not each.schema.complete) for each in nested
        )
    return any(isinstance(each, GenericType) for each in options)
