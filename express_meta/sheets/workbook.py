"""Writes a document as an Excel workbook, with XlsxWriter."""

import io
import re
from collections.abc import Hashable, Mapping, Sequence
from itertools import groupby
from typing import Any

from express_meta.diagnostics import ExpressError, output_codes
from express_meta.sheets.fitting import SUMMARY, Fitted, Tab, cut, lines_of
from express_meta.sheets.tables import Cell, Column, Document, Link, Swatch, Text, text_of

_INK = "#1F3A5F"
_TITLES = {"bold": True, "font_color": "#FFFFFF", "bg_color": _INK, "text_wrap": True, "valign": "bottom"}
_NUMBERS = {"valign": "top", "align": "right", "indent": 2}  # Their titles leave room for a filter button.
_STYLES: dict[str | None, dict[str, Any]] = {
    None: {},
    "good": {"font_color": "#157A3C", "bold": True},
    "warning": {"font_color": "#8A5A00", "bold": True},
    "error": {"font_color": "#B42318", "bold": True},
    "strong": {"bold": True},
    "faint": {"font_color": "#5C6673"},
    "link": {"font_color": "#0B5CAD", "underline": 1},
    "heading": {"font_color": _INK, "bold": True, "font_size": 16},
    "titles": _TITLES,
    "titles of numbers": _TITLES | {"align": "right", "indent": 2},
}
_TAB_COLOURS = {"Model": _INK, "Elements": "#4F86C6", "Checks": "#C98A1B"}
_SUMMARY_WIDTHS = [32, 100, 12]
_WIDEST = 60
_LINE, _TALLEST = 15, 409  # In points.
_ROWS_MEASURED = 2_000
_DEEPEST_INDENT = 15
_MOST_COLOURS = 60_000  # A workbook holds 65,490 formats. Further colours are given only by their numbers.
_WIDEST_PRINTED = 320
# XlsxWriter takes <r>...</r> for markup, and its _xHHHH_ escapes go wrong where two share an underscore.
_MISREAD = re.compile(
    r"\A<r>.*</r>\Z|_x[0-9A-Fa-f]{4}(?:_x[0-9A-Fa-f]{4}|[\x00-\x1f\ufffe\uffff])", re.DOTALL
)
_SAFE_BREAKS = re.compile(r"(?<=\A<)|(?<=\A<r)|(?<=_)(?=x[0-9A-Fa-f]{4})")
_PLAIN_LABEL = re.compile(r"[ -9;-~]{1,255}")


def expect_xlsxwriter() -> Any:
    """The module, or an error that says how to get it."""
    try:
        import xlsxwriter
    except ImportError:
        message = "a workbook needs XlsxWriter: pip install 'express-meta[xlsx]', or write .html instead"
        raise ExpressError(output_codes.OUTPUT_FAILED(message)) from None
    return xlsxwriter


def as_workbook(document: Document) -> bytes:
    """The content of an .xlsx file. It has no formula, and no link that leads out of it."""
    stream, fitted = io.BytesIO(), Fitted(document.sheets)
    book = expect_xlsxwriter().Workbook(stream, {"in_memory": True})
    writer = _Writer(book, fitted.places | {("tab", tab.name): (tab.name, 1) for tab in fitted.tabs})
    writer.summary(document, fitted.tabs)
    for tab in fitted.tabs:
        writer.table(tab)
    book.close()
    return stream.getvalue()


