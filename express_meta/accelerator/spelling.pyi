from collections.abc import Callable
from typing import Any

def spell_values(
    values: tuple[Any, ...], modes: bytes, aggregates: frozenset[type], careful: Callable[[int, Any], str]
) -> str: ...
