"""Runs rules as if some attributes had other values. The model and its cached results stay as they are."""

from collections.abc import Mapping
from copy import copy
from typing import Any

from express_meta.dictionary import Attribute, DataType, Layout
from express_meta.rules.budget import Budget
from express_meta.rules.linker import Linker
from express_meta.rules.memo import Tables
from express_meta.rules.runtime.attributes import Attributes
from express_meta.rules.runtime.run import Operation, Run
from express_meta.rules.sweep import Sweep

Slot = tuple[Any, int]
"""An instance, and the position of one of its explicit attributes."""


class Trial:
    """Rules that run in its sweeps read `substitutes`. USEDIN and INVERSE still see the real references."""

    def __init__(self, original: Sweep) -> None:
        self.substitutes: Mapping[Slot, Any] = {}
        self.read: dict[Slot, None] = {}
        """The substitutes that were read since the latest sweep began, in order."""
        self._run = original.run
        self._evaluator = copy(original.evaluator)
        self._evaluator.fallbacks = copy(original.evaluator.fallbacks)
        self._evaluator.optimized = self._linker(checked=False)
        self._evaluator.checked = self._linker(checked=True)

    def sweep(self, budget: Budget | None = None) -> Sweep:
        """A sweep with no cached result. With a `budget` of its own, it is meant for a single instance."""
        run = self._run
        whole = run.sweeping and budget is None
        sweep = Sweep(
            self._evaluator, run.population, budget or run.budget, whole=whole, cancelled=run.cancelled
        )
        sweep.run.memo = Tables()
        self.read.clear()
        return sweep

    def _linker(self, *, checked: bool) -> Linker:
        linker = Linker(self._evaluator.services, checked=checked)
        linker.attributes = _Substituting(self, linker)
        return linker


class _Substituting(Attributes):
    def __init__(self, trial: Trial, linker: Linker) -> None:
        super().__init__(trial._evaluator.services.names, lambda each: linker.functions["derived", each])
        self._trial = trial

    def _explicit(self, layout: Layout, original: Attribute, type: DataType) -> Operation:
        stored, position, trial = (
            super()._explicit(layout, original, type),
            layout.positions[original],
            self._trial,
        )

        def get(run: Run, instance: Any) -> Any:
            if (instance, position) not in trial.substitutes:
                return stored(run, instance)
            trial.read[instance, position] = None
            return trial.substitutes[instance, position]

        return get
