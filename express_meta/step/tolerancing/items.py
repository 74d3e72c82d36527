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
        lost: The names of the optional numbers that the file states and that could not be read, such as
            "upper" or "projected". Each is None, and prints as "?".
    """

    instance: Any = field(repr=False)
    geometry: tuple[Any, ...] = field(repr=False)
    definition: Any = field(repr=False)
    complete: bool = field(repr=False)
    lost: tuple[str, ...] = field(default=(), repr=False)

    def as_dict(self) -> dict[str, Any]:
        """Return the fields as `json.dumps` takes them, with ids for instances, and `str` as "text"."""
        return {"text": str(self), **super().as_dict()}
