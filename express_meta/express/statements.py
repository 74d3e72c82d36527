"""The syntax tree of statements (clause 13)."""

from __future__ import annotations

from dataclasses import dataclass

from express_meta.express.expressions import Expression, Qualified
from express_meta.express.nodes import Name, Node


@dataclass(frozen=True, eq=False)
class NullStatement(Node):
    """A lone `;` (13.1)."""


@dataclass(frozen=True, eq=False)
class Alias(Node):
    """`ALIAS variable FOR target; ... END_ALIAS;` (13.2)."""

    variable: Name
    target: Name | Qualified
    statements: tuple[Statement, ...]


@dataclass(frozen=True, eq=False)
class Assignment(Node):
    """`target := value;` (13.3). The base of a qualified target is a `Name`."""

    target: Name | Qualified
    value: Expression


@dataclass(frozen=True, eq=False)
class CaseAction(Node):
    """`label, label : statement`."""

    labels: tuple[Expression, ...]
    statement: Statement


@dataclass(frozen=True, eq=False)
class Case(Node):
    """`CASE selector OF ... OTHERWISE : ... END_CASE;` (13.4)."""

    selector: Expression
    actions: tuple[CaseAction, ...]
    otherwise: Statement | None


@dataclass(frozen=True, eq=False)
class Compound(Node):
    """`BEGIN ... END;` (13.5)."""

    statements: tuple[Statement, ...]


@dataclass(frozen=True, eq=False)
class Escape(Node):
    """`ESCAPE;` (13.6)."""


@dataclass(frozen=True, eq=False)
class If(Node):
    """`IF condition THEN ... ELSE ... END_IF;` (13.7). Without an ELSE, `otherwise` is empty."""

    condition: Expression
    then: tuple[Statement, ...]
    otherwise: tuple[Statement, ...]


@dataclass(frozen=True, eq=False)
class ProcedureCall(Node):
    """A call of a procedure (13.8). `name` is as spelled, but INSERT and REMOVE are in upper case."""

    name: str
    arguments: tuple[Expression, ...]


@dataclass(frozen=True, eq=False)
class IncrementControl(Node):
    """`variable := first TO last BY step` (13.9.1)."""

    variable: Name
    first: Expression
    last: Expression
    step: Expression | None


@dataclass(frozen=True, eq=False)
class Repeat(Node):
    """`REPEAT increment WHILE ... UNTIL ...; ... END_REPEAT;` (13.9)."""

    increment: IncrementControl | None
    while_condition: Expression | None
    until_condition: Expression | None
    statements: tuple[Statement, ...]


@dataclass(frozen=True, eq=False)
class Return(Node):
    """`RETURN (value);` or `RETURN;` (13.10)."""

    value: Expression | None


@dataclass(frozen=True, eq=False)
class Skip(Node):
    """`SKIP;` (13.11)."""


Statement = (
    NullStatement
    | Alias
    | Assignment
    | Case
    | Compound
    | Escape
    | If
    | ProcedureCall
    | Repeat
    | Return
    | Skip
)
