"""Goes through the declarations of a schema, parsing and checking each body in its scope."""

from collections.abc import Iterable
from dataclasses import replace

from express_meta.checker.attributes import check_attribute
from express_meta.checker.calls import is_built_in
from express_meta.checker.constants import check_constant_cycles
from express_meta.checker.expectations import expect, expect_count
from express_meta.checker.expressions import check_expression
from express_meta.checker.findings import Findings
from express_meta.checker.scope import Scope, Variable
from express_meta.checker.specialization import choices, exceeds
from express_meta.checker.statements import check_statements
from express_meta.checker.values import UNKNOWN, Value, declared
from express_meta.diagnostics import SchemaError
from express_meta.diagnostics.schema_codes import (
    ASSIGNMENT_TYPE,
    BAD_BOUNDS,
    BAD_EXTENSION,
    BOUND_TYPE,
    CONDITION_TYPE,
    DUPLICATE_NAME,
    UNDEFINED_NAME,
    WRONG_KIND,
)
from express_meta.dictionary.algorithms import Algorithm
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.entry import Declaration
from express_meta.dictionary.inference import INTEGER, LOGICAL, aggregate_of
from express_meta.dictionary.schemas import Schema
from express_meta.dictionary.types import AggregateType, EnumerationType, GenericType, NamedType, SelectType
from express_meta.express import declarations as syntax
from express_meta.express.expressions import BuiltInConstant, Expression
from express_meta.express.nodes import Body, Name, Node, walk
from express_meta.express.parser import parse_algorithm


def check_schema(schema: Schema, node: syntax.SchemaDeclaration, findings: Findings) -> None:
    scope = Scope(findings, schema)
    for constant in node.constants:
        _type(constant.type, scope)
        _instantiable(constant.type, scope)
        _initial(constant.name, constant.type, constant.value, scope)
    check_constant_cycles(node.constants, scope)
    _declarations(node.declarations, scope)


def _declarations(nodes: Iterable[syntax.Declaration], scope: Scope) -> None:
    for node in nodes:
        entry = _entry(node, scope)
        if is_built_in(node.name) and isinstance(
            node, syntax.FunctionDeclaration | syntax.ProcedureDeclaration
        ):
            message = f"{node.name.upper()} is built in, and no call would reach this one"
            scope.report(DUPLICATE_NAME, message, node)
        match node, entry:
            case syntax.EntityDeclaration() as entity, Entity() as subject:
                _entity(entity, subject, replace(scope, subject=subject))
            case syntax.TypeDeclaration() as named, NamedType() as subject_type:
                _named_type(named, subject_type, replace(scope, subject=subject_type))
            case syntax.Algorithm() as algorithm, Algorithm() as container:
                _algorithm(algorithm, replace(scope, container=container))


def _entry(node: syntax.Declaration, scope: Scope) -> Declaration | None:
    """None for a second declaration of a name, which the dictionary leaves out."""
    if isinstance(node, syntax.RuleDeclaration):
        rules = scope.findings.dictionary.rules
        found = rules.get(f"{scope.schema.key}.{node.name}") or rules.get(node.name)
    else:
        found = scope.container.lookup(node.name)
    return found if found and found.schema is scope.schema and found.span[0] == node.offset else None


def _expression(node: Expression | Body | None, scope: Scope) -> Value:
    try:
        parsed = scope.schema.expression_at((node.start, node.end)) if isinstance(node, Body) else node
    except SchemaError as error:
        scope.findings.diagnostics += error.diagnostics
        return UNKNOWN
    return check_expression(parsed, scope)


def _initial(name: str, declared_as: syntax.DataType, node: Expression | Body | None, scope: Scope) -> None:
    """Checks the value of a constant, a local variable or a derived attribute."""
    target = scope.container.resolve_type(declared_as)
    expect(_expression(node, scope), target, f"for '{name}'", ASSIGNMENT_TYPE, scope)


