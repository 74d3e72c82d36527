"""A workbook keeps every value as it is, within Excel's limits."""

import io
import math
import os
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from express_meta.sheets import fitting
from express_meta.sheets.tables import Document, Link, Links, Sheet, Swatch, Text, columns
from express_meta.sheets.workbook import as_workbook
from tests.sheets.reading import book_of, followed, strings_of

pytestmark = pytest.mark.filterwarnings("error")  # XlsxWriter only warns of what it leaves out.

AWKWARD = [
    *("=1+1", "+1", "-1", "@SUM(A1)", "{=A1}", "'quoted", "007", "1e5", "TRUE", "#N/A", " spaces "),
    *("https://example.com/", "mailto:a@example.com", "internal:A1", "<b>&amp;</b>", "a\tb\nc", "😀"),
    *("<r><t>x</t></r>", "<r>&</r>", "_x000D_", "_x005F_x000D_", "a\rb\x00\x1b", "\uffff"),
]


def sheet_of(cells, title="T"):
    sheet = Sheet(title, "", columns("Key", "Value"))
    for at, cell in enumerate(cells):
        sheet.add(f"k{at}", cell, anchor=(title, at))
    return sheet


def written(*sheets):
    return as_workbook(Document("title", [], list(sheets)))


@pytest.mark.parametrize(
    "wrap", [str, Text, lambda text: Link(text, ("T", 0))], ids=["plain", "text", "link"]
)
def test_text_stays_text(wrap):
    data = written(sheet_of(map(wrap, AWKWARD)))
    assert set(AWKWARD) <= set(strings_of(data))
    assert {cell.data_type for cell in book_of(data)["T"]["B"]} == {"s"}
    assert not [name for name in zipfile.ZipFile(io.BytesIO(data)).namelist() if "worksheets/_rels" in name]


@settings(max_examples=20)
@given(st.lists(st.lists(st.sampled_from(["_", "x000D", "_x005F", "\n", "<r>", "</r>", "&", " ", "é"]))))
def test_no_mix_of_escapes_and_markup_is_misread(parts):
    texts = ["".join(each) for each in parts if each]
    assert set(texts) <= set(strings_of(written(sheet_of(texts))))


def test_a_control_character_amid_escapes_or_markup_is_kept_or_spelled_out():
    texts = {"_x0041\x01", "<r>\x01</r>"}
    assert texts <= {each.replace("_x0001_", "\x01") for each in strings_of(written(sheet_of(texts)))}


def test_half_a_surrogate_pair_is_spelled_out():
    assert "a\\ud800" in strings_of(written(sheet_of(["a\ud800"])))


def test_a_number_that_excel_would_change_is_text():
    page = book_of(written(sheet_of([1.5, 0, True, 10**15 + 1, math.inf, 5e-324, 10**5000])))["T"]
    expected = [1.5, 0, True, "1000000000000001", "inf", "5e-324", "1" + "0" * 5000]
    assert [cell.value for cell in page["B"][1:]] == expected


def test_a_colour_fills_its_cell():
    dark, clear = book_of(written(sheet_of([Swatch("#000080"), Swatch("#ffff0080")])))["T"]["B"][1:]
    assert (dark.value, dark.fill.fgColor.rgb, dark.font.color.rgb) == ("#000080", "FF000080", "FFFFFFFF")
    assert (clear.value, clear.fill.fgColor.rgb) == ("#ffff0080", "FFFFFF00")


@pytest.mark.parametrize("text", ["x" * 70_000, "😀" * 20_000], ids=["ascii", "astral"])
def test_a_long_text_goes_on_below_and_links_allow_for_it(text):
    book = book_of(written(sheet_of([text, Link("next", ("T", 1))])))
    *pieces, last = book["T"].iter_rows(min_row=2)
    assert "".join(value.value for _, value in pieces) == text
    assert {key.value for key, _ in pieces} == {"k0"}
    assert max(len(value.value.encode("utf-16-be")) for _, value in pieces) <= 2 * 32_767
    assert followed(book, last[1]).value == "k1"
    assert "go on in the rows below" in str(list(book["Summary"].values))


@pytest.mark.parametrize(("limit", "tabs"), [("MOST_ROWS", 4), ("MOST_LINKS", 3)])
def test_too_many_rows_or_links_go_on_in_another_tab(monkeypatch, limit, tabs):
    monkeypatch.setattr(fitting, limit, 4)
    book = book_of(written(sheet_of(Link(f"k{9 - at}", ("T", 9 - at)) for at in range(10))))
    assert book.sheetnames == ["Summary", "T", *(f"T ({at})" for at in range(2, tabs + 1))]
    links = [cell for page in book.worksheets[1:] for cell in page["B"][1:]]
    assert [followed(book, cell).value for cell in links] == [f"k{9 - at}" for at in range(10)]


@pytest.mark.skipif(not os.environ.get("EXPRESS_META_FULL"), reason="slow")
def test_the_real_limit_on_links_loses_none():
    book = book_of(written(sheet_of([Links((Link("k0", ("T", 0)),) * 65_531)])))
    assert [sum(bool(cell.hyperlink) for cell in page["B"]) for page in book.worksheets[1:]] == [65_530, 1]


def test_too_many_columns_go_on_in_another_tab_with_the_first(monkeypatch):
    monkeypatch.setattr(fitting, "MOST_COLUMNS", 3)
    sheet = Sheet("T", "", columns(*"abcd"))
    sheet.add("key", 1, 2, 3)
    first, second = (list(page.values) for page in book_of(written(sheet)).worksheets[1:])
    assert (first, second) == ([("a", "b", "c"), ("key", 1, 2)], [("a", "d"), ("key", 3)])


def test_any_title_gives_a_name_of_its_own_that_links_reach():
    long = "geometric_tolerance_with_{}_datum_reference"
    titles = ["summary", "History", "a/b", "a:b", "'x'", "", "A&B", "a&b", "😀" * 31, *map(long.format, "12")]
    book = book_of(written(*(sheet_of([Link(title or "-", (title, 0))], title) for title in titles)))
    assert len({name.lower() for name in book.sheetnames} - {"history"}) == len(titles) + 1
    assert max(map(len, book.sheetnames)) == 31
    assert all(followed(book, page["B2"]).parent is page for page in book.worksheets[1:])
