"""Compiled versions of the hot loops, built if there is a C compiler.

They take only faultless input and leave the rest to Python, so both give the same results. They import
nothing from the other layers: what they need is handed to them.
"""

import importlib
import os

_AT_START = ("scan", "instances", "decoding", "spelling", "numbers", "admitting", "linking", "editing")


def _available() -> bool:
    if os.environ.get("EXPRESS_META_PURE", "0") not in ("", "0"):
        return False
    try:
        for name in _AT_START:
            importlib.import_module(f"{__name__}.{name}")
    except ImportError:
        return False
    return True


COMPILED = _available()


def has(name: str) -> bool:
    """Whether a module that only one job needs can be used. It is imported here, and not at start-up."""
    try:
        return COMPILED and bool(importlib.import_module(f"{__name__}.{name}"))
    except ImportError:
        return False