def _type(node: syntax.DataType, scope: Scope) -> None:
    """Checks bounds and widths. The names of types in declarations are resolved on loading."""
    while isinstance(node, syntax.AggregationType | syntax.AggregateType):
        if isinstance(node, syntax.AggregationType) and node.bounds:
            for bound in (node.bounds.lower, node.bounds.upper):
                expect(_expression(bound, scope), INTEGER, "as a bound", BOUND_TYPE, scope)
            resolved = scope.container.resolve_type(node)
            assert isinstance(resolved, AggregateType)
            if node.bounds.lower == BuiltInConstant("?"):
                scope.report(BAD_BOUNDS, "a lower bound cannot be ?", node.bounds)
            elif exceeds(resolved.lower, resolved.upper):
                message = f"the lower bound {resolved.lower} is above the upper bound {resolved.upper}"
                scope.report(BAD_BOUNDS, message, node.bounds)
            elif resolved.kind != "ARRAY" and exceeds(0, resolved.lower):
                scope.report(
                    BAD_BOUNDS, f"a {resolved.kind} cannot have {resolved.lower} elements", node.bounds
                )
        node = node.element
    if isinstance(node, syntax.SimpleType) and node.width:
        width, place = (
            _expression(node.width, scope),
            "as a precision" if node.keyword == "REAL" else "as a width",
        )
        expect_count(width, 1, place, BOUND_TYPE, scope)


def _instantiable(node: syntax.DataType, scope: Scope) -> None:
    """The grammar takes any type anywhere, but the generalized ones have their places (9.2.4, 9.5.3)."""
    while isinstance(node, syntax.AggregationType):
        if node.keyword == "ARRAY" and not node.bounds:
            scope.report(BAD_BOUNDS, "an ARRAY needs its bounds here", node)
        elif node.keyword == "ARRAY" and node.bounds and node.bounds.upper == BuiltInConstant("?"):
            scope.report(BOUND_TYPE, "expected INTEGER as the upper bound of an ARRAY, found ?", node.bounds)
        node = node.element
    if isinstance(node, syntax.GenericType | syntax.AggregateType):
        word = node.keyword if isinstance(node, syntax.GenericType) else "AGGREGATE"
        scope.report(WRONG_KIND, f"{word} can stand only in an algorithm or an ABSTRACT entity", node)


def _once_each(names: Iterable[tuple[str | None, Node]], scope: Scope) -> None:
    seen: dict[str, Node] = {}
    for name, node in names:
        if name and (first := seen.setdefault(name.lower(), node)) is not node:
            line = scope.schema.source.locate(first.offset)[0]
            scope.report(DUPLICATE_NAME, f"'{name}' is also declared on line {line}", node)


def _rules(
    where: Iterable[syntax.DomainRule], scope: Scope, unique: Iterable[syntax.UniqueRule] = ()
) -> None:
    _once_each([*((rule.label, rule) for rule in unique), *((rule.label, rule) for rule in where)], scope)
    for rule in where:
        expect(_expression(rule.expression, scope), LOGICAL, "as a WHERE rule", CONDITION_TYPE, scope)


def _entity(node: syntax.EntityDeclaration, entity: Entity, scope: Scope) -> None:
    for explicit in node.explicit:
        _type(explicit.type, scope)
        if not entity.abstract:
            _instantiable(explicit.type, scope)
    for derived in node.derived:
        _type(derived.type, scope)
        _initial(derived.name.renamed or derived.name.name, derived.type, derived.expression, scope)
    for inverse in node.inverse:
        _type(inverse.type, scope)
    for attribute in entity.own_attributes:
        check_attribute(attribute, scope.findings)
    _rules(node.where, scope, node.unique)


def _named_type(node: syntax.TypeDeclaration, named: NamedType, scope: Scope) -> None:
    if not isinstance(node.underlying, syntax.EnumerationType | syntax.SelectType):
        _type(node.underlying, scope)
        _instantiable(node.underlying, scope)
        if isinstance(entity := named.referent, Entity):
            message = f"expected a type, but '{entity.name}' is an entity; write SELECT ({entity.name})"
            scope.report(WRONG_KIND, message, node.underlying)
    elif isinstance(named, EnumerationType):
        _new_items(named, node.underlying.items, scope)
    elif isinstance(named, SelectType):
        _entities_only(named, node, scope)
    _rules(node.where, scope)


