"""Parses EXPRESS text, either its declarations alone or all of it."""

from typing import Any

from express_meta.diagnostics import Diagnostic, SchemaError
from express_meta.diagnostics.syntax_codes import CHAINED_COMPARISON, SYNTAX_ERROR
from express_meta.express.declarations import Algorithm, SchemaDeclaration
from express_meta.express.expressions import Expression
from express_meta.express.passage import Passage
from express_meta.express.schemas import SchemaReader
from express_meta.express.source import Source


def parse_declarations(source: Source) -> tuple[tuple[SchemaDeclaration, ...], list[Diagnostic]]:
    """Parse all but the bodies. Returns the schemas, less faulty declarations, and the faults."""
    return _read(source, outline=True)


def parse_recovering(source: Source) -> tuple[tuple[SchemaDeclaration, ...], list[Diagnostic]]:
    """Parse everything. Returns the schemas, less faulty declarations, and the faults."""
    return _read(source, outline=False)


def parse_full(source: Source) -> tuple[SchemaDeclaration, ...]:
    """The schemas with every body parsed. Raises `SchemaError` with every fault met.

    Chained comparisons alone raise nothing, since the tree is whole in spite of them.
    """
    schemas, faults = parse_recovering(source)
    if any(fault.code != CHAINED_COMPARISON.name for fault in faults):
        raise SchemaError(*faults)
    return schemas


def parse_expression(source: Source, start: int, end: int) -> Expression:
    """The expression that a `Body` spans. Raises `SchemaError`."""
    expression: Expression = _parse_span("WholeExpression", source, start, end)
    return expression


def parse_algorithm(source: Source, start: int, end: int) -> Algorithm:
    """The function, procedure or rule from its `offset` to its `end`, all parsed. Raises `SchemaError`."""
    algorithm: Algorithm = _parse_span("WholeAlgorithm", source, start, end)
    return algorithm


def _parse_span(rule: str, source: Source, start: int, end: int) -> Any:
    passage = Passage(source, start, end)
    if passage.unclosed is not None:
        raise SchemaError(passage.unclosed_remark(passage.unclosed))
    node, _ = passage.parse(rule, 0)
    if faults := passage.chained_comparisons():
        raise SchemaError(*faults)
    return node


def _read(source: Source, *, outline: bool) -> tuple[tuple[SchemaDeclaration, ...], list[Diagnostic]]:
    if source.text.lstrip()[:12].upper() == "ISO-10303-21":
        found = "a Part 21 file, which `express-meta validate` and read open"
        return (), [Passage(source, 0, 0).fault(SYNTAX_ERROR, 0, f"expected SCHEMA, found {found}")]
    passage = Passage(source, 0, len(source.text))
    schemas, faults = SchemaReader(passage, outline=outline).read()
    if faults and (wary := Passage(source, 0, len(source.text), wary=True)).masked != passage.masked:
        # A string seems to lack its closing quote. Accept that reading if it fits the text no worse.
        others, other_faults = SchemaReader(wary, outline=outline).read()
        if len(other_faults) <= len(faults) or passage.masked.count("'") % 2:
            return others, other_faults
    return schemas, faults
