"""Finds the entity or type that a name or a class means, or says why there is none."""

import re
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from express_meta.binding.display import describe
from express_meta.binding.instance import Instance
from express_meta.binding.names import class_name
from express_meta.diagnostics import (
    Diagnostic,
    TypeMismatchError,
    UnknownAttributeError,
    UnknownNameError,
    did_you_mean,
    file_codes,
    schema_codes,
    value_codes,
)
from express_meta.dictionary import DataType, Dictionary, Entity, NamedType, SimpleType

_SIMPLE_KINDS = ("INTEGER", "REAL", "NUMBER", "STRING", "BOOLEAN", "LOGICAL", "BINARY")


class Lookup:
    """The names of one dictionary's entities and types."""

    def __init__(self, dictionary: Dictionary) -> None:
        self._schemas, self._entities, self._types = dictionary.schemas, dictionary.entities, dictionary.types

    def declaration(self, name: str) -> Entity | NamedType:
        """What is called `name` or `schema.name`, in any letter case."""
        entity, named = self._entities.get(name), self._types.get(name)
        hidden = entity and named and next(iter(self._schemas.values())).lookup(name) is named
        found: Entity | NamedType | None = named if hidden else entity or named
        if found is not None:
            return found
        hint = did_you_mean(str(name), (*self._entities, *self._types))
        message = f"no entity or type is named {name!r}{hint}"
        raise UnknownNameError(self._ambiguity(name) or file_codes.UNKNOWN_NAME(message))

    def entities_of(self, given: Any, own: list[type] | None = None) -> list[Entity]:
        """The entities that names, classes or lists of them stand for. Users' classes are also added to
        `own`.
        """
        if isinstance(given, str):
            if given not in self._entities and given in self._types:
                message = f"{given} is a type, not an entity; registry[{given!r}] is its class"
                raise TypeMismatchError(value_codes.CANNOT_INSTANTIATE(message))
            return [self._entities[name.strip()] for name in given.split("&")]
        if isinstance(given, Entity):
            return [self._entities[given.key]]
        if isinstance(given, type) and issubclass(given, Instance) and given is not Instance:
            if own is not None:
                own += given._made_from
            return [self._entities[entity.key] for entity in given._layout.leaves]
        if isinstance(given, Iterable) and not isinstance(given, bytes | type):
            return [entity for each in given for entity in self.entities_of(each, own)]
        raise TypeMismatchError(
            file_codes.BAD_ARGUMENT(f"expected an entity's name or class, found {describe(given)}")
        )

    def entity_of(self, given: Any) -> Entity:
        if len(entities := self.entities_of(given)) != 1:
            raise TypeMismatchError(file_codes.BAD_ARGUMENT(f"expected one entity, found {describe(given)}"))
        return entities[0]

    def type_of(self, given: Any) -> DataType:
        """The type that a name, a class or a declaration stands for."""
        if isinstance(given, str):
            if given.upper() in _SIMPLE_KINDS:
                return SimpleType(kind=given.upper(), width=None, fixed=False, precision=None)
            return self.declaration(given)
        if isinstance(given, DataType):
            return given
        return self._types[given._type.key] if hasattr(given, "_type") else self.entity_of(given)

    def key_of_class(self, name: str, other_names: Iterable[str]) -> str:
        """The key of what has the class `name`. If nothing has, `other_names` may be suggested too."""
        keys = self._keys_by_letters.get(name.lower().rstrip("_")) or [
            re.sub(r"\B(?=[A-Z])", "_", name).lower()
        ]
        for key in keys:
            found = self._entities.get(key) or self._types.get(key)
            if found and class_name(found.name if found.name.lower() == key else key) == name:
                return key
        message = (
            f"the registry has no class {name!r}{did_you_mean(name, [*self._alike(name), *other_names])}"
        )
        raise UnknownAttributeError(self._ambiguity(keys[0]) or file_codes.UNKNOWN_NAME(message))

    @cached_property
    def _keys_by_letters(self) -> dict[str, list[str]]:
        """Schema names by their letters alone. If two give one class name, an entity wins over a type."""
        keys: dict[str, list[str]] = {}
        for key in (*self._entities, *self._types):
            bare = key.rpartition(".")[2]
            keys.setdefault(bare.replace("_", ""), []).append(bare)
        return keys

    def _alike(self, name: str) -> list[str]:
        """Suggest names. For speed under `hasattr`, only names with the same start or end are compared."""
        from difflib import get_close_matches

        letters = name.lower().replace("_", "")
        alike = [
            each for each in self._keys_by_letters if each[:5] == letters[:5] or each[-3:] == letters[-3:]
        ]
        keys = (self._keys_by_letters[each][0] for each in get_close_matches(letters, alike, n=1))
        found = filter(None, (self._entities.get(key) or self._types.get(key) for key in keys))
        return [class_name(each.name) for each in found]

    def _ambiguity(self, name: str) -> Diagnostic | None:
        for namespace in (self._entities, self._types):
            try:
                namespace[name]
            except UnknownNameError as error:
                if error.code == schema_codes.AMBIGUOUS_NAME.name:
                    return error.diagnostic
        return None