def _new_items(enumeration: EnumerationType, items: Iterable[Name], scope: Scope) -> None:
    for item in items:
        base = enumeration.based_on
        while base and item.text.lower() not in map(str.lower, base.declared_items):
            base = base.based_on
        if base:
            scope.report(DUPLICATE_NAME, f"'{item.text}' is already an item of {base.name}", item)


def _entities_only(select: SelectType, node: Node, scope: Scope) -> None:
    """A GENERIC_ENTITY select, and any that extends it, lists only entities (8.4.2)."""
    base: SelectType | None = select
    while base and not base.generic_entity:
        base = base.based_on
    for member in select.declared_members:
        if base and not all(isinstance(each, Entity | GenericType) for each in choices(member)):
            message = f"{base.name} is a GENERIC_ENTITY select, but {member.name} is no entity"
            scope.report(BAD_EXTENSION, message, node)


def _algorithm(node: syntax.Algorithm, scope: Scope) -> None:
    parameters = (
        node.parameters if isinstance(node, syntax.FunctionDeclaration | syntax.ProcedureDeclaration) else ()
    )
    if isinstance(node.body, Body):
        try:
            node = parse_algorithm(scope.schema.source, node.offset, node.end)
        except SchemaError as error:
            scope.findings.diagnostics += error.diagnostics
            return
    block = node.body
    assert isinstance(block, syntax.Block)
    variables: list[syntax.FormalParameter | syntax.LocalVariable] = [*parameters, *block.locals]
    scope = _inside(node, block, variables, scope)
    types = [*(each.type for each in variables), *(each.type for each in block.constants)]
    types += [node.result] if isinstance(node, syntax.FunctionDeclaration) else []
    for each in types:
        _type(each, scope)
    labels = {label.text.lower() for each in parameters for label in _labels(each.type)}
    scope = replace(scope, labels=scope.labels | labels)
    for label in (label for each in types for label in _labels(each)):
        if label.text.lower() not in scope.labels:
            scope.report(UNDEFINED_NAME, f"no parameter declares the type label '{label.text}'", label)
    for constant in block.constants:
        _local_type(constant.type, scope)
        _initial(constant.name, constant.type, constant.value, scope)
    check_constant_cycles(block.constants, scope)
    for local in block.locals:
        _local_type(local.type, scope)
        _initial(local.names[0].text, local.type, local.initial, scope)
    _declarations(node.declarations, scope)
    check_statements(block.statements, scope)
    _rules(block.where, scope)


def _inside(
    node: syntax.Algorithm,
    block: syntax.Block,
    variables: list[syntax.FormalParameter | syntax.LocalVariable],
    scope: Scope,
) -> Scope:
    """The scope of an algorithm's statements."""
    names: list[tuple[str, Node]] = [(name.text, name) for each in variables for name in each.names]
    names += [(each.name, each) for each in (*block.constants, *node.declarations)]
    _once_each(sorted(names, key=lambda pair: pair[1].offset), scope)
    container, added = scope.container, {}
    if isinstance(node, syntax.RuleDeclaration):
        for name in node.populations:
            added[name.text] = Variable(declared(_population(container.lookup(name.text))))
    for constant in block.constants:
        added[constant.name] = Variable(declared(container.resolve_type(constant.type)))
    for each in variables:
        variable = Variable(declared(container.resolve_type(each.type)), assignable=True)
        added |= dict.fromkeys((name.text for name in each.names), variable)
    return scope.including(added)


def _population(entity: Declaration | None) -> AggregateType | None:
    return aggregate_of(entity, "SET") if isinstance(entity, Entity) else None


def _local_type(node: syntax.DataType, scope: Scope) -> None:
    while isinstance(node, syntax.AggregationType | syntax.AggregateType):
        node = node.element
    if isinstance(node, Name):
        scope.declaration(node.text, (Entity, NamedType), "type or entity", node)


def _labels(node: syntax.DataType) -> list[Name]:
    generalized = (each for each in walk(node) if isinstance(each, syntax.GenericType | syntax.AggregateType))
    return [each.label for each in generalized if each.label]
