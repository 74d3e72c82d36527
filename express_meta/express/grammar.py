"""Has textX compile the grammar, and runs any one of its rules at a place in a text."""

import re
import threading
from functools import cache
from pathlib import Path
from typing import Any

from arpeggio import Match, NoMatch, Parser
from textx import metamodel_from_str

from express_meta.express.lookahead import add_lookahead
from express_meta.new_stack import on_new_stack

NESTING_LIMIT = 100

# Every cycle in the grammar passes through one of these.
_RECURSIVE = (
    *("Expression", "SimpleExpression", "Statement", "DataType", "SupertypeExpression"),
    *("FunctionDeclaration", "ProcedureDeclaration"),
)
# A level takes the engine up to 35 frames, of the 1,000 that Python allows a thread.
_LEVELS_PER_STACK = 20
_RULE = re.compile(r"^(\w+):.*?;$", re.MULTILINE | re.DOTALL)
_compiling = threading.Lock()


class MismatchError(Exception):
    """The rule got no further than `position`, where any of the `expected` tokens would have done."""

    def __init__(self, position: int, expected: list[str]) -> None:
        self.position = position
        self.expected = expected


class TooDeepError(Exception):
    """The construct at `position` lies deeper than `NESTING_LIMIT`."""

    def __init__(self, position: int) -> None:
        self.position = position


def grammar_text(name: str) -> str:
    """A grammar file: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).parents[1]
    folder = package / "grammars" if (package / "grammars" / name).is_file() else package.parent / "grammars"
    return (folder / name).read_text(encoding="utf-8")


def match(rule: str, text: str, position: int, *, outline: bool) -> Any:
    """The parse tree of `rule` at `position` of the masked `text`. An `outline` steps over bodies."""
    try:
        return _match(rule, text, position, outline)
    except RecursionError:  # The caller's own stack is deep: a recursive function may need a body parsed.
        return on_new_stack(_match, rule, text, position, outline)


def _match(rule: str, text: str, position: int, outline: bool) -> Any:
    with _compiling:
        expression = _rules(outline)[rule]
    try:
        return _Run(expression, position, looks_ahead=True).parse(text)
    except MismatchError:
        return _Run(expression, position, looks_ahead=False).parse(text)


class _Run(Parser):  # type: ignore[misc]
    """The state of one run of textX's parsing engine. The rules hold none, so threads can share them."""

    def __init__(self, expression: Any, start: int, *, looks_ahead: bool) -> None:
        super().__init__(ws=" \n")
        self.expression = expression
        self.start = start
        self.looks_ahead = looks_ahead
        self.depth = 0

    def _parse(self) -> Any:
        self.position = self.start
        try:
            return self.expression.parse(self)
        except NoMatch as error:
            tokens = (_token_name(rule) for rule in error.rules if isinstance(rule, Match))
            raise MismatchError(error.position, list(dict.fromkeys(tokens))) from None


def _token_name(rule: Any) -> str:
    return str(rule.rule_name if rule.root else rule.to_match)


@cache
def _rules(outline: bool) -> dict[str, Any]:
    files = ("express.tx", "outline.tx") if outline else ("express.tx",)
    texts = {rule[1]: rule[0] for name in files for rule in _RULE.finditer(grammar_text(name))}
    metamodel = metamodel_from_str("\n".join(texts.values()), ignore_case=True, autokwd=True)
    rules = {name: metamodel[name]._tx_peg_rule for name in texts}
    add_lookahead(rules.values())
    for name in _RECURSIVE:
        _count_depth(rules[name])
    return rules


def _count_depth(rule: Any) -> None:
    parse = rule.parse

    def counted(run: _Run) -> Any:
        if run.depth > NESTING_LIMIT:
            raise TooDeepError(run.position)
        run.depth += 1
        try:
            return parse(run) if run.depth % _LEVELS_PER_STACK else on_new_stack(parse, run)
        finally:
            run.depth -= 1

    rule.parse = counted
