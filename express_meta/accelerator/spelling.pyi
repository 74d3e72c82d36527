from collections.abc import Callable, Iterable
from typing import Any

class Slot:
    def __init__(
        self,
        derived: bool,
        integers: bool,
        depth: int,
        careful: Callable[[Any], str],
        keywords: Callable[[Any], tuple[bytes, bytes] | bool | None],
        word: Callable[[Any], str],
    ) -> None: ...

class Form:
    def __init__(self, keyword: str, slots: Iterable[Slot], aggregates: frozenset[type]) -> None: ...
    def body(self, values: tuple[Any, ...]) -> str: ...

def spell_records(
    instances: Iterable[Any], form_of: Callable[[Any], Form | None], careful: Callable[[Any], str]
) -> str: ...
def differences(
    data: bytes, start: int, end: int, old: tuple[Any, ...], new: tuple[Any, ...]
) -> list[tuple[int, int, int]] | None: ...
