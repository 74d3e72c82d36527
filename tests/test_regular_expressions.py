"""No regular expression uses a form that one of the supported Pythons matches wrongly.

Python 3.11.0 to 3.11.4 do not go back to the start of a failed round of a possessive repeat, `(?:...)*+`
(CPython gh-100061, gh-106052). An atomic group does go back, so `(?>...)*+` is right everywhere. The
sources are searched as text, since many patterns are put together from pieces when they are first used.
"""

import ast
import re
from pathlib import Path

import pytest

import express_meta
from express_meta.express.grammar import grammar_text

PACKAGE = Path(express_meta.__file__).parent
_PIECE = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?>|\(|\)(?:[*+?]|\{[\d,]*\})\+|\)", re.DOTALL)


def unsafe_repeats(text):
    """The text before each possessive repeat of a group that is not atomic."""
    found, opened = [], []
    for piece in _PIECE.finditer(text):
        if piece[0].startswith("("):
            opened.append(piece[0])
        elif piece[0].startswith(")"):
            opening = opened.pop() if opened else None
            if piece[0] != ")" and opening != "(?>":
                found.append(text[max(0, piece.end() - 60) : piece.end()])
    return found


def strings_of(path):
    """Each string in a module. The fields of an f-string are left out."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.JoinedStr):
            yield "".join(part.value for part in node.values if isinstance(part, ast.Constant))
            node.values.clear()
        elif isinstance(node, ast.Constant) and isinstance(node.value, str | bytes):
            yield node.value if isinstance(node.value, str) else node.value.decode("latin-1")


@pytest.mark.parametrize(
    "pattern", ["(?:ab?c)*+", "(a|bc)++", "(?:ab)?+", "(?:ab){2,}+", "(?>(?:ab)*+)", r"(?:[(?>]\(?>)*+"]
)
def test_an_unsafe_repeat_is_noticed(pattern):
    assert unsafe_repeats(pattern)


@pytest.mark.parametrize("pattern", ["(?>a(?:b|c))*+", "(?>(?:ab)*)", r"\)*+", "[])]*+", "(?>[)(]x)++"])
def test_a_safe_repeat_passes(pattern):
    assert not unsafe_repeats(pattern)


def test_the_atomic_form_matches_rightly_on_this_python():
    assert re.match("(?>ab?c)*+", "aca").end() == 2
    assert re.match("(?>a(?!b))*+", "aab").end() == 1


def test_no_module_repeats_a_plain_group_possessively():
    found = [
        (path.relative_to(PACKAGE).as_posix(), repeat)
        for path in sorted(PACKAGE.rglob("*.py"))
        if re.search(rb"\)(?:[*+?]|\{[\d,{}]*\})\+", path.read_bytes())
        for text in strings_of(path)
        for repeat in unsafe_repeats(text)
    ]
    assert not found, "write (?>...)*+ for (?:...)*+"


@pytest.mark.parametrize("name", ["express.tx", "outline.tx"])
def test_no_grammar_repeats_a_plain_group_possessively(name):
    patterns = re.findall(r"""//[^\n]*|'[^'\n]*'|"[^"\n]*"|/((?:\\.|[^/\\])+)/""", grammar_text(name))
    assert any(patterns)
    assert not [repeat for pattern in patterns for repeat in unsafe_repeats(pattern)]
