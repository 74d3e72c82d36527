"""The state of each instance of a model that is being edited, and validation that edits cannot disturb."""

from __future__ import annotations

from enum import Flag, auto
from itertools import count
from typing import NamedTuple

from express_meta.binding.faults import is_complete
from express_meta.binding.instance import Instance
from express_meta.diagnostics.rule_codes import GLOBAL_RULE
from express_meta.model.faults import current_faults
from express_meta.model.model import Model, snapshot
from express_meta.validation.recorder import finding_of
from express_meta.validation.report import Finding, Report
from express_meta.validation.validator import Signal
from express_meta.validation.worker_process import Progress, validate_apart, validate_here

# Below these sizes, a check ends before another process would have started.
_BRIEF_FOR_ALL, _BRIEF_FOR_ONE = 200, 20_000


class State(Flag):
    """The state of an instance in an editor, as `States.of` gives it.

    An instance is INCOMPLETE, FAULTY or VALID. Until the model is written, it may also be NEW or CHANGED.

    Attributes:
        NEW: It was added since the model was read or written.
        CHANGED: It was edited since then.
        INCOMPLETE: A required attribute has no value.
        FAULTY: It is complete, but a value does not fit, or a validation found that it breaks a rule.
        VALID: No error is known. `States.is_checked` says whether its rules have been run.
    """

    NEW = auto()
    CHANGED = auto()
    INCOMPLETE = auto()
    FAULTY = auto()
    VALID = auto()

    def __str__(self) -> str:
        return ", ".join(str(each.name).lower() for each in self)


class _Verdict(NamedTuple):
    """What the rules said in one check, by id, and the version and the stamps that the model had then."""

    number: int
    version: int
    stamps: dict[Instance, object]
    findings: dict[int | None, list[Finding]]


class States:
    """Tracks the `State` of each instance of a model that is being edited.

    Values are always checked as they are now. Rules count only once they have been run through `check`.

    Args:
        model: The model to track.

    Examples:
        >>> states = States(model)
        >>> print(states.of(model.create("circle")))
        new, incomplete
    """

    def __init__(self, model: Model) -> None:
        self._model, self._population = model, model._population
        self._verdicts: dict[Instance | None, _Verdict] = {}
        self._numbers = count()

    def of(self, instance: Instance) -> State:
        """Return the current state of `instance`."""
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
        """Return the instances that are new or changed, in the model's order."""
        return self._population.saved.edited()

    def findings(self, instance: Instance) -> list[Finding]:
        """Return the faults in the values of `instance`, and the findings of rules since its last edit."""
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
        """Return whether the rules of `instance` have been run on the model as it is now."""
        verdicts = (self._verdicts.get(subject) for subject in (instance, None))
        return any(each and each.version == self._population.journal.version for each in verdicts)

    def check(self, instance: Instance | None = None) -> Check:
        """Prepare a validation, by taking a copy of the model as it is now.

        Args:
            instance: The instance to validate, or None for the whole model.

        Returns:
            The validation, which any thread can `run`.
        """
        return Check(self, None if instance is None else self._model._member(instance))

    def _verdict(self, subject: Instance | None, instance: Instance) -> _Verdict | None:
        verdict = self._verdicts.get(subject)
        stands = verdict and verdict.stamps.get(instance) is self._population.stamps.get(instance)
        return verdict if stands else None


class Check:
    """A validation of a copy of a model, from `States.check`. It can run while the model is edited."""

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
        """Validate the copy. Unless it is cancelled, the `States` record the findings.

        Args:
            progress: Called with the work done and the total, as the checks go on.
            cancel: An event. Once it is set, the report of what was checked so far is returned.

        Returns:
            The report.
        """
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
