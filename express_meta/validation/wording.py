"""How findings name rules and show values."""

import textwrap
from typing import Any

from express_meta.binding.display import describe, shortened
from express_meta.binding.instance import Instance
from express_meta.dictionary import UniqueRule, WhereRule
from express_meta.dictionary.entry import Excerpt
from express_meta.values import DefinedValue, EntityValue, Enumeration, Unknown

_ELEMENTS = 6
_DEPTH = 3


def rule_name(rule: WhereRule | UniqueRule, siblings: Any) -> str:
    """`Declaration.Label`. A rule without a label has its number among its `siblings` instead."""
    return f"{rule.owner.name}.{rule.label or [each.span for each in siblings].index(rule.span) + 1}"


def text_of(entry: Excerpt) -> str:
    """Its EXPRESS text, without the margin that it has in the schema."""
    first, *rest = entry.express.expandtabs(4).splitlines()
    return "\n".join(
        [first, *(f"  {line}".rstrip() for line in textwrap.dedent("\n".join(rest)).splitlines())]
    )


def shown(value: Any, depth: int = 0) -> str:
    """A value as EXPRESS would write it, of bounded length. An instance shows its id and its entity."""
    if type(value) is str:
        return _quoted(value)
    if isinstance(value, DefinedValue):
        plain = list(value) if isinstance(value, list) else value._plain()
        return f"{value._type.name}({shown(plain, depth)})"  # type: ignore[attr-defined]
    if isinstance(value, Instance) and value._population is not None:
        return f"#{value._id} ({value._binding.name})"
    if isinstance(value, EntityValue):
        made: Any = value
        return f"{made._layout.name}({_listed(made._values, depth)})"
    if isinstance(value, list):
        return f"[{_listed(value, depth)}]"
    if isinstance(value, Enumeration):
        return value.value
    if isinstance(value, str):
        return _quoted(value)
    if isinstance(value, bool | Unknown):
        return str(value).upper()
    return "?" if value is None else describe(value)


def _quoted(text: str) -> str:
    return shortened("'" + text.replace("'", "''") + "'")


def _listed(values: Any, depth: int) -> str:
    first = [shown(each, depth + 1) for each in values[: _ELEMENTS * (depth < _DEPTH)]]
    return ", ".join(first + [f"... ({len(values):,} in all)"] * (len(values) > len(first)))
