"""Finds, from the schema alone, where a merged model is less valid than its sources."""

from collections.abc import Collection, Iterator

from express_meta.binding.registry import Registry
from express_meta.diagnostics import Diagnostic, output_codes
from express_meta.dictionary import Layout
from express_meta.model.model import Model
from express_meta.validation.applicable_rules import global_rules
from express_meta.validation.report import Finding
from express_meta.validation.validator import validate
from express_meta.validation.wording import rule_name


def edition_clashes(model: Model, registry: Registry) -> Iterator[Diagnostic]:
    """One clash if `registry`, which reads the result, lacks or has changed an entity that `model` uses."""
    if model.registry.dictionary is registry.dictionary:
        return
    used = {part for name in model.counts() for part in name.split("&") if part in model.registry.entities}
    changed = sorted(
        name
        for name in used
        if name not in registry.entities
        or _attributes(registry.entities[name]._layout) != _attributes(model.registry.entities[name]._layout)
    )
    if changed:
        more = f" and {len(changed) - 1:,} more entities" if changed[1:] else ""
        message = (
            f"the result is of another edition of the schema, which lacks or has changed {changed[0]}{more}"
        )
        yield output_codes.MERGE_CLASH(message, file=model._population.file)


def _attributes(layout: Layout) -> list[str]:
    return [slot.original.name.lower() for slot in layout.slots]


def newly_broken_rules(
    merged: Model, sources: list[Model], explained: Collection[str]
) -> Iterator[Diagnostic]:
    """A clash for each global rule, UNIQUE rule or INVERSE bound that only the merged model breaks."""
    broken = _broken(merged, [name for name in _population_rules(merged) if name not in explained])
    broken = {name: finding for name, finding in broken.items() if name not in explained}
    for source in sources:
        if not broken:
            break
        # Another edition may lack a rule, or label its clauses in another way.
        owners = {name.partition(".")[0] for name in broken}
        known = [each for each in _population_rules(source) if each.partition(".")[0] in owners]
        for name in _broken(source, known):
            broken.pop(name, None)
    for name, finding in broken.items():
        message = (
            f"the merged model breaks {name}, which each file keeps: {finding.detail or finding.message}"
        )
        yield output_codes.MERGE_CLASH(message, instance=finding.instance)


def _broken(model: Model, rules: list[str]) -> dict[str, Finding]:
    findings = validate(model, rules or False).findings
    return {each.rule: each for each in reversed(findings) if each.rule}


def _population_rules(model: Model) -> list[str]:
    registry = model.registry
    names = (part for name in model.counts() for part in name.split("&") if part in registry.entities)
    present = {entity: None for name in names for entity in registry.entities[name]._layout.entities}
    rules = [rule.name for rule in global_rules(registry.dictionary, model._population, present)]
    rules += (rule_name(rule, each.written_unique_rules) for each in present for rule in each.unique_rules)
    return rules
