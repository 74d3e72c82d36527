"""The syntax tree of data types (clause 8), declarations (clause 9) and interfaces (clause 11).

One tree serves both depths of parsing. `parse_declarations` leaves a `Body` wherever one is allowed below,
except that a bound or width that is a plain integer or `?` is an `IntegerLiteral` or a `BuiltInConstant`.
`parse_algorithm` and `parse_full` leave none. Keywords are held in upper case, and names as they are spelled.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from express_meta.express.expressions import Expression
from express_meta.express.nodes import Body, Name, Node
from express_meta.express.statements import Statement


@dataclass(frozen=True, eq=False)
class SimpleType(Node):
    """BINARY, BOOLEAN, INTEGER, LOGICAL, NUMBER, REAL or STRING (8.1). A REAL's `width` is its precision."""

    keyword: str
    width: Expression | Body | None = None
    fixed: bool = False


@dataclass(frozen=True, eq=False)
class Bounds(Node):
    """`[lower:upper]`."""

    lower: Expression | Body
    upper: Expression | Body


@dataclass(frozen=True, eq=False)
class AggregationType(Node):
    """ARRAY, BAG, LIST or SET (8.2), or their generalized forms (9.5.3.5)."""

    keyword: str
    bounds: Bounds | None
    element: DataType
    optional: bool = False
    unique: bool = False


@dataclass(frozen=True, eq=False)
class AggregateType(Node):
    """`AGGREGATE:label OF element` (9.5.3.1)."""

    label: Name | None
    element: DataType


@dataclass(frozen=True, eq=False)
class GenericType(Node):
    """`GENERIC:label` or `GENERIC_ENTITY:label` (9.5.3.2, 9.5.3.3)."""

    keyword: str
    label: Name | None = None


@dataclass(frozen=True, eq=False)
class EnumerationType(Node):
    """`EXTENSIBLE ENUMERATION OF (items)` or `... BASED_ON other WITH (items)` (8.4.1)."""

    items: tuple[Name, ...]
    extensible: bool = False
    based_on: Name | None = None


@dataclass(frozen=True, eq=False)
class SelectType(Node):
    """`EXTENSIBLE GENERIC_ENTITY SELECT (items)` or `... BASED_ON other WITH (items)` (8.4.2)."""

    items: tuple[Name, ...]
    extensible: bool = False
    generic_entity: bool = False
    based_on: Name | None = None


@dataclass(frozen=True, eq=False)
class Declaration(Node):
    """Something named. `text[offset:end]` is its source, up to and including the last semicolon."""

    name: str
    end: int = field(default=0, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True, eq=False)
class DomainRule(Node):
    """`label : expression;` in a WHERE clause (9.2.2.2)."""

    label: str | None
    expression: Expression | Body


@dataclass(frozen=True, eq=False)
class TypeDeclaration(Declaration):
    """`TYPE name = underlying; ... END_TYPE;` (9.1)."""

    underlying: DataType | EnumerationType | SelectType
    where: tuple[DomainRule, ...]


@dataclass(frozen=True, eq=False)
class AttributeName(Node):
    r"""`name`, or `SELF\entity.name`, which in a redeclaration may go on `RENAMED renamed` (9.2.3.4)."""

    name: str
    entity: Name | None = None
    renamed: str | None = None


@dataclass(frozen=True, eq=False)
class ExplicitAttribute(Node):
    """`a, b : OPTIONAL type;` (9.2.1.1)."""

    names: tuple[AttributeName, ...]
    optional: bool
    type: DataType


@dataclass(frozen=True, eq=False)
class DerivedAttribute(Node):
    """`name : type := expression;` (9.2.1.2)."""

    name: AttributeName
    type: DataType
    expression: Expression | Body


@dataclass(frozen=True, eq=False)
class InverseAttribute(Node):
    """`name : SET [0:1] OF entity FOR owner.attribute;` (9.2.1.3). `type` may be the bare entity."""

    name: AttributeName
    type: Name | AggregationType
    owner: Name | None
    attribute: Name


@dataclass(frozen=True, eq=False)
class UniqueRule(Node):
    """`label : a, b;` in a UNIQUE clause (9.2.2.1)."""

    label: str | None
    attributes: tuple[AttributeName, ...]


