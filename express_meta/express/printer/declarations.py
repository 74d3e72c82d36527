"""The layout of types, declarations and interfaces."""

from express_meta.express import declarations as tree
from express_meta.express.nodes import Node
from express_meta.express.printer.expressions import hanging
from express_meta.express.printer.layout import (
    HANG,
    INNER,
    INNER_LINE,
    INNER_PARAGRAPH,
    LEVEL,
    LINE,
    NEXT_INTERFACE,
    PARAGRAPH,
    PAST_BRACKET,
    SEAM,
    TIE,
    TIGHT,
    Group,
    Piece,
    bracketed,
    indented,
    joined,
    pieces_of,
)
from express_meta.express.printer.statements import closed


def _listing(head: Piece, items: tuple[Node, ...]) -> Piece:
    """`head (a, b)`, or as the standards print a long list: below the head, one item to a line."""
    return Group(head, INNER, Group("(", joined(items, ",", PAST_BRACKET), ")"))


def _clause(keyword: str, items: tuple[Node, ...]) -> Piece:
    return items and (LINE, keyword, indented(items))


def _typed(names: tuple[Piece, ...], *data_type: Piece) -> Piece:
    return Group(joined(names, ","), TIE, ":", HANG, data_type)


def _parsed(part: object) -> Node:
    assert isinstance(part, Node), "only a tree that is parsed in full can be printed"
    return part


@pieces_of.register
def _simple_type(node: tree.SimpleType) -> Piece:
    return node.keyword, bool(node.width) and (TIGHT, "(", _parsed(node.width), ")"), node.fixed and "FIXED"


@pieces_of.register
def _bounds(node: tree.Bounds) -> Piece:
    return "[", _parsed(node.lower), TIGHT, ":", TIGHT, _parsed(node.upper), "]"


@pieces_of.register
def _aggregation_type(node: tree.AggregationType) -> Piece:
    return (
        node.keyword,
        node.bounds,
        "OF",
        node.optional and "OPTIONAL",
        node.unique and "UNIQUE",
        node.element,
    )


@pieces_of.register
def _aggregate_type(node: tree.AggregateType) -> Piece:
    return "AGGREGATE", node.label and (TIGHT, ":", TIGHT, node.label), "OF", node.element


@pieces_of.register
def _generic_type(node: tree.GenericType) -> Piece:
    return node.keyword, node.label and (TIGHT, ":", TIGHT, node.label)


@pieces_of.register
def _constructed_type(node: tree.EnumerationType | tree.SelectType) -> Piece:
    if isinstance(node, tree.SelectType):
        kind, before_items = (node.generic_entity and "GENERIC_ENTITY", "SELECT"), None
    else:
        kind, before_items = (False, "ENUMERATION"), "OF"
    head = node.extensible and "EXTENSIBLE", kind, node.based_on and ("BASED_ON", node.based_on)
    return _listing((head, "WITH" if node.based_on else before_items), node.items) if node.items else head


@pieces_of.register
def _type(node: tree.TypeDeclaration) -> Piece:
    head = "TYPE", node.name, TIE, "=", node.underlying, ";"
    return closed(head, _clause("WHERE", node.where), "END_TYPE")


@pieces_of.register
def _domain_rule(node: tree.DomainRule) -> Piece:
    expression = _parsed(node.expression)
    return hanging((node.label, TIGHT, ":"), expression) if node.label else expression, ";"


@pieces_of.register
def _attribute_name(node: tree.AttributeName) -> Piece:
    group = node.entity and ("SELF", "\\", node.entity, SEAM, ".")
    return group, node.name, node.renamed and ("RENAMED", node.renamed)


@pieces_of.register
def _explicit(node: tree.ExplicitAttribute) -> Piece:
    return _typed(node.names, node.optional and "OPTIONAL", node.type), ";"


@pieces_of.register
def _derived(node: tree.DerivedAttribute) -> Piece:
    return hanging(_typed((node.name,), node.type, TIE, ":="), _parsed(node.expression)), ";"


@pieces_of.register
def _inverse(node: tree.InverseAttribute) -> Piece:
    return _typed(
        (node.name,), node.type, "FOR", TIE, node.owner and (node.owner, SEAM, "."), node.attribute
    ), ";"


@pieces_of.register
def _unique_rule(node: tree.UniqueRule) -> Piece:
    return node.label and (node.label, TIGHT, ":", INNER), Group(joined(node.attributes, ",", LEVEL)), ";"


@pieces_of.register
def _supertype_operation(node: tree.SupertypeOperation) -> Piece:
    if node.operator == "ONEOF":
        return "ONEOF", TIE, bracketed("(", joined(node.operands, ",", LEVEL), ")")
    if node.operator == "()":
        return _in_parentheses(node.operands[0])
    return Group(joined(node.operands, LEVEL, node.operator, TIE))


