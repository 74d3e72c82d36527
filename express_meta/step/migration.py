"""The migration tables of STEP's protocols for mechanical design: AP203, AP214 and AP242."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from express_meta.catalog.editions import edition_at
from express_meta.dictionary import AggregateType, Dictionary
from express_meta.dictionary.counterparts import choices_of
from express_meta.part21.header import Header
from express_meta.traversal.migration.instances import MigratingInstance, unless_damaged
from express_meta.traversal.migration.tables import MigrationTable
from express_meta.values import EnumerationItem, TypedParameter


class _Protocol(NamedTuple):
    """How a file names its protocol: in the header, and in application_protocol_definition."""

    object_identifier: str
    name: str
    year: int


_AP242 = "ap242_managed_model_based_3d_engineering"
# By edition: the version of the module ISO 10303-442, and the year.
_AP242_EDITIONS = {1: (1, 2014), 2: (3, 2020), 3: (4, 2022), 4: (7, 2025)}
_PROTOCOLS = {
    "config_control_design": _Protocol("", "config_control_design", 1994),
    "automotive_design": _Protocol("1 0 10303 214 3 1 1", "automotive_design", 2010),
}
# Attributes that AP242 restricts to a subtype of measure_with_unit.
_MEASURES = {
    "geometric_tolerance": ("magnitude", "length_measure_with_unit"),
    "geometric_tolerance_with_defined_unit": ("unit_size", "length_measure_with_unit"),
    "projected_zone_definition": ("projected_length", "length_measure_with_unit"),
    "runout_zone_orientation": ("angle", "plane_angle_measure_with_unit"),
}
# AP242 has AP203's assignments too, but some of them only for fewer kinds of item.
_ASSIGNMENTS = {
    "cc_design_approval": "applied_approval_assignment",
    "cc_design_certification": "applied_certification_assignment",
    "cc_design_contract": "applied_contract_assignment",
    "cc_design_date_and_time_assignment": "applied_date_and_time_assignment",
    "cc_design_person_and_organization_assignment": "applied_person_and_organization_assignment",
    "cc_design_security_classification": "applied_security_classification_assignment",
    "cc_design_specification_reference": "applied_document_reference",
}


def step_tables(old: Dictionary, new: Dictionary) -> Iterator[MigrationTable]:
    """The tables from one protocol to another. There are none for other schemas."""
    if not all("application_protocol_definition" in each.entities for each in (old, new)):
        return
    if protocol := _protocol_of(new):
        yield MigrationTable(
            hooks={
                "application_protocol_definition": partial(_rename_protocol, protocol),
                "application_context": partial(_add_protocol, protocol),
            },
            header=partial(_identify, protocol),
        )
    if old.digest == new.digest:
        return
    yield MigrationTable(hooks={name: partial(_specialize, *entry) for name, entry in _MEASURES.items()})
    yield MigrationTable(hooks={name: partial(_apply, other) for name, other in _ASSIGNMENTS.items()})
    yield MigrationTable(
        fallbacks=_ASSIGNMENTS,
        attributes={
            "applied_name_assignment.items": "item",
            "kinematic_analysis_result.contained_kinematic_results": "result",
            "kinematic_joint.first_link": "edge_start",
            "kinematic_joint.second_link": "edge_end",
        },
        defaults={
            "presentation_style_assignment.styles": [TypedParameter("NULL_STYLE", EnumerationItem("NULL"))]
        },
        hooks={
            "geometric_tolerance": _choose_tolerance,
            "applied_name_assignment": _one_name_each,
            "draughting_model": _keep_presentable_items,
            "mechanical_design_geometric_presentation_representation": _keep_presentable_items,
        },
        essential=(),
    )


def _protocol_of(dictionary: Dictionary) -> _Protocol | None:
    schema = next(iter(dictionary.schemas.values()))
    if schema.key != f"{_AP242}_mim_lf":
        return _PROTOCOLS.get(schema.key)
    # A rule of each edition demands one of the two names.
    name = schema.key if f"'{schema.key}'" in schema.source.text else _AP242
    if (edition := edition_at(schema.source.name)) not in _AP242_EDITIONS:
        return _Protocol("", name, _AP242_EDITIONS[1][1])
    version, year = _AP242_EDITIONS[edition]
    return _Protocol(f"1 0 10303 442 {version} 1 4", name, year)


def _identify(protocol: _Protocol, header: Header) -> None:
    if protocol.object_identifier:
        header.schema_identifiers[0] += f" {{ {protocol.object_identifier} }}"


def _rename_protocol(protocol: _Protocol, definition: MigratingInstance) -> None:
    definition["status"] = "international standard"
    definition["application_interpreted_model_schema_name"] = protocol.name
    definition["application_protocol_year"] = protocol.year


def _add_protocol(protocol: _Protocol, context: MigratingInstance) -> None:
    """A file needs one definition of its protocol."""

    def add() -> None:
        if not context.workspace.model.by_type("application_protocol_definition"):
            _rename_protocol(protocol, context.create("application_protocol_definition", application=context))

    context.workspace.shared("protocol", add)


@unless_damaged
def _specialize(attribute: str, entity: str, holder: MigratingInstance) -> None:
    measure, slot = holder[attribute], holder.slot(attribute)
    if (
        slot
        and measure.was("measure_with_unit")
        and measure.layout.members.isdisjoint(choices_of(slot.original.type))
    ):
        _add_entity(measure, entity)


def _add_entity(instance: MigratingInstance, name: str) -> None:
    assert instance.source is not None
    target = instance.workspace.target
    names = [name, *(each.name for each in instance.source._layout.members if each.name in target.entities)]
    if name in target.entities and not target.illegality(target.entities[each] for each in names):
        instance.become(*names)


@unless_damaged
def _choose_tolerance(tolerance: MigratingInstance) -> None:
    """AP242 has only the subtypes. Without one, AP214 files give the kind in the name."""
    if not tolerance.will_be("geometric_tolerance"):
        kind = "_".join(tolerance["name"].lower().split()).removesuffix("_tolerance")
        _add_entity(tolerance, f"{kind}_tolerance")


@unless_damaged
def _one_name_each(assignment: MigratingInstance) -> None:
    if assignment.slot("item"):
        first, *others = assignment["items"]
        assignment["items"] = first
        for each in others:
            assignment.create("applied_name_assignment", assigned_name=assignment["assigned_name"], item=each)


def _misfits(holder: MigratingInstance) -> list[MigratingInstance]:
    """Those of its `items` that the target does not allow there."""
    slot = holder.slot("items")
    if slot is None or not isinstance(items := slot.attribute.type, AggregateType):
        return []
    allowed = choices_of(items.element)
    return [each for each in holder["items"] if each.layout and each.layout.members.isdisjoint(allowed)]


@unless_damaged
def _apply(entity: str, assignment: MigratingInstance) -> None:
    if entity in assignment.workspace.target.entities and (odd := _misfits(assignment)):
        before = assignment.layout
        assignment.become(entity)
        if len(_misfits(assignment)) >= len(odd):
            assignment.layout, assignment.chosen = before, None


@unless_damaged
def _keep_presentable_items(representation: MigratingInstance) -> None:
    """Readers find styles through these entities, so an odd item goes and the entity stays."""
    odd = dict.fromkeys(_misfits(representation))
    if odd and (kept := [each for each in representation["items"] if each not in odd]):
        representation["items"] = kept
        for each in odd:
            representation.report(f"#{each.id} is dropped: the target does not allow it here", "items")
