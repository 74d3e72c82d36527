"""Records which instances of several models are unified by a merge, and which clash."""

from collections.abc import Hashable, Iterator
from typing import Any

from express_meta.binding.display import describe
from express_meta.binding.instance import Instance
from express_meta.diagnostics import Diagnostic, output_codes
from express_meta.model.model import Model
from express_meta.traversal.navigation import position_of, stored
from express_meta.validation.wording import rule_name

Member = tuple[int, Instance]
"""An instance, with the index of its model among those that are merged."""


class Joints:
    """For each model, `same` has the instances that an earlier model's stand in for.

    `gains` has, by model and instance, what aggregates must take in on that account, by their position.
    `explained` names the rules that need no further warning if the result breaks them.
    """

    def __init__(self, models: list[Model]) -> None:
        self.models = models
        self.same: list[dict[Instance, Member]] = [{} for _ in models]
        self.gains: list[dict[Instance, dict[int, list[Member]]]] = [{} for _ in models]
        self.clashes: list[Diagnostic] = []
        self.explained: set[str] = set()

    def gain(self, owner: Member, attribute: str, at: int, gained: list[Instance]) -> None:
        """Add instances of the model at index `at` to an aggregate of `owner`."""
        home, instance = owner
        if gained and (position := position_of(instance, attribute)) is not None:
            aggregates = self.gains[home].setdefault(instance, {})
            aggregates.setdefault(position, []).extend((at, each) for each in gained)

    def clash(self, at: int, instance: Instance, message: str) -> None:
        population = self.models[at]._population
        fault = output_codes.MERGE_CLASH(
            f"{instance._binding.name}: {message}",
            file=population.file,
            line=population.line_of(instance),
            instance=instance._id,
        )
        self.clashes.append(fault)

    def find_unique_clashes(self) -> None:
        """One for each rule that a model breaks together with an earlier one."""
        owners: dict[Hashable, int] = {}
        for at, model in enumerate(self.models):
            found: dict[str, list[tuple[Instance, Any]]] = {}
            for rule, instance, key in _unique_keys(model):
                if instance not in self.same[at] and owners.setdefault((rule, key), at) != at:
                    found.setdefault(rule, []).append((instance, key))
            for rule, ((instance, key), *others) in found.items():
                more = f", as {len(others):,} more do" if others else ""
                message = (
                    f"repeats {', '.join(map(describe, key))} of an earlier file{more}, which {rule} forbids"
                )
                self.clash(at, instance, message)
                self.explained.add(rule)


def _unique_keys(model: Model) -> Iterator[tuple[str, Instance, tuple[Any, ...]]]:
    """The keys that are plain stored values. Validating the result finds a clash of any others."""
    for entity in model.registry.entities.values():
        for rule in entity.unique_rules:
            name = rule_name(rule, entity.written_unique_rules)
            attributes = [attribute.original.key for attribute in rule.attributes]
            for instance in model.by_type(entity):
                key = tuple(stored(instance, each) for each in attributes)
                if all(isinstance(each, str | int | float) for each in key):
                    yield name, instance, key
