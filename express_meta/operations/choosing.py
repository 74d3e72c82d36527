"""Finds the instances that the arguments of `extract` stand for."""

import re
from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral
from typing import Any

from express_meta.binding.display import describe
from express_meta.binding.instance import Instance
from express_meta.binding.registry import EntityName
from express_meta.diagnostics import UnknownNameError, file_codes
from express_meta.model.model import Model
from express_meta.operations.trees import Node, hierarchy_of
from express_meta.traversal.navigation import cached, extent
from express_meta.traversal.structures import PartLine

Choice = int | Instance | EntityName | Node | PartLine

_GLOBAL_ID_LENGTH = 22


def instances_for(model: Model, chosen: Any) -> list[Instance]:
    """The instances of `model` for one choice, or for any nesting of them."""
    if isinstance(chosen, Instance):
        return [model._member(chosen)]
    if isinstance(chosen, Node):
        return [_instance_at(model, chosen)]
    if isinstance(chosen, PartLine):
        return [model[id] for id in chosen.ids]
    if isinstance(chosen, Integral):
        return [model[int(chosen)]]
    if isinstance(chosen, str):
        return _for_text(model, chosen)
    if isinstance(chosen, Iterable) and not isinstance(chosen, bytes | type):
        return [instance for each in chosen for instance in instances_for(model, each)]
    return _of_entity(model, chosen)


def has_name(model: Model, name: str) -> bool:
    """Whether a part or an object has this name or identifier."""
    return name in cached(model, _names)


def named(model: Model, name: str) -> list[Instance]:
    """The parts or objects that have this name, part number or GlobalId."""
    if not has_name(model, name):
        message = f"nothing in the model has the name or identifier {describe(name)}{_hint(model, name)}"
        raise UnknownNameError(file_codes.UNKNOWN_NAME(message, file=model._population.file))
    return list(cached(model, _names)[name])


def _for_text(model: Model, text: str) -> list[Instance]:
    """An id or an entity goes before a name, but a GlobalId may be all digits."""
    if re.fullmatch(r"#?[0-9]{1,40}", text):
        id = int(text.lstrip("#"))
        may_be_name = id not in model or len(text) == _GLOBAL_ID_LENGTH
        return named(model, text) if may_be_name and has_name(model, text) else [model[id]]
    if text not in model.registry.entities and has_name(model, text):
        return named(model, text)
    try:
        return _of_entity(model, text)
    except UnknownNameError as error:
        if has_name(model, text):
            return named(model, text)
        if hierarchy_of(model) is None:
            raise
        message = f"{error.diagnostic.message.rstrip('?')}; nothing has that name or identifier either"
        hint = _hint(model, text)
        raise UnknownNameError(file_codes.UNKNOWN_NAME(message + hint, file=model._population.file)) from None


def _of_entity(model: Model, entity: Any) -> list[Instance]:
    if not (found := model.by_type(entity)):
        name = getattr(entity, "__name__", None) or getattr(entity, "name", entity)
        raise UnknownNameError(
            file_codes.UNKNOWN_NAME(f"the model has no instance of {name}", file=model._population.file)
        )
    return found


def _instance_at(model: Model, node: Node) -> Instance:
    """A node may be from another reading of the same file."""
    twin, hierarchy = model.get(node.instance._id), hierarchy_of(model)
    if node.instance in model or twin is None or hierarchy is None:
        return model._member(node.instance)
    same = (*hierarchy.names(twin), twin._binding.name) == (node.name, node.identifier, node.entity)
    return model._member(twin if same else node.instance)


def _names(model: Model) -> dict[str, list[Instance]]:
    found: dict[str, list[Instance]] = defaultdict(list)
    if hierarchy := hierarchy_of(model):
        for instance in extent(model, hierarchy.named):
            for name in set(hierarchy.names(instance)) - {""}:
                found[name].append(instance)
    return dict(found)


def _hint(model: Model, name: str) -> str:
    close = get_close_matches(str(name), cached(model, _names), n=1)
    return f"; did you mean {close[0]!r}?" if close else "; `tree` shows the names"
