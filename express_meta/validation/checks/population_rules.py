"""What a schema asks of instances together: global rules (ISO 10303-11, 9.6)."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from express_meta.diagnostics.rule_codes import GLOBAL_RULE
from express_meta.dictionary import Rule
from express_meta.rules.runtime.run import Failure
from express_meta.rules.sweep import Sweep
from express_meta.validation.recorder import Recorder
from express_meta.validation.selection import Selection
from express_meta.validation.wording import rule_name


def by_class(instances: Collection[Any]) -> list[list[Any]]:
    groups: dict[type, list[Any]] = defaultdict(list)
    for instance in instances:
        groups[type(instance)].append(instance)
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
