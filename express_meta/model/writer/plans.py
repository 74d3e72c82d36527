"""Tells the accelerator how each attribute's values are spelled. Imported only if there is an accelerator."""

from typing import Any

from express_meta.accelerator.spelling import Form, Slot
from express_meta.binding.domains.aggregates import AGGREGATES, AggregateDomain
from express_meta.binding.domains.simple import IntegerDomain
from express_meta.binding.entity_binding import Binding, Field
from express_meta.binding.value_classes import TypedValue
from express_meta.part21.spelling import spell
from express_meta.values import UNKNOWN, DefinedLogical, Enumeration, TypedParameter

_DEEPEST = 16  # A type may be an aggregate of itself.


def compiled_form(keyword: str, binding: Binding) -> Form:
    return Form(keyword, map(_slot, binding.fields), frozenset(AGGREGATES.values()))


def _slot(field: Field) -> Slot:
    inner, depth = field.domain, 0
    while isinstance(inner, AggregateDomain) and depth < _DEEPEST:
        inner, depth = inner.element, depth + 1

    def keywords(value: Any) -> tuple[bytes, bytes] | bool | None:
        if isinstance(value, Enumeration | DefinedLogical) or value is UNKNOWN:
            return True
        if not isinstance(value, TypedValue) or type(value._plain()) not in (float, int, str):
            return None
        parameter, names = inner.encode(value), []
        while isinstance(parameter, TypedParameter):
            names.append(f"{parameter.keyword}(")
            parameter = parameter.value
        return "".join(names).encode("ascii"), b")" * len(names)

    return Slot(
        field.derived,
        type(inner) is IntegerDomain,
        depth,
        lambda value: spell(field.domain.encode(value)),
        keywords,
        lambda value: spell(inner.encode(value)),
    )
