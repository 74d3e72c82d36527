"""Logical operators and comparisons, as values and as the tests of IF, QUERY and WHERE."""

import ast
from collections.abc import Callable, Sequence
from typing import Any

from express_meta.dictionary import Entity, Function, inference
from express_meta.dictionary.inference import CERTAIN, VERDICT
from express_meta.express import expressions as tree
from express_meta.express.nodes import walk
from express_meta.rules.compiler import emit
from express_meta.rules.compiler.conversions import bare, glance, side_by_side, value
from express_meta.rules.compiler.scope import Code, Scope
from express_meta.rules.runtime import comparison
from express_meta.rules.runtime.attributes import kind_for
from express_meta.rules.runtime.logic import connective, negation, truth
from express_meta.rules.runtime.search_memo import asked_member
from express_meta.rules.runtime.sets import member
from express_meta.rules.runtime.strings import like

# The runtime's operation, whether its result is negated, and Python's operator.
_COMPARISONS: dict[str, tuple[Callable[..., Any], bool, ast.cmpop]] = {
    "=": (comparison.equal, False, ast.Eq()),
    "<>": (comparison.equal, True, ast.NotEq()),
    ":=:": (comparison.same, False, ast.Eq()),
    ":<>:": (comparison.same, True, ast.NotEq()),
    "<": (comparison.less, False, ast.Lt()),
    "<=": (comparison.at_most, False, ast.LtE()),
    ">": (comparison.greater, False, ast.Gt()),
    ">=": (comparison.at_least, False, ast.GtE()),
}
RELATIONS = (*_COMPARISONS, "IN", "LIKE")


def last_run(node: tree.Operation) -> tuple[str, list[tree.Expression]]:
    """The last operator of a chain and all its operands: `a - b + c + d` is `+` of `a - b`, `c` and `d`."""
    operator = node.operators[-1]
    cut = len(node.operators)
    while cut and node.operators[cut - 1] == operator:
        cut -= 1
    before = tree.Operation(node.operands[: cut + 1], node.operators[:cut], offset=node.offset)
    return operator, [before if cut else node.operands[0], *node.operands[cut + 1 :]]


def built_in(node: tree.Expression, name: str) -> tree.Expression | None:
    """The argument, if `node` calls the built-in function of that name."""
    match bare(node):
        case tree.Call(called, (argument,)) if called.upper() == name:
            return argument
    return None


def holds(node: tree.Expression, scope: Scope, wanted: bool = True) -> ast.expr:
    """A Python test of whether `node` has the value `wanted`, TRUE or FALSE. UNKNOWN fails both."""
    match node := bare(node):
        case tree.UnaryOperation("NOT", operand):
            return holds(operand, scope, not wanted)
        case tree.Operation(_, (*_, "AND" | "OR")) if not scope.unit.checked:
            operator, operands = last_run(node)
            tests = [holds(each, scope, wanted) for each in _cheapest_first(operands, scope)]
            return emit.joined(tests, every=(operator == "AND") == wanted)
        case tree.Operation((left, right), (operator,)) if operator in _COMPARISONS:
            return compared(operator, *_operands(operator, left, right, scope), scope, wanted)
    return _is(value(node, scope), scope, wanted)


def _is(code: Code, scope: Scope, wanted: bool) -> ast.expr:
    if code.type is CERTAIN:
        return code.node if wanted else emit.negated(code.node)
    if code.type is not VERDICT and kind_for(code.type) == "logical" and not scope.unit.checked:
        return emit.compare(code.node, ast.Eq(), emit.constant(wanted))
    return emit.is_(_verdict(code), wanted)


def _verdict(code: Code) -> ast.expr:
    return code.node if code.type in (CERTAIN, VERDICT) else emit.call(truth, code.node)


def _cheapest_first(operands: Sequence[tree.Expression], scope: Scope) -> list[tree.Expression]:
    """Put the operands that call the schema's functions last, as the others often decide first."""

    def calls(operand: tree.Expression) -> bool:
        names = (each.name for each in walk(operand) if isinstance(each, tree.Call))
        return any(isinstance(scope.home.lookup(name), Function) for name in names)

    return sorted(operands, key=calls)


