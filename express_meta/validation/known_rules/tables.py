"""Reads the tables. They are needed only once a rule is violated, so they are read at first use."""

from pathlib import Path
from typing import Any


def rows(file: str, table: str) -> list[dict[str, Any]]:
    """The rows of an array of tables in one of this folder's TOML files."""
    import tomllib

    found: list[dict[str, Any]] = tomllib.loads(Path(__file__).with_name(file).read_text("utf-8"))[table]
    return found
