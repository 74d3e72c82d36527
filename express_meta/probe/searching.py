"""Searches a listing in slices of time, between which the screen takes keys and is drawn."""

import asyncio
import time
from collections.abc import Callable, Iterator

from textual.widget import Widget

from express_meta.model.listing import Listing

_SLICE = 0.015
_PAUSE = 0.004
_BETWEEN_REPORTS = 0.2


class Search:
    """`found` is told what has been found so far, now and then. The first slice is run at once."""

    def __init__(self, owner: Widget, found: Callable[[Listing], None]) -> None:
        self._owner, self._found = owner, found
        self._steps: Iterator[tuple[Listing, int]] | None = None
        self._total = self._done = 0
        self._reported = 0.0

    @property
    def busy(self) -> bool:
        return self._steps is not None

    @property
    def progress(self) -> str:
        return f"searching {self._done / self._total:.0%}" if self.busy else ""

    def start(self, listing: Listing, text: str, test: Callable[..., bool] | None = None) -> None:
        if not text and test is None:
            self._steps = None
            self._found(listing)
            return
        steps = self._steps = listing.search(text, test)
        self._total, self._reported = len(listing), 0.0
        self._slice(steps)
        if self._steps is steps:
            self._owner.run_worker(self._go_on(steps))

    async def _go_on(self, steps: Iterator[tuple[Listing, int]]) -> None:
        while True:
            await asyncio.sleep(_PAUSE)
            if self._steps is not steps or not self._owner.is_attached:
                return
            self._slice(steps)

    def _slice(self, steps: Iterator[tuple[Listing, int]]) -> None:
        end = time.monotonic() + _SLICE
        found, self._done = next(steps)
        while self._done < self._total and time.monotonic() < end:
            found, self._done = next(steps)
        if self._done == self._total:
            self._steps = None
        if not self.busy or end > self._reported + _BETWEEN_REPORTS:
            self._reported = end
            self._found(found)
