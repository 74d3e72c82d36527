"""Converts pydantic's input to values, which the attribute's domain then checks as in an assignment."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from pydantic_core import PydanticCustomError, SchemaValidator, ValidationError, core_schema

from express_meta.binding.display import describe
from express_meta.binding.domains.aggregates import AggregateDomain
from express_meta.binding.domains.choices import Branching, EntityDomain
from express_meta.binding.domains.domain import Domain
from express_meta.binding.instance import Instance
from express_meta.binding.registry import Registry
from express_meta.diagnostics import ExpressError, file_codes
from express_meta.diagnostics import value_codes as codes
from express_meta.interop.pydantic.base import (
    DEEPEST,
    ENTITY,
    LABEL,
    TYPE,
    ModelBase,
    implied_entity,
    refusal,
    stored_as,
)
from express_meta.interop.pydantic.conversion import Models
from express_meta.values import UNKNOWN, Aggregate, Binary, DefinedValue

_SCALARS = frozenset({float, int, str, bool, type(None)})


def _raise_if_error(outcome: Any) -> None:
    if isinstance(outcome, ValidationError | PydanticCustomError):
        raise outcome


# Joins the errors of several elements into one, with each index in its place.
_ERRORS = SchemaValidator(
    core_schema.list_schema(core_schema.no_info_plain_validator_function(_raise_if_error))
)


class Scope:
    """What one validation has met so far, from its outermost entity inwards."""

    def __init__(self) -> None:
        self.models = Models()
        self.labelled: dict[int | str, tuple[Mapping[str, Any], ModelBase]] = {}
        self.depth = 0


_scope: ContextVar[Scope] = ContextVar("scope")


@contextmanager
def validating() -> Iterator[Scope]:
    """The scope that is open, or a new one. Our errors leave it as pydantic's."""
    scope = _scope.get(None) or Scope()
    token = _scope.set(scope)
    try:
        yield scope
    except ExpressError as error:
        raise refusal(error.diagnostic) from None
    except RecursionError:
        if scope.depth:
            raise
        raise refusal(file_codes.LIMIT_EXCEEDED("the data is nested too deep")) from None
    finally:
        _scope.reset(token)


class Reader:
    """Reads the input of one field. `link` gives the instance that a model is to be judged as."""

    def __init__(self, registry: Registry, link: Callable[[ModelBase], Instance]) -> None:
        self._registry, self._link = registry, link

    def admit(self, value: Any, domain: Domain) -> Any:
        if value is None:
            raise refusal(codes.MISSING_VALUE(f"expected {domain.description}, found None"))
        return domain.admit(self._value(value, domain))

    def _value(self, value: Any, domain: Domain) -> Any:
        if type(value) in _SCALARS:
            return value
        if isinstance(value, ModelBase):
            return self._link(value)
        domain = stored_as(domain)
        if isinstance(value, Mapping):
            if value.keys() == {TYPE, "value"}:
                return self._typed(value[TYPE], value["value"])
            if isinstance(domain, EntityDomain | Branching):
                return self._link(self._model(value, domain))
        elif isinstance(value, Aggregate) and isinstance(value, DefinedValue):
            return value._of(value._shape, self._elements(value, type(value)._domain.element))  # type: ignore[attr-defined]
        elif isinstance(value, list | tuple | Iterator):
            if isinstance(domain, AggregateDomain):
                return self._elements(value, domain.element)
            if isinstance(domain, Branching):
                return self._elements(value, self._registry._domains.generic)
        return value

    def _elements(self, values: Any, domain: Domain) -> Any:
        elements = list(values)
        if _SCALARS.issuperset(map(type, elements)):
            return elements
        for position, element in enumerate(elements):
            try:
                elements[position] = self._value(element, domain)
            except ExpressError as error:
                elements[position] = refusal(error.diagnostic)
            except (ValidationError, PydanticCustomError) as error:
                elements[position] = error
        _ERRORS.validate_python(elements)
        return elements

    def _typed(self, name: Any, value: Any) -> Any:
        if (name, value) == ("logical", "unknown"):
            return UNKNOWN
        if name == "binary":
            return Binary(value)
        cls = self._registry[self._registry.types[name].key]
        if not hasattr(cls, "_wrap"):
            raise refusal(codes.CANNOT_INSTANTIATE(f"{name} is a select: name one of its types"))
        return cls._wrap(self.admit(value, cls._domain))

    def _model(self, data: Mapping[str, Any], domain: Domain) -> ModelBase:
        scope, label = _scope.get(), data.get(LABEL)
        if not isinstance(label, int | str | None):
            raise refusal(
                file_codes.BAD_ARGUMENT(f"{LABEL} is a number or a string, found {describe(label)}")
            )
        if label is not None and label in scope.labelled:
            first, model = scope.labelled[label]
            if {**first, ENTITY: None} != {**data, ENTITY: None} or self._class(data, domain) is not type(
                model
            ):
                raise refusal(file_codes.BAD_ARGUMENT(f"two different instances have the {LABEL} {label!r}"))
            return model
        if scope.depth == DEEPEST:
            raise refusal(file_codes.LIMIT_EXCEEDED(f"instances are nested more than {DEEPEST} deep"))
        scope.depth += 1
        try:
            model = self._class(data, domain).model_validate(
                {key: value for key, value in data.items() if key not in (ENTITY, LABEL)}
            )
        finally:
            scope.depth -= 1
        if label is not None:
            scope.labelled[label] = data, model
        return model

    def _class(self, data: Mapping[str, Any], domain: Domain) -> type[ModelBase]:
        entity = data.get(ENTITY, implied_entity(domain))
        if entity is None or (ENTITY not in data and entity.abstract):
            wanted = f'"{ENTITY}" to say which {domain.description} this is'
            if isinstance(domain, Branching):
                wanted += f', or just "{TYPE}" and "value"'
            raise refusal(codes.ENTITY_EXPECTED(f"expected the key {wanted}"))
        model: type[ModelBase] = self._registry.complex(entity)._binding.pydantic_model
        return model
