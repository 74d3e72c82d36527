"""Compiles one rule, derived attribute, bound, constant or algorithm into a code object."""

import ast
from collections.abc import Callable
from typing import Any

from express_meta.dictionary import (
    Algorithm,
    Attribute,
    Constant,
    Declaration,
    Dictionary,
    Entity,
    Formula,
    Function,
    GenericType,
    NamedType,
    Rule,
    WhereRule,
    inference,
)
from express_meta.express import expressions as tree
from express_meta.express.nodes import Name, walk
from express_meta.express.parser import parse_expression
from express_meta.express.source import Source
from express_meta.rules.compiled import ENTRY, GATHERS, Compiled
from express_meta.rules.compiler import emit
from express_meta.rules.compiler.algorithms import body_of, definition
from express_meta.rules.compiler.assignments import changed_in_place
from express_meta.rules.compiler.conditions import holds
from express_meta.rules.compiler.conversions import converted, value
from express_meta.rules.compiler.explanations import culprits, terms
from express_meta.rules.compiler.gathering import search_walk_of, walk_of
from express_meta.rules.compiler.references import reference
from express_meta.rules.compiler.scope import Scope, Unit, Variable
from express_meta.rules.compiler.search_memo import probe_of
from express_meta.rules.compiler.traces import traced_body
from express_meta.rules.condition import Condition

_CHOICE = "choice"
_Built = tuple[ast.stmt, tuple[Any, ...]]


def compile_unit(kind: str, entry: Any, dictionary: Dictionary, checked: bool) -> Compiled:
    """Raises `SchemaError` if the text has a fault of syntax."""
    unit = Unit(dictionary, checked=checked)
    function, notes = _BUILDERS[kind](entry, unit)
    module = ast.fix_missing_locations(ast.Module([function], []))
    links = tuple((identifier, description) for (_, description), identifier in unit.links.items())
    code = compile(module, "<EXPRESS>", "exec", dont_inherit=True)
    return Compiled(code, links, unit.costly, notes, tuple(unit.faults))


def unit_source(kind: str, entry: Any, dictionary: Dictionary, checked: bool) -> str:
    """The unit as Python text, for people to read. It is never run. Raises as `compile_unit` does."""
    unit = Unit(dictionary, checked=checked)
    function, _ = _BUILDERS[kind](entry, unit)
    links = [f"# {identifier}: {description!a}\n" for (_, description), identifier in unit.links.items()]
    return "".join(links) + ast.unparse(ast.fix_missing_locations(function)) + "\n"


def _scope(owner: Declaration, unit: Unit) -> Scope:
    return Scope(unit, owner.parent or owner.schema, owner if isinstance(owner, Entity | NamedType) else None)


def _of_subject(result: ast.expr) -> _Built:
    return emit.function(ENTRY, [emit.SELF], [ast.Return(result)]), ()


def _where(rule: WhereRule, unit: Unit) -> _Built:
    """Gives whether the rule is violated."""
    return _of_subject(holds(rule.expression, _scope(rule.owner, unit), False))


def _condition(condition: Condition, unit: Unit) -> _Built:
    """Gives whether it is TRUE. In a global rule, SELF is an instance of any entity."""
    owner, text = condition.owner, condition.text
    scope = (
        Scope(unit, owner, GenericType(entity_only=True)) if isinstance(owner, Rule) else _scope(owner, unit)
    )
    return _of_subject(holds(parse_expression(Source("<condition>", text), 0, len(text)), scope))


def _derived(attribute: Attribute, unit: Unit) -> _Built:
    assert attribute.expression is not None
    for node in walk(attribute.expression):
        other = attribute.owner.attribute_in_scope(node.text) if isinstance(node, Name) else None
        # Another attribute may itself be derived, which costs as much as a call.
        follows = isinstance(node, tree.AttributeQualifier) or (other and other.kind != "explicit")
        # A constructed instance must be kept, to be the same one when the attribute is read again.
        if follows or (isinstance(node, tree.Call) and attribute.schema.lookup(node.name)):
            unit.costly = True
    scope = _scope(attribute.owner, unit)
    return _of_subject(converted(attribute.expression, scope, attribute.type, scope))


def _formula(formula: Formula, unit: Unit) -> _Built:
    entities = (each for each in unit.dictionary.entities.values() if each.schema is formula.schema)
    entity = next((each for each in entities if each.span[0] < formula.span[0] < each.span[1]), None)
    return _of_subject(value(formula.expression, Scope(unit, formula.schema, entity)).node)


