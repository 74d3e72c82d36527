"""The layout of statements."""

from express_meta.express import statements as tree
from express_meta.express.printer.expressions import arguments, hanging
from express_meta.express.printer.layout import (
    FILL,
    INNER,
    LINE,
    TIE,
    TIGHT,
    Group,
    Piece,
    indented,
    joined,
    pieces_of,
)


def closed(head: Piece, body: Piece, end: str) -> Piece:
    """A construct that ends with a word such as END_IF, on a line of its own."""
    return Group(head, body, LINE, end, ";")


@pieces_of.register
def _null(_: tree.NullStatement) -> Piece:
    return ";"


@pieces_of.register
def _jump(node: tree.Escape | tree.Skip) -> Piece:
    return "ESCAPE" if isinstance(node, tree.Escape) else "SKIP", ";"


@pieces_of.register
def _alias(node: tree.Alias) -> Piece:
    return closed(("ALIAS", node.variable, "FOR", node.target, ";"), indented(node.statements), "END_ALIAS")


@pieces_of.register
def _assignment(node: tree.Assignment) -> Piece:
    return hanging((node.target, TIE, ":="), node.value), ";"


@pieces_of.register
def _case(node: tree.Case) -> Piece:
    otherwise = (("OTHERWISE", TIE, ":", INNER, node.otherwise),) if node.otherwise else ()
    return closed(hanging("CASE", node.selector, "OF"), indented(node.actions + otherwise), "END_CASE")


@pieces_of.register
def _case_action(node: tree.CaseAction) -> Piece:
    return Group(joined(node.labels, ",", FILL), TIE, ":"), INNER, node.statement


@pieces_of.register
def _compound(node: tree.Compound) -> Piece:
    return closed("BEGIN", indented(node.statements), "END")


@pieces_of.register
def _if(node: tree.If) -> Piece:
    otherwise = node.otherwise and (LINE, "ELSE", indented(node.otherwise))
    return closed(hanging("IF", node.condition, "THEN"), (indented(node.then), otherwise), "END_IF")


@pieces_of.register
def _procedure_call(node: tree.ProcedureCall) -> Piece:
    return node.name, node.arguments and (TIGHT, arguments(node.arguments)), ";"


@pieces_of.register
def _increment(node: tree.IncrementControl) -> Piece:
    return node.variable, TIE, ":=", node.first, "TO", node.last, node.step and ("BY", node.step)


@pieces_of.register
def _repeat(node: tree.Repeat) -> Piece:
    controls = (
        node.increment,
        node.while_condition and ("WHILE", node.while_condition),
        node.until_condition and ("UNTIL", node.until_condition),
    )
    return closed(("REPEAT", controls, ";"), indented(node.statements), "END_REPEAT")


@pieces_of.register
def _return(node: tree.Return) -> Piece:
    return "RETURN", node.value and (TIE, arguments((node.value,))), ";"
