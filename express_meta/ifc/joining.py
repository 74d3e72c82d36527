"""IFC allows one project in a file. This makes several one, where that changes the meaning of no value."""

from collections.abc import Hashable
from functools import cached_property

from express_meta.binding.instance import Instance
from express_meta.diagnostics import output_codes
from express_meta.ifc.coordinates import coordinates_of
from express_meta.ifc.measures import units_of
from express_meta.ifc.unit_comparison import Meaning, kinds_in_use, meaning_of
from express_meta.model.model import Model
from express_meta.traversal.joining import Joints, Member
from express_meta.traversal.navigation import extent, stored, targets

_SINGLE_PROJECT = "IfcSingleProjectInstance"


def join_ifc(joints: Joints, *, join: bool) -> None:
    """Note in `joints` the projects and applications that become one, and those that cannot."""
    joints.explained.add(_SINGLE_PROJECT)  # Projects stay apart only by request, or with a warning.
    if join:
        _join_projects(joints)
        _join_applications(joints)


class _Project:
    """What gives the values of one file their meaning."""

    def __init__(self, model: Model, instance: Instance) -> None:
        self._model = model
        self.units = units_of(instance)
        self.coordinates = coordinates_of(model, instance)

    @cached_property
    def _in_use(self) -> set[str]:
        return kinds_in_use(self._model)

    def difference(self, earlier: "_Project") -> str | None:
        """In words, the first thing that would change its meaning if the two were one project."""
        for kind in {**earlier.units, **self.units}:
            ours, theirs = self.units.get(kind), earlier.units.get(kind)
            if meaning_of(ours).agrees(meaning_of(theirs), kind):
                continue
            if ours is not None and theirs is not None:
                return f"an earlier file has another {kind}"
            if kind in (earlier if ours else self)._in_use:
                lacking, giving = ("an earlier file", "this one") if ours else ("this file", "an earlier one")
                unit = "the SI unit" if not meaning_of(ours or theirs).names else "an unknown one"
                return f"{lacking} gives no {kind}, which means {unit}, and {giving} has another"
        for aspect, ours_said in self.coordinates.items():
            if (theirs_said := earlier.coordinates.get(aspect, ours_said)) != ours_said:
                if ours_said and theirs_said:
                    return f"an earlier file has another {aspect}"
                return f"only one of this file and an earlier one has a {aspect}"
        return None


def _join_projects(joints: Joints) -> None:
    projects = [(at, each) for at, model in enumerate(joints.models) for each in extent(model, "IfcProject")]
    if not projects:
        return
    home, first = projects[0]
    joined = [_Project(joints.models[home], first)]
    assignments = targets(first, "UnitsInContext")
    for at, instance in (each for each in projects if each[0] != home):
        project = _Project(joints.models[at], instance)
        reason = next(filter(None, map(project.difference, joined)), None)
        if project.units and not assignments:
            reason = reason or "an earlier file has no set of units"
        if reason:
            joints.clash(at, instance, f"{reason}, so both projects stay; IFC allows one")
            continue
        joints.same[at][instance] = home, first
        joints.gain((home, first), "RepresentationContexts", at, targets(instance, "RepresentationContexts"))
        further = [
            unit for kind, unit in project.units.items() if all(kind not in each.units for each in joined)
        ]
        for assignment in assignments:
            joints.gain((home, assignment), "Units", at, further)
        joined.append(project)
    _warn_of_new_units(joints, {kind: unit for each in joined for kind, unit in each.units.items()})


def _warn_of_new_units(joints: Joints, units: dict[str, Instance]) -> None:
    """A file with no project or library has no units of its own, so it comes under those of the others."""
    kinds = [kind for kind, unit in units.items() if not meaning_of(unit).agrees(Meaning(), kind)]
    for model in joints.models if kinds else ():
        adrift = len(model) and not (extent(model, "IfcContext") or extent(model, "IfcProject"))
        if adrift and (kind := next(filter(kinds_in_use(model).__contains__, kinds), None)):
            message = f"this file has no project, so its values take the {kind} of another file"
            joints.clashes.append(output_codes.MERGE_CLASH(message, file=model._population.file))


def _join_applications(joints: Joints) -> None:
    known: dict[Hashable, Member] = {}
    for at, model in enumerate(joints.models):
        for each in extent(model, "IfcApplication"):
            names = ("ApplicationIdentifier", "ApplicationFullName", "Version")
            earlier = known.setdefault(tuple(str(stored(each, name)) for name in names), (at, each))
            if earlier[0] != at:
                joints.same[at][each] = earlier
