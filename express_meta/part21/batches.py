"""Drives the compiled scanner through a text in batches, on two threads where that pays."""

import os
import re
import threading
from collections.abc import Iterator
from queue import SimpleQueue

from express_meta.accelerator.scan import Batch
from express_meta.part21.index import Index
from express_meta.part21.limits import Limits

BATCH_SIZE = 2 * 2**20
"""In bytes of text. The rows of a batch take about as much memory."""
_THREADS = 8  # A wrong guess or a fault ends one and wastes its batches, so after this many none is started.


class Scanner:
    """A second thread scans batches ahead, each from what looks like a record's end.

    That guess may lie in a string or a comment, so a batch counts only if the text before it ends just there.
    The first thread scans the gaps between those batches, and fills the index. No thread outlives the call,
    and a text of under three batches starts none.
    """

    def __init__(self, data: bytes, index: Index, limits: Limits) -> None:
        self._data, self._index, self._limits = data, index, limits
        self._own = Batch(data, limits)
        self._threads_left = _THREADS if len(data) >= 3 * BATCH_SIZE and _cores() > 1 else 0

    def run(self, position: int) -> int:
        """Index the faultless records from `position` on, and return where they end."""
        while True:
            stop = position + BATCH_SIZE // 8 + 1
            position = self._take(position, stop)
            if position < stop:
                return position
            if self._threads_left:
                self._threads_left -= 1
                position = self._take_on_two_threads(position)

    def _take(self, position: int, stop: int) -> int:
        self._own.scan(position, stop)
        self._own.append_to(self._index)
        return self._own.end

    def _take_on_two_threads(self, position: int) -> int:
        stretches = list(self._stretches(position))
        free, scanned = SimpleQueue[Batch | None](), SimpleQueue[Batch | None]()
        for _ in range(2):
            free.put(Batch(self._data, self._limits))
        # A daemon, so that not even a second Ctrl-C leaves the process waiting for it.
        thread = threading.Thread(
            None, _scan, "express-meta scanner", (stretches, free, scanned), daemon=True
        )
        try:
            try:
                thread.start()
            except RuntimeError:  # The process may have no more threads.
                return position
            for start, stop in stretches:
                position = self._take(position, start)
                if position != start or (batch := scanned.get()) is None:
                    break
                batch.append_to(self._index)
                position = batch.end
                if position < stop:
                    break
                free.put(batch)
        finally:
            free.put(None)
            if thread.is_alive():
                thread.join()
        return position

    def _stretches(self, position: int) -> Iterator[tuple[int, int]]:
        """The second thread's batches. They are longer than the gaps, as the first also fills the index."""
        search = re.compile(rb";\s{0,8}#").search
        for start in range(position, len(self._data), BATCH_SIZE):
            if found := search(self._data, start + BATCH_SIZE * 3 // 8, start + BATCH_SIZE // 2 + 64):
                yield found.start() + 1, start + BATCH_SIZE


def _scan(
    stretches: list[tuple[int, int]], free: SimpleQueue[Batch | None], scanned: SimpleQueue[Batch | None]
) -> None:
    try:
        for start, stop in stretches:
            if (batch := free.get()) is None:
                break
            batch.scan(start, stop)
            scanned.put(batch)
    finally:
        scanned.put(None)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
