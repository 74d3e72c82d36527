# cython: language_level=3, auto_pickle=False
"""The passes over every node and link that `operations.comparison.graph` makes, with the links in flat arrays."""

cimport cython
from cpython cimport array
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.mem cimport PyMem_Free
from libc.stdlib cimport qsort
from libc.string cimport memcmp

from express_meta.accelerator.buffers cimport Buffer, add, add_bytes, add_integer, add_quoted, add_real, add_word
from express_meta.accelerator.instances cimport Storage, Supplier

import array

cdef enum:
    ANYWHERE = -1
    DEEPEST = 32


cdef class Links:
    """For each node, a list of roles and nodes."""

    def __cinit__(self):
        self.fences, self.entries = array.array("q", [0]), array.array("i")

    def __len__(self):
        return self.count

    def __getitem__(self, Py_ssize_t node):
        if not 0 <= node < self.count:
            raise IndexError(node)
        cdef Link* links = self.first(node)
        return [(links[at].role, links[at].node) for at in range(self.first(node + 1) - links)]

    def inverted(self):
        """The same links seen from their targets, where a role is negative."""
        cdef Links other = Links()
        cdef Py_ssize_t node, at
        cdef Link* links = <Link*>self.entries.data.as_ints
        other.count, other.fences = self.count, array.clone(self.fences, self.count + 2, True)
        other.entries = array.clone(self.entries, len(self.entries), False)
        cdef long long* cursor = other.fences.data.as_longlongs + 1
        for at in range(len(self.entries) // 2):
            if not 0 <= links[at].node < self.count:
                raise IndexError(links[at].node)
            cursor[links[at].node + 1] += 1
        for node in range(self.count):
            cursor[node + 1] += cursor[node]
        for node in range(self.count):
            for at in range(self.fences.data.as_longlongs[node], self.fences.data.as_longlongs[node + 1]):
                (<Link*>other.entries.data.as_ints)[cursor[links[at].node]] = Link(-links[at].role, node)
                cursor[links[at].node] += 1
        return other


@cython.final
cdef class Describer:
    """Gives the nodes of one model the text that `contents.content` gives, and notes their links.

    `careful(value, path)` gives the text of any value, and calls `link`. `learn(value)` says what holds for the
    value's class: None if each must go to `careful`, an empty dictionary if it has few values, whose text is
    then kept, or the text before, whether it is ordered and the text after.
    """

    cdef Buffer out
    cdef Links children
    cdef dict roles, classes
    cdef list paths, nodes
    cdef object numbers, careful, learn
    cdef Py_ssize_t first
    cdef Py_ssize_t path[DEEPEST]

    def __init__(self, Links children not None, numbers, dict roles not None, list paths not None, careful, learn):
        self.children, self.numbers, self.roles, self.paths = children, numbers, roles, paths
        self.careful, self.learn, self.classes = careful, learn, {}

    def __dealloc__(self):
        PyMem_Free(self.out.data)

    def describe(self, list nodes not None, outline, dict codes not None, list entities not None, list shallow not None):
        """`outline(node)` gives its entity, the code of its form and its values."""
        cdef dict forms = {}
        cdef tuple form, values
        cdef Py_ssize_t at
        self.nodes, self.first = nodes, self.children.count
        for node in nodes:
            form = forms.get(type(node))
            if form is not None:
                values = (<Storage>node)._stored
                if values is None:
                    values = (<Supplier?>(<Storage>node)._population.decoder).supply(<Storage>node, True)
            if form is None or len(values) != len(<tuple>form[2]):
                form = outline(node)
                values = form[2]
                if isinstance(node, Storage) and len(values) == len(node._binding.fields):
                    forms[type(node)] = form
            self.out.size = 0
            add_integer(&self.out, form[1])
            for at in range(len(values)):
                add_word(&self.out, "," if at else ":")
                self.path[0] = at
                self.add_value(values[at], 1)
            entities.append(form[0])
            shallow.append(codes.setdefault(PyBytes_FromStringAndSize(self.out.data, self.out.size), len(codes)))
            self.children.count += 1
            array.resize_smart(self.children.fences, self.children.count + 1)
            self.children.fences.data.as_longlongs[self.children.count] = len(self.children.entries) // 2

    cpdef str link(self, target, tuple path):
        role = self.roles.get(path)
        if role is None:
            role = self.roles[path] = len(self.paths)
            self.paths.append(path)
        cdef array.array entries = self.children.entries
        cdef Link link = Link(role, self.number_of(target))
        array.resize_smart(entries, len(entries) + 2)
        (<Link*>entries.data.as_ints)[len(entries) // 2 - 1] = link
        return "#"

    cdef Py_ssize_t number_of(self, target) except -1:
        """As `Numbers`, without a call."""
        cdef Py_ssize_t row = (<Storage?>target)._row
        if self.nodes is not None and 0 <= row < len(self.nodes) and self.nodes[row] is target:
            return self.first + row
        return self.numbers[target]

    cdef tuple path_of(self, int depth):
        if depth == 1:
            return (self.path[0],)
        if depth == 2:
            return self.path[0], self.path[1]
        return tuple([self.path[at] for at in range(depth)])

    cdef int add_value(self, value, int depth) except -1:
        cdef type cls = type(value)
        cdef Py_ssize_t mark = self.out.size
        if value is None:
            return add_word(&self.out, "None")
        if isinstance(value, Storage):
            self.link(value, self.path_of(depth))
            return add_word(&self.out, "#")
        if cls is float or cls is str or cls is int:
            if self.add_simple(value):
                return 0
        elif depth < DEEPEST:
            known = self.classes.get(cls, self)
            if known is self:
                known = self.classes[cls] = self.learn(value)
            if type(known) is dict:
                text = (<dict>known).get(value)
                if text is None:
                    text = known[value] = self.careful(value, ())
                return add_bytes(&self.out, text)
            if known is not None:
                add_bytes(&self.out, (<tuple?>known)[0])
                if self.add_elements(<list>value, known[1], depth) if isinstance(value, list) else self.add_simple(value):
                    return add_bytes(&self.out, (<tuple>known)[2])
        self.out.size = mark
        return add_bytes(&self.out, self.careful(value, self.path_of(depth)))

    cdef int add_simple(self, value) except -1:
        """Returns whether it could."""
        cdef int overflow = 0
        if isinstance(value, float):
            add_real(&self.out, PyFloat_AS_DOUBLE(value) + 0.0)
            return True
        if isinstance(value, int):
            add_integer(&self.out, PyLong_AsLongLongAndOverflow(value, &overflow))
            return not overflow
        return isinstance(value, str) and add_quoted(&self.out, value, c"'")

    cdef int add_elements(self, list elements, bint ordered, int depth) except -1:
        cdef Py_ssize_t at = 0, mark = self.out.size
        cdef bint sorts = False
        if not ordered and len(elements) > 1:
            for element in elements:
                sorts = sorts or not isinstance(element, Storage)
        cdef list texts = [] if sorts else None
        for element in elements:
            self.path[depth] = at if ordered else ANYWHERE
            add(&self.out, ",", at and not sorts)
            self.add_value(element, depth + 1)
            at += 1
            if sorts:
                texts.append(self.out.data[mark : self.out.size])
                self.out.size = mark
        if sorts:
            add_bytes(&self.out, b",".join(sorted(texts)))
        return True


cdef int by_role(const void* a, const void* b) noexcept nogil:
    cdef const Link* one = <const Link*>a
    cdef const Link* other = <const Link*>b
    return one.role - other.role if one.role != other.role else one.node - other.node


cdef int add_links(Buffer* out, Links links, Py_ssize_t node, codes) except -1:
    """The node's links in order, with each target as its entry in `codes` if there are any."""
    cdef Link* first = links.first(node)
    cdef Py_ssize_t count = links.first(node + 1) - first, at, mark = out.size
    cdef Link link
    cdef bint in_order = True
    for at in range(count):
        link = Link(first[at].role, first[at].node if codes is None else (<list?>codes)[first[at].node])
        in_order = in_order and (at == 0 or first[at - 1].role < link.role)
        add(out, <char*>&link, sizeof(Link))
    if not in_order:
        qsort(out.data + mark, count, sizeof(Link), by_role)
    return 0


cdef object code_over(Buffer* out, Links children, Py_ssize_t node, list shallow, list deep, dict codes, Py_ssize_t base):
    cdef Link own = Link(0, shallow[node])
    out.size = 0
    add(out, <char*>&own, sizeof(Link))
    add_links(out, children, node, deep)
    return codes.setdefault(PyBytes_FromStringAndSize(out.data, out.size), base + len(codes))


def deep_codes(Links children not None, list shallow not None, Links parents not None, Py_ssize_t base):
    """As `Graph._deep_codes`. New codes start at `base`."""
    cdef Py_ssize_t count = children.count, node, at = 0, done = 0
    cdef array.array order = array.clone(children.entries, count, False), waiting = array.clone(order, count, False)
    cdef list deep = list(shallow)
    cdef dict codes = {}
    cdef Buffer out = Buffer(NULL, 0, 0)
    cdef Link* link
    for node in range(count):
        waiting.data.as_ints[node] = children.first(node + 1) - children.first(node)
        if not waiting.data.as_ints[node]:
            order.data.as_ints[done] = node
            done += 1
    try:
        while at < done:
            node = order.data.as_ints[at]
            at += 1
            if children.first(node + 1) != children.first(node):
                deep[node] = code_over(&out, children, node, shallow, deep, codes, base)
            link = parents.first(node)
            while link != parents.first(node + 1):
                waiting.data.as_ints[link.node] -= 1
                if not waiting.data.as_ints[link.node]:
                    order.data.as_ints[done] = link.node
                    done += 1
                link += 1
        rest = {}
        for node in range(count):
            if waiting.data.as_ints[node]:
                rest[node] = code_over(&out, children, node, shallow, deep, codes, base)
    finally:
        PyMem_Free(out.data)
    for node, code in rest.items():
        deep[node], order.data.as_ints[done] = code, node
        done += 1
    return deep, order


def doubtful(Links children not None, list shallow not None, mates, list codes not None, set vague not None, Py_ssize_t border):
    """As `Graph.doubtful`."""
    cdef Buffer out = Buffer(NULL, 0, 0)
    cdef Py_ssize_t old, new, half, at
    cdef list found = []
    cdef bint same
    try:
        for old in range(min(border, children.count)):
            new = mates[old]
            if 0 <= new < children.count:
                out.size = 0
                add_links(&out, children, old, None)
                half = out.size
                add_links(&out, children, new, codes)
                same = shallow[old] == shallow[new] and out.size == 2 * half
                same = same and (half == 0 or memcmp(out.data, out.data + half, half) == 0)
                if vague:
                    for at in range(children.first(old + 1) - children.first(old)):
                        same = same and children.first(old)[at].role not in vague
                if not same:
                    found.append(old)
    finally:
        PyMem_Free(out.data)
    return found
