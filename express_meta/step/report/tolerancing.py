"""The dimensions, tolerances, datums, notes, annotations and saved views."""

from collections import defaultdict
from collections.abc import Iterator

from express_meta.answers.inquiry import Inquiry
from express_meta.sheets.tables import Cell, Document, Sheet, Text, columns, listed
from express_meta.step.report.cells import id_cell, ids_cell, part_cell
from express_meta.step.tolerancing import Pmi, pmi
from express_meta.step.tolerancing.items import Item

_SHARED = "Remark", "Views", "Part", "Id", "Applies to"


def add_pmi(document: Document, inquiry: Inquiry) -> None:
    found = pmi(inquiry.model, warn=False)
    for diagnostic in found.diagnostics:
        inquiry.add(diagnostic)
    counts = {
        "dimension": found.dimensions,
        "tolerance": found.tolerances,
        "datum": found.datums,
        "datum target": found.targets,
        "note": found.notes,
        "drawn-only annotation": found.drawn_only,
    }
    said = listed(f"{len(x):,} {noun}{'s' * (len(x) > 1)}" for noun, x in counts.items() if x)
    document.facts.append(("PMI", said))
    document.sheets += _sheets(found)


def _sheets(found: Pmi) -> Iterator[Sheet]:
    views = defaultdict(list)
    for view in found.views:
        for instance in (*view.presents, *view.annotations):
            views[instance].append(view.name)

    def add(sheet: Sheet, item: Item, *cells: Cell) -> None:
        sheet.add(
            Text(str(item), "strong"),
            *cells,
            None if item.complete else Text("incomplete", "error"),
            listed(views[item.instance]),
            part_cell(item.definition),
            id_cell(item.instance),
            ids_cell(item.geometry),
        )

    numbers = "Nominal", "Lower deviation", "Upper deviation", "Least", "Most"
    titles = columns("Dimension", "Kind", *numbers, "Unit", "Fit", "Modifiers", *_SHARED)
    sheet = Sheet("Dimensions", "Each dimension as a drawing would show it, and its numbers.", titles)
    for size in found.dimensions:
        words = listed(["basic" * size.basic, "reference" * size.reference, *size.modifiers])
        values = size.value, size.lower, size.upper, *(size.bounds or (None, None))
        add(sheet, size, size.kind, *values, size.unit.symbol if size.unit else None, size.fit, words)
    yield sheet

    titles = columns("Frame", "Kind", "Value", "Unit", "Datums", "Modifiers", "Below frame", *_SHARED)
    sheet = Sheet("Tolerances", "Each geometric tolerance as its feature control frame reads.", titles)
    for frame in found.tolerances:
        words = listed([*frame.modifiers, "all around" * frame.all_around, "all over" * frame.all_over])
        kind, unit, datums = frame.kind.replace("_", " "), frame.unit, " | ".join(frame.datums)
        cells = kind, frame.value, unit.symbol if unit else None, datums, words.replace("_", " ")
        add(sheet, frame, *cells, id_cell(frame.above))
    yield sheet

    titles = columns("Datum", "Kind", "Targets", "Unit", *_SHARED)
    sheet = Sheet("Datums", "The datums and their targets.", titles)
    for datum in found.datums:
        add(sheet, datum, "datum", listed(datum.targets), None)
    for target in found.targets:
        add(sheet, target, "datum target", None, target.unit.symbol if target.unit else None)
    yield sheet

    sheet = Sheet("Notes", "The notes that are stored as text.", columns("Note", *_SHARED))
    for note in found.notes:
        add(sheet, note)
    yield sheet

    about = "Annotations that are only lines and triangles, with no dimension or tolerance behind them."
    sheet = Sheet("Only drawn", about, columns("Annotation", "Text", "Views", "Id", "Applies to"))
    for each in found.drawn_only:
        shown_in = listed(views[each.instance])
        sheet.add(each.name, each.text, shown_in, id_cell(each.instance), ids_cell(each.geometry))
    yield sheet

    sheet = Sheet(
        "Saved views",
        "The saved views, and how many annotations each shows.",
        columns("View", "Annotations", "Id"),
    )
    for view in found.views:
        sheet.add(view.name, len(view.annotations), id_cell(view.instance))
    yield sheet
