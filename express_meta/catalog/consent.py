"""Lets the command line ask its user before a missing schema is given up on. The library never asks."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from express_meta.catalog.published import Publication

_ask: ContextVar[Callable[[Publication], bool] | None] = ContextVar("ask", default=None)


@contextmanager
def asking(ask: Callable[[Publication], bool]) -> Iterator[None]:
    """Within the block, `ask` decides whether a published schema that is needed is downloaded."""
    token = _ask.set(ask)
    try:
        yield
    finally:
        _ask.reset(token)


def may_fetch(publication: Publication) -> bool:
    ask = _ask.get()
    return ask is not None and ask(publication)
