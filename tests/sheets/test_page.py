"""A page shows text as it is, and needs nothing else."""

from express_meta.sheets.page import as_page
from express_meta.sheets.tables import Column, Document, Link, Links, Sheet, Swatch, Text
from tests.sheets.reading import Page

MARKUP = '</title></style><img src="x.png"><script>"&amp;'


def page_of(*cells):
    sheet = Sheet(MARKUP, MARKUP, [Column(MARKUP, MARKUP)], MARKUP)
    for at, cell in enumerate(cells):
        sheet.add(cell, anchor=at)
    return as_page(Document(MARKUP, [(MARKUP, MARKUP)], [sheet]))


def test_markup_is_text_wherever_it_stands():
    page = Page(page_of(MARKUP, Text(MARKUP, "error"), Link(MARKUP, 0), Links((Link(MARKUP, 1),))))
    assert page.cells == [MARKUP] * 4
    assert not page.tags & {"img", "script", "link"}


def test_links_stay_within_the_page_and_one_to_nothing_is_text():
    page = Page(page_of(Link("a", 1), Link("https://example.com/", 9)))
    assert page.links == ["#summary", "#s0", "#s0r1"]
    assert {each[1:] for each in page.links} <= page.ids


def test_control_characters_are_spelled_out():
    assert Page(page_of("a\x00\r\u202e\ud800\n")).cells == ["a\\x00\\r\\u202e\\ud800\n"]


def test_a_rounded_number_keeps_its_digits_and_a_colour_has_a_swatch():
    text = page_of(0.1 + 0.2, Swatch("#ff8000")).decode()
    assert 'title="0.30000000000000004">0.3<' in text and "background:#ff8000" in text
