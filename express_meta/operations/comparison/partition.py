"""Colour refinement over both models at once, which a difference between them does not throw off.

Nodes that nothing has yet told apart share a cell. A cell splits its neighbours' cells only if it is
balanced, with as many old nodes as new, so the effect of a change does not spread. A cell of one old node
and one new is a pair. Of the halves of a cell that was used, only the smaller is used again, as in
Hopcroft's algorithm, which gives O(m log n) time.

The accelerator has a compiled counterpart that takes the same steps in the same order. Change both together.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING

from express_meta.operations.comparison.graph import COMPILED, UNPAIRED, Graph

__all__ = ["Cell", "Partition"]


class Cell:
    __slots__ = ("new", "old", "queued", "used")

    def __init__(self, old: Iterable[int], new: Iterable[int]) -> None:
        self.old, self.new = set(old), set(new)
        self.queued = self.used = False

    @property
    def balanced(self) -> bool:
        return len(self.old) == len(self.new)


class Partition:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self.mates = [UNPAIRED] * len(graph.nodes)
        self.cells: dict[int, Cell] = {}
        """The cell of each node that has no mate yet."""
        self.paired: list[int] = []
        """The old node of each pair, in the order in which they were made."""
        self._queue: deque[Cell | tuple[int, int]] = deque()
        self._moves: list[tuple[int, Cell]] | None = None
        """During a trial, each node that left a cell, and that cell."""
        self._contradicted = False
        self.wasted = 0
        """How many moves the trials that failed have taken back."""

    def is_loose(self, node: int) -> bool:
        """Whether the node is unpaired, in a cell with unequal numbers of old and new nodes."""
        return node in self.cells and not self.cells[node].balanced

    def is_alone(self, node: int) -> bool:
        """Whether its cell has no node of the other model."""
        return not (self.cells[node].old and self.cells[node].new)

    def loose(self) -> list[int]:
        return [node for node, cell in self.cells.items() if not cell.balanced]

    def next_beside_loose(self, start: int) -> int:
        """The first place in `paired`, from `start` on, of a pair with a loose neighbour; or its length."""
        children, parents = self._graph.children, self._graph.parents
        for at in range(start, len(self.paired)):
            old, new = self.paired[at], self.mates[self.paired[at]]
            for _, other in (*children[old], *children[new], *parents[old], *parents[new]):
                if self.is_loose(other):
                    return at
        return len(self.paired)

    def island_sizes(self) -> dict[int, int]:
        """How many unpaired nodes each is connected to. Refinement cannot tell a ring from two halves."""
        graph, unpaired, sizes = self._graph, self.cells, dict[int, int]()
        for start in unpaired:
            if start not in sizes:
                island, sizes[start] = [start], 0
                for node in island:
                    for _, other in (*graph.children[node], *graph.parents[node]):
                        if other in unpaired and other not in sizes:
                            sizes[other] = 0
                            island.append(other)
                sizes.update(dict.fromkeys(island, len(island)))
        return sizes

    def regroup(self, nodes: Iterable[int], key: Callable[[int], Hashable]) -> None:
        """Put `nodes`, which must be all of their cells, in new cells by `key`, and refine."""
        groups: dict[Hashable, list[int]] = defaultdict(list)
        graph, cells, mates = self._graph, self.cells, self.mates
        pairs, neighbours = dict[tuple[int, int], None](), dict[Cell, None]()
        for node in nodes:
            groups[key(node)].append(node)
            if node in cells:
                for _, other in (*graph.children[node], *graph.parents[node]):
                    if other not in cells:
                        pairs[min(other, mates[other]), max(other, mates[other])] = None
                    elif cells[other].balanced:
                        neighbours[cells[other]] = None
        self._queue.extend(pairs)
        for cell in neighbours:
            self._enqueue(cell)
        for group in groups.values():
            self._offer(self._cell_of(*self._graph.sides(group)))
        self.refine()

    def pair(self, old: int, new: int) -> None:
        """Make a pair, whatever the cells say. It takes effect on others at the next `refine`."""
        left = {self.cells[old]: None, self.cells[new]: None}
        self.cells[old].old.remove(old)
        self.cells[new].new.remove(new)
        self._wed(old, new)
        for cell in left:
            self._offer(cell)

    def try_pair(self, old: int, new: int) -> bool:
        """Make a pair and refine. If that shows the two to differ, take it all back."""
        moves, pairs = list[tuple[int, Cell]](), len(self.paired)
        self._moves, self._contradicted = moves, False
        self.pair(old, new)
        self.refine()
        self._moves = None
        self._contradicted |= not all(map(self._agrees, self.paired[pairs:]))
        if self._contradicted:
            for node, cell in reversed(moves):
                is_old = node < self._graph.border
                if now := self.cells.get(node):
                    (now.old if is_old else now.new).discard(node)
                (cell.old if is_old else cell.new).add(node)
                self.cells[node], self.mates[node] = cell, UNPAIRED
            del self.paired[pairs:]
            self.wasted += len(moves)
        return not self._contradicted

    def refine(self) -> None:
        children, parents, cells = self._graph.children, self._graph.parents, self.cells
        while self._queue:
            splitter = self._queue.popleft()
            if isinstance(splitter, Cell):
                splitter.queued = False
                if not splitter.balanced:
                    continue
                splitter.used = True
            roles: dict[int, list[int]] = defaultdict(list)
            for node in (*splitter.old, *splitter.new) if isinstance(splitter, Cell) else splitter:
                for links in (children[node], parents[node]):
                    for role, other in links:
                        if other in cells:
                            roles[other].append(role)
            groups: dict[tuple[Cell, tuple[int, ...]], list[int]] = defaultdict(list)
            for other, found in roles.items():
                groups[cells[other], tuple(sorted(found))].append(other)
            for (cell, _), group in groups.items():
                self._split(cell, group)

    def _agrees(self, old: int) -> bool:
        """Whether a pair refers to the same pairs. Refinement does not look at references among pairs."""
        mates, children = self.mates, self._graph.children
        theirs = [(role, child) for role, child in children[mates[old]] if mates[child] != UNPAIRED]
        ours = [(role, mates[child]) for role, child in children[old] if mates[child] != UNPAIRED]
        return sorted(ours) == sorted(theirs)

    def _split(self, cell: Cell, group: list[int]) -> None:
        old, new = self._graph.sides(group)
        self._contradicted |= len(old) != len(new)
        # A node that lacks its like in the other model stays, as its other neighbours may yet pair it.
        if not old or not new or old[0] not in self.cells or len(group) == len(cell.old) + len(cell.new):
            return
        cell.old.difference_update(old)
        cell.new.difference_update(new)
        piece = self._cell_of(old, new)
        if cell.used and not cell.queued and len(group) > len(cell.old) + len(cell.new) and cell.balanced:
            piece.used, cell.used = True, False
        self._offer(piece)
        self._offer(cell)

    def _offer(self, cell: Cell) -> None:
        if len(cell.old) == 1 == len(cell.new):
            self._wed(cell.old.pop(), cell.new.pop())
        elif cell.old and cell.balanced and not cell.used:
            self._enqueue(cell)

    def _enqueue(self, cell: Cell) -> None:
        if not cell.queued:
            cell.queued = True
            self._queue.append(cell)

    def _wed(self, old: int, new: int) -> None:
        self.mates[old], self.mates[new] = new, old
        self._note_moves((old, new))
        del self.cells[old], self.cells[new]
        self.paired.append(old)
        self._queue.append((old, new))

    def _cell_of(self, old: list[int], new: list[int]) -> Cell:
        cell = Cell(old, new)
        self._note_moves((*old, *new))
        for node in (*old, *new):
            self.cells[node] = cell
        return cell

    def _note_moves(self, nodes: Iterable[int]) -> None:
        if self._moves is not None:
            self._moves += ((node, self.cells[node]) for node in nodes)


if COMPILED and not TYPE_CHECKING:
    from express_meta.accelerator.refinement import Partition
