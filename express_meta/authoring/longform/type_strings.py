"""Finds and rewrites the names in strings meant for TYPEOF, USEDIN and ROLESOF."""

import re
from collections.abc import Callable, Iterator

from express_meta.dictionary.dictionary import Dictionary
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.entry import Declaration
from express_meta.dictionary.schemas import Schema

# 'SCHEMA.', 'SCHEMA.TYPE' or 'SCHEMA.ENTITY.ATTRIBUTE'. Some protocols name a supertype after a backslash.
_PATH = re.compile(r"(?:^\s*|(?<=\\))(\w+)\.(\w*)(?:\.(\w+))?", re.ASCII)


def declarations_named(text: str, dictionary: Dictionary, schema: Schema) -> Iterator[Declaration]:
    """What a string of `schema` names."""
    for path in _PATH.finditer(text):
        if found := _meaning(path, dictionary, schema):
            yield found


def renamed_string(
    text: str, dictionary: Dictionary, schema: Schema, target: str, name_of: Callable[[Declaration], str]
) -> str:
    """A string of `schema`, with the names that things have in the long form called `target`."""

    def renamed(path: re.Match[str]) -> str:
        prefix, name, attribute = path.groups()
        found = _meaning(path, dictionary, schema)
        # Text such as 'part.stp' only happens to start with the name of a schema.
        if prefix not in dictionary.schemas or not (found or prefix.isupper()):
            return path[0]
        role = found.find_attribute(attribute) if attribute and isinstance(found, Entity) else None
        parts = [_like(target, prefix), _like(name_of(found), name) if found else name]
        if attribute:
            parts.append(_like(role.original.name, attribute) if role else attribute)
        return text[path.start() : path.start(1)] + ".".join(parts)

    return _PATH.sub(renamed, text)


def _meaning(path: re.Match[str], dictionary: Dictionary, schema: Schema) -> Declaration | None:
    named = dictionary.schemas.get(path[1])
    return (named.lookup(path[2]) or schema.lookup(path[2])) if named else None


def _like(name: str, written: str) -> str:
    """TYPEOF gives upper case, so a string in another case matches nothing, and must go on doing so."""
    if name.lower() == written.lower():
        return written
    return name.upper() if written.isupper() else name.lower()
