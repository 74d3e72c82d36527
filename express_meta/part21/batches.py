"""Drives the compiled scanner through a text in batches, two at a time where that pays."""

import os
import re
import threading

from express_meta.accelerator.scan import Batch
from express_meta.part21.index import Index
from express_meta.part21.limits import Limits

BATCH_SIZE = 2 * 2**20
"""In bytes of text. The rows of a batch take about as much memory."""
_WRONG_GUESSES = 8  # Each wastes a batch, so after this many one thread goes on alone.


class Scanner:
    """While one batch is scanned, a second thread scans the next, from what looks like a record's end.

    That guess may lie in a string or a comment, so the second batch counts only if the first ends just
    there. No thread outlives the call, and a text of under three batches starts none.
    """

    def __init__(self, data: bytes, index: Index, limits: Limits) -> None:
        self._data, self._index = data, index
        self._first, self._second = Batch(data, limits), Batch(data, limits)
        self._guesses_left = _WRONG_GUESSES if len(data) >= 3 * BATCH_SIZE and _cores() > 1 else 0

    def run(self, position: int) -> int:
        """Index the faultless records from `position` on, and return where they end."""
        first, second, guess = self._first, self._second, None
        while True:
            stop = guess or position + BATCH_SIZE
            if guess:
                self._take_first_and_scan_second(position, guess)
            else:
                self._take_first(position, stop)
            position = first.end
            if position == guess:
                second.append_to(self._index)
                position, stop = second.end, guess + BATCH_SIZE
            elif guess:
                self._guesses_left -= 1
            if position < stop:
                return position
            # The first batch is the shorter, as its thread also fills the index.
            guess = self._likely_end(position + BATCH_SIZE * 3 // 4) if self._guesses_left else None

    def _likely_end(self, start: int) -> int | None:
        found = re.compile(rb";\s{0,8}#").search(self._data, start, start + BATCH_SIZE // 8 + 64)
        return found.start() + 1 if found else None

    def _take_first(self, position: int, stop: int) -> None:
        self._first.scan(position, stop)
        self._first.append_to(self._index)

    def _take_first_and_scan_second(self, position: int, guess: int) -> None:
        second = (guess, guess + BATCH_SIZE)
        thread = threading.Thread(target=self._second.scan, args=second, name="express-meta scanner")
        try:
            thread.start()
        except RuntimeError:  # The process may have no more threads.
            self._take_first(position, guess)
            self._second.scan(*second)
            return
        try:
            self._take_first(position, guess)
        finally:
            thread.join()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
