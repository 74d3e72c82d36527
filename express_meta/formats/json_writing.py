"""The `json` output: all that a model holds, with named attributes and one instance to a line."""

import json
from collections.abc import Iterator
from functools import cached_property
from typing import IO, Any, NamedTuple

from express_meta import accelerator
from express_meta.binding.domains.domain import as_parameter
from express_meta.binding.entity_binding import Binding
from express_meta.binding.graph import comment_of
from express_meta.binding.instance import Instance
from express_meta.binding.records import parts_of, surplus_of
from express_meta.formats.comments import commented_rows
from express_meta.formats.json_values import FORMAT, VERSION, attribute_names, to_json
from express_meta.model.model import Model
from express_meta.model.reader.garbage_collection import paused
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
    with paused():
        stream.writelines(_Document(model).pieces())


def _dumped(value: Any) -> bytes:
    # Half a surrogate pair has no UTF-8, and Python's escape for it is also JSON's.
    return _encode(value).encode("utf-8", "backslashreplace")


class _Document:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._sections = Sections(model._population)
        self._forms: dict[tuple[Binding, int], _Form] = {}
        self._entities: dict[str, dict[str, list[str]]] = {}

    def pieces(self) -> Iterator[bytes]:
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
        yield b"{\n"
        for key, value in members.items():
            if value or key == "sections":
                yield b'"%b": %b,\n' % (key.encode(), _dumped(value))
        yield b'"instances": ['
        lines = self._compiled_lines if accelerator.has("json_out") else self._lines
        pieces = (piece for number, (_, some) in enumerate(sections) for piece in lines(some, number))
        yield next(pieces, b"").removeprefix(b",")
        yield from pieces
        entities = b",".join(b"\n%b: %b" % tuple(map(_dumped, entry)) for entry in self._entities.items())
        yield b'\n],\n"entities": {%b\n}\n}\n' % entities

    def _lines(self, instances: list[Instance], section: int) -> Iterator[bytes]:
        return (b",\n" + _dumped(self._instance(instance, section)) for instance in instances)

    def _compiled_lines(self, instances: list[Instance], section: int) -> Iterator[bytes]:
        """The first instance of each class is written here, and shows how to write the rest."""
        from express_meta.accelerator.json_out import Lines
        from express_meta.formats.json_styles import Styles

        forms: dict[type, Any] = {}
        styles, end = Styles(_dumped), b', "section": %d}' % section if section else b"}"

        def careful(instance: Instance) -> bytes:
            data, binding = self._instance(instance, section), instance._binding
            if type(instance) not in forms and not surplus_of(instance):
                forms[type(instance)] = styles.form(binding, data["entity"], list(data["attributes"]))
            return _dumped(data)

        def ending(instance: Instance) -> bytes:
            comment = comment_of(instance)
            return b"}" + end if comment is None else b'}, "comment": %b%b' % (_dumped(comment), end)

        lines, remaining = Lines(forms, careful, self._commented, ending, b"}" + end), iter(instances)
        return iter(lambda: lines.take(remaining), b"")

    @cached_property
    def _commented(self) -> set[int]:
        return commented_rows(self._model._population.exchange)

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
