"""Logical, binary, typed values and aggregates."""

from express_meta.values.aggregate import Aggregate
from express_meta.values.binary import Binary
from express_meta.values.defined import DefinedLogical, DefinedValue, EntityValue, Enumeration
from express_meta.values.logical import UNKNOWN, Logical, Unknown
from express_meta.values.ordered import Array, List
from express_meta.values.parameters import (
    DERIVED,
    EnumerationItem,
    OccurrenceName,
    Reference,
    Resource,
    TypedParameter,
    Unreadable,
)
from express_meta.values.shapes import ANY_SHAPE, Shape, identity
from express_meta.values.unordered import Bag, Set

__all__ = [
    "ANY_SHAPE",
    "DERIVED",
    "UNKNOWN",
    "Aggregate",
    "Array",
    "Bag",
    "Binary",
    "DefinedLogical",
    "DefinedValue",
    "EntityValue",
    "Enumeration",
    "EnumerationItem",
    "List",
    "Logical",
    "OccurrenceName",
    "Reference",
    "Resource",
    "Set",
    "Shape",
    "TypedParameter",
    "Unknown",
    "Unreadable",
    "identity",
]
