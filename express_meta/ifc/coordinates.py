"""Where an IFC project lies: its world coordinate system, true north and place on the map."""

from typing import Any

from express_meta.answers.inquiry import required
from express_meta.answers.matrices import Vector, Y, unit_vector
from express_meta.binding.instance import Instance
from express_meta.diagnostics import InvalidValueError
from express_meta.ifc.frames import frame_of, vector_of
from express_meta.ifc.unit_comparison import meaning_of
from express_meta.model.model import Model
from express_meta.traversal.navigation import extent, is_a, stored, targets, text_of

# IFC2X3 has no entity for a map conversion, so exporters write these property sets.
_MAP_PROPERTY_SETS = ("epset_mapconversion", "epset_projectedcrs")


def coordinates_of(model: Model, project: Instance) -> dict[str, set[Any]]:
    """For each aspect, what the project's contexts say of it. With no context, it says nothing."""
    contexts = [
        each
        for each in targets(project, "RepresentationContexts")
        if is_a(each, "IfcGeometricRepresentationContext")
        and not is_a(each, "IfcGeometricRepresentationSubContext")
    ]
    # A plan's context often leaves out what the model's gives.
    norths = {_north(north) for each in contexts for north in targets(each, "TrueNorth")}
    conversions = {*map(_operation, extent(model, "IfcCoordinateOperation")), *_map_properties(model)}
    if not contexts:
        return {}
    return {
        "world coordinate system": set(map(_world, contexts)),
        "true north": norths or {Y},
        "map conversion": conversions,
    }


def _world(context: Instance) -> Any:
    try:
        return tuple(map(_rounded, frame_of(required(context, "WorldCoordinateSystem"))))
    except InvalidValueError:
        return "damaged"


def _north(direction: Instance) -> Any:
    try:
        return _rounded(unit_vector(vector_of(direction, "DirectionRatios")))
    except ValueError:
        return "damaged"


def _rounded(vector: Vector) -> Vector:
    return tuple(round(each, 8) for each in vector)


def _operation(operation: Instance) -> tuple[Any, ...]:
    """Its values, with the defaults filled in, and those of the system that it leads to."""
    values = {
        slot.original.name: value
        for slot, value in zip(operation._layout.slots, operation._values, strict=False)
    }
    values.pop("SourceCRS", None)
    target = values.pop("TargetCRS", None)
    defaults = {"XAxisAbscissa": 1.0, "XAxisOrdinate": 0.0, "Scale": 1.0}
    numbers = [_plain(defaults.get(name) if value is None else value) for name, value in values.items()]
    system = [_plain(stored(target, each)) for each in ("Name", "GeodeticDatum", "VerticalDatum", "MapZone")]
    units = [meaning_of(unit) for unit in targets(operation, "TargetCRS", "MapUnit")]
    users = target._population.users(target) if isinstance(target, Instance) else ()
    texts = [text_of(each, "WellKnownText") for each in users if is_a(each, "IfcWellKnownText")]
    return operation._binding.name.lower(), *numbers, *system, *units, *texts


def _map_properties(model: Model) -> list[tuple[Any, ...]]:
    return [
        (text_of(each, "Name"), _plain(stored(each, "NominalValue")))
        for group in extent(model, "IfcPropertySet")
        if text_of(group, "Name").lower() in _MAP_PROPERTY_SETS
        for each in targets(group, "HasProperties")
    ]


def _plain(value: Any) -> Any:
    return round(float(value), 9) if isinstance(value, float) else str(value)
