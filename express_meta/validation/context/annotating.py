"""Adds to each finding what only the whole model can tell: its owner, its fingerprint and its cause."""

from dataclasses import replace

from express_meta.model.population import Population
from express_meta.rules.sweep import Sweep
from express_meta.validation.context.causes import causes_of
from express_meta.validation.context.identity import Fingerprints
from express_meta.validation.context.owners import owners_of
from express_meta.validation.report import Report


def annotate(report: Report, population: Population, sweep: Sweep) -> None:
    """Replace the report's findings with annotated ones."""
    located = [
        (each, None if each.instance is None else population.get(each.instance))
        for each in (*report.findings, *report.unevaluated)
    ]
    owners = owners_of(population, (instance for _, instance in located if instance is not None))
    fingerprints, count = Fingerprints(), len(report.findings)
    for at, (finding, instance) in enumerate(located):
        owner = owners.get(instance)
        fingerprint = fingerprints.of(finding, instance, owner)
        located[at] = replace(finding, owner=owner, fingerprint=fingerprint), instance
    report.findings = [each for each, _ in located[:count]]
    report.unevaluated = [each for each, _ in located[count:]]
    if causes := causes_of(population, located[:count], sweep):
        report.findings = [
            replace(each, cause=causes[each]) if each in causes else each for each in report.findings
        ]
