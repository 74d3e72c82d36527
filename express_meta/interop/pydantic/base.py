"""What the models of all entities have in common, and how their attributes are named."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from pydantic import BaseModel, ConfigDict
from pydantic_core import PydanticCustomError

from express_meta.binding.domains.domain import AllOf, Domain
from express_meta.binding.graph import instances_in
from express_meta.binding.instance import Instance
from express_meta.binding.names import python_name
from express_meta.diagnostics import Diagnostic
from express_meta.dictionary import Entity, NamedType
from express_meta.values import Aggregate, DefinedValue

if TYPE_CHECKING:
    from express_meta.binding.entity_binding import Binding
    from express_meta.binding.registry import Registry

# The keys that data has besides attributes. EXPRESS reserves the two words, so no attribute is called so.
ENTITY, TYPE, LABEL = "entity", "type", "@id"
DEEPEST = 50
"""How deep instances may nest in data, which pydantic reads and writes by recursion."""

_METHODS = ("Config", "from_instance", "to_instance")


class ModelField(NamedTuple):
    """A slot as a field: `name` is for Python, and `alias` for data."""

    name: str
    alias: str
    position: int


class ModelBase(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        populate_by_name=True,
        protected_namespaces=(),
        serialize_by_alias=True,
        validate_assignment=True,
    )

    _binding: ClassVar[Binding]
    _fields: ClassVar[list[ModelField]]


def fields_of(binding: Binding) -> list[ModelField]:
    """A name that Python or pydantic has taken gains an underscore. A hidden attribute is qualified."""
    fields = []
    for position in binding.settable:
        attribute = binding.layout.slots[position].attribute
        alias = attribute.name
        if binding.keywords.get(python_name(alias)) != position:
            alias = attribute.qualified_name
        name = python_name(alias.replace(".", "__"))
        while (
            hasattr(ModelBase, name)
            or name in _METHODS
            or (name != alias and name in binding.layout.spellings)
        ):
            name += "_"
        fields.append(ModelField(name, alias, position))
    return fields


def models_in(values: Iterable[Any]) -> list[ModelBase]:
    return instances_in(values, ModelBase)


def mapped(value: Any, target: Callable[[Any], Any]) -> Any:
    """`value` with what `target` gives for each instance and model, and lists for plain aggregates."""
    if isinstance(value, list):
        elements = [mapped(element, target) for element in value]
        typed = isinstance(value, Aggregate) and isinstance(value, DefinedValue)
        return value._of(value._shape, elements) if typed else elements  # type: ignore[attr-defined]
    return target(value) if isinstance(value, Instance | ModelBase) else value


def stored_as(domain: Domain) -> Domain:
    """The domain that says what form values have."""
    return stored_as(domain.domains[0]) if isinstance(domain, AllOf) else domain


def implied_entity(domain: Domain) -> Entity | None:
    """The entity that data is of when it does not say."""
    entities = getattr(domain, "entities", None) or ()
    return next(iter(entities)) if len(entities) == 1 else None


def name_in(registry: Registry, declaration: Entity | NamedType) -> str:
    """Its name, with its schema's if that is needed to find it again."""
    namespace = registry.entities if isinstance(declaration, Entity) else registry.types
    found = namespace.get(declaration.name)
    return declaration.name if found and found.key == declaration.key else declaration.key


def refusal(diagnostic: Diagnostic) -> PydanticCustomError:
    """What a validator raises. The type of pydantic's error is our code."""
    return PydanticCustomError(diagnostic.code, diagnostic.message)
