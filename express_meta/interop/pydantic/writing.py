"""Turns values into the data that pydantic dumps, with all that is needed to read them back."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from express_meta.binding.domains.choices import Branching
from express_meta.binding.domains.domain import Domain
from express_meta.binding.registry import Registry
from express_meta.diagnostics import LimitError, file_codes
from express_meta.interop.pydantic.base import (
    DEEPEST,
    ENTITY,
    LABEL,
    TYPE,
    ModelBase,
    implied_entity,
    models_in,
    name_in,
    stored_as,
)
from express_meta.values import UNKNOWN, Binary, DefinedValue, Enumeration

_labels: ContextVar[dict[int, int]] = ContextVar("labels")


@contextmanager
def dumping(values: Iterable[Any]) -> Iterator[None]:
    """Unless an outer dump has done so, number the models that occur more than once inside `values`."""
    labels = _labels.get(None)
    token = _labels.set(_shared(values) if labels is None else labels)
    try:
        yield
    finally:
        _labels.reset(token)


def _shared(values: Iterable[Any]) -> dict[int, int]:
    level = models_in(values)
    uses = Counter(map(id, level))
    targets: dict[int, list[ModelBase]] = {}
    for _ in range(DEEPEST):
        for model in level:
            if id(model) not in targets:
                targets[id(model)] = models_in(vars(model).values())
                uses.update(map(id, targets[id(model)]))
        level = list({id(target): target for model in level for target in targets[id(model)]}.values())
        if not level:
            return {key: label for label, key in enumerate((key for key in uses if uses[key] > 1), 1)}
    message = (
        f"instances are nested more than {DEEPEST} deep, or in a cycle; the flat JSON of export holds them"
    )
    raise LimitError(file_codes.LIMIT_EXCEEDED(message))


def data_of(value: Any, domain: Domain, registry: Registry, dump: Callable[[Any], Any], *, json: bool) -> Any:
    """`dump` is pydantic's own serializer, which knows the options of this dump."""
    domain = stored_as(domain)
    if isinstance(value, ModelBase):
        marks: dict[str, Any] = {}
        if (leaves := value._binding.layout.leaves) != (implied_entity(domain),):
            marks[ENTITY] = "&".join(name_in(registry, leaf) for leaf in leaves)
        if label := _labels.get({}).get(id(value)):
            marks[LABEL] = label
        return {**marks, **dump(value)}
    if isinstance(value, DefinedValue | Enumeration) and isinstance(domain, Branching):
        cls: Any = type(value)
        return {
            TYPE: name_in(registry, cls._type),
            "value": data_of(value, cls._domain, registry, dump, json=json),
        }
    if isinstance(value, list):
        element = getattr(domain, "element", domain)
        return [
            each if type(each) is float else data_of(each, element, registry, dump, json=json)
            for each in value
        ]
    plain = value._plain() if isinstance(value, DefinedValue) else value
    if json and plain is UNKNOWN:
        return {TYPE: "logical", "value": "unknown"}
    if json and isinstance(plain, Binary):
        return {TYPE: "binary", "value": plain.bits}
    return plain
