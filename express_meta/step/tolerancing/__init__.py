"""Product and manufacturing information (PMI): dimensions, tolerances, datums, notes and saved views.

Section numbers in this package are those of the CAx-IF's recommended practice for PMI in AP242.
"""

from express_meta.step.tolerancing.amounts import Amount
from express_meta.step.tolerancing.annotations import Annotation, Note, View
from express_meta.step.tolerancing.datums import Datum, DatumTarget
from express_meta.step.tolerancing.dimensions import Dimension
from express_meta.step.tolerancing.items import Item
from express_meta.step.tolerancing.reader import Pmi, pmi
from express_meta.step.tolerancing.references import DatumModifier, DatumReference
from express_meta.step.tolerancing.tolerances import Tolerance
from express_meta.step.tolerancing.zones import Indicator, UnitBasis

__all__ = [
    "Amount",
    "Annotation",
    "Datum",
    "DatumModifier",
    "DatumReference",
    "DatumTarget",
    "Dimension",
    "Indicator",
    "Item",
    "Note",
    "Pmi",
    "Tolerance",
    "UnitBasis",
    "View",
    "pmi",
]