def _constant(constant: Constant, unit: Unit) -> _Built:
    scope = _scope(constant, unit)
    return _of_subject(converted(constant.expression, scope, constant.type, scope))


def _algorithm(algorithm: Algorithm, unit: Unit) -> _Built:
    """For a search, the notes are the place and attribute of its probed parameter, and whether it walks."""
    unit.changed = changed_in_place(algorithm.syntax)
    notes: tuple[Any, ...] = ()
    if isinstance(algorithm, Function) and not unit.checked and (probe := probe_of(algorithm)):
        unit.probed, owner = probe.uses, algorithm.parameters[probe.position].type
        probed = probe.attribute and reference(owner, probe.attribute, None)
        notes = (probe.position, probed, bool(probed and search_walk_of(algorithm)))
    elif isinstance(algorithm, Function) and not unit.checked and walk_of(algorithm):
        notes = GATHERS
    return definition(ENTRY, algorithm, algorithm.syntax, Scope(unit, algorithm.schema)), notes


def _visit(function: Function, unit: Unit) -> _Built:
    """For a function that walks: gives an instance's own part, and the instances one step on."""
    found, parts = walk_of(function) or search_walk_of(function), []
    assert found is not None
    for home, expression in ((function, found.own), (found.walker, found.onward)):
        item = home.parameters[0]
        scope = Scope(unit, home).with_names({item.name: Variable(emit.SELF, item.type)})
        parts.append(value(expression, scope).node)
    return _of_subject(emit.tuple_of(parts))


def _global(rule: Rule, unit: Unit) -> _Built:
    """Takes the number of one of its WHERE rules, and gives whether that is violated."""
    unit.changed = changed_in_place(rule.syntax)
    prologue, scope = body_of(rule, rule.syntax, Scope(unit, rule))
    branches: list[tuple[ast.expr, list[ast.stmt]]] = [
        (
            emit.compare(emit.load(_CHOICE), ast.Eq(), emit.constant(at)),
            [ast.Return(holds(each.expression, scope, False))],
        )
        for at, each in enumerate(rule.where_rules)
    ]
    records = tuple((each.label, each.span, each._expression) for each in rule.where_rules)
    return emit.function(ENTRY, [_CHOICE], [*prologue, emit.first_of(branches)]), records


def _explanation(rule: WhereRule, unit: Unit) -> _Built:
    """Compile the functions that explain a violation. The notes tell `rules.sweep` which is which."""
    functions: list[ast.expr] = []

    def numbered(result: ast.expr) -> int:
        functions.append(emit.closure(result, emit.SELF))
        return len(functions) - 1

    def shown(node: tree.Expression, scope: Scope) -> tuple[tuple[str, int], ...]:
        return tuple((text, numbered(value(each, scope).node)) for text, each in terms(node, scope).items())

    if not isinstance(rule.owner, Rule):
        notes: tuple[Any, ...] = (shown(rule.expression, _scope(rule.owner, unit)), ())
        return emit.function(ENTRY, [], [ast.Return(emit.tuple_of(functions))]), notes
    prologue, scope, traced = traced_body(rule.owner, rule.expression, unit)
    blames: list[tuple[int, tuple[Any, ...]]] = [(numbered(traced), ())]
    for part, blamed, query in culprits(rule.expression):
        offenders = numbered(
            ast.IfExp(holds(part, scope, False), value(blamed, scope).node, emit.constant(None))
        )
        if query is None:
            blames.append((offenders, shown(part, scope)))
        else:
            offender = Variable(emit.SELF, inference.element_of(value(query.source, scope).type))
            blames.append(
                (offenders, shown(query.condition, scope.with_names({query.variable.text: offender})))
            )
    notes = (shown(rule.expression, scope), tuple(blames))
    return emit.function(ENTRY, [], [*prologue, ast.Return(emit.tuple_of(functions))]), notes


_BUILDERS: dict[str, Callable[[Any, Unit], _Built]] = {
    "where": _where,
    "condition": _condition,
    "derived": _derived,
    "formula": _formula,
    "constant": _constant,
    "algorithm": _algorithm,
    "visit": _visit,
    "global": _global,
    "explanation": _explanation,
}
