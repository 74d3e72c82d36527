"""The state of each instance of a model that is being edited, and validation that edits cannot disturb."""

from __future__ import annotations

from enum import Flag, auto
from itertools import count
from typing import NamedTuple

from express_meta.binding.faults import is_complete
from express_meta.binding.instance import Instance
from express_meta.diagnostics.rule_codes import GLOBAL_RULE
from express_meta.model.faults import current_faults
from express_meta.model.model import Model
from express_meta.model.pickling import snapshot
from express_meta.validation.recorder import finding_of
from express_meta.validation.report import Finding, Report
from express_meta.validation.validator import Signal
from express_meta.validation.worker_process import Progress, validate_apart, validate_here

# Below these sizes, a check ends before another process would have started.
_BRIEF_FOR_ALL, _BRIEF_FOR_ONE = 200, 20_000


class State(Flag):
    """An instance is one of the last three. Until the model is written it may also be NEW or CHANGED."""

    NEW = auto()
    CHANGED = auto()
    INCOMPLETE = auto()
    """A required attribute has no value."""
    FAULTY = auto()
    """It is complete, but a value does not fit, or a validation found that it breaks a rule."""
    VALID = auto()
    """No error is known. `States.is_checked` says whether its rules have been run."""

    def __str__(self) -> str:
        return ", ".join(str(each.name).lower() for each in self)


class _Verdict(NamedTuple):
    """What the rules said in one check, by id, and the version and the stamps that the model had then."""

    number: int
    version: int
    stamps: dict[Instance, object]
    findings: dict[int | None, list[Finding]]


class States:
    """Values are judged as they are now. Rules are judged by the checks that were made through this."""

    def __init__(self, model: Model) -> None:
        self._model, self._population = model, model._population
        self._verdicts: dict[Instance | None, _Verdict] = {}
        self._numbers = count()

    def of(self, instance: Instance) -> State:
        findings = self.findings(instance)
        if not is_complete(instance):
            state = State.INCOMPLETE
        elif any(each.severity == "error" for each in findings):
            state = State.FAULTY
        else:
            state = State.VALID
        if self._population.saved.is_new(instance):
            return State.NEW | state
        return State.CHANGED | state if self._population.saved.is_changed(instance) else state

    def edited(self) -> list[Instance]:
        """The instances that are new or changed, in the model's order."""
        return self._population.saved.edited()

    def findings(self, instance: Instance) -> list[Finding]:
        """The faults of its values, and the rules that it broke, or that failed, since it was last edited."""
        found = list(map(finding_of, current_faults(self._population, [self._model._member(instance)])))
        own, whole = self._verdict(instance, instance), self._verdict(None, instance)
        if own:
            found += own.findings.get(instance._id, ())
        if whole:
            # A check of one instance leaves out the global rules, and so cannot clear them.
            earlier = whole.findings.get(instance._id, ())
            found += (each for each in earlier if not own or each.code == GLOBAL_RULE.name)
        return found

    def is_checked(self, instance: Instance) -> bool:
        """Whether its rules have been run on the model as it is now."""
        verdicts = (self._verdicts.get(subject) for subject in (instance, None))
        return any(each and each.version == self._population.journal.version for each in verdicts)

    def check(self, instance: Instance | None = None) -> Check:
        """Prepare to validate one instance, or the whole model, as it is at this moment."""
        return Check(self, None if instance is None else self._model._member(instance))

    def _verdict(self, subject: Instance | None, instance: Instance) -> _Verdict | None:
        verdict = self._verdicts.get(subject)
        stands = verdict and verdict.stamps.get(instance) is self._population.stamps.get(instance)
        return verdict if stands else None


class Check:
    """A validation of a copy of the model. Any thread may run it, while the model itself is edited."""

    def __init__(self, states: States, instance: Instance | None) -> None:
        population = states._population
        self._states, self._instance = states, instance
        self._id = None if instance is None else instance._id
        self._copy, self._version = snapshot(population), population.journal.version
        self._number, self._stamps = next(states._numbers), dict(population.stamps)
        self._brief = len(population) < (_BRIEF_FOR_ALL if instance is None else _BRIEF_FOR_ONE)

    @property
    def outdated(self) -> bool:
        """Whether the model has been edited since this was prepared."""
        return self._version != self._states._population.journal.version

    def run(self, *, progress: Progress | None = None, cancel: Signal | None = None) -> Report:
        """As `validate`. Unless it is cancelled, the states take note of what it finds."""
        report = (validate_here if self._brief else validate_apart)(self._copy, self._id, progress, cancel)
        if not report.cancelled:
            self._note(report)
        return report

    def _note(self, report: Report) -> None:
        verdict = _Verdict(self._number, self._version, self._stamps, {})
        for each in (*report.findings, *report.unevaluated):
            if each.rule:
                verdict.findings.setdefault(each.instance, []).append(each)
        verdicts = self._states._verdicts
        if self._instance is None:
            # The instances that were checked while this ran have the later word.
            for subject, earlier in list(verdicts.items()):
                if earlier.number < self._number:
                    verdicts.pop(subject, None)
        verdicts[self._instance] = verdict
