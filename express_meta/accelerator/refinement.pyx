# cython: language_level=3, auto_pickle=False
"""The compiled equivalent of `operations.comparison.partition`, which explains it.

Both take the same steps in the same order, with the same sets, so they make the same pairs.
"""

cimport cython
from cpython cimport array
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.mem cimport PyMem_Free
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdlib cimport qsort

from express_meta.accelerator.buffers cimport Buffer, add, reserve
from express_meta.accelerator.graphs cimport Link, Links

import array
from collections import deque

cdef extern from *:
    """
    #ifdef __GNUC__
    #define EM_FETCH(address) __builtin_prefetch(address)
    #else
    #define EM_FETCH(address) ((void)(address))
    #endif
    """
    void prefetch "EM_FETCH" (void* address)

cdef enum:
    UNPAIRED = -1
    AHEAD = 4


@cython.final
cdef class Cell:
    cdef readonly set old, new
    cdef bint queued, used
    cdef Py_ssize_t excess  # How many more old nodes it has than new. It spares a look at the two sets.

    cdef inline bint is_balanced(self) noexcept:
        return self.excess == 0

    cdef inline int recount(self) except -1:
        self.excess = len(self.old) - len(self.new)
        return 0


@cython.final
cdef class Cells:
    """The cell of each node that has no mate. `ranks` is the order that a dictionary of them would have.

    `present` says in one byte whether a node has a cell, so that the processor's cache holds it for a large model.
    """

    cdef list of
    cdef array.array ranks, present
    cdef Py_ssize_t count, next_rank

    def __len__(self):
        return self.count

    def __contains__(self, Py_ssize_t node):
        return self.of[node] is not None

    def __getitem__(self, Py_ssize_t node):
        if self.of[node] is None:
            raise KeyError(node)
        return self.of[node]

    def get(self, Py_ssize_t node):
        return self.of[node]

    @cython.wraparound(False)
    cdef inline int put(self, Py_ssize_t node, Cell cell) except -1:
        if self.of[node] is None:
            self.ranks.data.as_longlongs[node] = self.next_rank
            self.next_rank += 1
            self.count += 1
        self.count -= cell is None
        self.of[node] = cell
        self.present.data.as_chars[node] = cell is not None
        return 0


cdef int ascending(const void* a, const void* b) noexcept nogil:
    return (<const int*>a)[0] - (<const int*>b)[0]


