"""An assembly as a graph with one node for each definition, across external files and without cycles.

It is flat, with indices for edges, so that no depth of nesting makes Python or pickle recurse.
"""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

from express_meta.answers.inquiry import Inquiry, required
from express_meta.answers.matrices import IDENTITY, Matrix
from express_meta.answers.results import Result
from express_meta.binding.instance import Instance
from express_meta.diagnostics import output_codes
from express_meta.step.appearance import Appearance, Look, shared_colour
from express_meta.step.external import ExternalFile, Folder, is_placeholder, references_of
from express_meta.step.shapes import Shapes
from express_meta.step.structure import product_names
from express_meta.step.styles import Rgba
from express_meta.step.usages import Usages
from express_meta.traversal.navigation import is_a


@dataclass(frozen=True, eq=False)
class Edge(Result):
    """A use of the node at `child`. `key` tells it from every other edge."""

    key: int
    child: int
    usage: Any
    name: str
    quantity: int | float
    matrix: Matrix | None


@dataclass(frozen=True, eq=False)
class Vertex(Result):
    """A definition. It `is_part` if it has no components, or has bodies of its own beside them."""

    name: str
    identifier: str
    definition: Any
    looks: tuple[Look, ...]
    is_hidden: bool
    is_part: bool
    file: str | None
    external: str | None = None
    edges: tuple[Edge, ...] = ()

    @property
    def colour(self) -> Rgba | None:
        return shared_colour(self.looks)


@dataclass(frozen=True)
class Override:
    """A style for the paths that have all the edges of `keys`; with a `vertex`, only for its `body`."""

    keys: frozenset[int]
    vertex: int | None
    body: int | None
    colour: Rgba | None
    visible: bool


