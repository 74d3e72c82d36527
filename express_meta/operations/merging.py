"""`merge`: several models as one."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count
from typing import Any, Unpack

from express_meta.binding.instance import Instance
from express_meta.binding.registry import Registry
from express_meta.diagnostics import EditError, InvalidValueError, file_codes, output_codes
from express_meta.diagnostics.warning import warn_of
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source, model_of
from express_meta.ifc.joining import join_ifc
from express_meta.model.model import Model
from express_meta.model.own_classes import carry_over
from express_meta.model.sections import sections_of
from express_meta.model.unread import unread_text, warn_of_unread
from express_meta.model.writer.composing import Draft, DraftSection, header_records
from express_meta.operations.merge_checks import edition_clashes, newly_broken_rules
from express_meta.operations.transcribing import DraftReference, Transcriber, model_from
from express_meta.part21.literals import ID_DIGITS
from express_meta.part21.records import Part
from express_meta.traversal.joining import Joints, Member


def merge(*sources: Source | Iterable[Source], join: bool = True, **reading: Unpack[ReadOptions]) -> Model:
    """Make a new model with the instances of all sources. The first gives the header and keeps its ids.

    The warning `merge-clash` tells where the result is less valid than the sources, or differs in meaning.

    Args:
        *sources: Models or files of one schema, or lists of them.
        join: Make IFC's projects one if their units and coordinates agree. IFC allows only one in a file.
        **reading: Options for `read`.

    Returns:
        The new model. The sources are unchanged.

    Raises:
        EditError: The sources are of different schemas.
        InvalidValueError: There is no source.
    """
    models = [model_of(each, reading) for given in sources for each in _listed(given)]
    if not models:
        raise InvalidValueError(file_codes.BAD_ARGUMENT("expected models or files to merge"))
    registry = _one_registry(models)
    joints = Joints(models)
    join_ifc(joints, join=join)
    joints.find_unique_clashes()
    merger = _Merger(models, joints, Draft(_header(models, registry)))
    for at in range(len(models)):
        merger.take(at)
    limits = max((model._population.exchange.limits for model in models), key=lambda each: each.nesting)
    merged = model_from(merger.draft, registry, limits)
    for at, model in enumerate(models):
        carry_over(model._population, merged._population, partial(merger.id_of, at))
    merged._population.schema_files.update(models[0]._population.schema_files)
    clashes = [*merger.clashes, *(clash for model in models for clash in edition_clashes(model, registry))]
    for clash in (*clashes, *newly_broken_rules(merged, models, joints.explained)):
        warn_of([clash], "")
    return merged


class _Merger:
    def __init__(self, models: list[Model], joints: Joints, draft: Draft) -> None:
        self._models, self._joints, self.draft, self.clashes = models, joints, draft, list(joints.clashes)
        self._numbers: list[Callable[[int], int]] = [int]
        free = _ids_from(models[0]._population.next_id)
        for model, same in zip(models[1:], joints.same[1:], strict=True):
            # What is asked for later, a dangling reference or an outside one, gets a number of its own then.
            numbers = defaultdict[int, int](free.__next__)
            for each in model:
                numbers[each._id] = (
                    self._numbers[same[each][0]](same[each][1]._id) if each in same else next(free)
                )
            self._numbers.append(numbers.__getitem__)
        sections = (each for model in models for each in model._population.exchange.outline.data_sections)
        self._by_name = all(each.name is not None for each in sections)

    def take(self, at: int) -> None:
        model, joints, draft = self._models[at], self._joints, self.draft
        transcriber = Transcriber(model, draft, self._numbers[at])
        for section, members in sections_of(model._population):
            target = self._section(section.name if self._by_name else None, section.schema)
            for instance in members:
                if instance not in joints.same[at]:
                    gains = joints.gains[at].get(instance, {})
                    changes = {
                        place: self._extended(instance._values[place], gains[place]) for place in gains
                    }
                    transcriber.record(instance, target, changes)
        transcriber.references(model.references)
        for name, anchor in model.anchors.items():
            unused = _unused(name, draft.anchors.__contains__)
            if unused != name:
                message = f"an earlier file has the anchor <{name}>, so this one becomes <{unused}>"
                self.clashes.append(output_codes.MERGE_CLASH(message, file=model._population.file))
            transcriber.anchor(unused, anchor)
        draft.unread += unread_text(model._population)
        warn_of_unread(model._population, "the merged model", kept=True)

    def id_of(self, at: int, instance: Instance) -> int | None:
        """Its id in the result, unless an instance of an earlier model stands for it there."""
        return None if instance in self._joints.same[at] else self._numbers[at](instance._id)

    def _extended(self, held: Any, gained: list[Member]) -> list[Any]:
        more = [DraftReference(self._numbers[at](each._id)) for at, each in gained]
        return [*(held if isinstance(held, list) else ()), *more]

    def _section(self, name: str | None, schema: str | None) -> DraftSection:
        """Sections of one name become one. Unless all have names, there is just one."""
        sections = self.draft.sections
        for section in sections:
            if section.name == name and (name is None or section.schema == schema):
                return section
        taken = {section.name for section in sections}
        sections.append(DraftSection(name and _unused(name, taken.__contains__), schema))
        return sections[-1]


def _listed(given: Any) -> Iterable[Any]:
    single = isinstance(given, Model | str | bytes | bytearray | memoryview) or hasattr(given, "read")
    return given if isinstance(given, Iterable) and not single else [given]


def _unused(name: str, is_taken: Callable[[str], bool]) -> str:
    return next(f"{name}_{n}" for n in count(2) if not is_taken(f"{name}_{n}")) if is_taken(name) else name


def _ids_from(start: int) -> Iterator[int]:
    yield from range(start, 10**ID_DIGITS)
    message = f"no id of {ID_DIGITS} digits is left above the first model's highest; put another model first"
    raise EditError(file_codes.BAD_ARGUMENT(message))


def _one_registry(models: list[Model]) -> Registry:
    """Of editions of one schema, that which knows the most of the entities in use, with users' classes."""
    first = models[0]
    for model in models:
        if list(model.registry.schemas) != list(first.registry.schemas) and _named(model) != _named(first):
            ours, theirs = (next(iter(each.registry.schemas), "no schema") for each in (first, model))
            message = f"this is of {theirs}, and the first of {ours}; name one schema to read them all with"
            raise EditError(output_codes.SCHEMAS_DIFFER(message, file=model._population.file))
    names = {part for model in models for name in model.counts() for part in name.split("&")}
    registries = [model.registry for model in models]
    plain = max(registries, key=lambda each: sum(name in each.entities for name in names))._unextended
    related = (each for each in registries if each._unextended is plain)
    return plain.extended(*(cls for each in related for cls in each._extensions.classes))


def _named(model: Model) -> list[str] | Model:
    """The schemas that the header names. A header that names none agrees with no other."""
    return [name.lower() for name in model.header.schemas] or model


def _header(models: list[Model], registry: Registry) -> list[Part]:
    description, name, schema, *others = header_records(models[0]._population)
    if any(_named(model) != _named(models[0]) for model in models):
        identifiers = {each.upper(): None for model in models for each in model.header.schemas}
        fitting = [each for each in identifiers if each in registry.schemas or not registry.schemas]
        if fitting != [each.upper() for each in models[0].header.schemas]:
            schema = Part(schema.keyword, [fitting or [each.upper() for each in registry.schemas][:1]])
    levels = [each for model in models if isinstance(each := model.header.implementation_level, str)]
    if edition3 := [level for level in levels if level.startswith("4;")]:
        description = Part(description.keyword, [description.parameters[0], max(edition3)])
    return [description, name, schema, *others]