class _Writer:
    def __init__(self, book: Any, places: Mapping[Hashable, tuple[str, int]]) -> None:
        self._book, self._places = book, places
        self._formats: dict[tuple[str | None, int, bool], Any] = {}
        self._swatches: dict[str, Any] = {}
        self._number = book.add_format(_NUMBERS)
        self._integer = book.add_format(_NUMBERS | {"num_format": "0"})

    def summary(self, document: Document, tabs: list[Tab]) -> None:
        page = self._new_page(SUMMARY, _SUMMARY_WIDTHS)
        page.hide_gridlines(2)
        page.set_row(0, 26)
        self._text(page, 0, 0, cut(document.title)[0], self._format("heading"))
        row = 2
        for label, value in document.facts:
            for line in lines_of((Text(label, "faint"), value)):
                _make_room(page, row, line, _SUMMARY_WIDTHS)
                for column, cell in enumerate(line):
                    self._cell(page, row, column, cell, wrap=True)
                row += 1
        for section, group in groupby(tabs, lambda tab: tab.sheet.section):
            row += 1
            for column, title in enumerate((section, "Holds")):
                self._text(page, row, column, title, self._format("titles"))
            self._text(page, row, 2, "Rows", self._format("titles of numbers"))
            row += 1
            previous = None
            for tab in group:
                about = f"{tab.sheet.title}, continued." if tab.sheet is previous else tab.sheet.about
                about += " Some cells go on in the rows below them." * tab.has_continued_rows
                _make_room(page, row, (None, about), _SUMMARY_WIDTHS)
                self._cell(page, row, 0, Link(tab.name, ("tab", tab.name)), wrap=True)
                self._cell(page, row, 1, cut(about)[0], wrap=True)
                self._cell(page, row, 2, len(tab.rows), wrap=True)
                row, previous = row + 1, tab.sheet

    def table(self, tab: Tab) -> None:
        widths = [_width(column, at, tab) for at, column in enumerate(tab.columns)]
        page = self._new_page(tab.name, widths)
        if tab.sheet.section in _TAB_COLOURS:
            page.set_tab_color(_TAB_COLOURS[tab.sheet.section])
        page.freeze_panes(1, 1)
        page.repeat_rows(0)
        page.autofilter(0, 0, len(tab.rows), len(widths) - 1)
        page.set_row(0, 32 if any(column.group for column in tab.columns) else 20)
        for at, (column, numeric) in enumerate(zip(tab.columns, tab.numeric, strict=True)):
            title = cut(f"{column.group}\n{column.title}" if column.group else column.title)[0]
            self._text(page, 0, at, title, self._format("titles of numbers" if numeric else "titles"))
        for row, line in enumerate(tab.rows, 1):
            _make_room(page, row, line, widths)
            for at, cell in enumerate(line):
                if cell is not None:
                    self._cell(page, row, at, cell, wrap=widths[at] == _WIDEST)

    def _new_page(self, name: str, widths: list[int]) -> Any:
        page = self._book.add_worksheet(name)
        for at, width in enumerate(widths):
            page.set_column(at, at, width)
        page.set_landscape()
        page.set_footer("&L&A&R&P")
        if sum(widths) <= _WIDEST_PRINTED:
            page.fit_to_pages(1, 0)
        page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return page

    def _cell(self, page: Any, row: int, column: int, cell: Cell, *, wrap: bool) -> None:
        if isinstance(cell, str):
            self._text(page, row, column, cell, self._format(None, 0, wrap or "\n" in cell))
        elif isinstance(cell, bool):
            page.write_boolean(row, column, cell, self._number)
        elif isinstance(cell, int | float):
            page.write_number(row, column, cell, self._integer if isinstance(cell, int) else self._number)
        elif isinstance(cell, Text):
            self._text(page, row, column, cell.text, self._format(cell.tone, cell.indent, wrap))
        elif isinstance(cell, Swatch):
            self._text(page, row, column, cell.text, self._swatch(cell.text[:7]))
        elif isinstance(cell, Link):
            place = self._places.get(cell.target)
            style = self._format("link" if place else None, cell.indent, wrap)
            # XlsxWriter mishandles a label with control characters, or with a prefix such as "mailto:".
            is_plain = _PLAIN_LABEL.fullmatch(cell.text) and not _MISREAD.search(cell.text)
            if place:
                label = cell.text if is_plain else "link"
                page.write_url(row, column, f"internal:'{place[0]}'!A{place[1]}", style, label)
            if not (place and is_plain):
                self._text(page, row, column, cell.text, style)

    def _text(self, page: Any, row: int, column: int, text: str, style: Any) -> None:
        if _MISREAD.search(text):
            # In separate runs it is read aright, though a control character there shows as its _xHHHH_.
            first, *others = filter(None, _SAFE_BREAKS.split(text))
            page.write_rich_string(row, column, first, *(x for each in others for x in (style, each)), style)
        elif text:
            page.write_string(row, column, text, style)

    def _format(self, style: str | None, indent: int = 0, wrap: bool = False) -> Any:
        """Its number format is Text, so that Excel makes no formula or number of a cell that is edited."""
        key = style, min(indent, _DEEPEST_INDENT), wrap
        if key not in self._formats:
            base = {"num_format": "@", "valign": "top", "align": "left", "indent": key[1], "text_wrap": wrap}
            self._formats[key] = self._book.add_format(base | _STYLES[style])
        return self._formats[key]

    def _swatch(self, colour: str) -> Any:
        if colour not in self._swatches and len(self._swatches) < _MOST_COLOURS:
            red, green, blue = bytes.fromhex(colour[1:])
            ink = "#000000" if 0.299 * red + 0.587 * green + 0.114 * blue > 140 else "#FFFFFF"
            style = {"bg_color": colour, "font_color": ink, "align": "center", "valign": "top"}
            self._swatches[colour] = self._book.add_format(style)
        return self._swatches.get(colour)


def _make_room(page: Any, row: int, line: Sequence[Cell], widths: list[int]) -> None:
    """Give a row the height of its wrapped text, which not every program works out by itself."""
    count = 1
    for cell, width in zip(line, widths, strict=False):
        text = getattr(cell, "text", cell)
        if isinstance(text, str) and ("\n" in text or len(text) > width >= _WIDEST):
            count = max(count, sum(len(each) * 11 // (width * 10) + 1 for each in text.split("\n")))
    if count > 1:
        page.set_row(row, min(count * _LINE, _TALLEST))


def _width(column: Column, at: int, tab: Tab) -> int:
    """In characters, with room for the filter's button."""
    widest = max(len(column.title) + 4, len(column.group) + 2)
    for row in tab.rows[:: len(tab.rows) // _ROWS_MEASURED + 1]:
        cell = row[at]
        text = f"{cell:.12g}" if isinstance(cell, float) else text_of(cell)[:_WIDEST]
        broad = sum(each.isupper() or not each.isascii() for each in text)
        widest = max(widest, len(text) + broad // 3 + 2 + 2 * getattr(cell, "indent", tab.numeric[at]))
    return min(widest, _WIDEST)
