"""The builders of statements, one for each rule of the grammar."""

from typing import Any

from express_meta.express import statements as tree
from express_meta.express.builder.dispatch import Parts, builds, builds_token
from express_meta.express.builder.expressions import called_name


@builds_token("NullStatement")
def _null(_: str, offset: int) -> tree.NullStatement:
    return tree.NullStatement(offset=offset)


@builds("Alias")
def _alias(parts: Parts) -> tree.Alias:
    variable, target = parts.all("Identifier", "GeneralReference")
    return tree.Alias(variable, target, parts.all("Statement"), offset=parts.offset)


@builds("Assignment")
def _assignment(parts: Parts) -> tree.Assignment:
    return tree.Assignment(*parts.values, offset=parts.offset)


@builds("Case")
def _case(parts: Parts) -> tree.Case:
    selector, otherwise = parts.one("Expression"), parts.one("Statement")
    return tree.Case(selector, parts.all("CaseAction"), otherwise, offset=parts.offset)


@builds("CaseAction")
def _case_action(parts: Parts) -> tree.CaseAction:
    return tree.CaseAction(parts.all("Expression"), parts.one("Statement"), offset=parts.offset)


@builds("Compound")
def _compound(parts: Parts) -> tree.Compound:
    return tree.Compound(parts.all("Statement"), offset=parts.offset)


@builds("Escape")
def _escape(parts: Parts) -> tree.Escape:
    return tree.Escape(offset=parts.offset)


@builds("If")
def _if(parts: Parts) -> tree.If:
    condition, otherwise = parts.one("Expression"), parts.one("ElseBranch", ())
    return tree.If(condition, parts.all("Statement"), otherwise, offset=parts.offset)


@builds("ElseBranch")
def _else(parts: Parts) -> tuple[Any, ...]:
    return parts.all("Statement")


@builds("ProcedureCall")
def _procedure_call(parts: Parts) -> tree.ProcedureCall:
    return tree.ProcedureCall(called_name(parts.values[0]), parts.all("Expression"), offset=parts.offset)


@builds("Repeat")
def _repeat(parts: Parts) -> tree.Repeat:
    return tree.Repeat(
        parts.one("IncrementControl"),
        parts.one("WhileControl"),
        parts.one("UntilControl"),
        parts.all("Statement"),
        offset=parts.offset,
    )


@builds("IncrementControl")
def _increment(parts: Parts) -> tree.IncrementControl:
    first, last, *step = parts.all("SimpleExpression")
    return tree.IncrementControl(parts.values[0], first, last, step[0] if step else None, offset=parts.offset)


@builds("Return")
def _return(parts: Parts) -> tree.Return:
    return tree.Return(parts.one("Expression"), offset=parts.offset)


@builds("Skip")
def _skip(parts: Parts) -> tree.Skip:
    return tree.Skip(offset=parts.offset)
