"""Assignment to a variable, or to a part of its value (ISO 10303-11, 13.3)."""

import ast
from collections.abc import Callable, Sequence

from express_meta.dictionary import Entity, inference
from express_meta.dictionary.inference import Static
from express_meta.express import expressions as tree
from express_meta.express import statements
from express_meta.express.nodes import Name, Node, walk
from express_meta.rules.compiler import emit
from express_meta.rules.compiler.conversions import bare, bounds, conform, value, value_like
from express_meta.rules.compiler.expressions import as_operand
from express_meta.rules.compiler.references import qualify, reference
from express_meta.rules.compiler.scope import Alias, Code, Scope, Variable
from express_meta.rules.runtime import aggregates
from express_meta.rules.runtime.arithmetic import accumulate
from express_meta.rules.runtime.instances import own_attributes

Source = Callable[[Static], Code]
"""Gives the value to assign, once the type of its place is known."""


def _additions(node: statements.Assignment) -> Sequence[tree.Expression]:
    """What `x := x + a + b` adds to `x`; nothing for any other assignment."""
    match node.target, bare(node.value):
        case Name(target), tree.Operation((Name(first), *rest), operators) if set(operators) == {"+"}:
            return rest if first.lower() == target.lower() else ()
    return ()


def changed_in_place(algorithm: Node) -> set[str]:
    """The variables whose aggregates may be changed in place, and so must be marked when shared."""
    targets: list[tree.Expression] = []
    for node in walk(algorithm):
        match node:
            case statements.Assignment(target) if _additions(node) or not isinstance(target, Name):
                targets.append(target)
            case statements.Alias(_, target):
                targets.append(target)
            case statements.ProcedureCall(_, arguments):
                targets.extend(each for each in map(bare, arguments) if isinstance(each, tree.Qualified))
    bases = (each.base if isinstance(each, tree.Qualified) else each for each in targets)
    return {each.text.lower() for each in bases if isinstance(each, Name)}


def assignment(node: statements.Assignment, scope: Scope) -> list[ast.stmt]:
    variable = scope.names.get(node.target.text.lower()) if isinstance(node.target, Name) else None
    if (
        isinstance(variable, Variable)
        and inference.nesting(variable.type) == 1
        and (added := _additions(node))
    ):
        typed = inference.is_open(variable.type)
        operands = [
            as_operand(value_like(each, scope, variable.type, typed), variable.type) for each in added
        ]
        return [
            emit.assign(variable.identifier, emit.run(accumulate, emit.load(variable.identifier), *operands))
        ]
    return assign(
        node.target, lambda type: value_like(node.value, scope, type, inference.is_open(type)), scope
    )


def frozen(target: Name | tree.Qualified, scope: Scope) -> tuple[list[ast.stmt], Alias]:
    """Evaluate the indices in `target` once, and return a target that uses the saved indices."""
    if isinstance(target, Name):
        return [], Alias(target, scope)
    preamble: list[ast.stmt] = []
    qualifiers = []

    def kept(index: tree.Expression) -> Name:
        nonlocal scope
        code = value(index, scope)
        # No EXPRESS name starts with a space.
        name = f" {scope.unit.identifier()}"
        scope, identifier = scope.declare(name, code.type)
        preamble.append(emit.assign(identifier, code.node))
        return Name(name)

    for each in target.qualifiers:
        if isinstance(each, tree.IndexQualifier):
            each = tree.IndexQualifier(kept(each.index), each.last and kept(each.last))
        qualifiers.append(each)
    return preamble, Alias(tree.Qualified(target.base, tuple(qualifiers), offset=target.offset), scope)


def assign(target: tree.Expression, source: Source, scope: Scope) -> list[ast.stmt]:
    target = bare(target)
    if not isinstance(target, Name | tree.Qualified):
        return [ast.Expr(scope.fault(target, "only a variable can be assigned to").node)]
    preamble, (target, scope) = frozen(target, scope)
    base, qualifiers = (
        (target.base, target.qualifiers) if isinstance(target, tree.Qualified) else (target, ())
    )
    match scope.names.get(base.text.lower()) if isinstance(base, Name) else None:
        case Variable(identifier, type):
            changed = _changed(Code(emit.load(identifier), type), qualifiers, source, scope, scope)
            return [*preamble, emit.assign(identifier, changed)]
        case Alias(aliased, outer):
            hidden = {name: each for name, each in scope.names.items() if name.startswith(" ")}
            inner = aliased.qualifiers if isinstance(aliased, tree.Qualified) else ()
            root = aliased.base if isinstance(aliased, tree.Qualified) else aliased
            whole = tree.Qualified(root, (*inner, *qualifiers), offset=target.offset)
            return preamble + assign(whole, source, outer.with_names(hidden))
    return [ast.Expr(scope.fault(target, "only a variable can be assigned to").node)]


def _changed(
    old: Code, qualifiers: Sequence[tree.Qualifier], source: Source, scope: Scope, declared_in: Scope | None
) -> ast.expr:
    """The value that takes the place of `old`. Each value on the way to the changed part is replaced too."""
    if not qualifiers:
        return conform(source(old.type), old.type, scope, declared_in)
    first, group = qualifiers[0], None
    if isinstance(first, tree.GroupQualifier) and len(qualifiers) > 1:
        group = scope.group(first.name, old.type)
    length = 2 if group else 1
    last, rest = qualifiers[length - 1], qualifiers[length:]
    part = qualify(old, qualifiers[:length], scope, False)
    new = _changed(part, rest, source, scope, declared_in if isinstance(last, tree.IndexQualifier) else None)
    new = emit.call(aggregates.shared, new) if rest else new
    whole = _or_blank(old, scope, declared_in)
    match last:
        case tree.AttributeQualifier(name):
            described = reference(old.type, name, group)
            return emit.run(scope.unit.link("assign", described), whole, new)
        case tree.IndexQualifier(index, None):
            return emit.run(aggregates.with_element, whole, value(index, scope).node, new)
        case tree.IndexQualifier(index, end) if end is not None:
            return emit.call(
                aggregates.with_stretch, whole, value(index, scope).node, value(end, scope).node, new
            )
    return scope.fault(last, "a partial entity cannot be assigned to").node


def _or_blank(old: Code, scope: Scope, declared_in: Scope | None) -> ast.expr:
    """Start from an empty value if the variable is unset: published schemas fill such ones in by parts."""
    type = old.type and old.type.fundamental
    if aggregate := inference.as_aggregate(type):
        blank = emit.run(aggregates.blank, emit.constant(aggregate.kind), *bounds(aggregate, declared_in))
    elif isinstance(type, Entity):
        unset = [emit.constant(None) for above in type.lineage for _ in own_attributes(above)]
        blank = emit.run(scope.unit.link("constructor", tuple(each.key for each in type.lineage)), *unset)
    else:
        return old.node
    first, again = scope.unit.twice(old.node)
    return ast.IfExp(emit.is_(first, None), blank, again)
