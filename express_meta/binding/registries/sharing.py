"""The table of a process's registries, by which the same schema text gives the same classes.

A registry is listed under a token, which its pickles carry: the digest of its text if it is shared, and a
random one if it is private or has been changed.
"""

import os
import threading
import weakref
from collections import deque
from collections.abc import Callable
from typing import Any, TypeVar, cast

from express_meta.binding.protocols import RegistryParts
from express_meta.binding.registries.schema_sources import unpack
from express_meta.catalog.loading import load_dictionary
from express_meta.diagnostics import ReadError, value_codes
from express_meta.dictionary import Dictionary

R = TypeVar("R")
_PRIVATE = "private-"

_lock = threading.RLock()
_registries: weakref.WeakValueDictionary[str, Any] = weakref.WeakValueDictionary()
_recent: deque[object] = deque(maxlen=16)


def shared(make: Callable[[Dictionary], R], dictionary: Dictionary) -> R:
    """The registry that all holders of this text share."""
    registry = _find_or_make(dictionary.digest, lambda: make(dictionary))
    registry.dictionary.rename_sources([each.name for each in dictionary.sources])
    return cast(R, registry)


def restored(make: Callable[[Dictionary], R], token: str, packed: bytes) -> R:
    """The registry that a pickle means. If the process lacks it, it is made from the pickle's texts."""
    if (registry := _registries.get(token)) is not None:
        return cast(R, registry)
    dictionary = load_dictionary(unpack(packed), search=False)
    if not is_private(token):
        return shared(make, dictionary)
    private: Any = make(dictionary)
    private._token = token
    return cast(R, _find_or_make(token, lambda: private))


def answer_for(registry: RegistryParts, token: str, packed: bytes, cls: type) -> None:
    """Also list the registry that `cls` extends under a pickle's `token`, for the rest of that pickle.

    Raises if the pickle was made with another text of the schema.
    """
    if _registries.get(token) is registry:
        return
    if [each.text for each in unpack(packed)] != [each.text for each in registry.dictionary.sources]:
        message = f"the pickle is of another text of the schema than the one that {cls.__name__} extends"
        raise ReadError(value_codes.CLASS_NOT_USED(message))
    if token != registry.dictionary.digest:
        _registries[token] = registry


def _find_or_make(token: str, make: Callable[[], object]) -> Any:
    with _lock:
        if (registry := _registries.get(token)) is None:
            registry = _registries[token] = make()
            keep_alive(registry)
    return registry


def keep_alive(registry: object) -> None:
    """Keep a recent registry in memory, so that a loop over files does not rebuild its classes."""
    _recent.append(registry)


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
