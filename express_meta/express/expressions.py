"""The syntax tree of expressions (clause 12). Keywords and operators are held in upper case."""

from __future__ import annotations

from dataclasses import dataclass

from express_meta.express.nodes import Name, Node


@dataclass(frozen=True, eq=False)
class IntegerLiteral(Node):
    """`42` (7.5.2)."""

    text: str

    @property
    def value(self) -> int:
        return int(self.text)


@dataclass(frozen=True, eq=False)
class RealLiteral(Node):
    """`1.5E-3` (7.5.3)."""

    text: str

    @property
    def value(self) -> float:
        return float(self.text)


@dataclass(frozen=True, eq=False)
class BinaryLiteral(Node):
    """`%0101` (7.5.1); `bits` is without the sign."""

    bits: str


@dataclass(frozen=True, eq=False)
class StringLiteral(Node):
    """`'it''s'` or the encoded `"00000041"` (7.5.4); `text` is as written, quotes included."""

    text: str

    @property
    def value(self) -> str:
        inside = self.text[1:-1]
        if self.text[0] == "'":
            return inside.replace("''", "'")
        return "".join(chr(int(inside[at : at + 8], 16)) for at in range(0, len(inside), 8))


@dataclass(frozen=True, eq=False)
class BuiltInConstant(Node):
    """`TRUE`, `FALSE`, `UNKNOWN`, `PI`, `CONST_E`, `SELF` or `?` (7.5.5, clause 14)."""

    name: str


@dataclass(frozen=True, eq=False)
class Call(Node):
    """A call of a function, built in or not (12.8), or an entity constructor (9.2.6).

    `name` is as spelled, but in upper case for a built-in function, whose name is a keyword. A function
    without parameters is called by its bare `Name`.
    """

    name: str
    arguments: tuple[Expression, ...]


@dataclass(frozen=True, eq=False)
class AttributeQualifier(Node):
    """`.name` (12.7.3). After the name of a type it picks an enumeration item (12.7.2)."""

    name: str


@dataclass(frozen=True, eq=False)
class GroupQualifier(Node):
    r"""`\entity` (12.7.4)."""

    name: str


@dataclass(frozen=True, eq=False)
class IndexQualifier(Node):
    """`[index]` or `[index:last]` (12.3.1, 12.5.1, 12.6.1)."""

    index: Expression
    last: Expression | None = None


@dataclass(frozen=True, eq=False)
class Qualified(Node):
    """`base` followed by one qualifier or more, applied from left to right."""

    base: Expression
    qualifiers: tuple[Qualifier, ...]


@dataclass(frozen=True, eq=False)
class Parenthesized(Node):
    """`(operand)`. It means what its operand means, and is kept so that printing keeps it."""

    operand: Expression


@dataclass(frozen=True, eq=False)
class UnaryOperation(Node):
    """`+`, `-` or `NOT` before an operand."""

    operator: str
    operand: Expression


@dataclass(frozen=True, eq=False)
class Operation(Node):
    """Operands joined by operators of one precedence (12.1), applied from left to right.

    `a - b + c` is one node with operators `("-", "+")`, so a long chain makes no deep tree. From the
    tightest, the levels are `**`; `* / DIV MOD AND ||`; `+ - OR XOR`; `= <> < > <= >= :=: :<>: IN LIKE`.
    The first and the last take exactly two operands, except where `chained-comparison` is reported.
    """

    operands: tuple[Expression, ...]
    operators: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Element(Node):
    """`value` or `value : repetition` in an aggregate initializer."""

    value: Expression
    repetition: Expression | None = None


@dataclass(frozen=True, eq=False)
class AggregateInitializer(Node):
    """`[a, b : 3]` (12.9)."""

    elements: tuple[Element, ...]


@dataclass(frozen=True, eq=False)
class Interval(Node):
    """`{low < item <= high}` (12.2.4)."""

    low: Expression
    low_operator: str
    item: Expression
    high_operator: str
    high: Expression


@dataclass(frozen=True, eq=False)
class Query(Node):
    """`QUERY(variable <* source | condition)` (12.6.7)."""

    variable: Name
    source: Expression
    condition: Expression


Qualifier = AttributeQualifier | GroupQualifier | IndexQualifier
Expression = (
    Name
    | IntegerLiteral
    | RealLiteral
    | BinaryLiteral
    | StringLiteral
    | BuiltInConstant
    | Call
    | Qualified
    | Parenthesized
    | UnaryOperation
    | Operation
    | AggregateInitializer
    | Interval
    | Query
)
