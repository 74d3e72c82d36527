"""Joins the classes to the rules: makes values for the evaluator, and gives its results their types."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from express_meta.binding.domains.aggregates import AggregateDomain
from express_meta.binding.domains.domain import Domain
from express_meta.binding.domains.factory import Domains
from express_meta.binding.graph import relinked
from express_meta.binding.instance import Instance
from express_meta.binding.protocols import RegistryParts
from express_meta.binding.storage import blank, fill
from express_meta.diagnostics import TypeMismatchError, file_codes
from express_meta.dictionary import (
    Algorithm,
    Attribute,
    Constant,
    EnumerationType,
    Function,
    Layout,
    NamedType,
)
from express_meta.values import Aggregate, Array, Shape

if TYPE_CHECKING:
    from express_meta.rules.evaluator import Evaluator
    from express_meta.rules.runtime.usage import Role


class Host:
    """The `rules.host.Host` of one registry's dictionary."""

    def __init__(self, registry: RegistryParts) -> None:
        self._registry = registry
        self._domains: Domains = registry._domains
        self.dictionary = registry.dictionary
        self._inverses: dict[Attribute, tuple[Role | None, Domain]] = {}

    @cached_property
    def evaluator(self) -> Evaluator:
        from express_meta.rules.evaluator import Evaluator

        return Evaluator(self)

    def construct(self, layout: Layout, values: Sequence[Any]) -> Instance:
        instance: Instance = blank(self._registry._classes.of_layout(layout))
        fields = instance._binding.fields
        fill(instance, [_shaped(value, field.domain) for field, value in zip(fields, values, strict=True)])
        return instance

    def typed(self, type: NamedType, value: Any) -> Any:
        return self._domains.class_of(type)._wrap(_shaped(value, self._domains.of_type(type)))

    def item(self, type: EnumerationType, name: str) -> Any:
        return self._domains.class_of(type)[name.upper()]

    def computed(self, attribute: Attribute, instance: Instance) -> Any:
        """The value of a derived or inverse attribute."""
        if attribute.kind == "derived":
            return _result(self.evaluator.derived(attribute, instance), self._domains.of_slot((attribute,)))
        role, domain = self._inverses.get(attribute) or self._inverse(attribute)
        if role is None or instance._population is None:
            return _result(self.evaluator.inverse(attribute, instance), domain)
        # The model's index has the answer, so no evaluation is started.
        users = instance._population.users_in_role(instance, *role)
        check = domain.quick if isinstance(domain, AggregateDomain) else None
        is_set = isinstance(domain, AggregateDomain) and domain.kind == "SET"
        if instance._layout.narrowest.get(attribute.original) is attribute:
            instance._binding.inverses[attribute.original] = *role, check, is_set
        if check is None:
            return users[0] if users else None
        return check.of_instances(list(dict.fromkeys(users)) if is_set else users)

    def _inverse(self, attribute: Attribute) -> tuple[Role | None, Domain]:
        from express_meta.rules.runtime.usage import inverse_role

        self._inverses[attribute] = inverse_role(attribute), self._domains.of_slot((attribute,))
        return self._inverses[attribute]

    def constant(self, constant: Constant) -> Any:
        return _result(self.evaluator.constant(constant), self._domains.of_type(constant.type))

    def call(self, algorithm: Algorithm, arguments: Sequence[Any]) -> Any:
        if len(arguments) != len(algorithm.parameters):
            names = ", ".join(parameter.name for parameter in algorithm.parameters)
            message = f"expected one argument for each of {algorithm.name}({names}), found {len(arguments)}"
            raise TypeMismatchError(file_codes.BAD_ARGUMENT(message))
        admitted = []
        for parameter, value in zip(algorithm.parameters, arguments, strict=True):
            try:
                domain = self._domains.of_type(parameter.type)
                admitted.append(None if value is None else _indexed_like(value, domain.admit(value)))
            except TypeMismatchError as error:
                message = f"{algorithm.name}, parameter {parameter.name}: {error.diagnostic.message}"
                raise TypeMismatchError(file_codes.BAD_ARGUMENT(message)) from None
        result = self.evaluator.call(algorithm, admitted)
        return (
            _result(result, self._domains.of_type(algorithm.return_type))
            if isinstance(algorithm, Function)
            else result
        )


def _shaped(value: Any, domain: Domain) -> Any:
    """Copy a result into aggregates of the declared kinds, without checks. The caller may change it."""
    if isinstance(value, list) and isinstance(domain, AggregateDomain):
        return domain.cls._of(domain, [_shaped(element, domain.element) for element in value])
    return relinked(value, lambda target: target) if isinstance(value, Aggregate) else value


def _result(value: Any, domain: Domain) -> Any:
    """Convert an algorithm's result to its declared type. One that does not fit is returned unconverted."""
    try:
        return None if value is None else _indexed_like(value, domain.admit(value))
    except TypeMismatchError:
        return _indexed_like(value, _shaped(value, domain))


class _FixedBounds(Shape):
    """An array type with its bound expressions already evaluated, for a value that no instance holds."""

    def __init__(self, declared: Shape, lower: int, upper: int) -> None:
        self._declared, self._bounds, self.unique = declared, (lower, upper), declared.unique
        self.description = declared.description

    def bounds(self, holder: Any) -> tuple[int, int]:
        return self._bounds

    def admit_element(self, value: Any) -> Any:
        return self._declared.admit_element(value)


def _indexed_like(original: Any, copy: Any) -> Any:
    """`copy`, with each array in it starting at the index at which its original does."""
    if isinstance(copy, Aggregate) and isinstance(original, list):
        if isinstance(copy, Array) and getattr(original, "kind", None) == "ARRAY":
            first = original.lower_bound  # type: ignore[attr-defined]
            if first != copy.lower_bound:
                copy._shape = _FixedBounds(copy._shape, first, first + len(copy) - 1)
        for pair in zip(original, copy, strict=True):
            _indexed_like(*pair)
    return copy
