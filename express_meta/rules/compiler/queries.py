"""QUERY (ISO 10303-11, 12.6.7), and the forms of it that need not test every instance of an entity."""

import ast

from express_meta.dictionary import Entity, Function, Rule, inference
from express_meta.express import declarations
from express_meta.express import expressions as tree
from express_meta.express.nodes import Name, Node, walk
from express_meta.rules.compiler import emit, invariants
from express_meta.rules.compiler.conditions import built_in, holds, last_run
from express_meta.rules.compiler.conversions import bare, glance, value
from express_meta.rules.compiler.scope import Code, Nested, Scope, translate
from express_meta.rules.compiler.search_memo import search_for
from express_meta.rules.runtime import aggregates
from express_meta.rules.runtime.comparison import matching

# Whether `0 operator n` holds, for an `n` of zero and for a larger one.
_WITH_ZERO = {
    "=": (True, False),
    "<>": (False, True),
    "<": (False, True),
    "<=": (True, True),
    ">": (False, False),
    ">=": (True, False),
}


@translate.register
def _query(node: tree.Query, scope: Scope, typed: bool) -> Code:
    scope.unit.costly = True
    source = value(node.source, scope, True) if typed else glance(node.source, scope)
    # Where no declaration tells the variable's type, the elements themselves must.
    if not typed and source.type is None and isinstance(node.source, tree.Qualified):
        source = value(node.source, scope, True)
    element = inference.element_of(source.type)
    inner, identifier = scope.declare(node.variable.text, element)
    if not scope.unit.checked and invariants.is_plain_comparison(node.condition):
        keeps = invariants.closure(holds(node.condition, inner), identifier, scope.unit)
    else:
        keeps = emit.closure(holds(node.condition, inner), identifier)
    if not _is_over_population(node, scope) or element is None:
        found = emit.run(aggregates.query, source.node, keeps)
    elif _asks_only_for_class(node.condition, node.variable.text.lower(), scope):
        found = emit.run(aggregates.query_by_class, source.node, keeps)
    else:
        found = emit.run(aggregates.query, _candidates(node, source, scope), keeps)
    return Code(found, inference.aggregate_of(element), source.typed)


def _is_over_population(node: tree.Query, scope: Scope) -> bool:
    """Whether it is in the optimized form of a rule, and ranges over the instances of an entity."""
    if scope.unit.checked or not isinstance(scope.home, Rule) or not isinstance(node.source, Name):
        return False
    name = node.source.text.lower()
    return name not in scope.names and isinstance(scope.home.lookup(name), Entity)


def _candidates(node: tree.Query, source: Code, scope: Scope) -> ast.expr:
    """The instances for which the condition may hold, as far as an index can tell."""
    assert isinstance(scope.home, Rule)
    if found := search_for(node, scope.home):
        function, others = found
        arguments = (value(each, scope, inference.is_open(type)).node for each, type in others)
        return emit.run(scope.unit.link("narrowed", function.key), source.node, *arguments)
    if roles := _needed_roles(node.condition, node.variable.text.lower(), scope, True):
        return emit.run(scope.unit.link("used", tuple(sorted(roles))), source.node)
    if sides := _joined_on(node.condition, node.variable.text.lower()):
        inner, identifier = scope.declare(node.variable.text, inference.element_of(source.type))
        key_of, wanted = value(sides[0], inner).node, value(sides[1], scope).node
        return emit.run(matching, source.node, emit.closure(key_of, identifier), wanted)
    return source.node


def _joined_on(node: tree.Expression, variable: str) -> tuple[tree.Expression, tree.Expression] | None:
    """The sides of `variable.a = other.b`, if that is the condition or the first operand of its AND."""

    def base_of(path: tree.Expression) -> str | None:
        match bare(path):
            case tree.Qualified(Name(name), qualifiers):
                return (
                    None
                    if any(isinstance(each, tree.IndexQualifier) for each in qualifiers)
                    else name.lower()
                )
        return None

    match bare(node):
        case tree.Operation((first, *_), operators) if set(operators) == {"AND"}:
            return _joined_on(first, variable)
        case tree.Operation((left, right), ("=",)):
            for own, other in ((left, right), (right, left)):
                if base_of(own) == variable and base_of(other) not in (variable, None):
                    return own, other
    return None


def _is_named(node: Node, name: str) -> bool:
    return isinstance(node, Name) and node.text.lower() == name


def _asks_only_for_class(root: Node, variable: str, scope: Scope, *, follow: bool = True) -> bool:
    """Whether `variable` is only given to TYPEOF and EXISTS, or to a function that does no more with it."""
    # A function inside the rule may change the rule's variables, so each call of it counts.
    if any(isinstance(each, Nested) for each in scope.names.values()):
        return False
    harmless: set[int] = set()
    for node in walk(root):
        if isinstance(node, declarations.FormalParameter):
            harmless.update(map(id, node.names))
        elif isinstance(node, tree.Call):
            for at, argument in enumerate(map(bare, node.arguments)):
                if _is_named(argument, variable) and (
                    node.name.upper() in ("TYPEOF", "EXISTS") or (follow and _passes_class(node, at, scope))
                ):
                    harmless.add(id(argument))
    return all(id(each) in harmless for each in walk(root) if _is_named(each, variable))


def _passes_class(call: tree.Call, position: int, scope: Scope) -> bool:
    function = scope.home.lookup(call.name)
    if not isinstance(function, Function) or len(function.parameters) != len(call.arguments):
        return False
    parameter = function.parameters[position].name.lower()
    return not function.declarations and _asks_only_for_class(function.syntax, parameter, scope, follow=False)


def _needed_roles(node: tree.Expression, variable: str, scope: Scope, wanted: bool) -> set[str]:
    """Roles in one of which `variable` must be used for `node` to have the value `wanted`; or else none."""
    match node := bare(node):
        case tree.UnaryOperation("NOT", operand):
            return _needed_roles(operand, variable, scope, not wanted)
        case tree.Operation(_, (*_, "AND" | "OR")):
            operator, operands = last_run(node)
            found = [_needed_roles(each, variable, scope, wanted) for each in operands]
            return next(filter(None, found), set()) if (operator == "AND") == wanted else _of_all(found)
        case tree.Operation((left, right), (operator,)) if operator in _WITH_ZERO:
            limit = bare(right)
            if isinstance(limit, tree.IntegerLiteral) and _WITH_ZERO[operator][limit.value > 0] != wanted:
                return _counted_roles(left, variable, scope)
    return set()


def _counted_roles(node: tree.Expression, variable: str, scope: Scope) -> set[str]:
    """Roles such that `node` is zero if `variable` is used in none of them; or else none."""
    node = bare(node)
    if isinstance(node, tree.Operation) and set(node.operators) == {"+"}:
        return _of_all([_counted_roles(each, variable, scope) for each in node.operands])
    counted = built_in(node, "SIZEOF")
    while counted and isinstance(counted := bare(counted), tree.Query):
        counted = counted.source
    match counted:
        case tree.Call("USEDIN", (subject, role)) if _is_named(bare(subject), variable):
            return {text} if (text := _literal_text(role)) else set()
    return set()


def _literal_text(node: tree.Expression) -> str | None:
    match bare(node):
        case tree.StringLiteral() as literal:
            return literal.value
        case tree.Operation(operands, operators) if set(operators) == {"+"}:
            parts = [_literal_text(each) for each in operands]
            return None if None in parts else "".join(map(str, parts))
    return None


def _of_all(found: list[set[str]]) -> set[str]:
    return set().union(*found) if all(found) else set()
