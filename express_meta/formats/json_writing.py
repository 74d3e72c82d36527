"""The `json` output: all that a model holds, with named attributes and one instance to a line."""

import json
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from express_meta.binding.domains.domain import as_parameter
from express_meta.binding.entity_binding import Binding
from express_meta.binding.graph import comment_of
from express_meta.binding.instance import Instance
from express_meta.binding.records import parts_of
from express_meta.formats.json_values import FORMAT, VERSION, attribute_names, to_json
from express_meta.model.model import Model
from express_meta.model.sections import Sections
from express_meta.model.unread import unread_text, warn_of_unread
from express_meta.model.writer.composing import header_records
from express_meta.part21.header import REQUIRED
from express_meta.part21.records import Part

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False).encode


class _Form(NamedTuple):
    """An entry of "entities": the attributes that each part of a record lists."""

    name: str
    parts: dict[str, list[str]]


def write(model: Model, stream: IO[bytes]) -> None:
    warn_of_unread(model._population, "the JSON", kept=True)
    # Half a surrogate pair has no UTF-8, and Python's escape for it is also JSON's.
    stream.writelines(piece.encode("utf-8", "backslashreplace") for piece in _Document(model).pieces())


class _Document:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._sections = Sections(model._population)
        self._forms: dict[tuple[Binding, int], _Form] = {}
        self._entities: dict[str, dict[str, list[str]]] = {}

    def pieces(self) -> Iterator[str]:
        model, sections = self._model, self._sections.members()
        members: dict[str, Any] = {
            "format": FORMAT,
            "version": VERSION,
            "header": _header(model),
            "anchors": {
                name: {
                    "value": to_json(as_parameter(anchor.value)),
                    "tags": {tag: to_json(as_parameter(value)) for tag, value in anchor.tags.items()},
                }
                for name, anchor in model.anchors.items()
            },
            "references": dict(model.references),
            "sections": [{"name": section.name, "schema": section.schema} for section, _ in sections],
            "unread": unread_text(model._population),
            "signatures": list(model.signatures),
        }
        yield "{\n"
        for key, value in members.items():
            if value or key == "sections":
                yield f'"{key}": {_encode(value)},\n'
        yield '"instances": ['
        separator = "\n"
        for number, (_, instances) in enumerate(sections):
            for instance in instances:
                yield separator + _encode(self._instance(instance, number))
                separator = ",\n"
        entities = ",".join(f"\n{_encode(name)}: {_encode(parts)}" for name, parts in self._entities.items())
        yield f'\n],\n"entities": {{{entities}\n}}\n}}\n'

    def _instance(self, instance: Instance, section: int) -> dict[str, Any]:
        parts = parts_of(instance, self._sections.keywords_for(instance).keyword)[0]
        key = instance._binding, len(parts)
        form = self._forms.get(key) or self._forms.setdefault(key, self._form(instance, parts))
        attributes: dict[str, Any] = {}
        surplus, listed = [], set()
        for keyword, parameters in parts:
            names = [] if keyword in listed else form.parts[keyword]
            attributes.update(zip(names, map(to_json, parameters), strict=False))
            listed.add(keyword)
            # The first entry for a keyword follows that part's attributes; any further one repeats the part.
            if len(parameters) > len(names) or len(parts) > len(form.parts):
                surplus.append(_record(Part(keyword, parameters[len(names) :])))
        data = {"id": instance._id, "entity": form.name, "attributes": attributes}
        if surplus:
            data["surplus"] = surplus
        if (comment := comment_of(instance)) is not None:
            data["comment"] = comment
        if section:
            data["section"] = section
        return data

    def _form(self, instance: Instance, parts: list[Part]) -> _Form:
        binding, keyword = instance._binding, self._sections.keywords_for(instance).keyword
        listed: dict[str, list[str]] = {part.keyword: [] for part in parts}
        for slot, name in zip(binding.layout.slots, attribute_names(binding.layout), strict=True):
            listed[keyword(slot.original.owner) if len(parts) > 1 else parts[0].keyword].append(name)
        name, count = binding.name, 1
        while self._entities.setdefault(name, listed) != listed:
            count += 1
            name = f"{binding.name} ({count})"
        return _Form(name, listed)


def _header(model: Model) -> dict[str, Any]:
    records = header_records(model._population)
    fields = {
        name: to_json(value)
        for keyword, values in records[: len(REQUIRED)]
        for name, value in zip(REQUIRED[keyword], values, strict=True)
    }
    return fields | {"other_records": [_record(record) for record in records[len(REQUIRED) :]]}


def _record(part: Part) -> dict[str, Any]:
    return {"keyword": part.keyword, "values": to_json(part.parameters)}