def compared(operator: str, left: Code, right: Code, scope: Scope, wanted: bool) -> ast.expr:
    """A Python test of whether a comparison is TRUE, or FALSE."""
    function, turned, native = _COMPARISONS[operator]
    if scope.unit.checked or not _python_agrees(function, left, right):
        return emit.is_(emit.run(function, left.node, right.node), wanted != turned)
    pairs = [scope.unit.twice(each.node) for each in (left, right)]
    test = emit.compare(pairs[0][1], native, pairs[1][1])
    unsure = (first for first, _ in pairs if not isinstance(first, ast.Constant) or first.value is None)
    return emit.joined([*map(emit.exists, unsure), test if wanted else emit.negated(test)], every=True)


def _python_agrees(function: Callable[..., Any], left: Code, right: Code) -> bool:
    kinds = {kind_for(left.type), kind_for(right.type)}
    if function is comparison.same and kinds == {"instance"}:
        return True
    return kinds in ({"number"}, {"string"})


def _operands(
    operator: str, left: tree.Expression, right: tree.Expression, scope: Scope
) -> tuple[Code, Code]:
    """Where both end in a group qualifier, `=` compares those partial entities alone (12.7.4)."""
    if operator in ("=", "<>") and _ends_in_group(left) and _ends_in_group(right):
        return partial(left, scope), partial(right, scope)
    one, other = side_by_side((left, right), scope)
    return one, other


def _ends_in_group(node: tree.Expression) -> bool:
    node = bare(node)
    return isinstance(node, tree.Qualified) and isinstance(node.qualifiers[-1], tree.GroupQualifier)


def partial(node: tree.Expression, scope: Scope) -> Code:
    """The value of `node`; after a group qualifier, that part of the instance alone."""
    code = value(node, scope)
    if _ends_in_group(node) and isinstance(code.type, Entity):
        return Code(emit.run(scope.unit.link("partial", code.type.key), code.node), code.type)
    return code


def relation(operator: str, left: tree.Expression, right: tree.Expression, scope: Scope) -> Code:
    if operator == "LIKE":
        return Code(emit.run(like, value(left, scope).node, value(right, scope).node), VERDICT)
    if operator != "IN":
        function, turned, _ = _COMPARISONS[operator]
        result = emit.run(function, *(each.node for each in _operands(operator, left, right, scope)))
        return Code(emit.call(negation, result) if turned else result, VERDICT)
    sought = value(left, scope)
    subject = built_in(right, "TYPEOF")
    if subject and isinstance(sought.node, ast.Constant) and isinstance(sought.node.value, str):
        table = scope.unit.link("is", sought.node.value)
        return Code(emit.by_class(table, value(subject, scope, True).node), CERTAIN)
    test = asked_member if id(right) in scope.unit.probed else member
    return Code(emit.run(test, sought.node, glance(right, scope).node), VERDICT)


def opposite(operand: tree.Expression, scope: Scope) -> Code:
    code = value(operand, scope)
    if code.type is CERTAIN:
        return Code(emit.negated(code.node), CERTAIN)
    return Code(emit.call(negation, code.node), VERDICT)


def connected(operator: str, operands: Sequence[tree.Expression], scope: Scope) -> Code:
    decisive = operator == "OR"
    if scope.unit.checked:
        thunks = [emit.closure(value(each, scope).node) for each in operands]
        return Code(emit.call(connective, emit.constant(decisive), *thunks), VERDICT)
    codes = [value(each, scope) for each in _cheapest_first(operands, scope)]
    if all(code.type is CERTAIN for code in codes):
        return Code(emit.joined([code.node for code in codes], every=not decisive), CERTAIN)
    pairs = [scope.unit.twice(_verdict(code)) for code in codes]
    decided = emit.joined([emit.is_(first, decisive) for first, _ in pairs], every=False)
    agreed = emit.joined([emit.is_(again, not decisive) for _, again in pairs], every=True)
    otherwise = ast.IfExp(agreed, emit.constant(not decisive), emit.load("UNKNOWN"))
    return Code(ast.IfExp(decided, emit.constant(decisive), otherwise), inference.VERDICT)
