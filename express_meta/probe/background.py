"""Runs slow work in threads, and hands the results to the screen's own."""

from collections.abc import Callable
from threading import Event, Lock, Thread
from typing import Any, TypeVar

T = TypeVar("T")


class Background:
    """One piece of work at a time. A new one cancels the one before, whose result is dropped."""

    def __init__(
        self, post: Callable[[Callable[[], None]], Any], failed: Callable[[Exception], None]
    ) -> None:
        self._post, self._failed = post, failed
        self._turn = Lock()
        self._cancel: Event | None = None

    @property
    def busy(self) -> bool:
        return self._cancel is not None

    def start(self, work: Callable[[Event], T], done: Callable[[T], None], *, patience: float = 0) -> None:
        """Work that ends within `patience` seconds is done before this returns, which spares a flicker."""
        self.cancel()
        cancel = self._cancel = Event()
        outcome: list[Callable[[], None]] = []

        def finish() -> None:
            if outcome and self._cancel is cancel:
                self._cancel = None
                outcome[0]()

        def run() -> None:
            with self._turn:
                if cancel.is_set():
                    return
                try:
                    result = work(cancel)
                    outcome.append(lambda: done(result))
                except Exception as error:
                    failure = error
                    outcome.append(lambda: self._failed(failure))
            if not cancel.is_set():
                self._post(finish)

        # A daemon, so that quitting never waits for a rule.
        thread = Thread(target=run, daemon=True)
        thread.start()
        if patience:
            thread.join(patience)
            finish()

    def cancel(self) -> None:
        if self._cancel is not None:
            self._cancel.set()
            self._cancel = None
