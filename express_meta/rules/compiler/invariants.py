"""Reads the fixed side of a QUERY's comparison once, and not for each element.

In `QUERY(p <* points | p.dim <> points[1].dim)`, the right side is read for the first element that needs it.
"""

import ast

from express_meta.express import expressions as tree
from express_meta.express.nodes import walk
from express_meta.rules.compiler import emit
from express_meta.rules.compiler.conversions import bare
from express_meta.rules.compiler.scope import Unit
from express_meta.rules.runtime import aggregates


def is_plain_comparison(condition: tree.Expression) -> bool:
    """Whether it compares the values of two paths, and calls nothing that could change a variable."""
    match bare(condition):
        case tree.Operation((left, right), ("=" | "<>" | "<" | "<=" | ">" | ">=",)):
            paths = all(isinstance(bare(each), tree.Qualified) for each in (left, right))
            return paths and not any(isinstance(each, tree.Call | tree.Query) for each in walk(condition))
    return False


def closure(test: ast.expr, variable: str, unit: Unit) -> ast.expr:
    """`emit.closure` for a plain comparison. It keeps an attribute that is the same for all elements."""
    for node in ast.walk(test):
        if isinstance(node, ast.NamedExpr) and _is_invariant(node.value, test, variable):
            # lambda variable, kept=[]: ... (kept[0] if kept else stowed(kept, value)) ...
            kept = emit.load(name := unit.identifier())
            node.value = ast.IfExp(kept, emit.item(kept, 0), emit.call(aggregates.stowed, kept, node.value))
            parameters, empty = [ast.arg(variable), ast.arg(name)], ast.List([], ast.Load())
            return ast.Lambda(ast.arguments([], parameters, None, [], [], None, [empty]), test)
    return emit.closure(test, variable)


def _is_invariant(part: ast.expr, test: ast.expr, variable: str) -> bool:
    """Whether it reads an attribute, and shares no name with the rest of `test` that either of them sets."""
    if not (isinstance(part, ast.Call) and isinstance(part.func, ast.Subscript)):
        return False
    inside, outside = _names(part, None), _names(test, part)
    changing = {variable, *(each.id for each in (*inside, *outside) if isinstance(each.ctx, ast.Store))}
    shared = {each.id for each in inside} & {variable, *(each.id for each in outside)}
    return shared.isdisjoint(changing)


def _names(root: ast.AST, left_out: ast.AST | None) -> list[ast.Name]:
    nodes = [root]
    for node in nodes:
        nodes += [each for each in ast.iter_child_nodes(node) if each is not left_out]
    return [each for each in nodes if isinstance(each, ast.Name)]
