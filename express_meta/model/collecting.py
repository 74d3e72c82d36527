"""Keeps Python's garbage collector in proportion to large models.

A model and its instances refer to each other, so only the collector can free them. It counts objects, not
bytes: it would let dead models pile up, and look through a live one's instances again and again.
"""

import atexit
import gc
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_LARGE = 2**20  # Bytes of text.
_SLACK = 32 * 2**20
_MANY_OBJECTS = 100_000
_FROZEN_BY_PYTHON = 1000  # Python 3.12 freezes a few hundred objects; a program that does takes many more.

_sizes: weakref.WeakKeyDictionary[Any, int] = weakref.WeakKeyDictionary()
_ceiling = _SLACK


def make_room() -> None:
    """Before a file is read: collect, if the text that models hold has doubled since the last time."""
    global _ceiling
    if gc.isenabled() and sum(_sizes.values()) > _ceiling:
        gc.collect()
        _ceiling = 2 * sum(_sizes.values()) + _SLACK


def watch(population: Any) -> None:
    if (size := len(population.exchange.data)) > _LARGE:
        _sizes[population] = size


@contextmanager
def paused() -> Iterator[None]:
    """For work that makes next to no garbage. Looking for some would take a fifth of a validation's time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if sum(gc.get_count()) > _MANY_OBJECTS:
                make_old()  # The collector would walk them twice to do so.
            gc.enable()


def make_old() -> None:
    """Move every object to the oldest generation at no cost, unless the program has frozen some itself."""
    if gc.get_freeze_count() < _FROZEN_BY_PYTHON:
        gc.freeze()
        gc.unfreeze()


def put_off_full_collection(population: Any) -> None:
    """After a batch of decoded values, whose growing number would set off one full collection after another.

    The young generations are collected as ever, and only the count towards a full collection starts again.
    One comes as soon as the program allocates much more than the decoder does, or from `make_room`.
    """
    if population in _sizes and gc.isenabled() and gc.get_threshold()[0]:
        gc.collect(1)
        make_old()


@atexit.register
def _abandon() -> None:
    """Taking a large model apart at exit costs a fifth of the time that reading it did."""
    for population in list(_sizes):
        population.decoder.abandon()
