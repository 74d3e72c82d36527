"""Names and their qualifiers (ISO 10303-11, 12.7)."""

import ast
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from express_meta.dictionary import (
    Algorithm,
    Attribute,
    Constant,
    Dictionary,
    Entity,
    EnumerationType,
    Function,
    NamedType,
    Rule,
    inference,
)
from express_meta.express import expressions as tree
from express_meta.express.nodes import Name
from express_meta.rules.compiler import emit
from express_meta.rules.compiler.conversions import glance, value
from express_meta.rules.compiler.scope import Alias, Code, Nested, Scope, Variable, translate
from express_meta.rules.runtime.aggregates import element, shared, stretch
from express_meta.rules.runtime.attributes import kind_for


@translate.register
def _name(node: Name, scope: Scope, typed: bool) -> Code:
    name, unit = node.text.lower(), scope.unit
    match scope.names.get(name):
        case Variable(identifier, type):
            changes = name in unit.changed and kind_for(type) in ("aggregate", None)
            return Code(emit.call(shared, emit.load(identifier)) if changes else emit.load(identifier), type)
        case Alias(target, outer):
            return value(target, outer, typed)
        case Nested():
            return translate(tree.Call(node.text, (), offset=node.offset), scope, typed)
    if scope.entity and scope.entity.attribute_in_scope(name):
        subject = Code(emit.load(emit.SELF), scope.entity)
        return _attribute(subject, tree.AttributeQualifier(name), None, scope, typed)
    declaration = scope.home.lookup(name)
    if isinstance(declaration, Constant):
        return Code(emit.run(unit.link("constant", declaration.key)), declaration.type)
    if isinstance(declaration, Function) and not declaration.parameters:
        return translate(tree.Call(node.text, (), offset=node.offset), scope, typed)
    enumerations = scope.home.schema.enumerations_with(name)
    rule = _enclosing_rule(scope)
    # Published rules also range over entities that their heads leave out.
    if rule and isinstance(declaration, Entity) and (declaration in rule.populations or not enumerations):
        return Code(
            emit.run(unit.link("extent", declaration.key)), inference.aggregate_of(declaration, "SET")
        )
    if enumerations:
        # Try the type that the context expects, and then the algorithm's own types.
        local = (each for each in enumerations if each.parent and scope.home.lookup(each.name) is each)
        meant = (*inference.enumerations_in(scope.expected), *local, *enumerations)
        return next(filter(None, (_item(each, name, scope) for each in meant)))
    return scope.fault(node, f"'{node.text}' names no value")


def _item(type: inference.Static, name: str, scope: Scope) -> Code | None:
    enumeration = type and type.fundamental
    if isinstance(enumeration, EnumerationType) and name.lower() in map(str.lower, enumeration.items):
        return Code(scope.unit.link("item", enumeration.key, name.lower()), type)
    return None


def _enclosing_rule(scope: Scope) -> Rule | None:
    home: Any = scope.home
    while isinstance(home, Algorithm) and not isinstance(home, Rule):
        home = home.parent
    return home if isinstance(home, Rule) else None


def _enumeration_item(node: tree.Qualified, scope: Scope) -> Code | None:
    """`type.item`. A variable or an attribute may share its type's name, but then has no such qualifier."""
    first = node.qualifiers[0]
    if not isinstance(node.base, Name) or not isinstance(first, tree.AttributeQualifier):
        return None
    named = scope.home.lookup(node.base.text)
    if not isinstance(named, NamedType) or not isinstance(named.fundamental, EnumerationType):
        return None
    rival = scope.names.get(node.base.text.lower()) or (
        scope.entity and scope.entity.attribute_in_scope(node.base.text)
    )
    if rival and kind_for(getattr(rival, "type", None)) != "enumeration item":
        return None
    return _item(named, first.name, scope) or scope.fault(first, f"{named.name} has no item '{first.name}'")


@translate.register
def _qualified(node: tree.Qualified, scope: Scope, typed: bool) -> Code:
    if item := _enumeration_item(node, scope):
        return qualify(item, node.qualifiers[1:], scope, typed)
    base = glance(node.base, scope)
    return qualify(base, node.qualifiers, scope, typed)


def qualify(code: Code, qualifiers: Sequence[tree.Qualifier], scope: Scope, typed: bool) -> Code:
    group = None
    for at, qualifier in enumerate(qualifiers):
        rest = qualifiers[at + 1 :]
        match qualifier:
            # Published schemas also name an item after a value of its type.
            case tree.AttributeQualifier(name) if item := _item(code.type, name, scope):
                code = item
            case tree.AttributeQualifier():
                wanted = typed and all(isinstance(each, tree.IndexQualifier) for each in rest)
                # Giving the one element its type is faster than typing the whole aggregate.
                if rest and not inference.is_vague(_type_of(group or code.type, qualifier.name)):
                    wanted = False
                code, group = _attribute(code, qualifier, group, scope, wanted), None
            case tree.GroupQualifier(name):
                if (entity := scope.group(name, code.type)) is None:
                    return scope.fault(qualifier, f"no entity is named '{name}'")
                if rest and isinstance(rest[0], tree.AttributeQualifier):
                    group = entity
                else:
                    first, again = scope.unit.twice(code.node)
                    belongs = emit.by_class(scope.unit.link("group", entity.key), first)
                    code = Code(ast.IfExp(belongs, again, emit.constant(None)), entity)
            case tree.IndexQualifier(index, None):
                picked = emit.call(element, code.node, value(index, scope).node)
                code = Code(picked, inference.indexed_type(code.type))
            case tree.IndexQualifier(index, last) if last is not None:
                cut = emit.call(stretch, code.node, value(index, scope).node, value(last, scope).node)
                code = Code(cut, code.type and code.type.fundamental)
    return code


def _type_of(owner: inference.Static, name: str) -> inference.Static:
    return inference.common([each.type for each in inference.attributes_named(owner, name)])


def reference(owner: inference.Static, name: str, group: Entity | None) -> tuple[Any, ...]:
    """`runtime.attributes.Reference` as plain data."""
    meant: list[Attribute] = [each.original for each in inference.attributes_named(group or owner, name)]
    keys = dict.fromkeys((each.owner.key, each.name) for each in meant)
    return name.lower(), tuple(keys), group and group.key


def _attribute(
    base: Code, qualifier: tree.AttributeQualifier, group: Entity | None, scope: Scope, typed: bool
) -> Code:
    name = qualifier.name
    described = reference(base.type, name, group)
    if not described[1] and name.lower() not in _attribute_names(scope.unit.dictionary):
        return scope.fault(qualifier, f"no entity has an attribute '{name}'")
    first, again = scope.unit.twice(base.node)
    getter = emit.by_class(scope.unit.link("attribute", described, typed), first)
    return Code(emit.run(getter, again), _type_of(group or base.type, name), typed)


@lru_cache(maxsize=1)
def _attribute_names(dictionary: Dictionary) -> set[str]:
    entities = dictionary.entities.values()
    return {attribute.name.lower() for entity in entities for attribute in entity.written_attributes}
