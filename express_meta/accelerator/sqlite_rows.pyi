from collections.abc import Callable, Iterator
from typing import Any

class Source:
    def __init__(
        self,
        original: object,
        width: int,
        careful: Callable[[Any, Any, int], tuple[Any, ...]] | None = None,
        misfit: Callable[[Any, int], None] | None = None,
    ) -> None: ...

def instance_cells(instances: list[Any], sources: list[Source]) -> list[Any]: ...
def element_cells(instances: Iterator[Any], source: Source, depth: int, enough: int) -> list[Any]: ...
def listing_cells(
    instances: list[Any], names: dict[type, str], commented: set[int], comment: Callable[[Any], str | None]
) -> list[Any]: ...
