"""The layout that the pretty printer gives."""

import re

import pytest

from express_meta.diagnostics import ExpressError, SchemaError
from express_meta.express.formatter import format_schema
from express_meta.express.lexical import TOKEN, mask
from express_meta.express.source import Source
from tests.express.samples import EVERY_CONSTRUCT, assert_round_trip, schema


def formatted(body, width=100):
    return (
        assert_round_trip(schema(body), width).removeprefix("SCHEMA s;\n\n").removesuffix("\n\nEND_SCHEMA;\n")
    )


def test_the_sample_is_laid_out_already():
    assert format_schema(text=EVERY_CONSTRUCT) == EVERY_CONSTRUCT


def test_the_layout_does_not_depend_on_the_one_it_finds():
    spans = [token.span() for token in TOKEN.finditer(mask(EVERY_CONSTRUCT)[0])]
    tokens = [EVERY_CONSTRUCT[start:end] for start, end in spans]
    assert format_schema(text=" ".join(tokens)) == format_schema(text="\n\t".join(tokens))


def test_keywords_go_to_upper_case_and_names_stay():
    text = "entity Box;Side:optional real;where w:sizeof([self.Side])in Abs_Of(1.e3);end_entity;"
    assert formatted(text) == (
        "ENTITY Box;\n  Side : OPTIONAL REAL;\nWHERE\n  w: SIZEOF([SELF.Side]) IN Abs_Of(1.e3);\nEND_ENTITY;"
    )


@pytest.mark.parametrize("width", [30, 40, 50, 60, 72, 200])
def test_any_width(width):
    text = assert_round_trip(Source("s", EVERY_CONSTRUCT), width)
    code = [line for line in text.splitlines() if not re.search(r"--|\(\*|'", line)]
    assert [line for line in code if len(line) > width and len(line.split()) > 1] == []
    assert not re.search(r" \n|\n\n\n", text)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("ENTITY a; x:REAL;--why\nEND_ENTITY;", "ENTITY a;\n  x : REAL;  --why\nEND_ENTITY;"),
        ("ENTITY a;\n(* why *) x:REAL;END_ENTITY;", "ENTITY a;\n  (* why *)\n  x : REAL;\nEND_ENTITY;"),
        ("ENTITY a; x:(*unit*)REAL;END_ENTITY;", "ENTITY a;\n  x : (*unit*) REAL;\nEND_ENTITY;"),
        ("ENTITY a; x:REAL;\n--last\nEND_ENTITY;", "ENTITY a;\n  x : REAL;\n  --last\nEND_ENTITY;"),
        (
            "TYPE t=ENUMERATION OF(a,--one\nb--two\n);END_TYPE;",
            "TYPE t = ENUMERATION OF\n  (a,  --one\n   b  --two\n   );\nEND_TYPE;",
        ),
        (
            "ENTITY a;END_ENTITY;\n--about b\nENTITY b;END_ENTITY;",
            "ENTITY a;\nEND_ENTITY;\n\n--about b\nENTITY b;\nEND_ENTITY;",
        ),
        (
            "ENTITY a;END_ENTITY;\n--about a\n\n\n\nENTITY b;END_ENTITY;",
            "ENTITY a;\nEND_ENTITY;\n--about a\n\nENTITY b;\nEND_ENTITY;",
        ),
        ("\n    (* a\n       b *)\nENTITY a;END_ENTITY;", "    (* a\n       b *)\nENTITY a;\nEND_ENTITY;"),
    ],
)
def test_remarks_stay_with_what_they_describe(given, expected):
    assert formatted(given) == expected


def test_takes_a_path_and_needs_no_other_schema(tmp_path):
    (tmp_path / "a.exp").write_text("schema a;use from absent;end_schema;")
    assert format_schema(tmp_path / "a.exp") == "SCHEMA a;\n\nUSE FROM absent;\n\nEND_SCHEMA;\n"


def test_refuses_faulty_text():
    with pytest.raises(SchemaError, match="<text>:1:18"):
        format_schema(text="SCHEMA s; ENTITY ; END_SCHEMA;")


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"path": "a.exp", "text": ""},
        {"path": 3},
        {"text": b""},
        {"text": "", "width": 0},
        {"width": "80"},
    ],
)
def test_refuses_bad_arguments(arguments):
    with pytest.raises(ExpressError) as raised:
        format_schema(**arguments)
    assert raised.value.code == "bad-argument"
