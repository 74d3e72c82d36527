"""What a schema asks of instances together: UNIQUE rules and global rules (ISO 10303-11, 9.2.2.1 and 9.6)."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator
from typing import Any

from express_meta.diagnostics.rule_codes import GLOBAL_RULE, UNIQUE_RULE
from express_meta.dictionary import Rule, UniqueRule
from express_meta.rules.runtime.logic import KIND
from express_meta.rules.runtime.run import Failure
from express_meta.rules.sweep import Sweep
from express_meta.validation.recorder import Recorder
from express_meta.validation.selection import Selection
from express_meta.validation.wording import rule_name
from express_meta.values import identity


def check_unique(
    rule: UniqueRule, name: str, only: Collection[Any] | None, sweep: Sweep, recorder: Recorder
) -> None:
    """Reports each instance that repeats an earlier one; or each of `only` that repeats any other."""
    known = sweep.run.memo[check_unique, sweep.run.budget]
    if rule not in known:
        known[rule] = _duplicates(rule, sweep)
    groups, failures = known[rule]
    for instance, failure in failures.items():
        if only is None or instance in only:
            recorder.failure(failure, name, rule, instance)
    attribute = rule.attributes[0] if len(rule.attributes) == 1 else None
    for values, group in groups:
        for instance in group[1:] if only is None else filter(only.__contains__, group):
            remark = f"as in #{group[instance is group[0]]._id}"
            pairs = zip(map(instance._layout.name_of, rule.attributes), values, strict=True)
            recorder.violation(UNIQUE_RULE, name, rule, instance, pairs, attribute=attribute, remark=remark)


def _duplicates(rule: UniqueRule, sweep: Sweep) -> tuple[list[tuple[Any, list[Any]]], dict[Any, Failure]]:
    """The values that several instances share, each with those instances; and the instances that failed."""
    assert sweep.run.population is not None
    extent = sweep.run.population.extent(rule.owner)
    values_of = dict(_rows(rule, extent, sweep))
    groups: dict[Hashable, list[Any]] = {}
    failures = {}
    for instance in extent:
        values = values_of[instance]
        # A comparison with `?` is UNKNOWN, which violates nothing.
        if all(KIND[value.__class__] != "?" for value in values):
            groups.setdefault(tuple(map(identity, values)), []).append(instance)
        elif failure := next((value for value in values if isinstance(value, Failure)), None):
            failures[instance] = failure
    return [(values_of[group[0]], group) for group in groups.values() if len(group) > 1], failures


def _rows(
    rule: UniqueRule, instances: Collection[Any], sweep: Sweep
) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    for alike in by_class(instances):
        entries = ((alike[0]._layout, attribute.original) for attribute in rule.attributes)
        columns = [sweep.outcomes("getter", entry, alike) for entry in entries]
        yield from zip(alike, zip(*columns, strict=True), strict=True)


def by_class(instances: Collection[Any]) -> list[list[Any]]:
    groups: dict[type, list[Any]] = defaultdict(list)
    for instance in instances:
        groups[instance.__class__].append(instance)
    return list(groups.values())


def check_global(rule: Rule, selection: Selection, sweep: Sweep, recorder: Recorder) -> None:
    try:
        clauses = sweep.clauses(rule)
    except Failure as failure:
        recorder.failure(failure, rule.name, rule, None)
        return
    for number, clause in enumerate(clauses):
        name = rule_name(clause, clauses)
        outcome = selection.wants(name) and sweep.outcomes("global", rule, [number])[0]
        if isinstance(outcome, Failure):
            recorder.failure(outcome, name, clause, None)
        elif outcome:
            for instance, values in (sweep.offenders(clause) or {None: sweep.values(clause, None)}).items():
                recorder.violation(GLOBAL_RULE, name, clause, instance, values)
