"""Draws an entity's surroundings with the symbols of EXPRESS-G (ISO 10303-11, annex D).

The entity and its supertypes stand in one column. All else grows from that column as trees, in which a type
has a box for each use, so that no attributes cross however dense the schema is. Each step to the right takes
three columns: corners, names and boxes.
"""

from collections import deque
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

from express_meta.authoring.diagram_graph import Graph
from express_meta.binding.display import shortened
from express_meta.dictionary import (
    AggregateType,
    Attribute,
    DataType,
    DefinedType,
    Entity,
    EnumerationType,
    SelectType,
    SimpleType,
    SupertypeExpression,
)

T = TypeVar("T")
Operand = Entity | SupertypeExpression

_THICK = "2.5"
_TO_SUBTYPE = {"penwidth": _THICK, "arrowhead": "odot", "arrowsize": "1.1"}
_PREFIXES = {"explicit": "", "derived": "(DER) ", "inverse": "(INV) "}
_MARKS = {"ONEOF": "1", "AND": "&"}


class Use(NamedTuple):
    """A line that is yet to be drawn, from a corner to a type that may be followed `depth` steps further."""

    corner: int
    type: DataType
    depth: int
    label: str = ""
    optional: bool = False


def draw(focus: Entity, depth: int, most: int) -> str:
    """`depth` is how many steps attributes are followed, and `most` how many branches one fork shows."""
    return _Drawing(focus, most).draw(depth)


