from collections.abc import Callable, Iterator
from typing import Any

class Style:
    def __init__(
        self,
        careful: Callable[[Any], bytes],
        learn: Callable[[Any], Any],
        integers: bool,
        element: Style | None,
    ) -> None: ...

class Lines:
    def __init__(
        self,
        forms: dict[type, Any],
        careful: Callable[[Any], bytes],
        commented: set[int],
        ending: Callable[[Any], bytes],
        end: bytes,
    ) -> None: ...
    def take(self, instances: Iterator[Any]) -> bytes: ...