@cython.final
cdef class Partition:
    cdef readonly array.array mates
    cdef readonly Cells cells
    cdef readonly list paired
    cdef readonly Py_ssize_t wasted
    cdef Links children, parents
    cdef Py_ssize_t border, spared
    cdef list of, moves
    cdef object queue
    cdef bint contradicted
    cdef array.array counts
    cdef Buffer met, touched, roles, key

    def __init__(self, graph):
        self.children, self.parents, self.border = <Links?>graph.children, <Links?>graph.parents, graph.border
        count = self.children.count
        self.mates, self.counts = array.array("i", [UNPAIRED]) * count, array.array("i", [0]) * count
        self.cells, self.paired, self.queue = Cells(), [], deque()
        self.cells.of = self.of = [None] * count
        self.cells.ranks, self.cells.present = array.array("q", [0]) * count, array.array("b", [0]) * count

    def __dealloc__(self):
        PyMem_Free(self.met.data)
        PyMem_Free(self.touched.data)
        PyMem_Free(self.roles.data)
        PyMem_Free(self.key.data)

    cpdef bint is_loose(self, Py_ssize_t node) except -1:
        return self.of[node] is not None and not (<Cell>self.of[node]).is_balanced()

    def is_alone(self, node):
        cdef Cell cell = self.cells[node]
        return not (cell.old and cell.new)

    def loose(self):
        return sorted([node for node in range(len(self.of)) if self.is_loose(node)], key=self.cells.ranks.__getitem__)

    def next_beside_loose(self, Py_ssize_t start):
        cdef Py_ssize_t at, old
        cdef Link* links
        for at in range(start, len(self.paired)):
            old = self.paired[at]
            if at + 2 * AHEAD < len(self.paired):
                self.look_ahead(self.paired[at + AHEAD], self.paired[at + 2 * AHEAD])
            self.met.size = 0
            self.meet(old)
            self.meet(self.mates.data.as_ints[old])
            links = <Link*>self.met.data
            for link in links[: self.met.size // sizeof(Link)]:
                if self.is_loose(link.node):
                    return at
        return len(self.paired)

    cdef inline void look_ahead(self, Py_ssize_t soon, Py_ssize_t later) noexcept:
        """Have the processor fetch the links of one pair, and where those of a later pair lie."""
        cdef int* mates = self.mates.data.as_ints
        self.fetch(soon, later)
        self.fetch(mates[soon], mates[later])

    cdef inline void fetch(self, Py_ssize_t soon, Py_ssize_t later) noexcept:
        if soon != UNPAIRED and later != UNPAIRED:
            prefetch(self.children.first(soon))
            prefetch(self.parents.first(soon))
            prefetch(self.children.fences.data.as_longlongs + later)
            prefetch(self.parents.fences.data.as_longlongs + later)

    def island_sizes(self):
        cdef Py_ssize_t count = len(self.of), start, at, size
        cdef array.array sizes = array.clone(self.mates, count, True), island = array.clone(sizes, count, False)
        cdef Link* links
        for start in range(count):
            if self.of[start] is not None and not sizes.data.as_ints[start]:
                island.data.as_ints[0], sizes.data.as_ints[start], at, size = start, 1, 0, 1
                while at < size:
                    self.met.size = 0
                    self.meet(island.data.as_ints[at])
                    at += 1
                    links = <Link*>self.met.data
                    for link in links[: self.met.size // sizeof(Link)]:
                        if not sizes.data.as_ints[link.node]:
                            island.data.as_ints[size], sizes.data.as_ints[link.node] = link.node, 1
                            size += 1
                for at in range(size):
                    sizes.data.as_ints[island.data.as_ints[at]] = size
        return sizes

    def regroup(self, nodes, key):
        cdef dict groups = {}, pairs = {}, neighbours = {}
        cdef Py_ssize_t other, mate
        for node in nodes:
            (<list>groups.setdefault(key(node), [])).append(node)
            if self.of[node] is not None:
                for _, other in self.children[node] + self.parents[node]:
                    if self.of[other] is None:
                        mate = self.mates.data.as_ints[other]
                        pairs[min(other, mate), max(other, mate)] = None
                    elif (<Cell>self.of[other]).is_balanced():
                        neighbours[self.of[other]] = None
        self.queue.extend(pairs)
        for cell in neighbours:
            self.enqueue(cell)
        for group in groups.values():
            old, new = self.sides(group)
            if len(old) == 1 == len(new):
                self.wed(old[0], new[0])
            else:
                self.offer(self.cell_of(old, new))
        groups.clear()
        self.refine()

    def pair(self, old, new):
        cdef Cell one = self.cells[old], other = self.cells[new]
        one.old.remove(old)
        one.recount()
        other.new.remove(new)
        other.recount()
        self.wed(old, new)
        self.offer(one)
        if other is not one:
            self.offer(other)

    def try_pair(self, old, new):
        cdef list moves = []
        cdef Py_ssize_t pairs = len(self.paired), node
        cdef Cell cell, now
        self.moves, self.contradicted, self.spared = moves, False, 0
        self.pair(old, new)
        self.refine()
        self.moves = None
        for node in self.paired[pairs:]:
            self.contradicted = self.contradicted or not self.agrees(node)
        if self.contradicted:
            for node, cell in reversed(moves):
                now = self.of[node]
                if now is not None:
                    (now.old if node < self.border else now.new).discard(node)
                    now.recount()
                (cell.old if node < self.border else cell.new).add(node)
                cell.recount()
                self.cells.put(node, cell)
                self.mates.data.as_ints[node] = UNPAIRED
            del self.paired[pairs:]
            self.wasted += len(moves) + self.spared
        return not self.contradicted

    cpdef refine(self):
        cdef Cell cell
        take = self.queue.popleft
        while self.queue:
            splitter = take()
            if len(self.queue) > 2 * AHEAD:
                soon, later = self.queue[AHEAD], self.queue[2 * AHEAD]
                if type(soon) is tuple and type(later) is tuple:
                    self.look_ahead((<tuple>soon)[0], (<tuple>later)[0])
            self.met.size = 0
            if type(splitter) is Cell:
                cell = <Cell>splitter
                cell.queued = False
                if not cell.is_balanced():
                    continue
                cell.used = True
                for node in cell.old:
                    self.meet(node)
                for node in cell.new:
                    self.meet(node)
            else:
                self.meet((<tuple>splitter)[0])
                self.meet((<tuple>splitter)[1])
            if self.met.size:
                for cell, group in self.groups().values():
                    self.split(cell, group)

    @cython.boundscheck(False)
    @cython.wraparound(False)
    cdef int meet(self, Py_ssize_t node) except -1:
        """Add the node's links to unpaired nodes to `met`."""
        cdef Link* link
        cdef Link* end
        cdef int upwards
        cdef char* present = self.cells.present.data.as_chars
        if not 0 <= node < len(self.of):
            raise IndexError(node)
        for upwards in range(2):
            link = self.parents.first(node) if upwards else self.children.first(node)
            end = self.parents.first(node + 1) if upwards else self.children.first(node + 1)
            while link != end:
                if present[link.node]:
                    add(&self.met, <char*>link, sizeof(Link))
                link += 1
        return 0

    cdef dict groups(self):
        """The nodes in `met` by their cell and their roles, in the order in which they were met."""
        cdef Link* links = <Link*>self.met.data
        cdef Py_ssize_t count = self.met.size // sizeof(Link), distinct = 0, at, start = 0, end
        cdef dict groups = {}
        cdef void* address
        reserve(&self.touched, count * sizeof(int))
        reserve(&self.roles, count * sizeof(int))
        cdef int* counts = self.counts.data.as_ints
        cdef int* touched = <int*>self.touched.data
        cdef int* roles = <int*>self.roles.data
        for at in range(count):
            prefetch(PySequence_Fast_ITEMS(self.of) + links[at].node)
            if not counts[links[at].node]:
                touched[distinct] = links[at].node
                distinct += 1
            counts[links[at].node] += 1
        for at in range(distinct):  # Each count becomes where the node's roles start, and then where they end.
            counts[touched[at]], start = start, start + counts[touched[at]]
        for at in range(count):
            roles[counts[links[at].node]] = links[at].role
            counts[links[at].node] += 1
        start = 0
        for at in range(distinct):
            end, counts[touched[at]] = counts[touched[at]], 0
            if end - start > 1:
                qsort(roles + start, end - start, sizeof(int), ascending)
            cell = self.of[touched[at]]
            prefetch(self.mates.data.as_ints + touched[at])
            prefetch(self.children.fences.data.as_longlongs + touched[at])
            prefetch(self.parents.fences.data.as_longlongs + touched[at])
            address, self.key.size = <void*>cell, 0
            add(&self.key, <char*>&address, sizeof(address))
            add(&self.key, <char*>(roles + start), (end - start) * sizeof(int))
            key, start = PyBytes_FromStringAndSize(self.key.data, self.key.size), end
            group = groups.get(key)
            if group is None:
                group = groups[key] = cell, []
            (<list>(<tuple>group)[1]).append(touched[at])
        return groups

    cdef bint agrees(self, Py_ssize_t old) except -1:
        cdef list ours = self.paired_links(old, True), theirs = self.paired_links(self.mates.data.as_ints[old], False)
        return ours == theirs or sorted(ours) == sorted(theirs)

    cdef list paired_links(self, Py_ssize_t node, bint across):
        cdef Link* links = self.children.first(node)
        cdef list found = []
        for link in links[: self.children.first(node + 1) - links]:
            if self.mates.data.as_ints[link.node] != UNPAIRED:
                found.append(<long long>link.role << 32 | (self.mates.data.as_ints[link.node] if across else link.node))
        return found

    cdef tuple sides(self, list nodes):
        cdef list old = [], new = []
        for node in nodes:
            (old if <Py_ssize_t>node < self.border else new).append(node)
        return old, new

    cdef int split(self, Cell cell, list group) except -1:
        cdef Py_ssize_t olds = 0
        cdef Cell piece
        for node in group:
            olds += <Py_ssize_t>node < self.border
        self.contradicted |= 2 * olds != len(group)
        if olds == 0 or olds == len(group) or len(group) == len(cell.old) + len(cell.new):
            return 0
        old, new = self.sides(group)
        if self.of[old[0]] is None:
            return 0
        cell.old.difference_update(old)
        cell.new.difference_update(new)
        cell.recount()
        if len(group) == 2:  # It needs no cell of its own, but a trial counts the moves into one.
            self.wed(old[0], new[0])
            self.spared += 2
        else:
            piece = self.cell_of(old, new)
            if cell.used and not cell.queued and len(group) > len(cell.old) + len(cell.new) and cell.is_balanced():
                piece.used, cell.used = True, False
            self.offer(piece)
        return self.offer(cell)

    cdef int offer(self, Cell cell) except -1:
        if len(cell.old) == 1 == len(cell.new):
            self.wed(cell.old.pop(), cell.new.pop())
        elif cell.old and cell.is_balanced() and not cell.used:
            self.enqueue(cell)
        return 0

    cdef int enqueue(self, Cell cell) except -1:
        if not cell.queued:
            cell.queued = True
            self.queue.append(cell)
        return 0

    cdef int wed(self, old, new) except -1:
        self.fetch(old, old)
        self.fetch(new, new)
        self.move(old, None)
        self.move(new, None)
        self.mates.data.as_ints[<Py_ssize_t>old], self.mates.data.as_ints[<Py_ssize_t>new] = new, old
        self.paired.append(old)
        self.queue.append((old, new))
        return 0

    cdef Cell cell_of(self, list old, list new):
        cdef Cell cell = Cell.__new__(Cell)
        cell.old, cell.new = set(old), set(new)
        cell.recount()
        for node in old:
            self.move(node, cell)
        for node in new:
            self.move(node, cell)
        return cell

    cdef inline int move(self, node, Cell cell) except -1:
        if self.moves is not None:
            self.moves.append((node, self.of[node]))
        return self.cells.put(node, cell)
