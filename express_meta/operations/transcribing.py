"""Copies a model's instances into a draft file, renumbered if need be, and reads the draft as a model."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from express_meta.binding.domains.domain import as_parameter
from express_meta.binding.graph import comment_of, copy_notes, instances_in, relinked
from express_meta.binding.instance import Instance
from express_meta.binding.records import parts_of
from express_meta.binding.registry import Registry
from express_meta.binding.storage import blank, fill
from express_meta.model.model import Model
from express_meta.model.sections import Sections
from express_meta.model.writer.composing import Draft, DraftSection
from express_meta.part21.exchange import Exchange
from express_meta.part21.faults import FaultLog
from express_meta.part21.limits import Limits
from express_meta.part21.outline import Anchor
from express_meta.part21.spelling import spell_parts
from express_meta.values import OccurrenceName, Reference


class DraftReference(Reference):
    """A reference to an id of the draft, which is not renumbered."""

    __slots__ = ()


class Transcriber:
    """`number` gives the id in the draft for an id in the model."""

    def __init__(self, model: Model, draft: Draft, number: Callable[[int], int] = int) -> None:
        self._draft, self._number, self._outside = draft, number, dict(model.references)
        self._keywords_for = Sections(model._population).keywords_for

    def record(
        self, instance: Instance, section: DraftSection, changes: Mapping[int, Any] | None = None
    ) -> None:
        """`changes` has values to write in place of those at some positions."""
        keyword = self._keywords_for(instance).keyword
        parts, external = parts_of(_with(instance, changes) if changes else instance, keyword)
        renamed = [part._replace(parameters=relinked(part.parameters, self._renamed)) for part in parts]
        section.add(self._number(instance._id), spell_parts(renamed, external), comment_of(instance))

    def anchor(self, name: str, anchor: Anchor) -> None:
        value, *tags = relinked(as_parameter([anchor.value, *anchor.tags.values()]), self._renamed)
        self._draft.anchors[name] = Anchor(value, dict(zip(anchor.tags, tags, strict=True)))

    def references(self, names: Iterable[str]) -> None:
        for name in names:
            self._draft.references[f"{name[0]}{self._number(int(name[1:]))}"] = self._outside[name]

    def _renamed(self, link: Reference | OccurrenceName) -> Reference | OccurrenceName:
        """An entry of the REFERENCE section goes along with its first use."""
        if isinstance(link, DraftReference):
            return Reference(link.id)
        name = link.text if isinstance(link, OccurrenceName) else f"#{link.id}"
        if name in self._outside:
            self.references([name])
        if isinstance(link, Reference):
            return Reference(self._number(link.id))
        self._draft.value_names = True
        return OccurrenceName(f"@{self._number(int(name[1:]))}") if name[1].isdigit() else link


def anchored(anchor: Anchor) -> list[Instance]:
    return instances_in([anchor.value, *anchor.tags.values()])


def model_from(draft: Draft, registry: Registry, limits: Limits) -> Model:
    """Read a draft, with no warning: its faults were reported for the models that it came from."""
    return Model._of(registry, Exchange(draft.text(), FaultLog(None, warn=False), limits, None), {})


def _with(instance: Instance, changes: Mapping[int, Any]) -> Instance:
    """A copy with other values at some positions. Those that it replaces may be long, and are not copied."""
    copy = blank(type(instance))
    values = enumerate(instance._values)
    fill(copy, [changes[at] if at in changes else relinked(value, lambda same: same) for at, value in values])
    copy_notes(copy, instance)
    return copy
