"""Reads the tables. They are needed only once a rule is violated, so they are read at first use."""

from functools import cache
from pathlib import Path
from typing import Any


@cache
def text_of(file: str) -> str:
    """The text of one of this folder's TOML files."""
    return Path(__file__).with_name(file).read_text("utf-8")


def rows(file: str, table: str) -> list[dict[str, Any]]:
    """The rows of an array of tables in one of this folder's TOML files."""
    import tomllib

    found: list[dict[str, Any]] = tomllib.loads(text_of(file))[table]
    return found
