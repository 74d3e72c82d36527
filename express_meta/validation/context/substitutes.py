"""Finds the values that findings call faulty, and sound values to try in their place."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

from express_meta.binding.graph import instances_in
from express_meta.diagnostics import exchange_codes, rule_codes, value_codes
from express_meta.dictionary import Attribute, Entity
from express_meta.model.population import Population
from express_meta.rules.runtime.aggregates import copied
from express_meta.rules.runtime.attributes import kind_for
from express_meta.rules.runtime.logic import KIND
from express_meta.rules.runtime.run import Table
from express_meta.rules.trial import Slot
from express_meta.validation.report import Finding

ATTEMPTS = 3
_SEARCHED = 200
_PLAIN: dict[str | None, list[Any]] = {"number": [1], "string": ["x"], "logical": [True, False]}
_WRONG_VALUE = frozenset(
    code.name
    for code in (
        exchange_codes.UNDEFINED_REFERENCE,
        rule_codes.WHERE_RULE,
        value_codes.AGGREGATE_BOUNDS,
        value_codes.AGGREGATE_EXPECTED,
        value_codes.BINARY_EXPECTED,
        value_codes.BOOLEAN_EXPECTED,
        value_codes.ENTITY_EXPECTED,
        value_codes.ENUMERATION_EXPECTED,
        value_codes.INAPPROPRIATE_ENTITY,
        value_codes.INTEGER_EXPECTED,
        value_codes.LOGICAL_EXPECTED,
        value_codes.MISSING_VALUE,
        value_codes.NUMBER_EXPECTED,
        value_codes.REAL_EXPECTED,
        value_codes.SELECT_EXPECTED,
        value_codes.STRING_EXPECTED,
    )
)


def position_of(finding: Finding, instance: Any) -> int | None:
    """Where the instance stores the finding's attribute; None unless that is an explicit one."""
    if instance is None or finding.attribute is None:
        return None
    layout = instance._layout
    original = layout.find(finding.attribute)
    explicit = original is not None and layout.narrowest[original].kind == "explicit"
    return layout.positions[original] if explicit else None


def faulty_slots(population: Population, findings: Iterable[tuple[Finding, Any]]) -> dict[Slot, Finding]:
    """The attributes that hold a wrong value, or refer to an unknown entity, each with its finding."""
    faults: dict[Slot, Finding] = {}
    for finding, instance in findings:
        if instance is None or finding.reason is not None:
            continue
        if finding.code in _WRONG_VALUE and (position := position_of(finding, instance)) is not None:
            faults.setdefault((instance, position), finding)
        elif finding.code == value_codes.UNKNOWN_ENTITY.name:
            for user in population.users(instance):
                for position in range(len(user._layout.slots)):
                    if population.occurrences(user, position, instance):
                        faults.setdefault((user, position), finding)
    return faults


def substitutes_for(population: Population, faults: dict[Slot, Finding]) -> dict[Slot, list[Any]]:
    """Up to `ATTEMPTS` values for each faulty attribute. One for which there is none is left out."""

    def borrowed(attribute: Attribute) -> list[Any]:
        """What sound instances have in the attribute, or else any value of its type."""
        type, original = attribute.type.fundamental, attribute.original
        slots = ((each, each._layout.positions[original]) for each in extents[attribute.owner])
        values = [each._values[at] for each, at in slots if (each, at) not in faults]
        values = list({id(each): each for each in values if KIND[each.__class__] != "?"}.values())
        others = extents[type] if isinstance(type, Entity) else _PLAIN.get(kind_for(type), [])
        return [*values[: ATTEMPTS - bool(others)], *others][:ATTEMPTS]

    extents = Table(lambda entity: list(islice(population.extent(entity), _SEARCHED)))
    by_attribute, found = Table(borrowed), {}
    for (instance, position), finding in faults.items():
        layout, value = instance._layout, instance._values[position]
        if isinstance(value, list) and finding.code != value_codes.AGGREGATE_BOUNDS.name:
            # To replace a whole aggregate would also mend faults of its other elements.
            kept = [each for each in value if _is_usable(each)]
            values = [copied(value, kept)] if len(kept) < len(value) else []
        elif isinstance(value, list) and instances_in(value):
            values = []
        else:
            values = by_attribute[layout.narrowest[layout.slots[position].original]]
        if values:
            found[instance, position] = values
    return found


def _is_usable(element: Any) -> bool:
    kind = KIND[element.__class__]
    return kind != "?" and not (kind == "instance" and element._binding.unknown)
