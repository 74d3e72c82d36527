"""Adds to each finding what only the whole model can tell: its owner, its fingerprint and its cause."""

from express_meta.model.population import Population
from express_meta.rules.sweep import Sweep
from express_meta.validation.context.causes import causes_of
from express_meta.validation.context.identity import Fingerprints
from express_meta.validation.context.owners import owners_of
from express_meta.validation.report import Report


def annotate(report: Report, population: Population, sweep: Sweep) -> None:
    """Fill in the report's findings, which nobody else has seen yet. Their hashes stay the same."""
    located = [
        (each, None if each.instance is None else population.get(each.instance))
        for each in (*report.findings, *report.unevaluated)
    ]
    instances = (instance for _, instance in located if instance is not None)
    owners = owners_of(population, instances, keep=not sweep.run.sweeping)
    fingerprints, fill = Fingerprints(), object.__setattr__
    for finding, instance in located:
        owner = owners.get(instance)
        fill(finding, "owner", owner)
        fill(finding, "fingerprint", fingerprints.of(finding, instance, owner))
    if causes := causes_of(population, located[: len(report.findings)], sweep):
        for finding in report.findings:
            fill(finding, "cause", causes.get(finding))
