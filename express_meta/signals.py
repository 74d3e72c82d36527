"""Lets code clean up when the process is told to end."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

_ENDING = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def unwinding_on_termination() -> Iterator[None]:
    """Within the block, SIGTERM and SIGHUP run `finally` clauses first, and then end the process as usual.

    A signal that the program handles or ignores is left alone. So is any outside the main thread, where
    Python allows no handler.
    """
    received: list[int] = []
    taken: list[int] = []
    raised: list[SystemExit] = []

    def restore() -> None:
        for number in taken:
            if signal.getsignal(number) is unwind:
                signal.signal(number, signal.SIG_DFL)

    def unwind(number: int, _: object) -> None:
        received.append(number)
        if not raised:  # A second signal must not interrupt the cleaning.
            raised.append(SystemExit(128 + number))
            sys.unraisablehook = try_again
            raise raised[0]

    def try_again(ignored: Any) -> None:
        """Python ignores an exception in a finalizer, so a signal that arrived in one is sent again."""
        if ignored.exc_value not in raised:
            sys.__unraisablehook__(ignored)
            return
        from threading import Timer

        Timer(0.05, send_again).start()

    def send_again() -> None:
        raised.clear()
        os.kill(os.getpid(), received[0])

    try:
        with suppress(ValueError):
            for number in _ENDING:
                if signal.getsignal(number) is signal.SIG_DFL:
                    taken.append(number)
                    signal.signal(number, unwind)
        yield
    finally:
        restore()
        if received:
            signal.raise_signal(received[0])
