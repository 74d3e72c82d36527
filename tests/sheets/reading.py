"""Reads reports back: workbooks with openpyxl, and pages with Python's own parser."""

import io
import re
import zipfile
from html.parser import HTMLParser
from itertools import takewhile
from xml.etree import ElementTree

import openpyxl

from express_meta import write_report


def report_of(source, **options):
    write_report(source, stream := io.BytesIO(), to="xlsx", **options)
    return book_of(stream.getvalue())


def book_of(data):
    return openpyxl.load_workbook(io.BytesIO(data) if isinstance(data, bytes) else data)


def rows_of(sheet):
    """A dictionary for each row, by the titles of the columns."""
    titles, *rows = sheet.values
    return [dict(zip(titles, row, strict=True)) for row in rows]


def facts_of(book):
    rows = takewhile(any, book["Summary"].iter_rows(min_row=3, values_only=True))
    return {label: value for label, value, _ in rows}


def followed(book, cell):
    """The cell that a link leads to."""
    name, _, place = cell.hyperlink.location.rpartition("!")
    return book[name.strip("'")][place]


def strings_of(data):
    """The shared strings, with their escapes decoded as ECMA-376 says. openpyxl leaves most of those."""
    root = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(data)).read("xl/sharedStrings.xml"))
    return [
        "".join(re.sub("_x([0-9A-Fa-f]{4})_", lambda x: chr(int(x[1], 16)), run) for run in item.itertext())
        for item in root
    ]


class Page(HTMLParser):
    """`cells` has the text of each cell."""

    def __init__(self, data):
        super().__init__()
        self.tags, self.ids, self.links, self.cells, self._in_cell = set(), set(), [], [], False
        self.feed(data.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.ids |= {value for name, value in attributes if name == "id"}
        self.links += [value for name, value in attributes if name in ("href", "src")]
        if tag == "td":
            self.cells.append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        self._in_cell &= tag != "td"

    def handle_data(self, data):
        if self._in_cell:
            self.cells[-1] += data
