"""`extract`: some instances, with what they need, as a model of their own."""

import re
from collections.abc import Iterable
from numbers import Integral
from typing import Any, Unpack

from express_meta.binding.instance import Instance
from express_meta.binding.registry import EntityName
from express_meta.diagnostics import InvalidValueError, UnknownNameError, file_codes
from express_meta.model.composing import Draft, DraftSection, header_records
from express_meta.model.model import Model
from express_meta.model.sections import sections_of
from express_meta.recipes.selection import Selection
from express_meta.recipes.sources import ReadOptions, Source, model_of
from express_meta.recipes.transcribing import Transcriber, anchored, model_from

Choice = int | Instance | EntityName


def extract(
    source: Source, *chosen: Choice | Iterable[Choice], related: bool = True, **reading: Unpack[ReadOptions]
) -> Model:
    """A new model with the chosen ids, instances or entities, and all that they need. Ids stay as they are.

    That is what they refer to, what their inverse attributes require, and what is theirs in STEP and IFC:
    shapes, components, styles, properties. With `related=False`, it is only what they refer to.
    """
    model = model_of(source, reading)
    instances = _instances(model, chosen)
    if not instances:
        raise InvalidValueError(
            file_codes.BAD_ARGUMENT("expected an id, an instance or an entity to extract")
        )
    selection = Selection(model, instances, related=related)
    population, kept = model._population, selection.kept
    draft = Draft(header_records(population))
    transcriber = Transcriber(model, draft)
    for section, members in sections_of(population):
        draft.sections.append(DraftSection(section.name, section.schema))
        for instance in filter(kept.__contains__, members):
            changes = {}
            if (cut := selection.cuts.get(instance)) is not None:
                changes[cut] = [
                    each for each in instance._values[cut] if isinstance(each, Instance) and each in kept
                ]
            transcriber.record(instance, draft.sections[-1], changes)
    for name, anchor in model.anchors.items():
        if anchored(anchor) and all(each in kept for each in anchored(anchor)):
            transcriber.anchor(name, anchor)
    part = model_from(draft, model.registry, population.exchange.limits)
    part._population.schema_files.update(population.schema_files)
    return part


def _instances(model: Model, chosen: Any) -> list[Instance]:
    if isinstance(chosen, Instance):
        return [model._member(chosen)]
    if isinstance(chosen, Integral):
        return [model[int(chosen)]]
    if isinstance(chosen, str) and re.fullmatch(r"#?[0-9]{1,40}", chosen):
        return [model[int(chosen.lstrip("#"))]]
    if isinstance(chosen, Iterable) and not isinstance(chosen, str | bytes | type):
        return [instance for each in chosen for instance in _instances(model, each)]
    if not (found := model.by_type(chosen)):
        name = getattr(chosen, "__name__", None) or getattr(chosen, "name", chosen)
        raise UnknownNameError(
            file_codes.UNKNOWN_NAME(f"the model has no instance of {name}", file=model._population.file)
        )
    return found
