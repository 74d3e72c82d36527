"""The registry: a dictionary together with the classes made from it."""

from __future__ import annotations

import os
import re
import threading
import weakref
from collections import deque
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from express_meta.binding import schema_sources
from express_meta.binding.classes import EntityClasses
from express_meta.binding.display import describe
from express_meta.binding.domains.domain import Domain
from express_meta.binding.domains.factory import Domains
from express_meta.binding.handles import FORMAT, expect_format
from express_meta.binding.host import Host
from express_meta.binding.instance import Instance
from express_meta.binding.names import class_name
from express_meta.binding.value_classes import ValueClasses
from express_meta.catalog.loading import load_dictionary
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
from express_meta.express.source import Source

if TYPE_CHECKING:
    from express_meta.dictionary import Constant, Function, Namespace, Procedure, Rule, Schema

EntityName = str | type[Instance] | Entity
TypeName = str | type | DataType
_SIMPLE_KINDS = ("INTEGER", "REAL", "NUMBER", "STRING", "BOOLEAN", "LOGICAL", "BINARY")


class Registry:
    """Made by `load_schema`. `registry.Rectangle` and `registry["rectangle"]` give the same class."""

    dictionary: Dictionary
    schemas: Namespace[Schema]
    entities: Namespace[Entity]
    types: Namespace[NamedType]
    functions: Namespace[Function]
    procedures: Namespace[Procedure]
    rules: Namespace[Rule]
    constants: Namespace[Constant]

    def __init__(self, dictionary: Dictionary) -> None:
        self._lock = threading.RLock()
        self._token = dictionary.digest
        self._classes, self._value_classes = EntityClasses(self), ValueClasses(self)
        self._adopt(dictionary)

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """The faults in the schemas' declarations, in spite of which the rest was loaded."""
        return self.dictionary.diagnostics

    def __getitem__(self, name: str) -> Any:
        """The class of the entity or type called `name` or `schema.name`, in any letter case."""
        found = self._declaration(name)
        return self._classes.of_entity(found) if isinstance(found, Entity) else self._value_classes.of(found)

    def __contains__(self, name: object) -> bool:
        return name in self.entities or name in self.types

    __iter__ = None

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or "dictionary" not in vars(self):
            raise AttributeError(f"'Registry' object has no attribute {name!r}")
        keys = self._keys_by_letters.get(name.lower().rstrip("_")) or [
            re.sub(r"\B(?=[A-Z])", "_", name).lower()
        ]
        for key in keys:
            found = self.entities.get(key) or self.types.get(key)
            if found and class_name(found.name if found.name.lower() == key else key) == name:
                vars(self)[name] = cls = self[key]
                return cls
        ambiguity = self._ambiguity(keys[0])
        message = f"the registry has no class {name!r}{self._hint(name)}"
        raise UnknownAttributeError(ambiguity or file_codes.UNKNOWN_NAME(message))

    def __dir__(self) -> list[str]:
        declarations = (*self.entities.values(), *self.types.values())
        return sorted({*super().__dir__(), *(class_name(each.name) for each in declarations)})

    def create(self, entities: EntityName | Iterable[EntityName], /, *values: Any, **attributes: Any) -> Any:
        """An instance of one entity, or a complex one of several. It may stay incomplete."""
        return self.complex(entities)(*values, **attributes)

    def complex(self, *entities: EntityName | Iterable[EntityName]) -> Any:
        """The one class of a combination of entities, in any order. Raises if the schema forbids it."""
        members = [entity for given in entities for entity in self._entities_of(given)]
        layout = self.dictionary.layout(members)
        self._classes.binding(layout).refuse_if_illegal()
        return self._classes.of_layout(layout)

    def pydantic_model(self, *entities: EntityName | Iterable[EntityName]) -> Any:
        """The pydantic model of an entity, even an abstract one, or of a legal combination."""
        binding = self._classes.binding(self.dictionary.layout(self._entities_of(entities)))
        if binding.layout.external:
            binding.refuse_if_illegal()
        return binding.pydantic_model

    def call(self, function: str, /, *arguments: Any) -> Any:
        """Run one of the schema's functions or procedures."""
        return self._host.call(self.procedures.get(function) or self.functions[function], arguments)

    def constant(self, name: str) -> Any:
        """The value of one of the schema's constants."""
        return self._host.constant(self.constants[name])

    def cast(self, value: Any, type: TypeName) -> Any:
        """`value` as one of `type`. Besides what assignment takes, a whole real becomes an integer."""
        from express_meta.binding.notation import cast

        return self._typed(cast(value, self._domain(type)), type)

    def parse(self, text: str, type: TypeName, *, part21: bool = False, model: Any = None) -> Any:
        """The value of `type` that typed or Part 21 text stands for. `#12` is looked up in `model`."""
        from express_meta.binding.notation import parse_value

        population = getattr(model, "_population", None)
        return self._typed(parse_value(text, self._domain(type), population, part21=part21), type)

    def format(self, value: Any, type: TypeName | None = None, *, part21: bool = False) -> str:
        """The text that `parse` reads back as `value`."""
        from express_meta.binding.notation import format_value

        domain = self._domains.generic if type is None else self._domain(type)
        return format_value(None if value is None else domain.admit(value), domain, part21=part21)

    def add_schema(self, *schemas: str | os.PathLike[str], text: str | None = None) -> None:
        """Take in further schemas, named as for `load_schema`. Classes and instances stay valid."""
        self._change(schema_sources.extended(self.dictionary, schema_sources.sources_of(schemas, text)))

    def drop_schema(self, name: str) -> None:
        """Forget a schema that no other one interfaces."""
        self._change(schema_sources.without(self.dictionary, self.schemas[name]))

    def __repr__(self) -> str:
        return repr(self.dictionary).replace("Dictionary", "Registry", 1)

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_registry, (FORMAT, self._token, self._packed_sources)

    def __copy__(self) -> Registry:
        return self

    def __deepcopy__(self, memo: object) -> Registry:
        return self

    @cached_property
    def _packed_sources(self) -> bytes:
        return schema_sources.pack(self.dictionary.sources)

    @cached_property
    def _keys_by_letters(self) -> dict[str, list[str]]:
        """Where two names give one class name, an entity comes first, and the other is reached late."""
        keys: dict[str, list[str]] = {}
        for key in (*self.entities, *self.types):
            bare = key.rpartition(".")[2]
            keys.setdefault(bare.replace("_", ""), []).append(bare)
        return keys

    def _hint(self, name: str) -> str:
        """Only names that start or end alike are weighed, as `hasattr` comes here too."""
        from difflib import get_close_matches

        letters = name.lower().replace("_", "")
        alike = [
            each for each in self._keys_by_letters if each[:5] == letters[:5] or each[-3:] == letters[-3:]
        ]
        keys = (self._keys_by_letters[each][0] for each in get_close_matches(letters, alike, n=1))
        found = filter(None, (self.entities.get(key) or self.types.get(key) for key in keys))
        return did_you_mean(name, [*(class_name(each.name) for each in found), *vars(Registry), *vars(self)])

    def _adopt(self, dictionary: Dictionary) -> None:
        self.dictionary = dictionary
        for name in ("schemas", "entities", "types", "functions", "procedures", "rules", "constants"):
            setattr(self, name, getattr(dictionary, name))
        self._domains = Domains(self)
        self._host = Host(self)

    def _change(self, dictionary: Dictionary) -> None:
        if dictionary.digest == self.dictionary.digest:
            return
        with self._lock:
            classes = [name for name, value in vars(self).items() if isinstance(value, type)]
            for name in (*classes, "_keys_by_letters", "_packed_sources"):
                vars(self).pop(name, None)
            earlier = self._domains
            self._adopt(dictionary)
            self._domains.take_over(earlier)
            self._classes.rebind()
            self._value_classes.rebind()
            set_apart(self)

    def _declaration(self, name: str) -> Entity | NamedType:
        entity, named = self.entities.get(name), self.types.get(name)
        hidden = entity and named and next(iter(self.schemas.values())).lookup(name) is named
        found: Entity | NamedType | None = named if hidden else entity or named
        if found is not None:
            return found
        message = (
            f"no entity or type is named {name!r}{did_you_mean(str(name), (*self.entities, *self.types))}"
        )
        raise UnknownNameError(self._ambiguity(name) or file_codes.UNKNOWN_NAME(message))

    def _ambiguity(self, name: str) -> Diagnostic | None:
        for namespace in (self.entities, self.types):
            try:
                namespace[name]
            except UnknownNameError as error:
                if error.code == schema_codes.AMBIGUOUS_NAME.name:
                    return error.diagnostic
        return None

    def _entities_of(self, given: Any) -> list[Entity]:
        if isinstance(given, str):
            if given not in self.entities and given in self.types:
                message = f"{given} is a type, not an entity; registry[{given!r}] is its class"
                raise TypeMismatchError(value_codes.CANNOT_INSTANTIATE(message))
            return [self.entities[name.strip()] for name in given.split("&")]
        if isinstance(given, Entity):
            return [self.entities[given.key]]
        if isinstance(given, type) and issubclass(given, Instance) and given is not Instance:
            return [self.entities[entity.key] for entity in given._layout.leaves]
        if isinstance(given, Iterable) and not isinstance(given, bytes | type):
            return [entity for each in given for entity in self._entities_of(each)]
        raise TypeMismatchError(
            file_codes.BAD_ARGUMENT(f"expected an entity's name or class, found {describe(given)}")
        )

    def _entity_of(self, given: Any) -> Entity:
        if len(entities := self._entities_of(given)) != 1:
            raise TypeMismatchError(file_codes.BAD_ARGUMENT(f"expected one entity, found {describe(given)}"))
        return entities[0]

    def _type(self, given: Any) -> DataType:
        if isinstance(given, str):
            if given.upper() in _SIMPLE_KINDS:
                return SimpleType(kind=given.upper(), width=None, fixed=False, precision=None)
            return self._declaration(given)
        if isinstance(given, DataType):
            return given
        return self.types[given._type.key] if hasattr(given, "_type") else self._entity_of(given)

    def _domain(self, given: Any) -> Domain:
        return self._domains.of_type(self._type(given))

    def _typed(self, value: Any, given: Any) -> Any:
        named = self._type(given)
        cls = self._value_classes.of(named) if isinstance(named, NamedType) else None
        return cls._wrap(value) if value is not None and hasattr(cls, "_wrap") else value  # type: ignore[union-attr]


_lock = threading.Lock()
_registries: weakref.WeakValueDictionary[str, Registry] = weakref.WeakValueDictionary()
_recent: deque[Registry] = deque(maxlen=16)  # Kept alive, so that a loop over files does not rebuild classes.


def registry_of(dictionary: Dictionary) -> Registry:
    with _lock:
        registry = _registries.get(dictionary.digest)
        if registry is None:
            registry = _registries[dictionary.digest] = Registry(dictionary)
            _recent.append(registry)
        registry.dictionary.rename_sources([each.name for each in dictionary.sources])
    return registry


def set_apart(registry: Registry) -> None:
    """A registry that was changed no longer answers for the text that it was loaded from."""
    with _lock:
        _registries.pop(registry._token, None)
        registry._token = os.urandom(16).hex()
        _registries[registry._token] = registry


def restore_registry(version: int, token: str, packed: bytes) -> Registry:
    """Named in pickles: keep its name, module and parameters."""
    import json

    expect_format(version)
    if (registry := _registries.get(token)) is not None:
        return registry
    with file_codes.needing_modules("unpickling a schema"):
        import zlib

    sources = [Source(name, text) for name, text in json.loads(zlib.decompress(packed))]
    return registry_of(load_dictionary(sources, search=False))
