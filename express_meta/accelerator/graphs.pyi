from collections.abc import Callable, Hashable, Sequence
from typing import Any

class Links:
    def __len__(self) -> int: ...
    def __getitem__(self, node: int) -> list[tuple[int, int]]: ...
    def inverted(self) -> Links: ...

class Describer:
    def __init__(
        self,
        children: Links,
        numbers: dict[Any, int],
        roles: dict[tuple[int, ...], int],
        paths: list[tuple[int, ...]],
        careful: Callable[[Any, tuple[int, ...]], bytes],
        learn: Callable[[Any], Any],
    ) -> None: ...
    def describe(
        self,
        nodes: list[Any],
        outline: Callable[[Any], tuple[str, int, tuple[Any, ...]]],
        codes: dict[Hashable, int],
        entities: list[str],
        shallow: list[int],
    ) -> None: ...
    def link(self, target: Any, path: tuple[int, ...]) -> str: ...

def deep_codes(
    children: Links, shallow: list[int], parents: Links, base: int
) -> tuple[list[int], Sequence[int]]: ...
def doubtful(
    children: Links, shallow: list[int], mates: Sequence[int], codes: list[int], vague: set[int], border: int
) -> list[int]: ...
