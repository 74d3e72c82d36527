"""Writes the message for a syntax error: what was expected, what was found, and where."""

import re
from difflib import get_close_matches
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
    "AnyOperator": "an operator",
    "IntervalOperator": "'<' or '<='",
    "Backslash": "'\\'",
    "LabelColon": "':'",
    "BuiltInConstant": "a name",
    "Literal": "a literal",
    "End": "the end of the expression",
}
# The words that give a declaration its structure. With the semicolon, they cut it into phrases.
_BLOCKS = (
    *("SCHEMA", "CONSTANT", "ENTITY", "TYPE", "SUBTYPE_CONSTRAINT", "FUNCTION", "PROCEDURE", "RULE"),
    *("LOCAL", "IF", "REPEAT", "CASE", "ALIAS"),
)
_KEYWORDS = (
    *_BLOCKS,
    *(f"END_{word}" for word in _BLOCKS),
    *("DERIVE", "INVERSE", "WHERE", "THEN", "ELSE", "OTHERWISE", "BEGIN", "END"),
)
BOUNDARY = re.compile(rf";|\b(?:{'|'.join(_KEYWORDS)})\b", re.IGNORECASE)
_LOOK_BACK = 10_000
_WORD = re.compile(r"[A-Za-z]\w*", re.ASCII)
_AFTER_NAME = re.compile(r"\s*(?:[:,;)=]|SUBTYPE\b|SUPERTYPE\b|ABSTRACT\b)", re.IGNORECASE)
_LONGEST_SHOWN = 40


def complain(text: str, masked: str, position: int, expected: list[str], ending: str) -> tuple[int, str]:
    """Return the offset and the message of a syntax error. `ending` names what follows the text."""
    token = TOKEN.search(masked, position)
    position = token.start() if token else len(masked)
    found = text[position : token.end()] if token else ""
    phrases = _phrases(expected)
    wanted = phrases[0] if len(phrases) == 1 else f"{', '.join(phrases[:-1])} or {phrases[-1]}"
    message = f"expected {wanted}, found {_show(found) if found else ending}"
    if word := misspelt_keyword(masked, position):
        return word.start(), f"{message} after '{word[0]}'{_nearest_keyword(word[0])}"
    if _WORD.fullmatch(found):
        if _is_reserved(found):
            # Before a colon, a comma and the like it was meant as a name; before a name, as the keyword.
            as_name = _AFTER_NAME.match(masked, position + len(found)) and not found.upper().startswith(
                "END_"
            )
            if as_name and "a name" in phrases:
                message += ", which is a reserved word"
        else:
            message += did_you_mean(found, (name for name in expected if name.isupper()))
    # A separator left off the end of a line is missing there, not where the next token happens to be.
    before = position
    while before and masked[before - 1] in " \n":
        before -= 1
    unfinished = before and "\n" in text[before:position] and not {"';'", "','"}.isdisjoint(phrases)
    return before if unfinished or not found else position, message


def phrase_start(masked: str, position: int) -> int:
    """The start of the phrase that contains `position`, or that ends just before it."""
    start = max(position - _LOOK_BACK, 0)
    for boundary in BOUNDARY.finditer(masked, start, position):
        start = boundary.end()
    return start


def misspelt_keyword(masked: str, position: int) -> re.Match[str] | None:
    """The lone word that opens the phrase before `position`, if it was likely meant as a keyword."""
    word = TOKEN.search(masked, phrase_start(masked, position), position)
    if word is None or masked[word.end() : position].strip() or _is_reserved(word[0]):
        return None
    following = _WORD.match(masked, position)
    placed = word[0].upper().startswith("END_") or (following and not _is_reserved(following[0]))
    return word if placed and _nearest_keyword(word[0]) else None


def _nearest_keyword(word: str) -> str:
    nearest = get_close_matches(word.upper(), (*_KEYWORDS, "UNIQUE", "RETURN"), n=1, cutoff=0.8)
    return did_you_mean(word, nearest)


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
    """The tokens that `rule` can start with, found by running it on an empty text."""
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