class _Drawing:
    def __init__(self, focus: Entity, most: int) -> None:
        self._focus, self._most = focus, most
        self._graph = Graph(focus.name)
        self._drawn: set[DataType] = set(focus.lineage)
        self._pending: deque[Use] = deque()

    def draw(self, depth: int) -> str:
        column = self._supertypes()
        for entity, node in column.items():
            self._attributes(node, entity, entity.own_attributes, depth)
            if not entity.own_attributes:  # Its row stays free of other entities' attributes.
                self._graph.across(node, self._graph.corner(style="invis"), style="invis")
        # Breadth first, so that a type is drawn in full where it is nearest.
        while self._pending:
            self._use(*self._pending.popleft())
        self._subtypes(column[self._focus])
        return self._graph.dot

    def _supertypes(self) -> dict[Entity, int]:
        lineage = self._focus.lineage
        width = f"{0.3 + 0.085 * max(len(_entity_label(each)) for each in lineage):.2f}"
        column = {}
        for entity in lineage:
            fill = "#ffe9a8" if entity is self._focus else "#eeeeee"
            column[entity] = self._graph.node(
                _entity_label(entity), style="filled", fillcolor=fill, width=width, height="0.4"
            )
        for above, below in pairwise(lineage):
            style = "invis" * (above not in below.supertypes)
            self._graph.down(column[above], column[below], style=style, minlen="3", **_TO_SUBTYPE)
        self._bypasses(column)
        return column

    def _bypasses(self, column: dict[Entity, int]) -> None:
        """Inheritance that passes other entities runs in lanes to the left of the column."""
        rows, nodes = {entity: row for row, entity in enumerate(column)}, list(column.values())
        spans = [range(rows[above], rows[below] + 1) for below in column for above in below.supertypes]
        lanes: list[set[int]] = [set() for _ in spans]
        spans = sorted((each for each in spans if len(each) > 2), key=len)
        corners: list[dict[int, int]] = [{} for _ in nodes]
        for span in spans:
            lane = next(lane for lane, taken in enumerate(lanes) if taken.isdisjoint(span))
            lanes[lane].update(span)
            for row in (span[0], span[-1]):
                corners[row][lane] = self._graph.corner()
            self._graph.down(corners[span[0]][lane], corners[span[-1]][lane], penwidth=_THICK, weight="0")
        # The lanes that end at one entity share the level line to it.
        for row, node in enumerate(nodes):
            style = _TO_SUBTYPE if any(span[-1] == row for span in spans) else {"penwidth": _THICK}
            reached = -2
            for lane, corner in sorted(corners[row].items()):
                self._graph.across(corner, node, lane - reached, **style)
                node, reached, style = corner, lane, {"penwidth": _THICK}

    def _subtypes(self, node: int) -> None:
        shown, more = self._first(sorted(self._focus.subtypes, key=lambda each: each.key))
        expression = self._focus.supertype_expression
        branches = _operands(SupertypeExpression("ANDOR", (expression,)), shown) if expression else []
        branches += [each for each in shown if not (expression and each in expression.entities)]
        for branch in (*branches, *[None] * bool(more)):
            above, node = node, self._graph.corner()
            self._graph.down(above, node, penwidth=_THICK, minlen="3")
            if branch is None:
                self._note(node, f"{more} more subtypes", 3)
            else:
                self._branch(node, branch, shown, 3)

    def _branch(self, corner: int, operand: Operand, shown: Sequence[Entity], columns: int) -> None:
        """EXPRESS-G marks the fork of a ONEOF with a 1, and that of an AND with an ampersand."""
        graph = self._graph
        if isinstance(operand, Entity):
            graph.across(corner, graph.node(_entity_label(operand)), columns, **_TO_SUBTYPE)
            return
        mark = _MARKS.get(operand.operator)
        fork = (
            graph.node(mark, shape="circle", width="0.24", height="0.24", margin="0")
            if mark
            else graph.corner()
        )
        graph.across(corner, fork, penwidth=_THICK)
        operands = _operands(operand, shown)
        for tooth, each in zip(graph.comb(fork, len(operands), penwidth=_THICK), operands, strict=True):
            self._branch(tooth, each, shown, 1 if columns == 3 else 2)

    def _attributes(self, node: int, entity: Entity, attributes: Sequence[Attribute], depth: int) -> None:
        if depth > 0:
            style = "dashed" * all(each.optional for each in attributes)
            for corner, each in zip(
                self._graph.comb(node, len(attributes), style=style), attributes, strict=True
            ):
                self._pending.append(
                    Use(corner, each.type, depth - 1, _attribute_label(each, entity), each.optional)
                )

    def _use(self, corner: int, type: DataType, depth: int, label: str, optional: bool) -> None:
        while isinstance(type, AggregateType):
            label, type = f"{label} {_aggregation(type)}".strip(), type.element
        style, source = "dashed" * optional, corner
        # An edge's own label may land nearer to another edge, so the name is a node on the line.
        if label:
            source = self._graph.node(label, shape="plaintext", fontsize="10", width="0.1", margin="0.04,0")
            self._graph.across(corner, source, style=style)
        self._graph.across(source, self._box(type, depth), 1 if label else 2, style=style, arrowhead="odot")

    def _box(self, type: DataType, depth: int) -> int:
        """A type is drawn in full once. After that, an entity's box is rounded, like a page reference."""
        graph, name = self._graph, "*" * bool(getattr(type, "where_rules", ())) + type.description
        opens = type not in self._drawn and (depth > 0 or isinstance(type, DefinedType))
        match type:
            case Entity() if type in self._drawn:
                node = graph.node(type.name, style="rounded")
            case Entity():
                node = graph.node(_entity_label(type))
                self._attributes(
                    node, type, [each for each in type.attributes if each.kind == "explicit"], depth
                )
            case SelectType():
                node = graph.barred(name, "left", style="dashed")
                self._choices(node, type.members if opens else (), depth - 1)
            case EnumerationType():
                node = graph.barred(name, "right", style="dashed")
            case DefinedType():
                node = graph.node(name, style="dashed")
                self._choices(node, [type.underlying] if opens else (), depth)
            case SimpleType():
                node = graph.barred(shortened(name), "right")
            case _:
                node = graph.node(name)
        if opens:
            self._drawn.add(type)
        return node

    def _choices(self, node: int, types: Sequence[DataType], depth: int) -> None:
        shown, more = self._first(types)
        corners = self._graph.comb(node, len(shown) + bool(more))
        self._pending += (Use(corner, each, depth) for corner, each in zip(corners, shown, strict=False))
        if more:
            self._note(corners[-1], f"{more} more choices", 2)

    def _first(self, branches: Sequence[T]) -> tuple[Sequence[T], int]:
        """As many as a fork shows, and the number of the others. A note for just one would save nothing."""
        more = len(branches) - self._most
        return (branches[: self._most], more) if more > 1 else (branches, 0)

    def _note(self, corner: int, text: str, columns: int) -> None:
        self._graph.across(corner, self._graph.node(text, shape="plaintext"), columns, style="dotted")


def _operands(expression: SupertypeExpression, shown: Sequence[Entity]) -> list[Operand]:
    """Those that lead to an entity in `shown`. An ANDOR inside an ANDOR needs no fork of its own."""
    found: list[Operand] = []
    for operand in expression.operands:
        if isinstance(operand, Entity):
            found += [operand] * (operand in shown)
        elif operand.operator == expression.operator == "ANDOR":
            found += _operands(operand, shown)
        elif not operand.entities.isdisjoint(shown):
            found.append(operand)
    return found


def _entity_label(entity: Entity) -> str:
    return "(ABS) " * entity.abstract + "*" * bool(entity.where_rules or entity.unique_rules) + entity.name


def _attribute_label(attribute: Attribute, entity: Entity) -> str:
    name = attribute.name if attribute.owner is entity else attribute.qualified_name
    return "(RT) " * bool(attribute.redeclares) + _PREFIXES[attribute.kind] + "*" * attribute.unique + name


def _aggregation(type: AggregateType) -> str:
    lower, upper = (0 if type.lower is None else type.lower), ("?" if type.upper is None else type.upper)
    return f"{'*' * type.unique}{type.kind[0]}[{shortened(str(lower))}:{shortened(str(upper))}]"
