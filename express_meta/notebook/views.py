"""What each kind of object shows. No view decodes another record, follows an inverse or runs a rule."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from express_meta.binding.display import describe
from express_meta.binding.instance import Instance
from express_meta.dictionary import Attribute, Declaration, Entity, Layout
from express_meta.model.model import Model
from express_meta.notebook.markup import note, panel, source, table
from express_meta.validation.report import Group, Report, counted, grouped
from express_meta.values import DefinedValue, Enumeration

_MOST_NAMES = 12
_MOST_CHARACTERS = 200


def as_html(shown: Any) -> str | None:
    """None leaves the notebook to show `repr`."""
    match shown:
        case Instance():
            return _instance(shown)
        case Model():
            return _model(shown)
        case Report():
            return _report(shown)
        case Entity():
            return _entities(shown.name, Layout([shown]))
        case Declaration():
            return panel(shown.name, f"in {shown.schema.name}", source(shown.express, folded=False))
    return _entities(shown.__name__, shown._layout) if hasattr(shown, "_layout") else None


def _instance(instance: Instance) -> str:
    binding, slots, values = instance._binding, instance._layout.slots, instance._values

    def rows() -> Iterator[tuple[str, str, str]]:
        for field, slot, value in zip(binding.fields, slots, values, strict=False):
            shown = "derived" if field.derived and value is None else _value(value)
            yield field.name, shown, "OPTIONAL " * slot.optional + slot.attribute.type.description
        yield from (("", _value(value), "not in the schema") for value in islice(values, len(slots), None))

    listing = table(("Attribute", "Value", "Type"), rows(), len(values), "meta(x).values")
    if instance._population is None:
        return panel(binding.name, "in no model", listing)
    file = instance._population.file
    return panel(f"#{instance._id} {binding.name}", f"in {file}" if file else "", listing)


def _value(value: Any) -> str:
    if value is None:
        return "unset"
    if isinstance(value, Instance):
        return f"{'' if value._population is None else f'#{value._id} '}{value._binding.name}"
    if isinstance(value, list):
        shown = describe(value)
        return f"{shown} ({len(value):,} elements)" if shown.endswith(("...]", "...])")) else shown
    if isinstance(value, str) and not isinstance(value, Enumeration):
        quoted = repr(value[:_MOST_CHARACTERS]) + "..." * (len(value) > _MOST_CHARACTERS)
        return f"{type(value).__name__}({quoted})" if isinstance(value, DefinedValue) else quoted
    return describe(value)


def _entities(title: str, layout: Layout) -> str:
    """An entity, or the combination that a complex class stands for."""
    rows = (
        (layout.name_of(each), "OPTIONAL " * each.optional + each.type.description, each.kind, _owner(each))
        for each in layout.narrowest.values()
    )
    columns = ("Attribute", "Type", "Kind", "Declared in")
    listing = table(columns, rows, len(layout.narrowest), "entity.attributes")
    if layout.external:
        kind = f"complex entity of {_names(layout.leaves)}" if layout.leaves else "not in the schema"
        return panel(title, kind, listing)
    entity = layout.leaves[0]
    relatives = {"Supertypes": entity.lineage[-2::-1], "Subtypes": entity.subtypes}
    return panel(
        title,
        f"{'abstract ' * entity.abstract}entity {entity.name} in {entity.schema.name}",
        *(note(f"{label}: {_names(entities)}") for label, entities in relatives.items() if entities),
        listing,
        source(entity.express, folded=True),
    )


def _owner(attribute: Attribute) -> str:
    redeclared = attribute.original is not attribute
    return attribute.owner.name + f", redeclaring {attribute.original.qualified_name}" * redeclared


def _names(entities: tuple[Entity, ...]) -> str:
    rest = len(entities) - _MOST_NAMES
    return ", ".join(each.name for each in entities[:_MOST_NAMES]) + f" and {rest:,} more" * (rest > 0)


def _model(model: Model) -> str:
    counts, header = model.counts(), model.header
    facts = {"Made by": header.originating_system or header.preprocessor_version, "on": header.time_stamp}
    made = " ".join(f"{label} {fact}" for label, fact in facts.items() if fact and isinstance(fact, str))
    schema = model._population.schema_name or "no schema"
    rows = ((name, f"{count:,}") for name, count in counts.items())
    return panel(
        model.file or "Model",
        f"{counted(len(model), 'instance')} of {schema}",
        note(made) if made.startswith("Made by") else "",
        table(("Entity", "Instances"), rows, len(counts), "model.counts()"),
    )


def _report(report: Report) -> str:
    groups = [(group, str(group.findings[0].severity)) for group in grouped(report.findings)]
    groups += [(group, "unevaluated") for group in grouped(report.unevaluated)]
    rows = (
        (f"{len(group.findings):,}", f"{group.findings[0].kind} {level}", group.name, _example(group))
        for group, level in groups
    )
    if report.ok:
        verdict = "No new errors" if report.errors or report.unevaluated else "Valid"
    else:
        verdict = "Invalid" if report.errors and report.instances is not None else "Undecided"
    against = f"Against {report.against}, profile {report.profile}"
    return panel(
        f"{verdict}: {report.file or 'model'}",
        report.summary,
        note(against) if report.schema else "",
        table(("Count", "Kind", "Rule or code", "First finding"), rows, len(groups), "report.findings"),
    )


def _example(group: Group) -> str:
    first = next((each for each in group.findings if not each.known), group.findings[0])
    places = [f"line {first.line}"] * bool(first.line) + [f"#{first.instance}"] * (first.instance is not None)
    return f"{', '.join(places)}{': ' * bool(places)}{first.detail or first.message}"
