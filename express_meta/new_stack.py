"""Continues a deep recursion on a new thread's stack."""

from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


def on_new_stack(function: Callable[..., T], *arguments: Any) -> T:
    """Call `function` in a new thread and wait for it.

    Raising the recursion limit instead would affect the whole program.
    """
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()
