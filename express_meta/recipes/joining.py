"""What may exist only once in a merged model: IFC's project and applications, and UNIQUE keys."""

from collections.abc import Hashable, Iterator
from typing import Any

from express_meta.binding.display import describe
from express_meta.binding.instance import Instance
from express_meta.diagnostics import Diagnostic, output_codes
from express_meta.model.model import Model
from express_meta.recipes.navigation import extent, position_of, stored, targets


class Joints:
    """For each model, `same` has the instances that an earlier model's stand in for, with that model's index.

    `gains` has what some of the first model's aggregates must take in on that account.
    """

    def __init__(self, models: list[Model], *, join: bool) -> None:
        self._models = models
        self.same: list[dict[Instance, tuple[int, Instance]]] = [{} for _ in models]
        self.gains: dict[Instance, tuple[int, list[tuple[int, Instance]]]] = {}
        self.clashes: list[Diagnostic] = []
        if join:
            self._join_projects()
            self._join_applications()
        self._find_unique_clashes()

    def _join_projects(self) -> None:
        projects = [
            (at, each) for at, model in enumerate(self._models) for each in extent(model, "IfcProject")
        ]
        if not projects or projects[0][0]:
            return
        first = projects[0][1]
        units = {kind: _meaning(unit) for kind, unit in _units(first).items()}
        for at, project in (each for each in projects if each[0]):
            own = _units(project)
            other = [kind for kind, unit in own.items() if kind in units and units[kind] != _meaning(unit)]
            if other or (own and not targets(first, "UnitsInContext")):
                unit = other[0] if other else "set of units"
                self._clash(
                    at, project, f"the first file has another {unit}, so both projects stay; IFC allows one"
                )
                continue
            self.same[at][project] = 0, first
            self._gain(first, "RepresentationContexts", at, targets(project, "RepresentationContexts"))
            further = {kind: unit for kind, unit in own.items() if kind not in units}
            units.update((kind, _meaning(unit)) for kind, unit in further.items())
            for assignment in targets(first, "UnitsInContext"):
                self._gain(assignment, "Units", at, list(further.values()))

    def _gain(self, instance: Instance, attribute: str, at: int, gained: list[Instance]) -> None:
        if gained and (position := position_of(instance, attribute)) is not None:
            self.gains.setdefault(instance, (position, []))[1].extend((at, each) for each in gained)

    def _join_applications(self) -> None:
        known: dict[Hashable, tuple[int, Instance]] = {}
        for at, model in enumerate(self._models):
            for each in extent(model, "IfcApplication"):
                names = ("ApplicationIdentifier", "ApplicationFullName", "Version")
                earlier = known.setdefault(tuple(str(stored(each, name)) for name in names), (at, each))
                if earlier[0] != at:
                    self.same[at][each] = earlier

    def _find_unique_clashes(self) -> None:
        """One for each rule that a model breaks together with an earlier one."""
        owners: dict[Hashable, int] = {}
        for at, model in enumerate(self._models):
            found: dict[str, list[tuple[Instance, Any]]] = {}
            for rule, instance, key in _unique_keys(model):
                if instance not in self.same[at] and owners.setdefault((rule, key), at) != at:
                    found.setdefault(rule, []).append((instance, key))
            for rule, ((instance, key), *others) in found.items():
                more = f", as {len(others):,} more do" if others else ""
                message = (
                    f"repeats {', '.join(map(describe, key))} of an earlier file{more}, which {rule} forbids"
                )
                self._clash(at, instance, message)

    def _clash(self, at: int, instance: Instance, message: str) -> None:
        population = self._models[at]._population
        fault = output_codes.MERGE_CLASH(
            f"{instance._binding.name}: {message}",
            file=population.file,
            line=population.line_of(instance),
            instance=instance._id,
        )
        self.clashes.append(fault)


def _units(project: Instance) -> dict[str, Instance]:
    return {
        str(stored(unit, "UserDefinedType") or stored(unit, "UnitType") or "currency"): unit
        for unit in targets(project, "UnitsInContext", "Units")
    }


def _meaning(unit: Instance) -> list[str]:
    """A converted unit is known by its name: exporters round the factor of a degree in many ways."""
    factors = [(stored(each, "Unit"), stored(each, "Exponent")) for each in targets(unit, "Elements")]
    return sorted(
        f"{[str(stored(each, name)).lower() for name in ('Prefix', 'Name', 'Currency')]} {exponent}"
        for each, exponent in factors or [(unit, 1)]
    )


def _unique_keys(model: Model) -> Iterator[tuple[str, Instance, tuple[Any, ...]]]:
    """Only plain values can be the same in two models."""
    for entity in model.registry.entities.values():
        for rule in entity.unique_rules:
            names = [attribute.original.key for attribute in rule.attributes]
            for instance in model.by_type(entity):
                key = tuple(stored(instance, name) for name in names)
                if all(isinstance(each, str | int | float) for each in key):
                    yield f"{entity.name}.{rule.label or 'UNIQUE'}", instance, key
