"""What all items of PMI have in common."""

from dataclasses import dataclass, field
from typing import Any

from express_meta.answers.results import Result


@dataclass(frozen=True, eq=False, kw_only=True)
class Item(Result):
    """A dimension, a tolerance, a datum, a target or a note. `str` gives it as a drawing would.

    Attributes:
        instance: The instance that it was read from.
        geometry: The faces, edges and other geometric items that it applies to.
        definition: The product definition of the part that it is on, or None.
        complete: False if some of it could not be read. The diagnostics say what.
    """

    instance: Any = field(repr=False)
    geometry: tuple[Any, ...] = field(repr=False)
    definition: Any = field(repr=False)
    complete: bool = field(repr=False)

    def as_dict(self) -> dict[str, Any]:
        """The fields by name as `json.dumps` takes them, with ids for instances, and `str` as "text"."""
        return {"text": str(self), **super().as_dict()}