def _in_parentheses(node: tree.SupertypeExpression) -> Piece:
    if isinstance(node, tree.SupertypeOperation) and node.operator in ("ONEOF", "()"):
        return "(", node, ")"
    return bracketed("(", node, ")")


@pieces_of.register
def _entity(node: tree.EntityDeclaration) -> Piece:
    supertype_of = node.supertype_of and ("OF", TIE, _in_parentheses(node.supertype_of))
    supertype = node.abstract and "ABSTRACT", node.supertype and "SUPERTYPE", supertype_of
    head = (
        ("ENTITY", node.name),
        (node.abstract or node.supertype) and (INNER_LINE, supertype),
        node.subtype_of and (INNER_LINE, _listing(("SUBTYPE", "OF"), node.subtype_of)),
    )
    body = (
        indented(node.explicit),
        _clause("DERIVE", node.derived),
        _clause("INVERSE", node.inverse),
        _clause("UNIQUE", node.unique),
        _clause("WHERE", node.where),
    )
    return closed((head, ";"), body, "END_ENTITY")


@pieces_of.register
def _subtype_constraint(node: tree.SubtypeConstraint) -> Piece:
    parts = (
        node.abstract and ("ABSTRACT", "SUPERTYPE"),
        node.total_over and _listing("TOTAL_OVER", node.total_over),
        node.expression,
    )
    head = "SUBTYPE_CONSTRAINT", node.name, "FOR", TIE, node.entity, ";"
    return closed(head, indented(tuple([(part, ";") for part in parts if part])), "END_SUBTYPE_CONSTRAINT")


@pieces_of.register
def _constant(node: tree.ConstantDeclaration) -> Piece:
    return hanging(_typed((node.name,), node.type, TIE, ":="), _parsed(node.value)), ";"


@pieces_of.register
def _parameter(node: tree.FormalParameter) -> Piece:
    return node.var and "VAR", _typed(node.names, node.type)


@pieces_of.register
def _local_variable(node: tree.LocalVariable) -> Piece:
    if node.initial is None:
        return _typed(node.names, node.type), ";"
    return hanging(_typed(node.names, node.type, TIE, ":="), node.initial), ";"


def _block_of(keyword: str, items: tuple[Node, ...]) -> tuple[Piece, ...]:
    return (closed(keyword, indented(items), f"END_{keyword}"),) if items else ()


def _algorithm(keyword: str, signature: Piece, node: tree.Algorithm) -> Piece:
    block = _parsed(node.body)
    assert isinstance(block, tree.Block)
    items = (*_block_of("CONSTANT", block.constants), *_block_of("LOCAL", block.locals), *block.statements)
    if node.declarations:
        nested = INNER_LINE, joined(node.declarations, INNER_PARAGRAPH)
        body: Piece = nested, indented(items, INNER_PARAGRAPH)
    else:
        body = indented(items)
    return closed((keyword, signature, ";"), (body, _clause("WHERE", block.where)), f"END_{keyword}")


def _parameters(parameters: tuple[tree.FormalParameter, ...]) -> Piece:
    return parameters and (TIGHT, bracketed("(", joined(parameters, ";", LEVEL), ")"))


@pieces_of.register
def _function(node: tree.FunctionDeclaration) -> Piece:
    return _algorithm("FUNCTION", (node.name, _parameters(node.parameters), TIE, ":", node.result), node)


@pieces_of.register
def _procedure(node: tree.ProcedureDeclaration) -> Piece:
    return _algorithm("PROCEDURE", (node.name, _parameters(node.parameters)), node)


@pieces_of.register
def _rule(node: tree.RuleDeclaration) -> Piece:
    return _algorithm("RULE", _listing((node.name, "FOR"), node.populations), node)


@pieces_of.register
def _interfaced_item(node: tree.InterfacedItem) -> Piece:
    return node.name, node.alias and ("AS", TIE, node.alias)


@pieces_of.register
def _interface(node: tree.Interface) -> Piece:
    head = node.keyword, "FROM", node.schema
    return _listing(head, node.items) if node.items else head, ";"


@pieces_of.register
def _schema(node: tree.SchemaDeclaration) -> Piece:
    interfaces = (joined(node.interfaces, NEXT_INTERFACE),) if node.interfaces else ()
    parts = (*interfaces, *_block_of("CONSTANT", node.constants), *node.declarations)
    return Group(joined((("SCHEMA", node.name, node.version, ";"), *parts, ("END_SCHEMA", ";")), PARAGRAPH))