@dataclass(frozen=True, eq=False)
class SupertypeOperation(Node):
    """`ONEOF (a, b)`, `a AND b` or `a ANDOR b` (9.2.5), with any number of operands.

    `operator` is "ONEOF", "AND", "ANDOR", or "()" for parentheses round a single operand.
    """

    operator: str
    operands: tuple[SupertypeExpression, ...]


@dataclass(frozen=True, eq=False)
class EntityDeclaration(Declaration):
    """`ENTITY ... END_ENTITY;` (9.2). `supertype` tells `ABSTRACT SUPERTYPE` from a bare `ABSTRACT`."""

    abstract: bool
    supertype: bool
    supertype_of: SupertypeExpression | None
    subtype_of: tuple[Name, ...]
    explicit: tuple[ExplicitAttribute, ...]
    derived: tuple[DerivedAttribute, ...]
    inverse: tuple[InverseAttribute, ...]
    unique: tuple[UniqueRule, ...]
    where: tuple[DomainRule, ...]


@dataclass(frozen=True, eq=False)
class SubtypeConstraint(Declaration):
    """`SUBTYPE_CONSTRAINT name FOR entity; ... END_SUBTYPE_CONSTRAINT;` (9.7)."""

    entity: Name
    abstract: bool
    total_over: tuple[Name, ...]
    expression: SupertypeExpression | None


@dataclass(frozen=True, eq=False)
class ConstantDeclaration(Declaration):
    """`name : type := value;` in a CONSTANT block (9.4)."""

    type: DataType
    value: Expression | Body


@dataclass(frozen=True, eq=False)
class FormalParameter(Node):
    """`a, b : type` (9.5.3). Only a procedure's may be `VAR`."""

    names: tuple[Name, ...]
    type: DataType
    var: bool = False


@dataclass(frozen=True, eq=False)
class LocalVariable(Node):
    """`a, b : type := initial;` in a LOCAL block (9.5.4)."""

    names: tuple[Name, ...]
    type: DataType
    initial: Expression | None


@dataclass(frozen=True, eq=False)
class Block(Node):
    """What follows an algorithm's declarations. Only a rule has a `where`."""

    constants: tuple[ConstantDeclaration, ...]
    locals: tuple[LocalVariable, ...]
    statements: tuple[Statement, ...]
    where: tuple[DomainRule, ...] = ()


@dataclass(frozen=True, eq=False)
class Algorithm(Declaration):
    """A function, procedure or rule. `declarations` are those nested in it, at either depth of parsing.

    Where `body` is a `Body`, `parse_algorithm(source, offset, end)` gives the whole algorithm parsed.
    """

    declarations: tuple[Declaration, ...]
    body: Block | Body


@dataclass(frozen=True, eq=False)
class FunctionDeclaration(Algorithm):
    """`FUNCTION name (parameters) : result; ... END_FUNCTION;` (9.5.1)."""

    parameters: tuple[FormalParameter, ...]
    result: DataType


@dataclass(frozen=True, eq=False)
class ProcedureDeclaration(Algorithm):
    """`PROCEDURE name (parameters); ... END_PROCEDURE;` (9.5.2)."""

    parameters: tuple[FormalParameter, ...]


@dataclass(frozen=True, eq=False)
class RuleDeclaration(Algorithm):
    """`RULE name FOR (populations); ... WHERE ... END_RULE;` (9.6)."""

    populations: tuple[Name, ...]


@dataclass(frozen=True, eq=False)
class InterfacedItem(Node):
    """`name AS alias`."""

    name: str
    alias: str | None = None


@dataclass(frozen=True, eq=False)
class Interface(Node):
    """`USE FROM schema (items);` or `REFERENCE FROM ...` (11.1, 11.2). No items means the whole schema."""

    keyword: str
    schema: Name
    items: tuple[InterfacedItem, ...]


@dataclass(frozen=True, eq=False)
class SchemaDeclaration(Declaration):
    """`SCHEMA name 'version'; ... END_SCHEMA;` (9.3). `version` is the literal as written, quotes included.

    `declarations` holds entities, types, subtype constraints and algorithms in the order of the text.
    """

    version: str | None
    interfaces: tuple[Interface, ...]
    constants: tuple[ConstantDeclaration, ...]
    declarations: tuple[Declaration, ...]


DataType = Name | SimpleType | AggregationType | AggregateType | GenericType
SupertypeExpression = Name | SupertypeOperation
