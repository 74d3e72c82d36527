"""Writes a document as one HTML page that needs nothing else: no script, no font, no image."""

import re
from collections.abc import Hashable, Iterator
from html import escape
from itertools import groupby

from express_meta.sheets.tables import (
    Cell,
    Document,
    Link,
    Links,
    Sheet,
    Swatch,
    Text,
    numeric_columns,
    text_of,
)
from express_meta.validation.page_head import page_head

# What a browser would drop, change or obey.
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_DEEPEST_INDENT = 30
_LONGEST_UNWRAPPED = 60

_Places = dict[Hashable, str]


def as_page(document: Document) -> bytes:
    """The content of an .html file. It shows one sheet at a time, and prints them all."""
    places: _Places = {}
    for number, sheet in enumerate(document.sheets):
        for target, row in sheet.anchors.items():
            places.setdefault(target, f"s{number}r{row}")
    lines = [
        *page_head(escape(_CONTROLS.sub(_spelled, document.title)), __package__),
        *(
            f'body:has(#s{at}:target, #s{at} :target) nav a[href="#s{at}"] {{ background: var(--chosen); }}'
            for at in range(len(document.sheets))
        ),
        "</style>\n</head>\n<body>",
        *_contents(document),
        "<main>",
        *_summary(document, places),
        *(line for number, sheet in enumerate(document.sheets) for line in _table(number, sheet, places)),
        "</main>\n</body>\n</html>\n",
    ]
    return "\n".join(lines).encode()


def _contents(document: Document) -> Iterator[str]:
    yield f'<nav>\n<p class="title">{_text(document.title)}</p>\n<a href="#summary">Summary</a>'
    for section, group in groupby(enumerate(document.sheets), lambda each: each[1].section):
        yield f"<p>{_text(section)}</p>"
        for number, sheet in group:
            label = f"<span>{_text(sheet.title)}</span> <small>{len(sheet.rows):,}</small>"
            yield f'<a href="#s{number}">{label}</a>'
    yield "</nav>"


def _summary(document: Document, places: _Places) -> Iterator[str]:
    yield f'<section id="summary">\n<h1>{_text(document.title)}</h1>\n<dl>'
    for label, value in document.facts:
        yield f"<dt>{_text(label)}</dt><dd>{_content(value, places)}</dd>"
    yield "</dl>\n</section>"


def _table(number: int, sheet: Sheet, places: _Places) -> Iterator[str]:
    yield f'<section id="s{number}">\n<h2>{_text(sheet.title)}</h2>\n<p>{_text(sheet.about)}</p>'
    yield "<table>\n<thead><tr>"
    for column, numeric in zip(sheet.columns, numeric_columns(sheet), strict=True):
        group = f"<small>{_text(column.group)}</small>" if column.group else ""
        yield f"""<th{' class="n"' * numeric}>{group}{_text(column.title)}</th>"""
    yield "</tr></thead>\n<tbody>"
    anchored = set(sheet.anchors.values())
    for at, row in enumerate(sheet.rows):
        start = f'<tr id="s{number}r{at}">' if at in anchored else "<tr>"
        yield f"{start}{''.join(_cell(cell, places) for cell in row)}</tr>"
    yield "</tbody>\n</table>\n</section>"


def _cell(cell: Cell, places: _Places) -> str:
    if cell is None:
        return "<td></td>"
    if isinstance(cell, float):
        shown = f"{cell:.10g}"
        exact = "" if float(shown) == cell else f' title="{cell!r}"'
        return f'<td class="n"{exact}>{shown}</td>'
    kind = ' class="long"' if len(text_of(cell)) > _LONGEST_UNWRAPPED else ' class="n"' * (type(cell) is int)
    if indent := min(getattr(cell, "indent", 0), _DEEPEST_INDENT):
        kind += f' style="--indent:{indent}"'
    return f"<td{kind}>{_content(cell, places)}</td>"


def _content(cell: Cell, places: _Places) -> str:
    match cell:
        case Link() if cell.target in places:
            return f'<a href="#{places[cell.target]}">{_text(cell.text)}</a>'
        case Links():
            return ", ".join(_content(each, places) for each in cell.links)
        case Swatch():
            return f'<i class="swatch" style="background:{escape(cell.text)}"></i>{_text(cell.text)}'
        case Text() if cell.tone:
            return f'<span class="{cell.tone}">{_text(cell.text)}</span>'
    return _text(text_of(cell))


def _text(text: str) -> str:
    return _CONTROLS.sub(lambda match: f"<kbd>{_spelled(match)}</kbd>", escape(text))


def _spelled(match: re.Match[str]) -> str:
    return ascii(match[0])[1:-1]
