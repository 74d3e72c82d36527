"""Fits sheets into Excel's limits. What is too much goes on in another row or on another tab."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from express_meta.sheets.tables import Cell, Column, Link, Links, Sheet, Text, numeric_columns, text_of

MOST_ROWS = 1_048_576
MOST_COLUMNS = 16_384
MOST_LINKS = 65_530
LONGEST_TEXT = 32_767
LONGEST_NAME = 31
SUMMARY = "Summary"

_LARGEST_INTEGER = 10**15 - 1  # Excel keeps 15 digits.
_LARGEST_REAL = 9.99999999999999e307
_SMALLEST_REAL = 2.2251e-308
_NOT_IN_NAMES = re.compile("[][:*?/\\\\'\"!#%\x00-\x1f\ud800-\udfff\ufffe-\U0010ffff]|_(?=x[0-9A-Fa-f]{4})")
_LONGEST_KEY = 255


@dataclass
class Tab:
    """A worksheet: all of a sheet, or a part of it. `rows` come after the row of titles."""

    name: str
    sheet: Sheet
    columns: Sequence[Column]
    numeric: Sequence[bool]
    rows: list[Sequence[Cell]] = field(default_factory=list)
    links: int = 0
    has_continued_rows: bool = False


class Fitted:
    """The tabs of some sheets. `places` has the tab and the row, counted from 1, of each link target."""

    def __init__(self, sheets: Sequence[Sheet]) -> None:
        self.tabs: list[Tab] = []
        self.places: dict[Hashable, tuple[str, int]] = {}
        self._names = {SUMMARY.casefold(), "history"}  # Excel keeps the second for itself.
        self._targets = {target for sheet in sheets for target in sheet.anchors}
        for sheet in sheets:
            width, numeric = len(sheet.columns), numeric_columns(sheet)
            for start in range(1, max(width, 2), MOST_COLUMNS - 1):
                self._add(sheet, [0, *range(start, min(start + MOST_COLUMNS - 1, width))], numeric)

    def _add(self, sheet: Sheet, chosen: list[int], numeric: list[bool]) -> None:
        """Add the tabs for some of a sheet's columns."""

        def new_tab() -> Tab:
            titles = [sheet.columns[at] for at in chosen]
            self.tabs.append(Tab(self._name(sheet.title), sheet, titles, [numeric[at] for at in chosen]))
            return self.tabs[-1]

        tab, starts, is_whole = new_tab(), [], len(chosen) == len(sheet.columns)
        for row in sheet.rows:
            for number, line in enumerate(lines_of(row if is_whole else [row[at] for at in chosen])):
                links = sum(type(cell) is Link and cell.target in self._targets for cell in line)
                if len(tab.rows) + 1 >= MOST_ROWS or tab.links + links > MOST_LINKS:
                    tab = new_tab()
                tab.rows.append(line)
                tab.links += links
                if number:
                    tab.has_continued_rows = True
                else:
                    starts.append((tab.name, len(tab.rows) + 1))
        for target, at in sheet.anchors.items():
            self.places.setdefault(target, starts[at])

    def _name(self, title: str) -> str:
        """A name that is too long loses its middle, as the names of entities often differ only at an end."""
        title, count = _NOT_IN_NAMES.sub("-", title).strip() or "Sheet", 1
        while True:
            number = f" ({count})" * (count > 1)
            room = LONGEST_NAME - len(number)
            stem = title if len(title) <= room else f"{title[: room - 13]}…{title[-12:]}"
            if (stem + number).casefold() not in self._names:
                self._names.add((stem + number).casefold())
                return stem + number
            count += 1


def lines_of(row: Sequence[Cell]) -> Iterator[Sequence[Cell]]:
    """The row, and below it the rest of each text that is too long and each further link of a cell.

    Those further lines repeat the row's first cell, faintly, so that they stay with it in a filter.
    """
    for number, line in enumerate(zip_longest(*map(_pieces, row))):
        if number and line[0] is None and len(key := text_of(row[0])) <= _LONGEST_KEY:
            line = (Text(_encodable(key), "faint"), *line[1:])
        yield line


def _pieces(cell: Cell) -> Sequence[Cell]:
    if cell is None:
        return (None,)
    if isinstance(cell, Links):
        return [piece for link in cell.links for piece in _pieces(link)] or (None,)
    if isinstance(cell, int | float):
        largest = _LARGEST_INTEGER if isinstance(cell, int) else _LARGEST_REAL
        if cell == 0 or _SMALLEST_REAL <= abs(cell) <= largest:
            return (cell,)
        cell = text_of(cell)
    text = cell if isinstance(cell, str) else cell.text
    if len(text) <= LONGEST_TEXT and text.isascii():
        return (cell,)
    return [each if isinstance(cell, str) else cell._replace(text=each) for each in cut(text)]


def cut(text: str) -> list[str]:
    """The text in pieces that fit a cell. Excel counts UTF-16 units, of which a character may have two."""
    data, start, pieces = _encodable(text).encode("utf-16-be"), 0, []
    while start < len(data):
        end = start + 2 * LONGEST_TEXT
        if end < len(data) and 0xDC <= data[end] <= 0xDF:
            end -= 2
        pieces.append(data[start:end].decode("utf-16-be"))
        start = end
    return pieces or [""]


def _encodable(text: str) -> str:
    """Half a surrogate pair can be in no XML, so it is spelled out."""
    return text.encode("utf-8", "backslashreplace").decode()
