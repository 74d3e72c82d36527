"""Converts between instances and models, one for one and without recursion. What is shared stays so."""

from collections.abc import Callable
from typing import Any, TypeVar

from pydantic import ValidationError

from express_meta.binding.display import describe_found
from express_meta.binding.graph import closure, instances_in
from express_meta.binding.instance import Instance, admitted
from express_meta.binding.storage import blank, fill
from express_meta.diagnostics import value_codes as codes
from express_meta.interop.pydantic.base import ModelBase, mapped, models_in, refusal

Model = TypeVar("Model", bound=ModelBase)


class Models:
    """The model of each instance that has been met. Unless `checked`, values are taken as they are."""

    def __init__(self, *, checked: bool = True) -> None:
        self._checked = checked
        self._models: dict[Instance, ModelBase] = {}
        self._awaited: dict[Instance, ModelBase] = {}
        """The models, still empty, of instances that a cycle has led back to."""

    def of(self, root: Instance) -> ModelBase:
        self._convert_all([root])
        return self._models[root]

    def through(self, root: Instance, cls: type[Model], validate: Callable[[dict[str, Any]], Model]) -> Model:
        """The model that `validate` makes of the data of `root`. It is a `cls`, which may be a user's."""
        empty = self._awaited[root] = _empty(cls)
        try:
            self._convert_all(instances_in(root._values), but=root)
            empty.__setstate__(validate(self._data(root)).__getstate__())
        finally:
            del self._awaited[root]
        return empty

    def _convert_all(self, roots: list[Instance], but: Instance | None = None) -> None:
        for instance in closure(roots, lambda each: each not in self._models and each is not but):
            model = self._convert(instance)
            if (empty := self._awaited.pop(instance, None)) is not None:
                empty.__setstate__(model.__getstate__())
            self._models[instance] = model if empty is None else empty

    def _convert(self, instance: Instance) -> ModelBase:
        data = self._data(instance)
        model: type[ModelBase] = instance._binding.pydantic_model
        if not self._checked:
            return model.model_construct(**{field.name: data.get(field.name) for field in model._fields})
        try:
            return model.model_validate(data)
        except ValidationError as error:
            first = error.errors()[0]
            code = codes.MISSING_VALUE if first["type"] == "missing" else codes.INCOMPATIBLE_TYPES
            place = ".".join(map(str, first["loc"]))
            raise refusal(code(f"in {describe_found(instance)}, {place}: {first['msg']}")) from None

    def _data(self, instance: Instance) -> dict[str, Any]:
        binding, values = instance._binding, instance._values
        if binding.unknown:
            message = (
                f"{describe_found(instance)} has no pydantic model: the schema lacks {binding.unknown[0]}"
            )
            raise refusal(codes.UNKNOWN_ENTITY(message))
        if len(values) > len(binding.fields):
            message = f"{describe_found(instance)} has more values than attributes"
            raise refusal(codes.TOO_MANY_ATTRIBUTES(message))
        return {
            field.name: mapped(values[field.position], self._converted)
            for field in binding.pydantic_model._fields
            if values[field.position] is not None
        }

    def _converted(self, instance: Instance) -> ModelBase:
        if instance in self._models:
            return self._models[instance]
        if instance not in self._awaited:
            self._awaited[instance] = _empty(instance._binding.pydantic_model)
        return self._awaited[instance]


class Instances:
    """The instance of each model that has been met."""

    def __init__(self) -> None:
        self._instances: dict[int, tuple[ModelBase, Instance]] = {}

    def of(self, root: ModelBase) -> Instance:
        fresh, pending = [], [root]
        for model in pending:
            if id(model) not in self._instances:
                model._binding.refuse_if_illegal()
                self._instances[id(model)] = model, stand_in(model)
                fresh.append(model)
                pending += models_in(vars(model).values())
        for model in fresh:
            instance = self._converted(model)
            values = list(instance._values)
            for name, _, position in model._fields:
                values[position] = admitted(
                    instance, position, mapped(vars(model).get(name), self._converted)
                )
            fill(instance, values)
        return self._converted(root)

    def _converted(self, target: ModelBase | Instance) -> Instance:
        return target if isinstance(target, Instance) else self._instances[id(target)][1]


def _empty(cls: type[Model]) -> Model:
    """Unlike `model_construct`, this runs none of a subclass's code."""
    model = object.__new__(cls)
    model.__setstate__(
        {
            "__dict__": {},
            "__pydantic_fields_set__": set(),
            "__pydantic_extra__": None,
            "__pydantic_private__": None,
        }
    )
    return model


def stand_in(model: ModelBase) -> Instance:
    """An instance of the same entities, with no values."""
    binding = model._binding
    instance: Instance = blank(binding.registry._classes.of_layout(binding.layout))
    fill(instance, [None] * len(binding.fields))
    return instance
