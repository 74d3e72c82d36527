"""Where an IFC project lies: its world coordinate system, true north and place on the map."""

import math
from typing import Any

from express_meta.binding.instance import Instance
from express_meta.ifc.unit_comparison import meaning_of
from express_meta.model.model import Model
from express_meta.traversal.navigation import extent, is_a, stored, targets, text_of

_X, _Y, _Z, _ORIGIN = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0), (0.0, 0.0, 0.0)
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
    norths = {_direction(north, _Y) for each in contexts for north in targets(each, "TrueNorth")}
    conversions = {*map(_operation, extent(model, "IfcCoordinateOperation")), *_map_properties(model)}
    if not contexts:
        return {}
    return {
        "world coordinate system": {_placement(stored(each, "WorldCoordinateSystem")) for each in contexts},
        "true north": norths or {_Y},
        "map conversion": conversions,
    }


def _placement(placement: Any) -> tuple[Any, ...]:
    return (
        _rounded(_vector(stored(placement, "Location", "Coordinates")) or _ORIGIN),
        _direction(stored(placement, "Axis"), _Z),
        _direction(stored(placement, "RefDirection"), _X),
    )


def _direction(direction: Any, default: tuple[float, ...]) -> tuple[float, ...]:
    ratios = _vector(stored(direction, "DirectionRatios"))
    length = math.hypot(*ratios)
    return _rounded(tuple(each / length for each in ratios)) if length else default


def _vector(value: Any) -> tuple[float, ...]:
    """Three numbers, or none if the value is no list of reals."""
    if isinstance(value, list) and all(isinstance(each, int | float) and abs(each) < 1e300 for each in value):
        return (*map(float, value), *_ORIGIN)[:3]
    return ()


def _rounded(vector: tuple[float, ...]) -> tuple[float, ...]:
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
