"""`express-meta tree` with a line for each occurrence, and its placement, colour or material."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from express_meta import step
from express_meta.answers import Matrix
from express_meta.binding.meta import meta
from express_meta.diagnostics import Diagnostic
from express_meta.formats.sources import model_of
from express_meta.model.model import Model


class OccurrenceTree:
    """`shown` has any of "placements", "colours" and "materials". With `flat`, assemblies are left out."""

    def __init__(
        self, file: str, shown: set[str], reading: dict[str, Any], *, flat: bool, follow: bool, depth: int
    ) -> None:
        self._shown, self._flat, self._depth = shown, flat, None if flat else depth
        self._found = step.occurrences(
            model_of(file, reading), assemblies=not flat, follow=follow, warn=False, **reading
        )
        self.diagnostics: list[Diagnostic] = list(self._found.diagnostics)
        self._materials: dict[Model, dict[Any, list[step.Material]]] = {}

    def lines(self) -> Iterator[str]:
        for each in self._found.walk(self._depth):
            label = (
                " / ".join(each.path) if self._flat else "  " * len(each.usages) + (each.name or "(no name)")
            )
            times = [] if each.quantity == 1 else [f"x {each.quantity:,}"]
            yield "  ".join([label, f"#{meta(each.definition).id}", *times, *self._details(each)])

    def data(self) -> Iterator[dict[str, Any]]:
        for each in self._found.walk(self._depth):
            data = each.as_dict()
            if "materials" in self._shown:
                data["materials"] = [material.as_dict() for material in self._materials_of(each)]
            yield data

    def _details(self, each: step.Occurrence) -> Iterator[str]:
        if "placements" in self._shown and each.usages:
            yield _placement(each.matrix)
        if "colours" in self._shown:
            yield from [each.colour.hex] if each.colour else []
            yield from [] if each.visible else ["hidden"]
        for material in self._materials_of(each) if "materials" in self._shown else ():
            density = "" if material.density is None else f" ({material.density:g} kg/m^3)"
            yield (material.name or "unnamed material") + density
        if each.external:
            yield f"in {each.external}"

    def _materials_of(self, each: step.Occurrence) -> list[step.Material]:
        model = meta(each.definition).model
        if model not in self._materials:
            found = step.materials(model, warn=False)
            self.diagnostics = list(dict.fromkeys(self.diagnostics + found.diagnostics))
            self._materials[model] = defaultdict(list)
            for material in found:
                self._materials[model][material.definition].append(material)
        return self._materials[model][each.definition]


def _placement(matrix: Matrix | None) -> str:
    """The origin, and each of the part's axes that does not lie along the root's."""
    if matrix is None:
        return "placement unknown"
    *axes, origin = (_numbers(column) for column in zip(*matrix[:3], strict=True))
    unturned = ("(1, 0, 0)", "(0, 1, 0)", "(0, 0, 1)")
    turned = (
        f" {name} {axis}" for name, axis, same in zip("xyz", axes, unturned, strict=True) if axis != same
    )
    return f"at {origin} mm{''.join(turned)}"


def _numbers(values: tuple[float, ...]) -> str:
    return f"({', '.join(f'{round(each, 6) + 0.0:.12g}' for each in values)})"
