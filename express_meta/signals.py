"""Lets code clean up when the process is told to end."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_ENDING = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def unwinding_on_termination() -> Iterator[None]:
    """Within the block, SIGTERM and SIGHUP run `finally` clauses first, and then end the process as usual.

    A signal that the program handles or ignores is left alone. So is any outside the main thread, where
    Python allows no handler.
    """
    received: list[int] = []
    taken: list[int] = []

    def restore() -> None:
        for number in taken:
            if signal.getsignal(number) is unwind:
                signal.signal(number, signal.SIG_DFL)

    def unwind(number: int, _: object) -> None:
        received.append(number)
        if len(received) == 1:  # A second signal must not interrupt the cleaning.
            raise SystemExit(128 + number)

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
