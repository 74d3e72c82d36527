"""Finds the few records that may have a comment, so that an export need not ask each instance for one."""

from bisect import bisect_right

from express_meta.part21.exchange import Exchange


def commented_rows(exchange: Exchange) -> set[int]:
    """The rows that have a slash between them and the record before. No other row has a comment."""
    starts, ends, rows = exchange.index.starts, exchange.index.ends, set[int]()
    slash = exchange.data.find(b"/", exchange.outline.header_end)
    while slash >= 0 and (row := bisect_right(starts, slash)) < len(starts):
        gap = ends[row - 1] if row else 0
        if slash >= gap:
            rows.add(row)
        slash = exchange.data.find(b"/", gap if slash < gap else ends[row])
    return rows
