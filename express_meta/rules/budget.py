"""How much work one evaluation may do."""

from dataclasses import dataclass

from express_meta.diagnostics import InvalidValueError
from express_meta.diagnostics.file_codes import BAD_ARGUMENT

LEAST_STEPS = 5_000_000
STEPS_PER_INSTANCE = 1_000


@dataclass(frozen=True)
class Budget:
    """The limits on the work of one rule for one instance, of one global rule, or of one call.

    A rule that exceeds them is listed in `report.unevaluated`.

    Attributes:
        steps: The most calls, loop iterations and QUERY elements. None means 1,000 for each instance of the
            model, and at least 5,000,000.
        depth: The deepest nesting of calls and derived attributes.

    Raises:
        InvalidValueError: A limit is not a positive integer.

    Examples:
        >>> validate(model, budget=Budget(steps=50_000_000)).ok
        True
    """

    steps: int | None = None
    depth: int = 2_000

    def __post_init__(self) -> None:
        for name, limit in (("steps", 1 if self.steps is None else self.steps), ("depth", self.depth)):
            if not isinstance(limit, int) or limit < 1:
                raise InvalidValueError(
                    BAD_ARGUMENT(f"expected a positive number for {name}, found {limit!r}")
                )

    def steps_for(self, instances: int) -> int:
        """Return the limit on steps for a model with this number of `instances`."""
        return self.steps or max(LEAST_STEPS, STEPS_PER_INSTANCE * instances)
