"""`occurrences`: every placed use of a part, produced on demand from the assembly's graph."""

import operator
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from math import prod
from typing import Any, Unpack, overload

from express_meta.answers.matrices import IDENTITY, Matrix, multiply
from express_meta.answers.results import Result
from express_meta.diagnostics import Diagnostic, OutOfRangeError, value_codes
from express_meta.formats.read_options import ReadOptions
from express_meta.formats.sources import Source
from express_meta.step.appearance import Look, shared_colour
from express_meta.step.assembly_graph import Edge, Graph, GraphBuilder, Override, Vertex
from express_meta.step.external import Folder
from express_meta.step.opening import inquire
from express_meta.step.styles import Rgba


@dataclass(frozen=True, eq=False)
class Occurrence(Result):
    """One placed use of a part.

    Attributes:
        path: The names of the products from the root down to this one.
        definition: Its product definition.
        matrix: 4 rows of 4, from the part's coordinates to the root's, both in millimetres. None if a
            placement on the path is missing or damaged; the diagnostics say which.
        colour: Its colour as a whole, with the overrides of this occurrence. None if it has none, if its
            bodies differ, or if only faces are coloured.
        visible: False if the file hides this occurrence, an assembly above it, or all of the part's bodies.
        identifier: The part number.
        usages: The usage, or mapped item, of each step of the path.
        usage_names: Their reference designators, or else their names or ids.
        quantity: How many it stands for, which is 1 unless a usage on the path is quantified.
        is_part: False for an assembly that has no bodies of its own.
        external: The name of the external file that holds its shape, if one does.
        file: The file that `definition` is in, if that has a name.
    """

    path: tuple[str, ...]
    definition: Any = field(repr=False)
    matrix: Matrix | None
    colour: Rgba | None
    visible: bool = field(repr=False)
    identifier: str = field(repr=False)
    usages: tuple[Any, ...] = field(repr=False)
    usage_names: tuple[str, ...] = field(repr=False)
    quantity: int | float = field(repr=False)
    is_part: bool = field(repr=False)
    external: str | None = field(repr=False)
    file: str | None = field(repr=False)

    @property
    def name(self) -> str:
        """The name of its product."""
        return self.path[-1]

    @property
    def position(self) -> tuple[float, ...] | None:
        """Where the part's origin lies, in millimetres."""
        return tuple(row[3] for row in self.matrix[:3]) if self.matrix else None


class Occurrences(Sequence[Occurrence]):
    """The occurrences of a file, depth first. Each is made when it is asked for.

    Counting and indexing take no longer for a billion occurrences than for ten.

    Attributes:
        total: How many there are. Unlike `len`, it has no upper limit.
        diagnostics: What could not be interpreted or had to be assumed. It is complete from the start.
    """

    def __init__(self, graph: Graph, diagnostics: list[Diagnostic], assemblies: bool) -> None:
        self._graph, self._assemblies, self.diagnostics = graph, assemblies, diagnostics
        # For each vertex, how many occurrences come before each of its edges, and lastly how many in all.
        self._starts: dict[int, list[int]] = {}
        for index in graph.order:
            below = (self._starts[edge.child][-1] for edge in graph.vertices[index].edges)
            self._starts[index] = list(accumulate(below, initial=int(self._counts(graph.vertices[index]))))
        self._root_starts = list(accumulate((self._starts[each][-1] for each in graph.roots), initial=0))
        self.total = self._root_starts[-1]

    def __len__(self) -> int:
        return self.total

    def __bool__(self) -> bool:
        return self.total > 0

    def __iter__(self) -> Iterator[Occurrence]:
        return self.walk()

    def walk(self, depth: int | None = None) -> Iterator[Occurrence]:
        """Yield the occurrences that are no more than `depth` levels below the roots; by default, all."""
        for root in self._graph.roots:
            path = _Path(self._graph, root)
            if self._counts(path.vertex):
                yield path.occurrence()
            pending = [iter(path.vertex.edges)]
            while pending:
                edge = next(pending[-1], None) if depth is None or len(pending) <= depth else None
                if edge is None:
                    pending.pop()
                    path.leave()
                else:
                    path.enter(edge)
                    if self._counts(path.vertex):
                        yield path.occurrence()
                    pending.append(iter(path.vertex.edges))

    @overload
    def __getitem__(self, index: int) -> Occurrence: ...
    @overload
    def __getitem__(self, index: slice) -> list[Occurrence]: ...
    def __getitem__(self, index: int | slice) -> Occurrence | list[Occurrence]:
        if isinstance(index, slice):
            return [self[each] for each in range(self.total)[index]]
        if not -self.total <= operator.index(index) < self.total:
            message = f"there are {self.total:,} occurrences, and none at index {index}"
            raise OutOfRangeError(value_codes.INDEX_OUT_OF_RANGE(message))
        rest = operator.index(index) % self.total
        root = bisect_right(self._root_starts, rest) - 1
        rest -= self._root_starts[root]
        path = _Path(self._graph, self._graph.roots[root])
        while (branch := bisect_right(starts := self._starts[path.indices[-1]], rest) - 1) >= 0:
            rest -= starts[branch]
            path.enter(path.vertex.edges[branch])
        return path.occurrence()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Occurrences | list):
            return NotImplemented
        total = other.total if isinstance(other, Occurrences) else len(other)
        return self.total == total and all(map(operator.eq, self, other))

    def as_dicts(self) -> list[dict[str, Any]]:
        """Return each occurrence's `as_dict()`, for `json.dumps` or `pandas.DataFrame`."""
        return [each.as_dict() for each in self]

    def __repr__(self) -> str:
        return f"<Occurrences: {self.total:,}, with {len(self.diagnostics):,} diagnostics>"

    def _counts(self, vertex: Vertex) -> bool:
        return self._assemblies or vertex.is_part


