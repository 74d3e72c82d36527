"""Decides whether a finding is a known erratum or practice."""

from typing import Any

from express_meta.dictionary.entry import Excerpt
from express_meta.rules.condition import Condition
from express_meta.rules.sweep import Sweep
from express_meta.validation.known_rules.waivers import Constraint, Waiver, waivers_for


class Judge:
    """Evaluates the conditions of the waivers, for one validation."""

    def __init__(self, sweep: Sweep) -> None:
        self._sweep = sweep
        self._candidates: dict[Excerpt, list[tuple[Waiver, Condition]]] = {}

    def waiver(self, name: str, constraint: Excerpt, instance: Any, *, unevaluated: bool) -> Waiver | None:
        """The first whose condition is TRUE. One that is UNKNOWN or cannot run excuses nothing."""
        if constraint not in self._candidates:
            if not isinstance(constraint, Constraint):
                self._candidates[constraint] = []
                return None
            self._candidates[constraint] = [
                (each, condition_of(each, constraint)) for each in waivers_for(name, constraint)
            ]
        for waiver, condition in self._candidates[constraint]:
            if waiver.unevaluated or not unevaluated:
                (outcome,) = self._sweep.outcomes("condition", condition, [instance])
                if outcome is True:
                    return waiver
        return None


def condition_of(waiver: Waiver, constraint: Constraint) -> Condition:
    """The waiver's condition in the scope of the rule."""
    return Condition(constraint.owner, waiver.when.replace("'*.", f"'{constraint.schema.name.upper()}."))
