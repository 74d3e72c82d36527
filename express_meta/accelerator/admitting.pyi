from collections.abc import Callable, Iterable, Mapping
from typing import Any

def set_up(aggregate: type) -> None: ...

class Check:
    def __init__(
        self,
        kind: str,
        domain: Any,
        *,
        fewest: int = 0,
        most: int = -1,
        table: dict[str, Any] | None = None,
        branch: Callable[[type], Any] | None = None,
    ) -> None: ...
    def admit(self, value: Any) -> Any: ...
    def typed(self, cls: type, value: Any) -> Any: ...
    def of_instances(self, instances: list[Any]) -> Any: ...

class Constructor:
    def __init__(
        self,
        checks: Iterable[Check],
        settable: Iterable[int],
        keywords: Mapping[str, int],
        admitted: Callable[[Any, int, Any], Any],
    ) -> None: ...
    def fill(self, instance: Any, values: tuple[Any, ...], attributes: dict[str, Any]) -> bool: ...
