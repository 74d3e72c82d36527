"""Converts between instances and models, one for one and without recursion. What is shared stays so."""

from typing import Any

from pydantic import ValidationError

from express_meta.binding.display import describe_found
from express_meta.binding.graph import closure, instances_in
from express_meta.binding.instance import Instance, admitted, fill
from express_meta.binding.pydantic.base import ModelBase, mapped, models_in, refusal
from express_meta.binding.storage import blank
from express_meta.diagnostics import value_codes as codes


class Models:
    """The model of each instance that has been met. Unless `checked`, values are taken as they are."""

    def __init__(self, *, checked: bool = True) -> None:
        self._checked = checked
        self._models: dict[Instance, ModelBase] = {}

    def of(self, root: Instance) -> ModelBase:
        for instance in closure([root], lambda each: each not in self._models):
            self._models[instance] = self._convert(instance)
        return self._models[root]

    def data_of(self, instance: Instance) -> dict[str, Any]:
        """The input for the model of `instance`, with all that it refers to converted."""
        for target in instances_in(instance._values):
            self.of(target)
        return self._data(instance)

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
        if instance not in self._models:
            message = (
                f"{describe_found(instance)} leads back to itself, and a pydantic model cannot hold a cycle"
            )
            raise refusal(codes.INCOMPATIBLE_TYPES(message))
        return self._models[instance]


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


def stand_in(model: ModelBase) -> Instance:
    """An instance of the same entities, with no values."""
    binding = model._binding
    instance = blank(binding.registry._classes.of_layout(binding.layout))
    fill(instance, [None] * len(binding.fields))
    return instance
