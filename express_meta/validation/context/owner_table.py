"""Reads owners.toml, which has all that the search for owners and causes knows of any schema."""

from functools import cache
from pathlib import Path
from typing import Any, NamedTuple


class Links(NamedTuple):
    """What the table says of one class of instances. Each number is the position of an attribute."""

    is_owner: bool
    name: int | None
    identifier: int | None
    subjects: list[int]
    holding: list[int]
    ignored: list[int]


@cache
def _table() -> dict[str, Any]:
    import tomllib

    return tomllib.loads(Path(__file__).with_name("owners.toml").read_text("utf-8"))


def usage_rules() -> list[str]:
    """The lower-case names of the rules that ask only that an instance is used."""
    names: list[str] = _table()["usage_rules"]
    return names


def links_of(cls: Any) -> Links:
    """The table's entries for an entity class."""
    table, layout, entities = _table(), cls._layout, cls._binding.entity_names

    def positions(attributes: list[str]) -> list[int]:
        originals = (layout.find(name) for name in attributes)
        return [layout.positions[each] for each in originals if each in layout.positions]

    def entry(section: str) -> Any:
        return next((value for name, value in table[section].items() if name.lower() in entities), None)

    def position(section: str) -> int | None:
        return next(iter(positions([entry(section) or ""])), None)

    def roles(section: str) -> list[int]:
        found: list[int] = []
        for entity, _, attribute in (role.partition(".") for role in table[section]):
            if entity.lower() in entities:
                found += positions([attribute]) if attribute else range(len(layout.slots))
        return found

    return Links(
        is_owner=entry("owners") is not None,
        name=position("owners"),
        identifier=position("identifiers"),
        subjects=positions(entry("subjects") or []),
        holding=roles("holders"),
        ignored=roles("ignored_users"),
    )


def text_at(instance: Any, position: int | None) -> str | None:
    """The string that an instance has at a position, unless it is blank."""
    value = None if position is None else instance._values[position]
    return str(value) if isinstance(value, str) and value.strip() else None
