"""Issues one warning for many faults, attributed to the caller's line."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from os.path import dirname

from express_meta.diagnostics.diagnostic import Diagnostic
from express_meta.diagnostics.errors import ExpressWarning

_PACKAGE = dirname(dirname(__file__))

# A guess changes what every value means, so the one warning always spells it out.
_GUESSES = ("encoding-guessed", "schema-substituted")

_noted: ContextVar[tuple[list[Diagnostic], bool] | None] = ContextVar("noted", default=None)


@contextmanager
def noting_warnings(*, silent: bool = False) -> Iterator[list[Diagnostic]]:
    """List what this thread warns of in the block. If `silent`, it is left to the caller to warn."""
    noted: list[Diagnostic] = []
    token = _noted.set((noted, silent))
    try:
        yield noted
    finally:
        _noted.reset(token)


def warn_of(diagnostics: Sequence[Diagnostic], where_to_look: str, *, partial: bool = False) -> None:
    """Name the gravest of `diagnostics`, and say where the others are. `partial` if some may be unseen."""
    noted, silent = _noted.get() or ([], False)
    noted += diagnostics
    if silent:
        return
    first = min(diagnostics, key=lambda each: (each.severity != "error", each.line or 0))
    guesses = [each for each in diagnostics if each is not first and each.code in _GUESSES]
    text = "\n".join(map(str, (first, *guesses)))
    others = len(diagnostics) - 1 - len(guesses)
    text += (
        f"\nand {others:,} more; {where_to_look}"
        if others
        else f"\nThere may be more; {where_to_look}" * partial
    )
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, ExpressWarning, stacklevel=level)
