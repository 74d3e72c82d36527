from collections.abc import Callable, Iterable
from typing import Any

class Plan:
    def __init__(
        self,
        kind: str,
        domain: Any = None,
        *,
        cls: type | None = None,
        table: dict[bytes, Any] | None = None,
        branch: Callable[[str], Plan] | None = None,
        element: Plan | None = None,
        sparse: bool = False,
    ) -> None: ...

class Form:
    def __init__(self, parts: list[list[tuple[int, Plan]]]) -> None: ...

class Decoder:
    def __init__(
        self, population: Any, fallback: Any, plan_of: Callable[[Any], Any], aggregate: type
    ) -> None: ...
    def instance(self, row: int) -> Any: ...
    def instances(self, rows: Iterable[int]) -> list[Any]: ...
    def check_all(self) -> None: ...
