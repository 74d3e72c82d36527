"""Describes a domain's data in JSON Schema. Definitions are worked off a list: there may be thousands."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from pydantic import GetJsonSchemaHandler
from pydantic_core import core_schema

from express_meta.binding.domains.aggregates import AggregateDomain
from express_meta.binding.domains.choices import EntityDomain, SelectDomain
from express_meta.binding.domains.domain import AllOf, Domain
from express_meta.binding.domains.simple import (
    BinaryDomain,
    EnumerationDomain,
    IntegerDomain,
    LogicalDomain,
    RealDomain,
    StringDomain,
    fits,
)
from express_meta.binding.names import class_name
from express_meta.binding.registry import Registry
from express_meta.dictionary import Entity, NamedType
from express_meta.interop.pydantic.base import ENTITY, LABEL, TYPE, fields_of, implied_entity, name_in
from express_meta.values import UNKNOWN

Json = dict[str, Any]


def json_schema_of(
    domain: Domain, registry: Registry, handler: GetJsonSchemaHandler, *, optional: bool
) -> Json:
    describer = _Describer(registry, handler)
    schema = describer.describe(domain)
    describer.finish()
    return _or_null(schema) if optional else schema


class _Describer:
    def __init__(self, registry: Registry, handler: GetJsonSchemaHandler) -> None:
        self._registry, self._handler = registry, handler
        self._references: dict[str, Json] = {}
        self._pending: list[tuple[str, Callable[[], Json]]] = []
        self._may_combine = cache(_may_combine)

    def finish(self) -> None:
        """Hand pydantic every definition that has been referred to."""
        definitions = [
            core_schema.any_schema(ref=ref, metadata={"pydantic_js_functions": [partial(_given, make())]})
            for ref, make in self._pending
        ]
        self._handler(core_schema.definitions_schema(core_schema.any_schema(), list(definitions)))

    def describe(self, domain: Domain) -> Json:
        match domain:
            case AllOf():
                return {"allOf": [self.describe(each) for each in domain.domains]}
            case IntegerDomain():
                return {"type": "integer"}
            case RealDomain():
                return {"type": "number"}
            case LogicalDomain() if fits(domain, UNKNOWN):
                return {"anyOf": [{"type": "boolean"}, _typed("logical", {"const": "unknown"})]}
            case LogicalDomain():
                return {"type": "boolean"}
            case StringDomain():
                return _text(domain)
            case BinaryDomain():
                return _typed("binary", {**_text(domain), "pattern": "^[01]*$"})
            case EnumerationDomain():
                return {"type": "string", "enum": list(domain.named.items)}
            case AggregateDomain():
                return self._aggregate(domain)
            case EntityDomain() if domain.entities is None:
                return {"type": "object", "required": [ENTITY]}
            case SelectDomain():
                identity = hash((domain.entities, *domain.branches))
                return self._reference(domain.description, identity, partial(self._choice, domain))
            case EntityDomain() if entity := implied_entity(domain):
                if entity.subtypes or entity.abstract or any(map(self._may_combine, entity.lineage)):
                    return self._reference(f"any_{entity.name}", id(entity), partial(self._choice, domain))
                return self._exactly(entity)
        return {}

    def _aggregate(self, domain: AggregateDomain) -> Json:
        fewest, most = domain.constant_bounds
        if domain.kind == "ARRAY":
            fewest = most = None if fewest is None or most is None else most - fewest + 1
        items = self.describe(domain.element)
        # Two instances with equal values are still two, and so are two unset elements.
        unique = domain.unique and not domain.sparse and not _may_refer(domain)
        limits = {"minItems": fewest or None, "maxItems": most, "uniqueItems": unique or None}
        return {
            "type": "array",
            "items": _or_null(items) if domain.sparse else items,
            **{key: limit for key, limit in limits.items() if limit is not None},
        }

    def _choice(self, domain: EntityDomain) -> Json:
        roots = domain.entities or frozenset()
        family = sorted({each for root in roots for each in (root, *root.descendants)}, key=lambda e: e.key)
        implied, options = implied_entity(domain), []
        for entity in family:
            if self._registry.dictionary.illegality([entity]) is None:
                option = self._exactly(entity)
                options.append(option if entity is implied else {**option, "required": [ENTITY]})
        if any(self._may_combine(above) for entity in family for above in entity.lineage):
            options.append(self._reference("ComplexInstance", 0, _complex))
        if isinstance(domain, SelectDomain):
            options += [
                self._reference(f"typed_{each.name}", id(each), partial(self._branch, each))
                for each in self._registry.types.values()
                if domain.allows(each)
            ]
        return {"anyOf": options} if options else {"not": {}}

    def _branch(self, named: NamedType) -> Json:
        return _typed(name_in(self._registry, named), self.describe(self._registry._domains.of_type(named)))

    def _exactly(self, entity: Entity) -> Json:
        return self._reference(entity.name, id(entity), partial(self._entity, entity))

    def _entity(self, entity: Entity) -> Json:
        binding = self._registry._classes.binding(self._registry.dictionary.layout([entity]))
        properties = {
            ENTITY: {"const": name_in(self._registry, entity)},
            LABEL: {"type": ["integer", "string"]},
        }
        required = []
        for _, alias, position in fields_of(binding):
            field = binding.fields[position]
            schema = self.describe(field.domain)
            properties[alias] = _or_null(schema) if field.optional else schema
            required += [] if field.optional else [alias]
        return _object(properties, required)

    def _reference(self, name: str, identity: int, make: Callable[[], Json]) -> Json:
        """pydantic takes a definition's name from before the colon, and numbers those that clash."""
        ref = f"{class_name(name)}:{identity}"
        if ref not in self._references:
            self._references[ref] = self._handler(core_schema.definition_reference_schema(ref))
            try:
                self._handler.resolve_ref_schema(self._references[ref])
            except LookupError:
                self._pending.append((ref, make))
        return dict(self._references[ref])


def _given(schema: Json, *_: object) -> Json:
    return schema


def _object(properties: Json, required: list[str]) -> Json:
    return {"type": "object", "properties": properties, "required": required, "additionalProperties": False}


def _typed(name: str, value: Json) -> Json:
    return _object({TYPE: {"const": name}, "value": value}, [TYPE, "value"])


def _or_null(schema: Json) -> Json:
    return {"anyOf": [schema, {"type": "null"}]}


def _text(domain: StringDomain | BinaryDomain) -> Json:
    if not isinstance(domain.width, int):
        return {"type": "string"}
    return {"type": "string", "maxLength": domain.width} | (
        {"minLength": domain.width} if domain.fixed else {}
    )


def _complex() -> Json:
    return {
        "description": "An instance of several entities, with the attributes of all.",
        "type": "object",
        "properties": {ENTITY: {"type": "string", "pattern": "&"}},
        "required": [ENTITY],
    }


def _may_refer(domain: Domain) -> bool:
    if isinstance(domain, AggregateDomain):
        return _may_refer(domain.element)
    return not isinstance(
        domain, IntegerDomain | RealDomain | LogicalDomain | StringDomain | BinaryDomain | EnumerationDomain
    )


def _may_combine(entity: Entity) -> bool:
    """False only if one ONEOF keeps all its subtypes apart."""
    expression = entity.supertype_expression
    apart = expression.operands if expression and expression.operator == "ONEOF" else ()
    return len(entity.subtypes) > 1 and not set(entity.subtypes) <= set(apart)
