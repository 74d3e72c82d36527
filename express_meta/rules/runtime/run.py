"""The state of an evaluation, the ways in which it fails, and all that compiled code may call."""

from collections.abc import Callable
from typing import Any, NoReturn, TypeVar

from express_meta.diagnostics.rule_codes import BUDGET_EXCEEDED, EVALUATION_FAILED
from express_meta.rules.budget import Budget
from express_meta.rules.host import Population
from express_meta.rules.memo import Tables
from express_meta.rules.runtime.state import RunState
from express_meta.rules.runtime.state import Table as Table

F = TypeVar("F", bound=Callable[..., Any])
Operation = Callable[..., Any]

OPERATIONS: dict[str, Any] = {}
"""Stands in for Python's built-ins in compiled code, which can therefore reach nothing else."""

INSTALMENT = 20_000
_LARGEST = 2**25


def operation(function: F) -> F:
    OPERATIONS[function.__name__] = function
    return function


class Failure(Exception):
    """An expression has no value. `place` is the innermost function or derived attribute that was running."""

    code = EVALUATION_FAILED
    place: str | None = None

    def reason(self, evaluated: str) -> str:
        return str(self) if self.place in (None, evaluated) else f"{self}, in {self.place}"


class TooDeep(Failure):
    code = BUDGET_EXCEEDED


class Overrun(Failure):
    """The budget is spent. Unlike other failures, this ends an AND or an OR whatever its other operands."""

    code = BUDGET_EXCEEDED


class Cancelled(BaseException):
    """The caller asked for a stop. It is no `Exception`, so nothing takes it for a fault of a rule."""


@operation
def fail(reason: str) -> NoReturn:
    raise Failure(reason)


class Run(RunState):
    """The state of successive evaluations in one thread, on a population that does not change.

    A `sweeping` run visits most of the population, so building indexes is worth while. Steps are granted in
    batches, and `cancelled` is polled between batches.
    """

    __slots__ = ("allowance", "budget", "cancelled", "population", "verdicts")

    def __init__(
        self,
        population: Population | None,
        budget: Budget,
        *,
        sweeping: bool = False,
        cancelled: Callable[[], bool] | None = None,
    ) -> None:
        self.population = population
        self.budget = budget
        self.sweeping = sweeping
        self.cancelled = cancelled
        self.memo = Tables() if population is None else population.results.current()
        self.reads, self.asked, self.made = set(), set(), 0
        self.verdicts: dict[tuple[int, int], tuple[Any, ...]] = {}
        """By the ids of two stored aggregates: whether they are equal, what that read, and the two."""
        self.allowance = budget.steps_for(0 if population is None else len(population))
        self.begin()

    def begin(self) -> None:
        """Starts the budget afresh."""
        self.steps = self.granted = min(INSTALMENT, self.allowance)
        self.depth = min(self.budget.depth, _LARGEST)

    def refuel(self) -> None:
        """Grant the next batch of steps, once `steps` is below zero. Raises if the budget is spent."""
        spent = self.granted - self.steps
        if spent > self.allowance:
            raise Overrun(f"passed the budget of {self.allowance:,} steps")
        if self.cancelled is not None and self.cancelled():
            raise Cancelled
        self.steps = min(INSTALMENT, self.allowance - spent)
        self.granted = spent + self.steps

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            self.refuel()

    def allocate(self, size: int, *, beside: int = 0) -> None:
        """Charge for adding `size` elements to an aggregate or a string that already has `beside`."""
        if size + beside > _LARGEST:
            raise Overrun(f"made a value of more than {_LARGEST:,} elements")
        self.spend(size >> 4)
