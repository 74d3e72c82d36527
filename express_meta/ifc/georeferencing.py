"""`map_conversion` and `map_position`: from the project's world to eastings, northings and heights."""

import math
from dataclasses import dataclass, field
from typing import Any, Unpack

from express_meta.answers import matrices
from express_meta.answers.inquiry import Inquiry, fault, required, text
from express_meta.answers.matrices import Matrix, Vector, inverse, multiply
from express_meta.answers.results import Result
from express_meta.answers.units import Unit
from express_meta.binding.instance import Instance
from express_meta.binding.meta import meta
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source
from express_meta.ifc.frames import frame_of
from express_meta.ifc.measures import ProjectUnits
from express_meta.ifc.opening import inquire, inquire_about
from express_meta.ifc.placements import placement_of
from express_meta.ifc.property_sets import own_sets
from express_meta.traversal.navigation import extent, is_a, stored, targets

_CONTEXT = "IfcGeometricRepresentationContext"


@dataclass(frozen=True, eq=False)
class MapConversion(Result):
    """Where a project lies on a map.

    Attributes:
        crs: The name of the coordinate reference system, such as "EPSG:25832", or "".
        unit: The unit of the map's coordinates, if the file gives one.
        matrix: 4 rows of 4, from the coordinates that `placement` gives to those of the map.
        instance: The coordinate operation, or in IFC2X3 the property set.
    """

    crs: str
    unit: Unit | None
    matrix: Matrix
    instance: Any = field(repr=False)


def map_conversion(source: Source, **reading: Unpack[ReadOptions]) -> MapConversion | None:
    """The project's `IfcMapConversion` or `IfcRigidOperation`, or else its `ePSet_MapConversion`.

    Args:
        source: A model, or a file to read.
        **reading: The options of `read`. `warn=False` also silences this reader's warning.

    Returns:
        None if there is none, or, with a warning, if it cannot be interpreted.
    """
    inquiry = inquire(source, reading)
    found = _conversion(inquiry)
    inquiry.finish()
    return found


def map_position(element: Instance, *, warn: bool = True) -> Vector | None:
    """The easting, northing and height of a product's origin, in the map's unit.

    Args:
        element: A product.
        warn: Whether to warn of what cannot be interpreted.

    Returns:
        Three numbers, or None if `map_conversion` or `placement` gives None.
    """
    inquiry = inquire_about(element, warn)
    conversion = _conversion(inquiry)
    matrix = conversion and placement_of(inquiry, element)
    inquiry.finish()
    return tuple(row[3] for row in multiply(conversion.matrix, matrix)[:3]) if conversion and matrix else None


def _conversion(inquiry: Inquiry) -> MapConversion | None:
    model = inquiry.model
    operations = [
        x for x in extent(model, "IfcCoordinateOperation") if is_a(stored(x, "SourceCRS"), _CONTEXT)
    ]
    owners = [] if operations else [*extent(model, "IfcProject"), *extent(model, "IfcSite")]
    sets = {text(each, "Name").lower(): each for owner in owners[::-1] for each in own_sets(inquiry, owner)}
    found = []
    for each in operations:
        with inquiry.reading(each):
            found.append(_of_operation(inquiry, each))
    if group := sets.get("epset_mapconversion"):
        with inquiry.reading(group):
            contexts = [x for x in targets(owners[0], "RepresentationContexts") if is_a(x, _CONTEXT)]
            context = min(contexts, key=lambda each: text(each, "ContextType") != "Model", default=None)
            crs = str(_values(sets.get("epset_projectedcrs")).get("Name") or "")
            found.append(MapConversion(crs, None, _matrix(group, _values(group), context), group))
    if len({each.matrix for each in found}) > 1:
        inquiry.assume(found[0].instance, "the model has map conversions that differ; this one was taken")
    return found[0] if found else None


def _values(group: Any) -> dict[str, Any]:
    return {text(each, "Name"): stored(each, "NominalValue") for each in targets(group, "HasProperties")}


def _of_operation(inquiry: Inquiry, operation: Instance) -> MapConversion:
    values = {each.name: each.value for each in meta(operation).attributes}
    if is_a(operation, "IfcRigidOperation"):
        if not isinstance(values["FirstCoordinate"], inquiry.model.registry["IfcLengthMeasure"]):
            raise fault(operation, "its coordinates are not lengths, so a map projection is needed")
        values["Eastings"], values["Northings"] = values["FirstCoordinate"], values["SecondCoordinate"]
        values["OrthogonalHeight"] = values["Height"]
    crs, project = required(operation, "TargetCRS"), ProjectUnits(inquiry)
    matrix = _matrix(operation, values, stored(operation, "SourceCRS"))
    unit = None if stored(crs, "MapUnit") is None else project.of(required(crs, "MapUnit"))
    if unit and (length := project.of_kind("LENGTHUNIT")):
        scale, expected = values.get("Scale") or 1.0, length.scale / unit.scale
        if not math.isclose(scale, expected, rel_tol=0.05):  # A map's own distortion is far smaller.
            reason = f"expected a Scale near {expected:g}, from {length} to {unit}, found {scale:g}"
            inquiry.assume(operation, f"{reason}; it was used as it is")
    return MapConversion(text(crs, "Name"), unit, matrix, operation)


def _matrix(holder: Instance, values: dict[str, Any], context: Instance | None) -> Matrix:
    def value(name: str, default: float | None) -> float:
        found = default if values.get(name) is None else values[name]
        if not isinstance(found, int | float) or not abs(found) < 1e300:
            raise fault(holder, f"expected a number as its {name}, found {found!r}")
        return float(found)

    origin = value("Eastings", None), value("Northings", None), value("OrthogonalHeight", 0.0)
    ordinate = value("XAxisOrdinate", 0.0)
    x = value("XAxisAbscissa", 0.0 if ordinate else 1.0), ordinate, 0.0
    scales = tuple(value("Scale", 1.0) * value(f"Factor{axis}", 1.0) for axis in "XYZ")
    try:
        matrix = matrices.operator(origin, x, matrices.cross(matrices.Z, x), None, scales)
    except ValueError as error:
        raise fault(holder, str(error)) from None
    context = stored(context, "ParentContext") or context
    if context is None:
        return matrix
    return multiply(matrix, inverse(frame_of(required(context, "WorldCoordinateSystem"))))
