"""Parses EXPRESS text, either its declarations alone or all of it."""

from express_meta.diagnostics import Diagnostic
from express_meta.express.declarations import Algorithm, SchemaDeclaration
from express_meta.express.expressions import Expression
from express_meta.express.source import Source


def parse_declarations(source: Source) -> tuple[tuple[SchemaDeclaration, ...], list[Diagnostic]]:
    """The schemas with their bodies put off, and every fault met. A faulty declaration is left out."""
    raise NotImplementedError


def parse_recovering(source: Source) -> tuple[tuple[SchemaDeclaration, ...], list[Diagnostic]]:
    """The schemas with every body parsed, and every fault met. A faulty declaration is left out."""
    raise NotImplementedError


def parse_full(source: Source) -> tuple[SchemaDeclaration, ...]:
    """The schemas with every body parsed. Raises `SchemaError` with every fault met."""
    raise NotImplementedError


def parse_expression(source: Source, start: int, end: int) -> Expression:
    """The expression that a `Body` spans. Raises `SchemaError`."""
    raise NotImplementedError


def parse_algorithm(source: Source, start: int, end: int) -> Algorithm:
    """The function, procedure or rule between its `offset` and its `end`, all parsed. Raises `SchemaError`."""
    raise NotImplementedError
