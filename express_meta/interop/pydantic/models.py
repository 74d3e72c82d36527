"""Makes the pydantic model of an entity, or of a combination of entities."""

from collections.abc import Mapping
from contextvars import ContextVar
from reprlib import recursive_repr
from typing import Annotated, Any, Self

from pydantic import Field, create_model, model_serializer, model_validator

from express_meta.binding.display import describe, describe_found
from express_meta.binding.domains.aggregates import AggregateDomain
from express_meta.binding.domains.choices import EntityDomain, SelectDomain
from express_meta.binding.domains.domain import Domain
from express_meta.binding.domains.simple import (
    BinaryDomain,
    EnumerationDomain,
    IntegerDomain,
    LogicalDomain,
    NumberDomain,
    RealDomain,
    StringDomain,
    fits,
)
from express_meta.binding.entity_binding import Binding
from express_meta.binding.instance import Instance
from express_meta.binding.names import class_name
from express_meta.diagnostics import TypeMismatchError
from express_meta.diagnostics import value_codes as codes
from express_meta.interop.pydantic.base import ENTITY, ModelBase, fields_of, refusal, stored_as
from express_meta.interop.pydantic.conversion import Instances
from express_meta.interop.pydantic.fields import AttributeType
from express_meta.interop.pydantic.reading import validating
from express_meta.interop.pydantic.writing import dumping
from express_meta.values import UNKNOWN, Binary, Logical

_comparing: ContextVar[frozenset[tuple[int, int]]] = ContextVar("comparing")


class EntityModel(ModelBase):
    """The base of the models that `registry.pydantic_model` gives."""

    @classmethod
    def from_instance(cls, instance: Instance) -> Any:
        """A model of `instance` and of all that it refers to. For a subtype's, it is the subtype's model."""
        binding = cls._binding
        if not (isinstance(instance, Instance) and binding.layout.members <= instance._layout.members):
            message = f"expected an instance of {binding.name}, found {describe_found(instance)}"
            raise TypeMismatchError(codes.INAPPROPRIATE_ENTITY(message))
        model = cls if instance._layout is binding.layout else instance._binding.pydantic_model
        return model.model_validate(instance)

    def to_instance(self) -> Any:
        """A new instance with these values, and new instances of the models among them."""
        return Instances().of(self)

    @model_validator(mode="wrap")
    @classmethod
    def _read(cls, value: Any, handler: Any) -> Self:
        with validating() as scope:
            if isinstance(value, Instance):
                cls._expect(value._binding, describe_found(value))
                return scope.models.through(value, cls, handler)
            if isinstance(value, Mapping) and ENTITY in value:
                value = dict(value)
                name = value.pop(ENTITY)
                cls._expect(cls._binding.registry.pydantic_model(name)._binding, describe(name))
            model: Self = handler(value)
            return model

    @classmethod
    def _expect(cls, binding: Binding, found: str) -> None:
        """Refuse an instance of a subtype, whose further attributes would be lost."""
        if (binding.layout, binding.unknown) != (cls._binding.layout, ()):
            message = f"expected exactly {cls._binding.name}, found {found}; each entity has its own model"
            raise refusal(codes.INAPPROPRIATE_ENTITY(message))

    @model_serializer(mode="wrap")
    def _write(self, handler: Any):  # type: ignore[no-untyped-def]  # A return type would replace the JSON Schema.
        with dumping(vars(self).values()):
            return handler(self)

    @recursive_repr()
    def __repr__(self) -> str:
        return super().__repr__()

    def __eq__(self, other: object) -> bool:
        """A pair that a cycle leads back to is equal unless something else differs."""
        pair, open_pairs = (id(self), id(other)), _comparing.get(frozenset())
        if pair in open_pairs:
            return True
        token = _comparing.set(open_pairs | {pair})
        try:
            return super().__eq__(other)
        finally:
            _comparing.reset(token)

    def __reduce_ex__(self, protocol: Any) -> Any:
        if type(self) is not self._binding.pydantic_model:
            return super().__reduce_ex__(protocol)
        return restore_model, (self._binding.handle,), self.__getstate__()


def restore_model(cls: type[Instance]) -> Any:
    """Named in pickles: keep its name, module and parameters."""
    return object.__new__(cls._binding.pydantic_model)


def build_model(binding: Binding) -> type[EntityModel]:
    if binding.unknown:
        binding.refuse_if_illegal()
    fields, definitions = fields_of(binding), dict[str, Any]()
    for name, alias, position in fields:
        _, domain, _, optional = binding.fields[position]
        hint = _hint(domain) | None if optional else _hint(domain)
        definitions[name] = (
            Annotated[hint, AttributeType(binding.registry, domain, optional)],
            Field(
                None if optional else ...,
                alias=None if alias == name else alias,
                description=domain.description,
            ),
        )
    model = create_model(
        "_".join(class_name(leaf.name) for leaf in binding.layout.leaves),
        __base__=EntityModel,
        __module__=binding.layout.leaves[0].schema.key,
        __doc__=f"The entity {binding.name}.",
        **definitions,
    )
    model._binding, model._fields = binding, fields
    return model


def _hint(domain: Domain) -> Any:
    """What `model_fields` and the signature show. It plays no part in validation."""
    match domain := stored_as(domain):
        case IntegerDomain():
            return int
        case RealDomain():
            return int | float if isinstance(domain, NumberDomain) else float
        case LogicalDomain():
            return Logical if fits(domain, UNKNOWN) else bool
        case StringDomain():
            return str
        case BinaryDomain():
            return Binary
        case EnumerationDomain() if domain.items:
            return type(next(iter(domain.items.values())))
        case AggregateDomain():
            element = _hint(domain.element)
            return list[element | None if domain.sparse else element]  # type: ignore[misc]
        case EntityDomain() if not (isinstance(domain, SelectDomain) and domain.branches):
            return EntityModel
    return Any
