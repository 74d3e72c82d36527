"""Finds the parts of a rule that explain a violation: the values compared, and the offending instances."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from express_meta.dictionary import Function
from express_meta.express import expressions as tree
from express_meta.express.lexical import next_stop
from express_meta.express.nodes import Name
from express_meta.rules.compiler.conditions import built_in, last_run
from express_meta.rules.compiler.conversions import bare
from express_meta.rules.compiler.scope import Scope

_LONGEST = 60
_MIRRORED = {"<": ">", ">": "<", "<=": ">=", ">=": "<="}
_OPPOSITE = {"=": "<>", "<>": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


def terms(node: tree.Expression, scope: Scope) -> dict[str, tree.Expression]:
    """The attributes, variables, calls and queries that a rule is made of, by their text."""
    schema = scope.home.schema
    text, prefix = schema.source.text, re.compile(rf"'{schema.name.upper()}\.(' ?\+ ?')?")
    found = {
        prefix.sub("'", " ".join(text[each.offset : _end(each, text)].split())): each
        for each in _terms(node, scope)
    }
    briefs = [_brief(each, spelling) for spelling, each in found.items()]
    pairs = zip(briefs, found.items(), strict=True)
    return {brief if briefs.count(brief) == 1 else spelling: each for brief, (spelling, each) in pairs}


def _terms(node: tree.Expression, scope: Scope) -> Iterator[tree.Expression]:
    parts: tuple[tree.Expression, ...] = ()
    match node := bare(node):
        case tree.Operation(parts):
            pass
        case tree.UnaryOperation(_, operand):
            parts = (operand,)
        case tree.Interval(low, _, item, _, high):
            parts = (low, item, high)
        case tree.AggregateInitializer(elements):
            parts = tuple(each.value for each in elements)
        case tree.Call(name, parts):
            if name.upper() in ("USEDIN", "ROLESOF") or isinstance(scope.home.lookup(name), Function):
                yield node
        case tree.BuiltInConstant("SELF") if scope.entity is None:
            yield node
        case Name(name) if scope.holds_value(name) or not scope.home.schema.enumerations_with(name):
            yield node
        case tree.Qualified(Name(name)) if not scope.holds_value(name):
            pass
        case tree.Qualified() | tree.Query():
            yield node
    for part in parts:
        yield from _terms(part, scope)


def _end(node: tree.Expression, text: str) -> int:
    match node:
        case Name(name) | tree.BuiltInConstant(name):
            return node.offset + len(name)
        case tree.Qualified(_, (*_, tree.AttributeQualifier(name) | tree.GroupQualifier(name) as last)):
            return last.offset + len(name)
        case tree.Qualified(_, (*_, last)):
            return next_stop(text, text.index("[", last.offset) + 1, "]") + 1
    return next_stop(text, text.index("(", node.offset) + 1, ")") + 1


def _brief(node: tree.Expression, spelling: str) -> str:
    """Shorten a long call or query to its start. The whole rule is shown beside it."""
    match node:
        case _ if len(spelling) <= _LONGEST:
            return spelling
        case tree.Call(name) if name.upper() != "USEDIN":
            return f"{name}(...)"
        case tree.Query(variable):
            head = spelling.partition("|")[0].strip()
            is_plain = len(head) <= _LONGEST and head.count("(") == head.count(")") + 1
            return f"{head} | ...)" if is_plain else f"QUERY({variable.text} <* ...)"
    return spelling


class Culprit(NamedTuple):
    """A `part` of a global rule that limits an aggregate's size. If it is FALSE, `blamed` are the offenders.

    `query` is the one whose condition tells them from the rest.
    """

    part: tree.Expression
    blamed: tree.Expression
    query: tree.Query | None


def culprits(node: tree.Expression, wanted: bool = True) -> list[Culprit]:
    match node := bare(node):
        case tree.UnaryOperation("NOT", operand):
            return culprits(operand, not wanted)
        case tree.Operation(_, (*_, "AND" | "OR")):
            operator, operands = last_run(node)
            # `a OR b` is how EXPRESS says "unless a, then b": the earlier operands only say when it applies.
            demands = operands[-1:] if (operator == "OR") == wanted else operands
            return [each for operand in demands for each in culprits(operand, wanted)]
        case tree.Operation((left, right), (operator,)) if operator in _OPPOSITE:
            part = node if wanted else tree.UnaryOperation("NOT", node)
            operator = operator if wanted else _OPPOSITE[operator]
            for one, relation, other in (
                (left, operator, right),
                (right, _MIRRORED.get(operator, operator), left),
            ):
                subject = bare(built_in(one, "SIZEOF") or one)
                if blamed := _excess(one, subject, relation, other):
                    if blamed is subject and relation == "=":
                        # If there are too few, no instance is at fault.
                        part = tree.Operation((one, other), ("<=",))
                    return [Culprit(part, blamed, subject if isinstance(subject, tree.Query) else None)]
    return []


def _excess(
    left: tree.Expression, subject: tree.Expression, operator: str, right: tree.Expression
) -> tree.Expression | None:
    """The elements that keep `left operator right` from holding, where `left` is `subject` or its size."""
    counted = subject is not bare(left)
    if isinstance(subject, tree.Query) and operator in ("=", ">="):
        whole = built_in(right, "SIZEOF") if counted else right
        if whole and bare(whole) == bare(subject.source):
            return tree.Operation((subject.source, subject), ("-",))
    if operator not in ("=", "<", "<="):
        return None
    match bare(right):
        case tree.AggregateInitializer(()) if not counted:
            return subject
        case tree.IntegerLiteral() if counted:
            return subject
    return None
