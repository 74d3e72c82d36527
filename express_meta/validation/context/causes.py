"""Finds the findings that only follow from another.

A violated rule follows from a faulty value if it reads that value, and holds once a sound one is tried in its
place. A value that is unreadable or unset follows from the fault of its record that made it so.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from express_meta.binding.graph import instances_in
from express_meta.diagnostics.exchange_codes import BAD_RECORD
from express_meta.diagnostics.rule_codes import GLOBAL_RULE, WHERE_RULE
from express_meta.diagnostics.value_codes import INSUFFICIENT_ATTRIBUTES, MISPLACED_STAR, MISSING_VALUE
from express_meta.model.population import Population
from express_meta.rules.budget import Budget
from express_meta.rules.runtime.run import INSTALMENT, Cancelled, Failure
from express_meta.rules.sweep import Sweep
from express_meta.rules.trial import Slot, Trial
from express_meta.validation.checks.type_rules import TypeRules
from express_meta.validation.context.substitutes import ATTEMPTS, faulty_slots, position_of, substitutes_for
from express_meta.validation.context.unused import after_missing_links
from express_meta.validation.report import Finding
from express_meta.validation.wording import rule_name
from express_meta.values import Unreadable

Located = tuple[Finding, Any]
"""A finding with its instance, or None."""

_FIRST_LEFT_OUT = re.compile(r"from (\w+) on")


def causes_of(population: Population, findings: list[Located], sweep: Sweep) -> dict[Finding, Finding]:
    """For each finding that follows from another, the first cause, which follows from none."""
    causes = dict(_after_faults_of_records(findings))
    with suppress(Cancelled, Failure):
        for finding, cause in _after_wrong_values(population, findings, sweep):
            causes[finding] = cause
    for finding, cause in after_missing_links(population, findings):
        causes.setdefault(finding, cause)
    for finding in causes:
        while causes[finding] in causes:
            causes[finding] = causes[causes[finding]]
    return causes


def _after_faults_of_records(findings: list[Located]) -> Iterator[tuple[Finding, Finding]]:
    if not any(each.kind == "structure" for each, _ in findings):
        return
    first = {(instance, each.code, each.attribute): each for each, instance in reversed(findings)}
    for finding, instance in findings:
        if finding.kind != "structure" or (position := position_of(finding, instance)) is None:
            continue
        cause = None
        if finding.code == MISSING_VALUE.name:
            cause = first.get((instance, MISPLACED_STAR.name, finding.attribute))
            short = first.get((instance, INSUFFICIENT_ATTRIBUTES.name, None))
            if short and _is_left_out(instance, position, short):
                cause = short
        elif (instance, BAD_RECORD.name, None) in first and instances_in(
            [instance._values[position]], Unreadable
        ):
            cause = first[instance, BAD_RECORD.name, None]
        if cause:
            yield finding, cause


def _is_left_out(instance: Any, position: int, short: Finding) -> bool:
    """Whether a record that has too few values ends before this one. Only the message tells where it ends."""
    named, layout = _FIRST_LEFT_OUT.search(short.message), instance._layout
    start = layout.positions.get(layout.find(named[1])) if named else None
    return (
        start is not None
        and start <= position
        and all(each is None for each in instance._values[start:position])
    )


def _after_wrong_values(
    population: Population, findings: list[Located], sweep: Sweep
) -> Iterator[tuple[Finding, Finding]]:
    suspects = {
        finding: instance
        for finding, instance in findings
        if finding.kind == "rule"
        and finding.code in (WHERE_RULE.name, GLOBAL_RULE.name)
        and position_of(finding, instance) is None
    }
    faults = faulty_slots(population, findings) if suspects else {}
    if not faults:
        return
    candidates, trial = substitutes_for(population, faults), Trial(sweep)
    for attempt in range(min(ATTEMPTS, max(map(len, candidates.values()), default=0))):
        trial.substitutes = {slot: values[attempt % len(values)] for slot, values in candidates.items()}
        mended = [*_mended_where_rules(trial, suspects), *_mended_global_rules(trial, suspects)]
        for finding, slot in mended:
            del suspects[finding]
            yield finding, faults[slot]


def _mended_where_rules(trial: Trial, suspects: dict[Finding, Any]) -> Iterator[tuple[Finding, Slot]]:
    shared = trial.sweep()
    where = [(each, instance) for each, instance in suspects.items() if each.code == WHERE_RULE.name]
    for finding, instance in [each for each in where if _holds(shared, *each)]:
        # Cached results hide what a rule reads, so it runs once more without them, on a small budget.
        alone = trial.sweep(Budget(INSTALMENT, shared.run.budget.depth))
        if _holds(alone, finding, instance) and trial.read:
            yield finding, next(iter(trial.read))


def _name(rule: Any) -> str:
    return rule_name(rule, rule.owner.where_rules)


def _holds(sweep: Sweep, finding: Finding, instance: Any) -> bool:
    """Whether the finding's rule, of an entity or of a derived attribute's type, runs and is met."""
    layout = instance._layout
    if finding.attribute is None:
        rules = [
            rule
            for entity in layout.entities
            if (finding.rule or "").startswith(f"{entity.name}.")
            for rule in entity.where_rules
            if _name(rule) == finding.rule
        ]
        return bool(rules) and not any(sweep.outcomes("where", rule, [instance])[0] for rule in rules)
    if (original := layout.find(finding.attribute)) is None:
        return False
    (value,) = sweep.outcomes("getter", (layout, original), [instance])
    types = TypeRules(sweep, lambda rule: _name(rule) == finding.rule)
    type = layout.narrowest[original].type
    return (
        bool(types.first_rule[type]) and not isinstance(value, Failure) and not types.breaches(type, [value])
    )


def _mended_global_rules(trial: Trial, suspects: dict[Finding, Any]) -> Iterator[tuple[Finding, Slot]]:
    """A global rule reads much, so the cause must be in the blamed instance, or the only fault read."""
    by_name: dict[str, list[Located]] = {}
    for finding, instance in suspects.items():
        if finding.code == GLOBAL_RULE.name:
            by_name.setdefault(finding.rule or "", []).append((finding, instance))
    for name, findings in by_name.items():
        sweep = trial.sweep()
        blamed = _blamed(sweep, name)
        own = {slot[0]: slot for slot in reversed(trial.read)}
        only = next(iter(trial.read)) if len(trial.read) == 1 else None
        for finding, instance in findings:
            if blamed is not None and instance not in blamed and (slot := own.get(instance, only)):
                yield finding, slot


def _blamed(sweep: Sweep, name: str) -> set[Any] | None:
    """The instances that a global rule blames, with None for the model; or None if that is unknown."""
    for rule in sweep.evaluator.services.host.dictionary.rules.values():
        clauses = sweep.clauses(rule) if name.startswith(f"{rule.name}.") else []
        for number, clause in enumerate(clauses):
            if rule_name(clause, clauses) == name:
                (outcome,) = sweep.outcomes("global", rule, [number])
                if not outcome:
                    return set()
                offenders = None if isinstance(outcome, Failure) else sweep.offenders(clause)
                return {None, *offenders} if offenders else None
    return None
