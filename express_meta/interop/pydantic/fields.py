"""pydantic's schemas for the attributes of our models, and for our classes in users' models."""

from dataclasses import dataclass
from typing import Any

from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import CoreSchema, core_schema

from express_meta.binding.domains.aggregates import AggregateDomain
from express_meta.binding.domains.choices import EntityDomain
from express_meta.binding.domains.domain import AllOf, Domain
from express_meta.binding.graph import copy_into
from express_meta.binding.instance import Instance
from express_meta.binding.registry import Registry
from express_meta.binding.storage import blank
from express_meta.interop.pydantic.base import ModelBase, mapped, stored_as
from express_meta.interop.pydantic.conversion import Instances, Models, stand_in
from express_meta.interop.pydantic.json_schemas import Json, json_schema_of
from express_meta.interop.pydantic.reading import Reader, validating
from express_meta.interop.pydantic.writing import data_of, dumping


@dataclass(frozen=True, eq=False)
class AttributeType:
    """The type of a field of an entity's model. It holds models where an instance holds instances."""

    registry: Registry
    domain: Domain
    optional: bool

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        domain = stored_as(self.domain)
        inner = domain.element if isinstance(domain, AggregateDomain) else domain

        def write(value: Any, dump: Any, info: Any) -> Any:
            return data_of(value, inner, self.registry, dump, json=info.mode_is_json())

        # A list of pydantic's own lets `include` and `exclude` reach the elements.
        schema: CoreSchema = core_schema.any_schema(serialization=_serializer(write))
        schema = schema if inner is domain else core_schema.list_schema(schema)
        return core_schema.no_info_before_validator_function(self._read, core_schema.nullable_schema(schema))

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> Json:
        return json_schema_of(self.domain, self.registry, handler, optional=self.optional)

    def _read(self, value: Any) -> Any:
        if value is None and self.optional:
            return None
        instances: dict[int, Instance] = {}
        models: dict[Instance, ModelBase] = {}

        def link(model: ModelBase) -> Instance:
            if id(model) not in instances:
                instances[id(model)] = stand_in(model)
                models[instances[id(model)]] = model
            return instances[id(model)]

        with validating() as scope:
            stored = Reader(self.registry, link).admit(value, self.domain)
            return mapped(stored, lambda each: models[each] if each in models else scope.models.of(each))


def class_schema(cls: Any) -> CoreSchema:
    """A field of a user's model whose type is `cls`. It holds what an attribute of that type would."""
    registry, domain = _domain_of(cls)

    def read(value: Any) -> Any:
        with validating():
            stored = Reader(registry, Instances().of).admit(value, domain)
        if isinstance(stored, Instance) and stored is not value and not isinstance(stored, cls):
            # It was made here, of data, and the field names a user's class.
            own = blank(registry._with_classes(cls._made_from, stored._layout))
            copy_into(own, stored, lambda target: own if target is stored else target)
            return own
        return cls._wrap(stored) if hasattr(cls, "_wrap") else stored

    def write(value: Any, dump: Any, info: Any) -> Any:
        value = mapped(value, Models(checked=False).of)
        with dumping([value]):
            return data_of(value, domain, registry, dump, json=info.mode_is_json())

    inner = core_schema.is_instance_schema(cls) if issubclass(cls, Instance) else core_schema.any_schema()
    return core_schema.no_info_before_validator_function(read, inner, serialization=_serializer(write))


def class_json_schema(cls: Any, handler: GetJsonSchemaHandler) -> Json:
    registry, domain = _domain_of(cls)
    return json_schema_of(domain, registry, handler, optional=False)


def _domain_of(cls: Any) -> tuple[Registry, Domain]:
    if not issubclass(cls, Instance):
        return cls._handle.arguments[0], cls._domain
    domains = [EntityDomain(leaf.name, [leaf]) for leaf in cls._layout.leaves]
    return cls._binding.registry, domains[0] if len(domains) == 1 else AllOf(domains)


def _serializer(write: Any) -> core_schema.SerSchema:
    return core_schema.wrap_serializer_function_ser_schema(
        write, schema=core_schema.any_schema(), info_arg=True
    )
