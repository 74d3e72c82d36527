"""Runs Python's garbage collector often enough that unused models do not pile up.

A model and its instances refer to each other, so only the collector can free them. It counts allocations
and not bytes, and a model is made in few large steps, so dead models would pile up. Nothing here freezes an
object, moves one between generations or changes a threshold: those are the host program's to decide.
"""

import atexit
import gc
import sys
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from express_meta.accelerator import COMPILED

_BLOCK = 64  # Bytes in one of Python's small allocations, roughly.
_PER_BYTE = 2  # A model holds its text and an index of about that size.
_GROWTH = 1.25  # The cost of a collection grows with the heap, so the interval must too.
_SLACK = 4 * 2**20

_texts: dict[weakref.ref[Any], int] = {}
"""For each population that is not yet freed, the bytes of its text."""
_ceiling = float("inf")
_pauses: list[None] = []


def make_room() -> None:
    """Before a model is made: collect, if there are others and memory has grown by a quarter."""
    global _ceiling
    used = _estimate()
    if _texts and used > _ceiling and (gc.isenabled() or _pauses):
        _track_all()
        gc.collect()
        _ceiling, used = float("inf"), _estimate()
    _ceiling = min(_ceiling, _GROWTH * used + _SLACK)


def watch(population: Any) -> None:
    """Count a model's text for as long as the model takes up memory."""
    # The callback is no Python function, as one would swallow a Ctrl-C that came during a collection.
    _texts[weakref.ref(population, _texts.pop)] = len(population.exchange.data)


def _populations() -> list[Any]:
    """Those that have a compiled decoder."""
    return [population for each in _texts.copy() if COMPILED and (population := each()) is not None]


def _track_all() -> None:
    """Show the collector all compiled instances, or it cannot free a model with an unfinished iterator."""
    for population in _populations():
        population.decoder.track_all()


@atexit.register
def _let_go() -> None:
    """At exit, free unused instances in one pass. Python's final collections would take about ten."""
    for population in _populations():
        population.results.clear()  # The cached results of rules hold many of them.
        population.decoder.let_go()


@contextmanager
def paused() -> Iterator[None]:
    """Disable the collector during work that makes little garbage. It would take a fifth of a validation."""
    if not gc.isenabled():
        yield
        return
    _pauses.append(None)  # Tells other threads that we disabled the collector, and not the program.
    try:
        gc.disable()
        yield
    finally:
        gc.enable()
        _pauses.pop()


@contextmanager
def leaving_unread(population: Any) -> Iterator[None]:
    """If nobody has asked the model for an instance yet, free those that the work made, as at exit.

    Within a pause, that spares the collector a pass over them all.
    """
    is_unread = COMPILED and not population.decoder.was_asked
    yield
    if is_unread:
        population.decoder.let_go()


def _estimate() -> int:
    return _BLOCK * sys.getallocatedblocks() + _PER_BYTE * sum(_texts.copy().values())
