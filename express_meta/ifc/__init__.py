"""Answers from IFC2X3, IFC4 and IFC4X3 models: properties, units, placements, materials and GlobalIds.

Example:
    from express_meta import ifc, read

    wall = read("house.ifc").by_type("IfcWall")[0]
    ifc.properties(wall)["Pset_WallCommon"]["IsExternal"]
"""

from express_meta.answers import Measure, Results, Unit
from express_meta.ifc.associations import Classification, Material, classifications, materials
from express_meta.ifc.georeferencing import MapConversion, map_conversion, map_position
from express_meta.ifc.guids import by_guid, guid_from_uuid, guid_to_uuid, malformed_guids, new_guid
from express_meta.ifc.links import container, element_type
from express_meta.ifc.measures import Units, units
from express_meta.ifc.placements import placement
from express_meta.ifc.property_editing import set_property
from express_meta.ifc.property_sets import Properties, properties
from express_meta.ifc.tables import element_rows, property_rows

__all__ = [
    "Classification",
    "MapConversion",
    "Material",
    "Measure",
    "Properties",
    "Results",
    "Unit",
    "Units",
    "by_guid",
    "classifications",
    "container",
    "element_rows",
    "element_type",
    "guid_from_uuid",
    "guid_to_uuid",
    "malformed_guids",
    "map_conversion",
    "map_position",
    "materials",
    "new_guid",
    "placement",
    "properties",
    "property_rows",
    "set_property",
    "units",
]
