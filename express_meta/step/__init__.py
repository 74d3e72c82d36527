"""Answers from STEP files of AP203, AP214 and AP242, with no geometry kernel.

Each reader takes a model or a file, and reads it as it is at that moment. What a reader cannot interpret is
in the result's `diagnostics`, with the instance and the reason, and the rest is returned.

Example:
    >>> model = read("step/occ61_as1.stp")  # doctest: +SKIP
    >>> len(step.occurrences(model))  # doctest: +SKIP
    18
"""

from express_meta.answers import Measure, Results, Unit
from express_meta.step.assembly import Occurrence, Occurrences, occurrences
from express_meta.step.attributes import Property, properties
from express_meta.step.colouring import Colour, colours
from express_meta.step.contexts import ContextUnits, Units, units
from express_meta.step.external import ExternalFile, external_files
from express_meta.step.measures import measure, unit
from express_meta.step.styles import Rgba
from express_meta.step.substances import Material, materials
from express_meta.step.tolerancing import (
    Amount,
    Annotation,
    Datum,
    DatumModifier,
    DatumReference,
    DatumTarget,
    Dimension,
    Indicator,
    Item,
    Note,
    Pmi,
    Tolerance,
    UnitBasis,
    View,
    pmi,
)
from express_meta.step.visibility import Hidden, Layer, hidden, layers

__all__ = [
    "Amount",
    "Annotation",
    "Colour",
    "ContextUnits",
    "Datum",
    "DatumModifier",
    "DatumReference",
    "DatumTarget",
    "Dimension",
    "ExternalFile",
    "Hidden",
    "Indicator",
    "Item",
    "Layer",
    "Material",
    "Measure",
    "Note",
    "Occurrence",
    "Occurrences",
    "Pmi",
    "Property",
    "Results",
    "Rgba",
    "Tolerance",
    "Unit",
    "UnitBasis",
    "Units",
    "View",
    "colours",
    "external_files",
    "hidden",
    "layers",
    "materials",
    "measure",
    "occurrences",
    "pmi",
    "properties",
    "unit",
    "units",
]
