"""Has textX compile the grammar, and runs any one of its rules at a place in a text."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

from arpeggio import Match, NoMatch, Parser
from textx import metamodel_from_str

NESTING_LIMIT = 100

# Every cycle in the grammar passes through one of these.
_RECURSIVE = ("Expression", "SimpleExpression", "Statement", "DataType", "SupertypeExpression", "Declaration")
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
    with _compiling:
        expression = _rules(outline)[rule]
    return _Run(expression, position).parse(text)


class _Run(Parser):  # type: ignore[misc]
    """The state of one run of textX's parsing engine. The rules hold none, so threads can share them."""

    def __init__(self, expression: Any, start: int) -> None:
        super().__init__(ws=" \n")
        self.expression = expression
        self.start = start
        self.depth = 0

    def _parse(self) -> Any:
        self.position = self.start
        try:
            return _with_room(self.expression.parse, self)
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
            return _with_room(parse, run)
        finally:
            run.depth -= 1

    rule.parse = counted


def _with_room(parse: Any, run: _Run) -> Any:
    """Calls `parse`, on a new thread's stack if this one runs out.

    A level of nesting takes the engine some twenty frames. Raising Python's recursion limit instead would
    change it for the whole program.
    """
    position = run.position
    try:
        return parse(run)
    except RecursionError:
        run.position = position
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(parse, run).result()
