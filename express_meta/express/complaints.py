"""Words a mismatch for people: what was expected, what was found, and where."""

import re
from functools import cache

from express_meta.diagnostics import did_you_mean
from express_meta.express import grammar
from express_meta.express.lexical import TOKEN

_CONSTRUCTS = {
    "Statement": "a statement",
    "Expression": "an expression",
    "DataType": "a type",
    "Declaration": "a declaration",
}
_TOKENS = {
    "Identifier": "a name",
    "StringLiteral": "a string",
    "Operator": "an operator",
    "RelationalOperator": "an operator",
    "IntervalOperator": "'<' or '<='",
    "Backslash": "'\\'",
    "LabelColon": "':'",
    "End": "nothing more",
}
_WORD = re.compile(r"[A-Za-z]\w*", re.ASCII)
_LONGEST_SHOWN = 40


def complain(text: str, masked: str, position: int, expected: list[str], ending: str) -> tuple[int, str]:
    """The offset to report and the message. `ending` says what comes after `masked`."""
    token = TOKEN.search(masked, position)
    position = token.start() if token else len(masked)
    found = text[position : token.end()] if token else ""
    phrases = _phrases(expected)
    wanted = phrases[0] if len(phrases) == 1 else f"{', '.join(phrases[:-1])} or {phrases[-1]}"
    message = f"expected {wanted}, found {_show(found) if found else ending}"
    if _WORD.fullmatch(found):
        if "a name" in phrases and _is_reserved(found) and not found.upper().startswith("END"):
            message += ", which is a reserved word"
        else:
            message += did_you_mean(found, (phrase for phrase in phrases if phrase.isupper()))
    # A separator left off the end of a line is missing there, not where the next token happens to be.
    before = position
    while before and masked[before - 1] in " \n":
        before -= 1
    unfinished = before and "\n" in text[before:position] and not {"';'", "','"}.isdisjoint(phrases)
    return before if unfinished or not found else position, message


def _phrases(expected: list[str]) -> list[str]:
    constructs = [rule for rule in _CONSTRUCTS if _openers(rule) <= set(expected)]
    covered = {token for rule in constructs for token in _openers(rule)}
    if "QualifierMark" in expected:
        # Any name could go on with a qualifier or with arguments; saying so helps nobody.
        covered |= {"QualifierMark", "[", "("}
    phrases = [_CONSTRUCTS[rule] for rule in constructs]
    for token in expected:
        if token not in covered:
            phrases.append(_TOKENS.get(token) or (token if token[0].isalpha() else f"'{token}'"))
    return list(dict.fromkeys(phrases))


@cache
def _openers(rule: str) -> frozenset[str]:
    """The tokens that `rule` can start with: those it misses in an empty text."""
    try:
        grammar.match(rule, "", 0, outline=False)
    except grammar.MismatchError as mismatch:
        return frozenset(mismatch.expected)
    raise AssertionError(f"{rule} matches the empty text")


def _is_reserved(word: str) -> bool:
    try:
        grammar.match("Identifier", word, 0, outline=False)
    except grammar.MismatchError:
        return True
    return False


def _show(found: str) -> str:
    if found in "'\"":
        return "a string that is never closed"
    if len(found) == 1 and not (found.isascii() and found.isprintable()):
        return f"the character U+{ord(found):04X}"
    shown = found.partition("\n")[0][:_LONGEST_SHOWN]
    if shown != found:
        shown += "..."
    return f"the string {shown}" if found[0] in "'\"" else f"'{shown}'"
