"""The parts list and the occurrences."""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import count

from express_meta.answers.inquiry import Inquiry
from express_meta.answers.matrices import Matrix
from express_meta.diagnostics import output_codes
from express_meta.sheets.tables import Cell, Document, Link, Sheet, Swatch, Text, columns, listed, text_of
from express_meta.step.assembly import Occurrences
from express_meta.step.assembly_graph import Graph, GraphBuilder
from express_meta.step.report.cells import id_cell
from express_meta.step.substances import materials

_DIGITS = 9  # Products of matrices leave noise such as 6e-17.


def add_assembly(document: Document, inquiry: Inquiry, max_occurrences: int) -> None:
    graph = GraphBuilder(inquiry, None).build()
    parts = _parts(graph, inquiry)
    document.facts += [("Product", listed(graph.vertices[each].name for each in graph.roots))]
    if parts.rows:
        placed = text_of(Occurrences(graph, [], False).total)
        document.facts += [("Parts", f"{len(parts.rows)} different, {placed} placed")]
    document.sheets += [parts, _occurrences(graph, inquiry, max_occurrences)]


def _parts(graph: Graph, inquiry: Inquiry) -> Sheet:
    sheet = Sheet(
        "Parts",
        "Each part, and how many of it the whole product has.",
        columns("Part", "Part number", "Quantity", "Material", "Colour", "External file", "Id"),
    )
    made_of = defaultdict(list)
    for material in materials(inquiry.model, warn=False):
        made_of[material.definition].append(material.name)
    # Fractions, because a count may be beyond the range of a float.
    totals = defaultdict(Fraction, dict.fromkeys(graph.roots, Fraction(1)))
    for index in reversed(graph.order):
        for edge in graph.vertices[index].edges:
            totals[edge.child] += totals[index] * Fraction(edge.quantity)
    for index, vertex in enumerate(graph.vertices):
        if vertex.is_part:
            total = totals[index]
            sheet.add(
                vertex.name,
                vertex.identifier,
                round(total) if total.denominator == 1 or abs(total) > 2**53 else float(total),
                listed(made_of[vertex.definition]),
                vertex.colour and Swatch(vertex.colour.hex),
                vertex.external,
                id_cell(vertex.definition),
                anchor=("part", vertex.definition._id),
            )
    return sheet


def _occurrences(graph: Graph, inquiry: Inquiry, most: int) -> Sheet:
    place = "X [mm]", "Y [mm]", "Z [mm]", "X axis", "Y axis", "Z axis"
    sheet = Sheet(
        "Occurrences",
        "The assembly tree. Origins and axes are in the top product's coordinates; "
        "axes are given only where they are turned.",
        columns("Name", "Level", "Usage", "Quantity", "Colour", *place, "Remark", "Id"),
    )
    found, depth = Occurrences(graph, [], True), _depth_that_fits(graph, most)
    for each in found.walk(depth):
        level = len(each.usages)
        name = each.name or f"#{each.definition._id}"
        sheet.add(
            Link(name, ("part", each.definition._id), level) if each.is_part else Text(name, "strong", level),
            level,
            each.usage_names[-1] if level else None,
            each.quantity,
            each.colour and Swatch(each.colour.hex),
            *_placement(each.matrix),
            listed(["hidden" * (not each.visible), "placement unknown" * (each.matrix is None)]),
            id_cell(each.usages[-1] if level else each.definition),
        )
    if depth is not None:
        message = (
            f"only the {len(sheet.rows)} occurrences down to level {depth} are listed, of "
            f"{text_of(found.total)}; the parts list counts them all, and --max-occurrences lists more"
        )
        inquiry.add(output_codes.REPORT_SHORTENED(message, file=inquiry.model.file))
        sheet.title, sheet.about = "Occurrences (top levels)", f"O{message[1:]}. {sheet.about}"
    return sheet


def _depth_that_fits(graph: Graph, most: int) -> int | None:
    """The deepest level to list, or None for all. A tree that repeats no assembly is always listed whole."""
    room = max(most, len(graph.roots) + sum(len(each.edges) for each in graph.vertices))
    level = Counter(graph.roots)
    for depth in count():
        room -= level.total()
        if room < 0:
            return depth - 1
        if not level:
            break
        above, level = level, Counter()
        for index, times in above.items():
            for edge in graph.vertices[index].edges:
                level[edge.child] += times
    return None


def _placement(matrix: Matrix | None) -> list[Cell]:
    if matrix is None:
        return [None] * 6
    *axes, origin = ([round(row[at], _DIGITS) + 0.0 for row in matrix[:3]] for at in range(4))
    if axes == [[1, 0, 0], [0, 1, 0], [0, 0, 1]]:
        return [*origin, None, None, None]
    return [*origin, *(f"({', '.join(f'{each:.6g}' for each in axis)})" for axis in axes)]
