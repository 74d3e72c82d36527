"""Keeps the export lists of edition 1 scopes, `ENDSCOPE /#2,#3/`, free of removed instances."""

from __future__ import annotations

import re
from collections.abc import Iterator

from express_meta.model.mends import Edit
from express_meta.model.population import Population


def export_list_edits(population: Population) -> Iterator[Edit]:
    """Take removed instances out of export lists. A list that would be empty is removed altogether."""
    exchange, index, removed = population.exchange, population.index, population.removed
    for owner in exchange.outline.scopes if removed else ():
        row = index.row_of(owner)
        if row < 0 or row in removed:
            continue
        if found := re.compile(rb"ENDSCOPE\s*(/[#\d,\s]*/)").match(exchange.data, index.starts[row]):
            ids = re.findall(r"#(\d{1,18})(?!\d)", found[1].decode("ascii"))
            kept = [f"#{id}" for id in ids if index.row_of(int(id)) not in removed]
            if len(kept) < len(ids):
                yield *found.span(1), f"/{','.join(kept)}/" if kept else " "
