"""Checks the names in strings meant for TYPEOF, USEDIN and ROLESOF (ISO 10303-11, clause 15)."""

import re

from express_meta.checker.scope import Scope
from express_meta.diagnostics.schema_codes import UNKNOWN_TYPE_STRING
from express_meta.dictionary.entities import Entity
from express_meta.dictionary.schemas import Schema
from express_meta.dictionary.types import NamedType
from express_meta.express.nodes import Node

_BUILT_IN = {
    "ARRAY",
    "BAG",
    "BINARY",
    "BOOLEAN",
    "INTEGER",
    "LIST",
    "LOGICAL",
    "NUMBER",
    "REAL",
    "SET",
    "STRING",
}
_FORMS = {"type": "'SCHEMA.TYPE'", "role": "'SCHEMA.ENTITY.ATTRIBUTE'"}
_PATH = re.compile(r"(\w+)\.\w+(\.\w+)?")


def check_string(text: str, purpose: str | None, node: Node, scope: Scope) -> None:
    """`purpose` is "type" or "role" where the string is seen to be used so, and otherwise its form tells."""
    is_compared = purpose == "type"
    if purpose is None:
        path = _PATH.fullmatch(text)
        if path is None or path[1] not in scope.findings.dictionary.schemas:
            return
        purpose = "role" if path[2] else "type"
    if reason := _fault(text, purpose, scope):
        scope.report(UNKNOWN_TYPE_STRING, f"{text!r} names no {purpose}: {reason}", node)
    elif is_compared and text != text.upper():
        message = f"{text!r} matches no type, since TYPEOF gives upper case: write {text.upper()!r}"
        scope.report(UNKNOWN_TYPE_STRING, message, node)


def _fault(text: str, purpose: str, scope: Scope) -> str | None:
    if text.upper() in _BUILT_IN if purpose == "type" else not text:
        return None
    parts = text.split(".")
    if len(parts) != (2 if purpose == "type" else 3):
        return f"expected the form {_FORMS[purpose]}"
    schema = scope.findings.dictionary.schemas.get(parts[0])
    if schema is None:
        # A short form may test for a type of a schema that it does not interface.
        if scope.schema.interfaces and not scope.schema.lookup(parts[1]):
            return None
        if any(each.schema_name.lower() == parts[0].lower() for each in scope.schema.interfaces):
            return None
        return f"this schema is {scope.schema.name.upper()}, and it interfaces no {parts[0]}"
    found = schema.lookup(parts[1])
    kinds = (Entity, NamedType) if purpose == "type" else (Entity,)
    if not isinstance(found, kinds):
        return None if schema.may_have_lost(parts[1]) else _lack(schema, parts[1], kinds, scope)
    if (
        purpose == "role"
        and isinstance(found, Entity)
        and found.complete
        and not found.find_attribute(parts[2])
    ):
        hint = scope.findings.hint(parts[2], (each.name.upper() for each in found.attributes))
        return f"{found.name} has no attribute '{parts[2]}'{hint}"
    return None


def _lack(schema: Schema, name: str, kinds: tuple[type, ...], scope: Scope) -> str:
    dictionary = scope.findings.dictionary
    lack = f"the schema has no {'type or entity' if len(kinds) > 1 else 'entity'} '{name}'"
    elsewhere = dictionary.entities.get(name) or dictionary.types.get(name)
    if elsewhere and (NamedType in kinds or isinstance(elsewhere, Entity)):
        return f"{lack}; it is declared in {elsewhere.schema.name.upper()}"
    names = (each.upper() for each, entry in schema.visible.items() if isinstance(entry, kinds))
    return lack + scope.findings.hint(name, names)
