"""The table of a process's registries, by which the same schema text gives the same classes.

A registry is listed under a token, which its pickles carry: the digest of its text if it is shared, and a
random one if it is private or has been changed.
"""

import os
import threading
import weakref
from collections import deque
from collections.abc import Callable
from typing import Any

_PRIVATE = "private-"

_lock = threading.RLock()
_registries: weakref.WeakValueDictionary[str, Any] = weakref.WeakValueDictionary()
_recent: deque[object] = deque(maxlen=16)


def find(token: str) -> Any:
    return _registries.get(token)


def find_or_make(token: str, make: Callable[[], object]) -> Any:
    with _lock:
        if (registry := _registries.get(token)) is None:
            registry = _registries[token] = make()
            keep_alive(registry)
    return registry


def keep_alive(registry: object) -> None:
    """Keep a recent registry in memory, so that a loop over files does not rebuild its classes."""
    _recent.append(registry)


def enter(registry: object, token: str) -> None:
    """Also list the registry under `token`, which a pickle from another process uses for it."""
    _registries[token] = registry


def is_private(token: str) -> bool:
    return token.startswith(_PRIVATE)


def set_apart(registry: object, *, private: bool) -> str:
    """Give the registry a random token, so that loading its text no longer finds it. Returns the token."""
    token = _PRIVATE * private + os.urandom(16).hex()
    with _lock:
        for earlier in [key for key, each in _registries.items() if each is registry]:
            del _registries[earlier]
        _registries[token] = registry
    return token
