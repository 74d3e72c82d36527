"""Calls of the built-in functions, of a schema's own, and of entity constructors (ISO 10303-11, 12.8)."""

import ast
import re
from collections.abc import Callable, Sequence
from typing import Any

from express_meta.dictionary import Algorithm, Entity, Function, NamedType, Parameter, inference
from express_meta.dictionary.built_ins import FUNCTIONS
from express_meta.dictionary.inference import INTEGER
from express_meta.express import expressions as tree
from express_meta.express.nodes import Node
from express_meta.rules.compiler import emit
from express_meta.rules.compiler.conversions import converted, glance, value, value_like
from express_meta.rules.compiler.scope import Code, Nested, Scope, translate
from express_meta.rules.runtime import aggregates, arithmetic, comparison, strings
from express_meta.rules.runtime.instances import own_attributes

# The runtime's operation, for each built-in function that needs nothing but its arguments.
_PLAIN: dict[str, Callable[..., Any] | str] = {
    **{name.upper(): name for name in (*arithmetic.REAL_FUNCTIONS, "abs", "atan")},
    "BLENGTH": strings.blength,
    "FORMAT": strings.formatted,
    "HIBOUND": aggregates.hibound,
    "HIINDEX": aggregates.hiindex,
    "LENGTH": strings.length,
    "LOBOUND": aggregates.lobound,
    "LOINDEX": aggregates.loindex,
    "ODD": arithmetic.odd,
    "SIZEOF": aggregates.sizeof,
    "VALUE": arithmetic.number_in,
}


def miscounted(node: Node, name: str, given: int, wanted: int, scope: Scope) -> Code:
    return scope.fault(node, f"{name} takes {wanted} argument{'s' * (wanted != 1)}, not {given}")


@translate.register
def _call(node: tree.Call, scope: Scope, typed: bool) -> Code:
    name, arguments = node.name.upper(), node.arguments
    if signature := FUNCTIONS.get(name):
        if len(arguments) != len(signature.parameters):
            return miscounted(node, name, len(arguments), len(signature.parameters), scope)
        return _plain(name, arguments, scope) if name in _PLAIN else _special(name, arguments, scope, typed)
    match scope.home.lookup(name):
        case Function() as function:
            return Code(invocation(node, function, arguments, scope), function.return_type)
        case Entity() as entity:
            return construction([node], [entity], scope)
        case NamedType() as named if len(arguments) == 1:
            # Not in the standard, but published schemas write it to give a value its type.
            return Code(converted(arguments[0], scope, named, None), named)
    return scope.fault(node, f"no function or entity is named '{node.name}'")


def invocation(
    node: Node, algorithm: Algorithm, arguments: Sequence[tree.Expression], scope: Scope
) -> ast.expr:
    parameters = algorithm.parameters
    if len(arguments) != len(parameters):
        return miscounted(node, algorithm.name, len(arguments), len(parameters), scope).node
    scope.unit.costly = True
    nested = scope.names.get(algorithm.name.lower())
    callee = (
        emit.load(nested.identifier)
        if isinstance(nested, Nested) and nested.algorithm is algorithm
        else scope.unit.link("algorithm", algorithm.key)
    )
    pairs = zip(arguments, parameters, strict=True)
    return emit.run(callee, *(argument(each, formal, algorithm, scope) for each, formal in pairs))


def argument(node: tree.Expression, formal: Parameter, algorithm: Algorithm, scope: Scope) -> ast.expr:
    """Compile an argument, keeping its defined type if the callee may apply TYPEOF to it (15.25).

    The callee's text is searched for TYPEOF, because parsing every callee would be too slow.
    """
    asks = re.search(rf"TYPEOF[\s(]+{formal.name}\s*[)[]", algorithm.express, re.IGNORECASE)
    return value_like(node, scope, formal.type, bool(asks) or inference.is_open(formal.type)).node


def construction(calls: Sequence[tree.Call], entities: Sequence[Entity], scope: Scope) -> Code:
    """One entity constructor, or several that `||` joins."""
    parts: list[Entity] = []
    arguments: list[ast.expr] = []
    for call, entity in zip(calls, entities, strict=True):
        own = own_attributes(entity)
        # Published schemas also list inherited attributes, as Part 21 would.
        given = (entity,) if len(call.arguments) == len(own) else entity.lineage
        attributes = [each for part in given for each in own_attributes(part)]
        if len(call.arguments) != len(attributes):
            return miscounted(call, entity.name, len(call.arguments), len(own), scope)
        parts += given
        pairs = zip(call.arguments, attributes, strict=True)
        arguments += (converted(each, scope, attribute.type, None) for each, attribute in pairs)
    constructor = scope.unit.link("constructor", tuple(each.key for each in parts))
    return Code(emit.run(constructor, *arguments), entities[0] if len(entities) == 1 else None)


def _plain(name: str, arguments: Sequence[tree.Expression], scope: Scope) -> Code:
    function, type = _PLAIN[name], FUNCTIONS[name].result
    codes = [glance(each, scope) for each in arguments]
    aggregate = inference.as_aggregate(codes[0].type)
    counts = aggregate and (
        name == "SIZEOF" or (name == "HIINDEX" and aggregate.kind in ("LIST", "BAG", "SET"))
    )
    if counts and not scope.unit.checked:
        first, again = scope.unit.twice(codes[0].node)
        return Code(ast.IfExp(emit.is_(first, None), emit.constant(None), emit.call("len", again)), INTEGER)
    return Code(emit.call(function, *(code.node for code in codes)), type)


def _special(name: str, arguments: Sequence[tree.Expression], scope: Scope, typed: bool) -> Code:
    unit, result = scope.unit, FUNCTIONS[name].result
    if name == "TYPEOF":
        names = emit.by_class(unit.link("typeof"), value(arguments[0], scope, True).node)
        return Code(names, result)
    if name == "NVL":
        given, substitute = (value(each, scope, typed) for each in arguments)
        first, again = unit.twice(given.node)
        type = inference.common([given.type, substitute.type])
        return Code(ast.IfExp(emit.is_(first, None), substitute.node, again), type, typed)
    nodes = [glance(each, scope).node for each in arguments]
    if name == "EXISTS":
        return Code(emit.exists(nodes[0]), result)
    unit.costly = True
    if name == "ROLESOF":
        return Code(emit.run(unit.link("rolesof"), *nodes), result)
    if name == "USEDIN":
        role = nodes[1].value if isinstance(nodes[1], ast.Constant) else None
        return Code(emit.run(unit.link("usedin"), *nodes), inference.users_type(role, unit.dictionary))
    return Code(
        emit.run(comparison.value_in if name == "VALUE_IN" else comparison.value_unique, *nodes), result
    )