@dataclass
class Graph:
    vertices: list[Vertex] = field(default_factory=list)
    roots: list[int] = field(default_factory=list)
    order: list[int] = field(default_factory=list)
    """Every vertex after all that it uses."""
    overrides: dict[int, list[Override]] = field(default_factory=lambda: defaultdict(list))
    """By any one of their keys."""
    moved: dict[int, list[tuple[tuple[int, ...], Matrix | None]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    """The placements of higher usages, by the last key of their chain."""


class GraphBuilder:
    def __init__(self, inquiry: Inquiry, folder: Folder | None) -> None:
        self._inquiry, self._folder, self._graph = inquiry, folder, Graph()
        self._edges = 0
        self._roots: dict[Inquiry, list[int]] = {}
        self._placeholders: list[tuple[int, list[ExternalFile]]] = []

    def build(self) -> Graph:
        graph = self._graph
        graph.roots = list(self._add(self._inquiry))
        own = len(graph.vertices)
        if self._folder is not None:
            self._follow(self._folder)
        self._cut_cycles(own)
        return graph

    def _add(self, inquiry: Inquiry) -> list[int]:
        """Add a model's definitions, once, and return those that nothing in it uses."""
        if inquiry in self._roots:
            return self._roots[inquiry]
        shapes, vertices = Shapes(inquiry), self._graph.vertices
        usages, appearance = Usages(inquiry, shapes), Appearance(inquiry, shapes)
        ends = (end for use in usages.uses for end in (use.parent, use.child))
        definitions = dict.fromkeys([*shapes.structure, *ends])
        index = {each: len(vertices) + offset for offset, each in enumerate(definitions)}
        edges: dict[Instance, list[Edge]] = defaultdict(list)
        keys: dict[Instance, int] = {}
        for use in usages.uses:
            edges[use.parent].append(
                self._edge(index[use.child], use.instance, use.name, use.quantity, use.matrix)
            )
            keys[use.instance] = keys[use.mapped_item or use.instance] = edges[use.parent][-1].key
        files: dict[Instance, list[ExternalFile]] = defaultdict(list)
        for reference in references_of(inquiry):
            for each in reference.definitions:
                files[each] += [reference] * is_placeholder(shapes, each)
        for each in definitions:
            is_part = not edges[each] or bool(shapes.bodies(each))
            external = files[each][0].name if files[each] else None
            with inquiry.reading(each):
                _expect_a_product(each)
            looks, is_hidden = appearance.looks(each), appearance.is_hidden(each)
            described = (*product_names(each), each, looks, is_hidden, is_part)
            vertices.append(Vertex(*described, inquiry.model.file, external, tuple(edges[each])))
            self._placeholders += [(index[each], files[each])] * bool(external)
        for chain, matrix in usages.moved:
            if chained := self._keys(chain, keys):
                self._graph.moved[chained[-1]].append((chained, matrix))
        for style in appearance.restyled({use.mapped_item for use in usages.uses if use.mapped_item}):
            if chained := self._keys(style.usages, keys):
                vertex = None if style.definition is None else index.get(style.definition, -1)
                override = Override(frozenset(chained), vertex, style.body, style.colour, style.visible)
                self._graph.overrides[chained[-1]].append(override)
        used = {use.child for use in usages.uses}
        self._roots[inquiry] = [index[each] for each in definitions if each not in used]
        return self._roots[inquiry]

    def _edge(self, child: int, usage: Any, name: str, quantity: int | float, matrix: Matrix | None) -> Edge:
        self._edges += 1
        return Edge(self._edges, child, usage, name, quantity, matrix)

    def _keys(self, chain: tuple[Instance, ...], keys: dict[Instance, int]) -> tuple[int, ...]:
        for each in chain:
            if each not in keys:
                self._inquiry.report(each, "a style or a higher usage names it, but it places no component")
                return ()
        return tuple(keys[each] for each in chain)

    def _follow(self, folder: Folder) -> None:
        """Give each placeholder the contents of the product that its file holds."""
        vertices, targets, documents = self._graph.vertices, {}, {}
        for placeholder, references in self._placeholders:  # The list grows as files are added.
            for reference in references:
                if (opened := folder.open(reference)) is None:
                    continue
                roots, wanted = self._add(opened), vertices[placeholder].identifier
                roots = [each for each in roots if vertices[each].identifier == wanted] or roots
                if len(roots) == 1:
                    targets[placeholder], documents[placeholder] = roots[0], reference.instance
                elif roots:
                    edges = tuple(self._edge(each, reference.instance, "", 1, IDENTITY) for each in roots)
                    vertices[placeholder] = replace(vertices[placeholder], edges=edges, is_part=False)
                else:
                    self._inquiry.report(reference.instance, f"{reference.name!r} has no top product")
                break
        for placeholder, target in targets.items():
            seen = {placeholder}
            while target in targets and target not in seen:
                seen.add(target)
                target = targets[target]
            if target in seen:
                reason = "its file refers back to it, and none of them holds the product"
                self._inquiry.report(documents[placeholder], reason, output_codes.CYCLIC_TREE)
                continue
            here, there = vertices[placeholder], vertices[target]
            vertices[placeholder] = replace(
                there,
                name=here.name,
                identifier=here.identifier,
                external=here.external,
                looks=tuple(each._replace(colour=here.colour or each.colour) for each in there.looks),
                is_hidden=here.is_hidden or there.is_hidden,
            )

    def _cut_cycles(self, own: int) -> None:
        """Walk depth first, dropping each edge that leads back. A cycle that nothing uses gets a root."""
        graph, vertices = self._graph, self._graph.vertices
        done: set[int] = set()
        cut: set[tuple[int, int]] = set()
        roots = set(graph.roots)
        for start in [*graph.roots, *(each for each in range(own) if vertices[each].edges)]:
            if start in done:
                continue
            graph.roots += [start] * (start not in roots)
            stack, on_path = [(start, iter(vertices[start].edges))], {start}
            while stack:
                current, edges = stack[-1]
                if (edge := next(edges, None)) is None:
                    stack.pop()
                    on_path.remove(current)
                    done.add(current)
                    graph.order.append(current)
                    vertex = vertices[current]
                    kept = tuple(each for each in vertex.edges if (current, each.key) not in cut)
                    if len(kept) < len(vertex.edges):
                        vertices[current] = replace(vertex, edges=kept, is_part=vertex.is_part or not kept)
                elif edge.child in on_path:
                    cut.add((current, edge.key))
                    reason = f"it makes {vertices[edge.child].name!r} contain itself, and was left out"
                    self._inquiry.report(edge.usage, reason, output_codes.CYCLIC_TREE)
                elif edge.child not in done:
                    on_path.add(edge.child)
                    stack.append((edge.child, iter(vertices[edge.child].edges)))


def _expect_a_product(definition: Instance) -> None:
    """Without one, its name and part number are only stand-ins."""
    if is_a(definition, "product_definition"):
        required(required(definition, "formation"), "of_product")
