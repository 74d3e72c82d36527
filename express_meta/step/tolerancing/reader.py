"""`pmi`: reads every item, and reports the instances about PMI that none of them accounts for."""

import re
from dataclasses import dataclass
from typing import Any, Unpack

from express_meta.answers.results import Result, plain_data
from express_meta.diagnostics import Diagnostic
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source
from express_meta.step.opening import inquire
from express_meta.step.tolerancing.annotations import (
    Annotation,
    Note,
    View,
    read_annotations,
    read_notes,
    read_views,
)
from express_meta.step.tolerancing.datums import Datum, DatumTarget, read_datum, read_target
from express_meta.step.tolerancing.dimensions import Dimension, read_dimension
from express_meta.step.tolerancing.items import Item
from express_meta.step.tolerancing.links import Links
from express_meta.step.tolerancing.tolerances import Tolerance, read_tolerance

FORMAT, VERSION = "express-meta-pmi", 1

# Entities that mean something only as part of an item.
_DEPENDENT = {
    "dimensional_characteristic_representation": "dimension",
    "plus_minus_tolerance": "dimension",
    "tolerance_zone": "geometric tolerance",
    "tolerance_zone_definition": "geometric tolerance",
    "geometric_tolerance_relationship": "geometric tolerance",
    "geometric_tolerance_auxiliary_classification": "geometric tolerance",
    "datum_feature": "datum",
}
_NOT_READ = {
    "default_tolerance_table": "tables of default tolerances",
    "surface_texture_representation": "surface textures",
    "round_hole": "hole features",
    "explicit_composite_hole": "hole features",
    "thread": "thread features",
    "dimension_related_tolerance_zone_element": "dimensions of tolerance zones",
}
_ABOUT_PMI = re.compile("tolerance|datum|dimensional_(?!exponents)|shape_aspect|callout", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Pmi(Result):
    """The product and manufacturing information of a file. Each kind is in file order.

    Attributes:
        dimensions: Sizes, then locations.
        tolerances: Geometric tolerances.
        datums: Datums.
        targets: Datum targets.
        notes: Semantic text.
        annotations: What is drawn, whether or not it presents any of the above.
        views: Saved views.
        diagnostics: What could not be interpreted or had to be assumed, each with its instance's id.
    """

    dimensions: tuple[Dimension, ...]
    tolerances: tuple[Tolerance, ...]
    datums: tuple[Datum, ...]
    targets: tuple[DatumTarget, ...]
    notes: tuple[Note, ...]
    annotations: tuple[Annotation, ...]
    views: tuple[View, ...]
    diagnostics: tuple[Diagnostic, ...]

    @property
    def items(self) -> tuple[Item, ...]:
        """The datums, targets, dimensions, tolerances and notes together."""
        return (*self.datums, *self.targets, *self.dimensions, *self.tolerances, *self.notes)

    @property
    def drawn_only(self) -> tuple[Annotation, ...]:
        """The annotations that have no meaning attached."""
        return tuple(each for each in self.annotations if each.drawn_only)

    def applying_to(self, geometry: Any) -> list[Item]:
        """The items that are on a face or an edge. A tolerance all over a part names none, and is left out.

        Args:
            geometry: The instance of the face or the edge, or its id.

        Returns:
            The items, in the order of `items`.
        """
        wanted = plain_data(geometry)
        return [each for each in self.items if wanted in plain_data(each.geometry)]

    def as_dict(self) -> dict[str, Any]:
        """Return what `express-meta pmi --json` prints: plain data with ids for instances, and a version."""
        return {"format": FORMAT, "version": VERSION, **super().as_dict()}

    def __repr__(self) -> str:
        return f"<Pmi: {', '.join(f'{len(found):,} {name}' for name, found in vars(self).items())}>"


def pmi(source: Source, **reading: Unpack[ReadOptions]) -> Pmi:
    """The dimensions, geometric tolerances, datums, notes and saved views of a STEP file.

    Args:
        source: A model, or a file to read.
        **reading: The options of `read`. `warn=False` also silences this reader's warning.

    Returns:
        The PMI of the model as it is at this call. A damaged item is given as far as it can be read, with
        `complete` false, and `diagnostics` says what is missing.

    Raises:
        InvalidValueError: The schema is not one of STEP's.

    Example:
        >>> model = read("step/nist_ctc_02_ap242e2.stp")  # doctest: +SKIP
        >>> print(step.pmi(model).dimensions[0])  # doctest: +SKIP
        2X ⌀100 ±0.15
    """
    links = Links(inquire(source, reading).model, warn=reading.get("warn", True))
    links.note_lost_records()
    measured = dict.fromkeys(links.all("dimensional_size") + links.all("dimensional_location"))
    dimensions = tuple(read_dimension(links, each) for each in measured)
    tolerances = tuple(read_tolerance(links, each) for each in links.all("geometric_tolerance"))
    datums = tuple(read_datum(links, each) for each in links.all("datum"))
    targets = tuple(read_target(links, each) for each in links.all("datum_target"))
    notes = tuple(read_notes(links))
    meanings = dict.fromkeys(each.instance for each in (*dimensions, *datums, *targets, *notes))
    meanings |= {each.instance: each.below for each in tolerances}
    datum_of = {feature: each.instance for each in datums for feature in each.features}
    annotations = read_annotations(links, meanings, datum_of)
    views = tuple(read_views(links, annotations))
    links.followed.update(datum_of)
    _report_the_rest(links)
    return Pmi(
        dimensions, tolerances, datums, targets, notes, tuple(annotations), views, tuple(links.finish())
    )


def _report_the_rest(links: Links) -> None:
    for entity, owner in _DEPENDENT.items():
        for each in links.all(entity):
            if each not in links.followed:
                links.report(each, f"it belongs to no {owner}")
    for entity, what in _NOT_READ.items():
        for each in links.all(entity):
            links.report(each, f"{what} are not read as PMI; take its values from the instance")
    for name in sorted(
        {each for combination in links.model.counts() for each in combination.lower().split("&")}
    ):
        if name not in links.model.registry.entities and _ABOUT_PMI.search(name):
            links.all(name)  # Reports each instance of an entity that the schema lacks.
