"""The pretty printer."""

import os

from express_meta.diagnostics import InvalidValueError, TypeMismatchError
from express_meta.diagnostics.file_codes import BAD_ARGUMENT
from express_meta.express.parser import parse_full
from express_meta.express.printer import declarations  # noqa: F401 (importing it registers the layouts)
from express_meta.express.printer.layout import PARAGRAPH, joined
from express_meta.express.printer.typesetter import typeset
from express_meta.express.source import Source

DEFAULT_WIDTH = 100
LEAST_WIDTH = 20


def format_schema(
    path: str | os.PathLike[str] | None = None,
    *,
    text: str | None = None,
    width: int = DEFAULT_WIDTH,
    encoding: str | None = None,
) -> str:
    """Pretty-print EXPRESS text. Every remark is kept, and no other schema is needed.

    Args:
        path: The file to format. It is not changed.
        text: The text to format, instead of a file.
        width: The longest line wanted, at least 20. A long remark, string or name can exceed it.
        encoding: The file's encoding, if it is a local code page such as "cp1251".

    Returns:
        The formatted text.

    Raises:
        SchemaError: The text has syntax errors. Its `diagnostics` lists them all.
        FileError: The file cannot be read.
        TypeMismatchError: Both or neither of `path` and `text` were given, or `width` is too small.

    Examples:
        >>> "  side : REAL;" in format_schema(text="schema s; entity box; side:real; end_entity; end_schema;")
        True
    """
    if not isinstance(width, int) or width < LEAST_WIDTH:
        message = f"expected a width of at least {LEAST_WIDTH}, found {width!r}"
        raise InvalidValueError(BAD_ARGUMENT(message))
    if path is None and isinstance(text, str):
        return format_source(Source("<text>", text), width)
    if text is None and isinstance(path, str | os.PathLike):
        return format_source(Source.from_path(path, encoding), width)
    raise TypeMismatchError(BAD_ARGUMENT("expected either the path of a schema, or its text as text='...'"))


def format_source(source: Source, width: int) -> str:
    return typeset(joined(parse_full(source), PARAGRAPH), source.text, width)
