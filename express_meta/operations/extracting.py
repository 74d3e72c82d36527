"""`extract`: some instances, with what they need, as a model of their own."""

from collections.abc import Collection, Iterable
from typing import Unpack

from express_meta.binding.graph import closure
from express_meta.binding.instance import Instance
from express_meta.diagnostics import InvalidValueError, file_codes
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source, model_of
from express_meta.ifc.relationships import IFC
from express_meta.model.model import Model
from express_meta.model.own_classes import carry_over
from express_meta.model.sections import Sections
from express_meta.model.unread import warn_of_unread
from express_meta.model.writer.composing import Draft, DraftSection, header_records
from express_meta.operations.back_references import Links
from express_meta.operations.choosing import Choice, instances_for, named
from express_meta.operations.selection import Selection
from express_meta.operations.transcribing import Transcriber, anchored, model_from
from express_meta.step.relationships import STEP


def extract(
    source: Source,
    *chosen: Choice | Iterable[Choice],
    name: str | Iterable[str] = (),
    related: bool = True,
    **reading: Unpack[ReadOptions],
) -> Model:
    """Make a new model of some instances and all that they need. Ids stay as they are.

    That is what they refer to, what their inverse attributes require, and what is theirs in STEP and IFC:
    shapes, components, styles, properties.

    Args:
        source: A model, or a file to read.
        *chosen: Ids, instances, entities, nodes of a tree, lines of a parts list, names of parts, part
            numbers and GlobalIds, or lists of them. A string is an id or an entity if it can be.
        name: One or more names, part numbers or GlobalIds, which are never taken for an id or an entity.
        related: If false, take only what the chosen instances refer to.
        **reading: Options for `read`.

    Returns:
        The new model. The source is unchanged.

    Raises:
        UnknownNameError: A choice matches nothing in the model.
        InvalidValueError: Nothing was chosen.

    Examples:
        >>> extract(model, 2).counts()
        {'point': 1, 'rectangle': 1}
    """
    model = model_of(source, reading)
    instances = instances_for(model, chosen)
    instances += (
        found for each in ([name] if isinstance(name, str) else name) for found in named(model, each)
    )
    if not instances:
        raise InvalidValueError(
            file_codes.BAD_ARGUMENT("expected an id, an instance, an entity or a name to extract")
        )
    selection = Selection(_links(model), instances) if related else None
    kept: Collection[Instance] = selection.kept if selection else set(closure(instances, lambda each: True))
    population = model._population
    warn_of_unread(population, "the extract", kept=False)
    draft = Draft(header_records(population))
    transcriber = Transcriber(model, draft)
    for section, members in Sections(population).members(kept):
        draft.sections.append(DraftSection(section.name, section.schema))
        for instance in members:
            transcriber.record(
                instance, draft.sections[-1], selection.changes(instance) if selection else None
            )
    for anchor_name, anchor in model.anchors.items():
        if anchored(anchor) and all(each in kept for each in anchored(anchor)):
            transcriber.anchor(anchor_name, anchor)
    part = model_from(draft, model.registry, population.exchange.limits)
    part._population.schema_files.update(population.schema_files)
    carry_over(population, part._population, lambda each: each._id, kept)
    return part


def _links(model: Model) -> Links:
    indexes = model._population.indexes
    if Links not in indexes:
        indexes[Links] = Links(model, (STEP, IFC))
    links: Links = indexes[Links]
    return links
