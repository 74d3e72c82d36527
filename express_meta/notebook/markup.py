"""The HTML that the views are made of. Every string passes through `text`, so none can become markup.

Styles are inline and set no text colour: notebooks strip style sheets, and have light and dark themes.
"""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice

MOST_ROWS = 40
_MOST_CHARACTERS = 300
_MOST_SOURCE = 6000
_CELL = "text-align:left;vertical-align:top;padding:0.2em 1.2em 0.2em 0.4em;overflow-wrap:break-word"
_LINE = "border-bottom:1px solid rgba(128,128,128,0.3)"
_FAINT = "opacity:0.7"


def text(string: str, most: int = _MOST_CHARACTERS) -> str:
    """Cut short and escaped. Characters that print as nothing, or that reorder a line, are spelled out."""
    shown = (each if each.isprintable() or each == "\n" else ascii(each)[1:-1] for each in string[:most])
    return escape("".join(shown)) + "..." * (len(string) > most)


def panel(title: str, subtitle: str, *blocks: str) -> str:
    """The classes stop MathJax from typesetting what stands between two dollar signs."""
    head = f'<div><strong>{text(title)}</strong> <span style="{_FAINT}">{text(subtitle)}</span></div>'
    return f'<div class="express-meta tex2jax_ignore mathjax_ignore">{head}{"".join(blocks)}</div>'


def note(string: str) -> str:
    return f'<div style="{_FAINT};margin:0.3em 0">{text(string)}</div>'


def table(columns: Sequence[str], rows: Iterable[Sequence[str]], count: int, rest: str) -> str:
    """The first rows of `count`. `rest` tells where to find the others."""
    if not count:
        return ""
    head = f"<thead>{_row('th', columns)}</thead>" if columns else ""
    body = "".join(_row("td", row) for row in islice(rows, MOST_ROWS))
    more = note(f"and {count - MOST_ROWS:,} more; see {rest}") if count > MOST_ROWS else ""
    style = "border-collapse:collapse;table-layout:auto;margin:0.4em 0;color:inherit"
    return f'<table style="{style}">{head}<tbody>{body}</tbody></table>{more}'


def source(express: str, *, folded: bool) -> str:
    lines = express[: _MOST_SOURCE + 1].replace("\r\n", "\n").expandtabs(4)
    block = f'<pre style="white-space:pre-wrap;margin:0.4em 0">{text(lines, _MOST_SOURCE)}</pre>'
    return f"<details><summary>EXPRESS</summary>{block}</details>" if folded else block


def _row(tag: str, cells: Sequence[str]) -> str:
    inner = "".join(f'<{tag} style="{_CELL}">{text(cell)}</{tag}>' for cell in cells)
    return f'<tr style="{_LINE}">{inner}</tr>'
