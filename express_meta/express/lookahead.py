"""Speeds up textX's parser by skipping alternatives that cannot start with the next token.

The engine finds that out by descending to a token and raising an exception, which takes most of its time.
A look ahead changes nothing of what matches. It does hide what was expected where nothing matches, so a run
turns it off, by `looks_ahead`, to describe a fault.
"""

import re
from collections.abc import Callable, Iterable
from typing import Any

from arpeggio import Match, OneOrMore, Optional, OrderedChoice, RegExMatch, Sequence, ZeroOrMore

_Matcher = Callable[[str, int], object]
_spaces: Any = re.compile("[ \n]*").match


def add_lookahead(rules: Iterable[Any]) -> None:
    """Makes each choice, option and repetition in `rules` look at the next token first."""
    seen = set()
    pending = list(rules)
    while pending:
        node = pending.pop()
        if id(node) in seen:
            continue
        seen.add(id(node))
        pending += node.nodes
        if type(node) is OrderedChoice:
            _skip_alternatives(node)
        elif type(node) in (Optional, ZeroOrMore):
            _skip_if_absent(node)


def _skip_if_absent(node: Any) -> None:
    parse = node.parse
    openers, may_be_empty = _openers(node.nodes[0])

    def looking(run: Any) -> Any:
        if not run.looks_ahead:
            return parse(run)
        text = run.input
        position = run.position = _spaces(text, run.position).end()
        for opens in openers:
            if opens(text, position):
                return parse(run)
        return None

    if not may_be_empty:
        node.parse = looking


def _skip_alternatives(node: Any) -> None:
    parse = node.parse
    if _openers(node)[1]:
        return
    # For each opening token, the same choice without the alternatives that come before the token's own.
    shortened = [
        (opens, OrderedChoice(nodes=node.nodes[number:], rule_name=node.rule_name, root=node.root).parse)
        for number, alternative in enumerate(node.nodes)
        for opens in _openers(alternative)[0]
    ]

    def looking(run: Any) -> Any:
        if not run.looks_ahead:
            return parse(run)
        text = run.input
        position = run.position = _spaces(text, run.position).end()
        for opens, parse_rest in shortened:
            if opens(text, position):
                return parse_rest(run)
        return shortened[-1][1](run)

    node.parse = looking


def _openers(node: Any) -> tuple[list[_Matcher], bool]:
    """Return a test for each token that `node` can start with, and whether it can match empty text."""
    if isinstance(node, Match):
        pattern = node.regex if isinstance(node, RegExMatch) else re.compile(re.escape(node.to_match), re.I)
        return [pattern.match], False
    if type(node) not in (Sequence, OrderedChoice, Optional, ZeroOrMore, OneOrMore):
        raise TypeError(f"cannot look ahead into {node.name}")
    openers: list[_Matcher] = []
    empties = []
    for child in node.nodes:
        more, may_be_empty = _openers(child)
        openers += more
        empties.append(may_be_empty)
        if type(node) is Sequence and not may_be_empty:
            return openers, False
    return openers, type(node) in (Optional, ZeroOrMore) or any(empties)
