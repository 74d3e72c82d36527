"""The layout of expressions."""

from express_meta.express import expressions as tree
from express_meta.express.nodes import Name, Node
from express_meta.express.printer.layout import (
    CLOSING,
    DEEPER,
    FILL,
    HANG,
    INNER,
    LEVEL,
    SEAM,
    TIE,
    TIGHT,
    Group,
    Piece,
    bracketed,
    joined,
    pieces_of,
)

_NUMBERS = (tree.IntegerLiteral, tree.RealLiteral)
_SHORT = (*_NUMBERS, tree.BuiltInConstant)
_BRACKETS = (tree.Call, tree.Query, tree.AggregateInitializer, tree.Parenthesized)


def hanging(head: Piece, value: Node, tail: Piece = None) -> Piece:
    """`head value tail`. If that is too long, a chain of operators moves below the head as a whole."""
    if isinstance(value, tree.Operation) and _is_chain(value):
        return Group(head, INNER, Group(_inside(value)), tail and (LEVEL, tail))
    return Group(head, HANG, value, tail and (TIE, tail))


def arguments(values: tuple[Node, ...]) -> Piece:
    """Values in parentheses. A lone one that has brackets of its own breaks at those instead."""
    if not values or (len(values) == 1 and _breaks_inside(values[0])):
        return "(", values, ")"
    return bracketed("(", _inside(values[0]) if len(values) == 1 else joined(values, ",", LEVEL), ")")


def _is_chain(node: tree.Operation) -> bool:
    """Whether it breaks at its operators. `SIZEOF(...) = 0` and `x IN [...]` break in brackets instead."""
    if len(node.operands) > 2:
        return True
    left, right = node.operands
    if isinstance(right, tree.AggregateInitializer):
        return not isinstance(left, Name | tree.Qualified)
    return not isinstance(right, _SHORT)


def _breaks_inside(node: Node) -> bool:
    if isinstance(node, tree.Operation) and not _is_chain(node):
        return any(isinstance(operand, _BRACKETS) for operand in node.operands)
    return isinstance(node.operand if isinstance(node, tree.UnaryOperation) else node, _BRACKETS)


def _inside(node: Node) -> Piece:
    """`node` where it starts a line, so that its operators need no indent to show what they continue."""
    return _operands(node, LEVEL) if isinstance(node, tree.Operation) and _is_chain(node) else node


def _operands(node: tree.Operation, separator: Piece) -> Piece:
    rest = zip(node.operators, node.operands[1:], strict=True)
    return node.operands[0], *[(separator, operator, TIE, operand) for operator, operand in rest]


@pieces_of.register
def _word(node: Name | tree.IntegerLiteral | tree.RealLiteral | tree.StringLiteral) -> Piece:
    return node.text


@pieces_of.register
def _binary(node: tree.BinaryLiteral) -> Piece:
    return "%" + node.bits


@pieces_of.register
def _constant(node: tree.BuiltInConstant) -> Piece:
    return node.name


@pieces_of.register
def _call(node: tree.Call) -> Piece:
    return node.name, TIGHT, arguments(node.arguments)


@pieces_of.register
def _qualified(node: tree.Qualified) -> Piece:
    return node.base, node.qualifiers


@pieces_of.register
def _named_qualifier(node: tree.AttributeQualifier | tree.GroupQualifier) -> Piece:
    return SEAM, "." if isinstance(node, tree.AttributeQualifier) else "\\", node.name


@pieces_of.register
def _index(node: tree.IndexQualifier) -> Piece:
    return TIGHT, "[", node.index, node.last and (TIGHT, ":", TIGHT, node.last), "]"


@pieces_of.register
def _parenthesized(node: tree.Parenthesized) -> Piece:
    return arguments((node.operand,))


@pieces_of.register
def _unary(node: tree.UnaryOperation) -> Piece:
    return node.operator, TIE if node.operator == "NOT" else TIGHT, node.operand


@pieces_of.register
def _operation(node: tree.Operation) -> Piece:
    return Group(_operands(node, INNER)) if _is_chain(node) else _operands(node, None)


@pieces_of.register
def _element(node: tree.Element) -> Piece:
    return node.value, node.repetition and (TIE, ":", node.repetition)


@pieces_of.register
def _aggregate(node: tree.AggregateInitializer) -> Piece:
    if not node.elements:
        return "[", "]"
    values = (element.value for element in node.elements)
    unsigned = (value.operand if isinstance(value, tree.UnaryOperation) else value for value in values)
    numeric = all(isinstance(value, _NUMBERS) for value in unsigned)
    return bracketed("[", joined(node.elements, ",", FILL if numeric else LEVEL), "]")


@pieces_of.register
def _interval(node: tree.Interval) -> Piece:
    item, high = (node.low_operator, TIE, node.item), (node.high_operator, TIE, node.high)
    return bracketed("{", (node.low, LEVEL, item, LEVEL, high), "}")


@pieces_of.register
def _query(node: tree.Query) -> Piece:
    head = Group("QUERY", TIGHT, "(", node.variable, TIE, "<*", DEEPER, node.source, TIE, "|")
    return Group(head, INNER, Group(_inside(node.condition)), CLOSING, ")")
