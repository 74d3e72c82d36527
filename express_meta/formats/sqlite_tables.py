"""Creates SQLite's tables, and fills them with many rows to a statement, which is much quicker than one."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

from express_meta.formats.sqlite_columns import quoted

Declarations = list[tuple[str, str]]
Batches = Iterable[list[Any]]
"""Each batch has the cells of some whole rows, one row after another."""

BATCH = 2048
_STATEMENT = 240  # Cells. Every build of SQLite takes 999.


def create_table(
    connection: sqlite3.Connection, name: str, declarations: Declarations, batches: Batches
) -> None:
    columns = ", ".join(f"{quoted(column)} {kind}".rstrip() for column, kind in declarations)
    connection.execute(f"CREATE TABLE {quoted(name)} ({columns})")
    width = len(declarations)
    rows, row = max(1, _STATEMENT // width), f"({', '.join('?' * width)})"
    # OR FAIL: a statement of many rows would otherwise prepare to take them back.
    insert, size = f"INSERT OR FAIL INTO {quoted(name)} VALUES ", rows * width
    many, left = insert + ", ".join([row] * rows), list[Any]()
    for cells in batches:
        cells[:0] = left
        whole = len(cells) - len(cells) % size
        if whole:
            connection.executemany(many, (cells[at : at + size] for at in range(0, whole, size)))
        left = cells[whole:]
    connection.executemany(insert + row, (left[at : at + width] for at in range(0, len(left), width)))


def batched(rows: Iterable[Sequence[Any]]) -> Iterator[list[Any]]:
    remaining = iter(rows)
    while cells := list(chain.from_iterable(islice(remaining, BATCH))):
        yield cells
