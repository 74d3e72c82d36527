"""Schemas as people save them."""

import codecs

import pytest

from express_meta.diagnostics import MissingFileError
from express_meta.express.parser import parse_full, parse_recovering
from express_meta.express.source import Source

TEXT = "SCHEMA s; -- café\nENTITY a;\nEND_ENTITY;\nEND_SCHEMA;\n"
SAVED = [
    (b"", "utf-8"),
    (b"", "latin-1"),
    (b"", "utf-16-le"),
    (b"", "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(("mark", "encoding"), SAVED)
def test_reads_and_saves_each_encoding_and_line_end(mark, encoding, newline):
    data = mark + TEXT.replace("\n", newline).encode(encoding)
    source = Source.from_bytes("s.exp", data)
    assert source.text == TEXT
    assert source.encode(source.text) == data


@pytest.mark.parametrize("padding", [b"\0", b"\x1a", b"\0" * 512, b"\x1a\0\0"])
@pytest.mark.parametrize(("mark", "encoding"), [(b"", "utf-8"), (codecs.BOM_UTF16_LE, "utf-16-le")])
def test_drops_trailing_nul_and_ctrl_z(mark, encoding, padding):
    assert Source.from_bytes("s.exp", mark + TEXT.encode(encoding) + padding).text == TEXT


def test_reads_curly_quotes_from_windows():
    assert Source.from_bytes("s.exp", b"-- \x93a\x94 \xe9").text == "-- \u201ca\u201d é"


def test_any_bytes_in_a_remark_come_back():
    data = b"(* " + bytes(range(128, 256)) + b" *)"
    source = Source.from_bytes("s.exp", data)
    assert source.encode(source.text) == data


@pytest.mark.parametrize("space", ["\t", "\f", "\xa0", "\ufeff"])
def test_odd_spaces_separate_tokens(space):
    assert parse_full(Source("s", TEXT.replace(" ", space))) == parse_full(Source("s", TEXT))


def test_only_line_ends_count_as_lines():
    source = Source("s", "(* \x85 \u2028 \f *)\r\nSCHEMA s;\r  oops\nEND_SCHEMA;")
    (fault,) = parse_recovering(source)[1]
    assert (fault.line, fault.column, source.line_text(fault.line)) == (3, 3, "  oops")


def test_missing_file(tmp_path):
    with pytest.raises(MissingFileError, match="none"):
        Source.from_path(tmp_path / "none.exp")


def test_damaged_utf_16_is_faulted_where_the_damage_is():
    (fault,) = parse_recovering(Source.from_bytes("s.exp", TEXT.encode("utf-16")[:-7]))[1][:1]
    assert fault.line == 4
    assert parse_full(
        Source.from_bytes("s.exp", TEXT.replace("é", "\ud800").encode("utf-16", "surrogatepass"))
    )