def occurrences(
    source: Source, *, assemblies: bool = False, follow: bool = False, **reading: Unpack[ReadOptions]
) -> Occurrences:
    """Each placed use of a part in a STEP file. A file of one part has one, at the origin.

    Args:
        source: A model, or a file to read.
        assemblies: Give the assemblies too, each before its components.
        follow: Go on into the external files that lie in the file's own folder or below. Nothing else is
            ever opened or fetched.
        **reading: The options of `read`. `warn=False` also silences this reader's warning.

    Returns:
        A lazy sequence of the model as it is at this call, with `diagnostics`.

    Raises:
        InvalidValueError: The schema is not one of STEP's.

    Example:
        >>> model = read("step/occ61_as1.stp")  # doctest: +SKIP
        >>> [each.name for each in step.occurrences(model)].count("bolt")  # doctest: +SKIP
        6
    """
    inquiry = inquire(source, reading)
    graph = GraphBuilder(inquiry, Folder(inquiry, reading) if follow else None).build()
    return Occurrences(graph, inquiry.finish(), assemblies)


class _Path:
    """A way down from a root, with the world placement at each level."""

    def __init__(self, graph: Graph, root: int) -> None:
        self._graph, self.indices = graph, [root]
        self._edges: list[Edge] = []
        self._matrices: list[Matrix | None] = [IDENTITY]

    @property
    def vertex(self) -> Vertex:
        return self._graph.vertices[self.indices[-1]]

    def enter(self, edge: Edge) -> None:
        self._edges.append(edge)
        self.indices.append(edge.child)
        levels, local = 1, edge.matrix
        for keys, matrix in self._graph.moved.get(edge.key, ()):
            if len(keys) >= levels and keys == tuple(each.key for each in self._edges[-len(keys) :]):
                levels, local = len(keys), matrix
        outer = self._matrices[-levels]
        self._matrices.append(outer and local and multiply(outer, local))

    def leave(self) -> None:
        del self.indices[-1], self._edges[-1:], self._matrices[-1]

    def occurrence(self) -> Occurrence:
        vertices, edges = [self._graph.vertices[each] for each in self.indices], self._edges
        vertex = vertices[-1]
        colour, visible = self._appearance(vertices)
        return Occurrence(
            tuple([each.name for each in vertices]),
            vertex.definition,
            self._matrices[-1],
            colour,
            visible,
            vertex.identifier,
            tuple([each.usage for each in edges]),
            tuple([each.name for each in edges]),
            prod([each.quantity for each in edges]),
            vertex.is_part,
            vertex.external,
            vertex.file,
        )

    def _appearance(self, vertices: list[Vertex]) -> tuple[Rgba | None, bool]:
        """A part's colour beats that of an assembly without bodies, and an override beats both.

        Among overrides, the one that starts highest wins, and then the one that names the most usages.
        """
        above = (each.colour for each in reversed(vertices[:-1]) if not each.is_part)
        inherited, looks = next(filter(None, above), None), vertices[-1].looks
        for override in self._overrides():
            looks = tuple(
                Look(override.colour or each.colour, each.visible and override.visible, each.ids)
                if override.body is None or override.body in each.ids
                else each
                for each in looks
            )
        visible = any(each.visible for each in looks) and not any(each.is_hidden for each in vertices)
        return shared_colour(looks, inherited), visible

    def _overrides(self) -> list[Override]:
        """Those that hold here, the strongest last."""
        if not self._graph.overrides:
            return []
        levels = {edge.key: level for level, edge in enumerate(self._edges)}
        matching = [
            each
            for key in levels
            for each in self._graph.overrides.get(key, ())
            if each.keys <= levels.keys() and each.vertex in (None, self.indices[-1])
        ]
        return sorted(matching, key=lambda each: (-min(levels[key] for key in each.keys), len(each.keys)))
