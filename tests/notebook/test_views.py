"""What IPython shows, asked for as IPython asks."""

from html.parser import HTMLParser

import pytest

from express_meta import Instance, Model, Report, load_schema, meta, read, validate
from tests.samples import HEADER, VARIED, file_of, model_of

formatters = pytest.importorskip("IPython.core.formatters")
TAGS = {"div", "strong", "span", "table", "thead", "tbody", "tr", "th", "td", "details", "summary", "pre"}
MARKUP = '<img src=x onerror="alert(1)">&amp;</td>'


class Page(HTMLParser):
    def __init__(self, shown):
        super().__init__()
        self.html, self.cells = formatters.HTMLFormatter()(shown), []
        self.feed(self.html)
        self.text = " ".join(self.cells)

    def handle_starttag(self, tag, attributes):
        assert tag in TAGS and {name for name, _ in attributes} <= {"style", "class"}

    def handle_data(self, data):
        self.cells.append(data)


def test_an_instance_shows_its_values_and_decodes_no_other(everything):
    model = read(file_of(VARIED), everything)
    assert "next #2 special_node OPTIONAL node" in Page(model[1]).text
    assert "node 1" in Page(model).text and "6 instances of everything" in Page(model).text
    assert [meta(each).id for each in model if each._stored is not None] == [1]
    assert "si_b.name 'm' STRING power derived" in Page(model[7]).text
    assert "in no model" in Page(everything.Node()).text
    assert "[1, 2] not in the schema" in Page(model_of("#1=ODD((1,2));")[1]).text


def test_classes_and_dictionary_entries(shapes):
    for shown in (shapes.Square, shapes.entities["square"]):
        assert "height positive_length derived square, redeclaring rectangle.height" in Page(shown).text
    assert "complex entity of circle, filled_shape" in Page(shapes.complex("circle", "filled_shape")).text
    assert "not in the schema" in Page(type(model_of("#1=ODD();")[1])).text
    assert "ENUMERATION OF" in Page(shapes.types["color"]).text


def test_reports_give_their_verdict(everything):
    assert Page(validate(Model(everything))).text.startswith("Valid")
    page = Page(validate(model_of("#1=TEXT(1); #2=TEXT(2);")))
    assert page.text.startswith("Invalid") and "2 structure error string-expected line 8, #1: " in page.text
    assert Page(Report()).text.startswith("Valid")


def test_text_stays_text(everything):
    header = HEADER.replace(b"'','','');", b"'','%b','');" % MARKUP.encode())
    data = file_of(f"#1=TEXT('{MARKUP}'); #2=REALS('{MARKUP}'); #3=CHOICE(LABEL('{MARKUP}'));", header)
    model = read(data, everything, warn=False)
    entity = load_schema(text=f"SCHEMA s; ENTITY e; (* {MARKUP} *) END_ENTITY; END_SCHEMA;").E
    for shown in (*model, model, validate(model), entity, Report(file=MARKUP)):
        assert MARKUP in Page(shown).text
        assert "mathjax_ignore" in Page(shown).html
    assert r"a\u202e\udc80\x00" in Page(Report(file="a\u202e\udc80\0")).text


def test_the_size_is_bounded():
    unknown = "".join(f"#{id}=ODD{id}{'X' * 1000}();" for id in range(4, 200))
    model = model_of(
        f"#1=TEXT('{'x' * 10**5}'); #2=REALS(({'1.,' * 5000}1.)); #3=TEXT({'1,' * 5000}1); {unknown}"
    )
    assert "5,001 elements" in Page(model[2]).text and "and 158 more" in Page(model).text
    for shown in (model[1], model[2], model[3], model, validate(model)):
        assert len(Page(shown).html) < 50_000


def test_ipythons_other_questions_find_nothing(shapes, capsys):
    circle, formatter = shapes.Circle(), formatters.DisplayFormatter()
    for shown in (circle, shapes.Circle, shapes.entities["circle"], Model(shapes), Report()):
        assert set(formatter.format(shown)[0]) == {"text/plain", "text/html"}
    for shown in (Instance, Model, Report, shapes, shapes.Color, meta(circle), meta(circle).part("shape")):
        assert set(formatter.format(shown)[0]) == {"text/plain"}
    assert capsys.readouterr() == ("", "")
