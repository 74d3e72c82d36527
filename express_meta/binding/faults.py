"""What is wrong with an instance as it stands, short of its schema's rules."""

from express_meta.binding.display import describe
from express_meta.binding.domains.domain import Faults
from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance, id_of
from express_meta.binding.records import surplus_of
from express_meta.diagnostics import Code, Diagnostic, exchange_codes
from express_meta.diagnostics import value_codes as codes
from express_meta.values import Reference


def faults_of(instance: Instance) -> list[Diagnostic]:
    """Check its combination of entities, and its values' types, presence, bounds, widths and uniqueness."""
    binding, values = instance._binding, instance._values
    found: list[tuple[Code, str, str | None]] = []
    faults: Faults = []
    for (name, domain, derived, optional), value in zip(binding.fields, values, strict=False):
        if value is None:
            if optional or derived:
                continue
            faults.append((codes.MISSING_VALUE, f"expected {domain.description}, found no value"))
        elif derived:
            faults.append((codes.STAR_EXPECTED, f"expected `*`, as it is derived, found {describe(value)}"))
        elif type(value) in domain.sure:
            continue
        else:
            domain.check(value, instance, faults)
        if faults:
            found += [
                (code, f"{binding.name}.{name}: {message}", name) for code, message in dict.fromkeys(faults)
            ]
            faults.clear()
    if binding.illegality:
        found.append((*binding.illegality, None))
    if binding.unknown or len(values) > len(binding.fields):
        found += [(code, message, None) for code, message in _beyond_the_schema(instance)]
    if not found:
        return []
    population = instance._population
    file, line = (None, None) if population is None else (population.file, population.line_of(instance))
    return [
        code(message, file=file, line=line, instance=id_of(instance), attribute=attribute)
        for code, message, attribute in found
    ]


def is_complete(instance: Instance) -> bool:
    """Whether every required attribute has a value."""
    pairs = zip(instance._binding.fields, instance._values, strict=False)
    return all(value is not None or field.optional or field.derived for field, value in pairs)


def _beyond_the_schema(instance: Instance) -> Faults:
    binding = instance._binding
    faults: Faults = [
        (codes.UNKNOWN_ENTITY, f"the schema lacks {keyword}")
        for keyword in binding.unknown
        if not keyword.startswith("!") and binding.dictionary.schemas
    ]
    for keyword, count, trails in surplus_of(instance):
        if trails:
            faults.append(
                (codes.TOO_MANY_ATTRIBUTES, f"{keyword.lower()} has {count} more values than attributes")
            )
    for reference in instances_in(instance._values[len(binding.fields) :], Reference):
        if reference.uri is None:
            faults.append(
                (exchange_codes.UNDEFINED_REFERENCE, f"refers to #{reference.id}, which the model lacks")
            )
    return faults
