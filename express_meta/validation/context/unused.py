"""Finds the findings that follow from a missing link: below it, every instance is reported as unused."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from express_meta.diagnostics.rule_codes import INVERSE_CARDINALITY
from express_meta.diagnostics.value_codes import UNKNOWN_ENTITY
from express_meta.model.population import Population
from express_meta.rules.runtime.run import Table
from express_meta.validation.context.owner_table import usage_rules
from express_meta.validation.report import Finding


def after_missing_links(
    population: Population, findings: list[tuple[Finding, Any]]
) -> Iterator[tuple[Finding, Finding]]:
    """Pairs of a finding and its cause: the topmost unused instance or a user of an unknown entity."""
    unknown = {instance: each for each, instance in findings if each.code == UNKNOWN_ENTITY.name}
    unused: dict[Any, Finding] = {}
    of_usage = Table(lambda rule: (rule or "").lower() in usage_rules())
    for finding, instance in findings:
        if finding.kind != "rule" or instance is None:
            continue
        if of_usage[finding.rule]:
            unused[instance] = finding
        elif unknown and finding.code == INVERSE_CARDINALITY.name and finding.values[0][1] == "[]":
            users = population.users(instance)
            if users and all(each in unknown for each in users):
                yield finding, unknown[users[0]]
    below: dict[Any, list[Any]] = defaultdict(list)
    tops = dict(unknown)
    for instance, finding in unused.items():
        users = [each for each in population.users(instance) if each in unused or each in unknown]
        for user in users:
            below[user].append(instance)
        if not users:
            tops.setdefault(instance, finding)
    reached = list(tops.items())
    for user, cause in reached:
        for instance in below.pop(user, ()):
            if instance not in tops and (used := unused.pop(instance, None)):
                yield used, cause
                reached.append((instance, cause))
