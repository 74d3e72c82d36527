"""Schema texts and checks that the tests of this layer share."""

from pathlib import Path

from express_meta.express.formatter import format_schema
from express_meta.express.lexical import remarks
from express_meta.express.parser import parse_expression, parse_full
from express_meta.express.source import Source

EVERY_CONSTRUCT = Path(__file__).with_name("every_construct.exp").read_text(encoding="utf-8")


def schema(body):
    """A source in which `body` starts on line 2."""
    return Source("s.exp", f"SCHEMA s;\n{body}\nEND_SCHEMA;\n")


def expression(text):
    return parse_expression(Source("e", text), 0, len(text))


def remark_texts(text):
    return [text[start:end] for start, end in remarks(text)]


def assert_round_trip(source, width=100):
    """Formatting keeps the tree and the remarks, and a second formatting changes nothing."""
    once = format_schema(text=source.text, width=width)
    assert parse_full(Source("once", once)) == parse_full(source)
    assert remark_texts(once) == remark_texts(source.text)
    assert format_schema(text=once, width=width) == once
    return once
