"""Runs rules over many instances, each with its own budget. One failure does not stop the others."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from express_meta.dictionary import Rule, WhereRule
from express_meta.rules.budget import Budget
from express_meta.rules.evaluator import Evaluator
from express_meta.rules.host import Population
from express_meta.rules.runtime.run import INSTALMENT, Failure, Operation, Overrun, Run, Table
from express_meta.rules.runtime.state import COMPILED

Values = list[tuple[str, Any]]
"""Parts of a rule's text, each with its value."""


def run_each(run: Run, function: Operation, subjects: Iterable[Any], steps: int, found: list[Any]) -> None:
    """Add what `function` gives for each subject to `found`, until it raises."""
    for subject in subjects:
        run.steps = run.granted = steps
        found.append(function(run, subject))


if COMPILED and not TYPE_CHECKING:
    from express_meta.accelerator.rule_calls import run_each


class Sweep:
    """One validation of a population. If it is `whole`, most instances will be visited."""

    def __init__(
        self,
        evaluator: Evaluator,
        population: Population | None,
        budget: Budget,
        *,
        whole: bool,
        cancelled: Callable[[], bool] | None,
    ) -> None:
        self.evaluator = evaluator
        self.run = Run(population, budget, sweeping=whole, cancelled=cancelled)
        self._allowance = self.run.allowance
        self._overruns: Counter[Any] = Counter()
        self._notes = Table(self._explanation_notes)
        self._too_costly: set[tuple[WhereRule, int]] = set()
        self._explainers: dict[tuple[WhereRule, bool], Any] = {}

    def outcomes(self, kind: str, entry: Any, subjects: Sequence[Any]) -> list[Any]:
        """What a unit gives for each subject, or else the `Failure`."""
        try:
            optimized = self.evaluator.optimized.functions[kind, entry]
        except Failure as failure:
            return [failure for _ in subjects]
        run, found = self.run, list[Any]()
        pending = iter(subjects)
        while len(found) < len(subjects):
            try:
                run_each(run, optimized, pending, self._restart(entry), found)
            except Exception as error:
                subject = subjects[len(found)]
                found.append(error if isinstance(error, Overrun) else self._second_try(kind, entry, subject))
                # A global rule runs once, and each of its WHERE rules deserves the whole budget.
                self._overruns[entry] += isinstance(found[-1], Overrun) and kind != "global"
        self._restart(None)
        return found

    def _second_try(self, kind: str, entry: Any, subject: Any) -> Any:
        try:
            return self.evaluator.run_checked(self.run, kind, entry, subject)
        except Failure as failure:
            failure.__cause__ = failure.__context__ = None
            return failure.with_traceback(None)

    def _restart(self, entry: Any) -> int:
        """Reset the budget. Each overrun halves a rule's, or an endless loop would cost it every time."""
        self.run.allowance = max(self._allowance >> self._overruns[entry], min(self._allowance, INSTALMENT))
        self.run.begin()
        return self.run.steps

    def clauses(self, rule: Rule) -> list[WhereRule]:
        """A global rule's WHERE rules, with no need to parse it. Raises `Failure`."""
        return [
            WhereRule(rule, record) for record in self.evaluator.services.library.unit("global", rule).notes
        ]

    def values(self, rule: WhereRule, subject: Any) -> Values:
        """The values that a violated rule compares."""
        return self._shown(rule, self._notes[rule][0], subject)

    def offenders(self, rule: WhereRule) -> dict[Any, Values]:
        """The instances that violate a WHERE rule of a global rule, as far as the rule's form shows."""
        found: dict[Any, Values] = {}
        for number, terms in self._notes[rule][1]:
            with suppress(Failure):
                blamed = self._explain(rule, number, None)
                for each in blamed if isinstance(blamed, list) else ():
                    if getattr(each, "_population", None) is not None and each not in found:
                        found[each] = self._shown(rule, terms, each)
        return found

    def _explanation_notes(self, rule: WhereRule) -> tuple[Any, ...]:
        try:
            return self.evaluator.services.library.unit("explanation", rule).notes
        except Failure:
            return (), ()

    def _shown(self, rule: WhereRule, terms: Iterable[tuple[str, int]], subject: Any) -> Values:
        found = []
        for text, number in terms:
            # A part that the rule's own guards keep from running may have no value.
            with suppress(Failure):
                found.append((text, self._explain(rule, number, subject)))
        return found

    def _explain(self, rule: WhereRule, number: int, subject: Any) -> Any:
        if (rule, number) in self._too_costly:
            raise Failure("it passed its budget before")
        for linker in (self.evaluator.optimized, self.evaluator.checked):
            key = (rule, linker is self.evaluator.optimized)
            self.run.begin()
            try:
                if key not in self._explainers:
                    self._explainers[key] = linker.functions["explanation", rule](self.run)
                return self._explainers[key][number](subject)
            except Overrun:
                self._too_costly.add((rule, number))
                raise
            except Exception as error:
                reason = str(error)
        raise Failure(reason)
