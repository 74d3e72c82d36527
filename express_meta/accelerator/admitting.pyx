# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False
"""Takes the values that plainly fit their attributes. Any other goes to Python, which converts or refuses it."""

cimport cython
from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.object cimport PyObject
from cpython.ref cimport Py_INCREF, Py_XDECREF
from libc.math cimport isfinite

from express_meta.accelerator.instances cimport Storage

cdef extern from *:
    """
    #include <structmember.h>
    #define SLOT_OFFSET(descriptor) (((PyMemberDescrObject *)(descriptor))->d_member->offset)
    #define ALLOCATE(cls) (((PyTypeObject *)(cls))->tp_alloc((PyTypeObject *)(cls), 0))
    #define CONSTRUCT(cls, arguments) (PyType_Type.tp_call((cls), (arguments), NULL))
    #define IS_NUMPY_DOUBLE(o) (PyFloat_Check(o) && !(Py_TYPE(o)->tp_flags & Py_TPFLAGS_HEAPTYPE) \
        && strcmp(Py_TYPE(o)->tp_name, "numpy.float64") == 0)
    """
    Py_ssize_t SLOT_OFFSET(object descriptor)
    object ALLOCATE(object cls)
    object CONSTRUCT(object cls, tuple arguments)
    bint IS_NUMPY_DOUBLE(object value)
    bint PyUnicode_IS_ASCII(object text)

cdef enum:
    OTHER, INTEGER, REAL, NUMBER, STRING, LOGICAL, ITEM, CHOICE, AGGREGATE

cdef enum:
    DEEPEST = 16  # A type may be an aggregate of itself.

KINDS = ("other", "integer", "real", "number", "string", "logical", "item", "choice", "aggregate")

cdef object aggregate_class = None
cdef Py_ssize_t keys_offset, owner_offset, shape_offset


def set_up(aggregate):
    """Say which class all aggregates derive from. Call this before any is made."""
    global aggregate_class, keys_offset, owner_offset, shape_offset
    keys_offset, owner_offset = SLOT_OFFSET(aggregate._keys), SLOT_OFFSET(aggregate._owner)
    shape_offset, aggregate_class = SLOT_OFFSET(aggregate._shape), aggregate


@cython.final
cdef class Check:
    """What plainly fits one domain.

    `fewest` and `most` bound the length of a string or an aggregate, and `most` is -1 for no bound. `table` has
    an enumeration's items by name. For a choice it has what `branch` gave for each class that was met: the check
    of its values, or None.
    """

    cdef int kind
    cdef object domain, cls, branch
    cdef dict table
    cdef set sure
    cdef Check element
    cdef Py_ssize_t fewest, most
    cdef bint unique

    def __init__(self, kind, domain, *, Py_ssize_t fewest=0, Py_ssize_t most=-1, table=None, branch=None):
        self.kind, self.domain, self.sure, self.branch = KINDS.index(kind), domain, domain.sure, branch
        self.fewest, self.most, self.table = fewest, most, table or {}
        if self.kind == AGGREGATE:
            if not issubclass(domain.cls, aggregate_class):
                raise TypeError("expected a class of aggregates")
            self.cls, self.unique = domain.cls, domain.unique

    def admit(self, value):
        """What is stored when `value` is assigned, or None if Python has to decide."""
        return self.take(value, 0)

    def typed(self, cls, value):
        """The same as a value of the defined type `cls`, if that is a simple one."""
        if INTEGER <= self.kind <= LOGICAL and (value := self.take(value, 0)) is not None:
            return CONSTRUCT(cls, (value,))

    def of_instances(self, list instances not None):
        """An aggregate of instances that need no check."""
        return self.aggregate_of(instances) if self.kind == AGGREGATE else None

    cdef object take(self, value, int depth):
        cdef int overflow = 0
        cdef long long number
        if self.kind == CHOICE:
            return value if type(value) in self.sure or self.is_a_branch(value) else None
        if self.kind == AGGREGATE:
            is_plain = type(value) is tuple or type(value) is list
            return self.aggregate(list(value), depth + 1) if is_plain and depth < DEEPEST else None
        if self.kind == STRING:
            return value if type(value) is str and self.is_text(value) else None
        if self.kind == LOGICAL:
            return value if type(value) is bool else None
        if self.kind == ITEM:
            if type(value) is str:
                return self.table.get(value) or self.table.get(value.upper())
            return value if self.is_an_item(value) else None
        if self.kind == OTHER:
            return None
        if type(value) is int:
            number = PyLong_AsLongLongAndOverflow(value, &overflow)
            if overflow or not -(1LL << 53) <= number <= 1LL << 53:
                return None
            if self.kind == REAL:
                return <double>number
            return value
        if self.kind != INTEGER:
            if type(value) is float:
                return value if isfinite(PyFloat_AS_DOUBLE(value)) else None
            if IS_NUMPY_DOUBLE(value) and isfinite(PyFloat_AS_DOUBLE(value)):
                return PyFloat_AS_DOUBLE(value)
        return None

    cdef inline bint has_room_for(self, Py_ssize_t length) noexcept:
        return length >= self.fewest and (self.most < 0 or length <= self.most)

    cdef bint is_text(self, text) except -1:
        cdef Py_UCS4 character
        if not self.has_room_for(len(<str>text)):
            return False
        if not PyUnicode_IS_ASCII(text):
            for character in <str>text:
                if 0xD800 <= <unsigned int>character <= 0xDFFF:
                    return False
        return True

    cdef bint is_an_item(self, value) except -1:
        if type(value) is not self.cls:
            if not isinstance(value, str) or self.table.get(str.upper(value)) is not value:
                return False
            self.cls = type(value)
            return True
        return self.table.get(value._name_) is value

    cdef bint is_a_branch(self, value) except -1:
        """Whether it is a value of one of a select's own types. Those are immutable, so it can be stored itself."""
        cdef int overflow = 0
        if self.branch is None or isinstance(value, Storage):
            return False
        found = self.table.get(type(value), self)
        if found is self:
            found = self.branch(type(value))
            if found is None:
                return False
            self.table[type(value)] = found
        cdef Check check = <Check?>found
        if check.kind == STRING:
            return isinstance(value, str) and check.is_text(value)
        if check.kind == REAL or check.kind == NUMBER:
            return isinstance(value, float) and isfinite(PyFloat_AS_DOUBLE(value))
        if check.kind == INTEGER and isinstance(value, int):
            PyLong_AsLongLongAndOverflow(value, &overflow)
            return not overflow
        if check.kind == LOGICAL:
            return type(value._value) is bool
        return check.kind == ITEM and check.is_an_item(value)

    cdef object aggregate(self, list elements, int depth):
        """No other code has `elements`, so none can change it meanwhile."""
        cdef Py_ssize_t at, size = len(elements)
        if not self.has_room_for(size):
            return None
        if self.element is None:
            self.element = <Check?>self.domain.element.quick
        cdef Check element = self.element
        for at in range(size):
            given = elements[at]
            stored = element.take(given, depth)
            if stored is None:
                return None
            if stored is not given:
                elements[at] = stored
        if self.unique and size > 1 and (element.kind == AGGREGATE or len(set(elements)) < size):
            return None
        aggregate = self.aggregate_of(elements)
        if element.kind == AGGREGATE:
            for stored in elements:
                set_slot(stored, owner_offset, aggregate)
        return aggregate

    cdef object aggregate_of(self, list elements):
        aggregate = ALLOCATE(self.cls)
        set_slot(aggregate, keys_offset, None)
        set_slot(aggregate, owner_offset, None)
        set_slot(aggregate, shape_offset, self.domain)
        list.extend(aggregate, elements)
        return aggregate


@cython.final
cdef class Constructor:
    """Gives the new instances of one class their values. `admitted` is asked for each that does not plainly fit."""

    cdef tuple checks, settable
    cdef dict keywords
    cdef object admitted

    def __init__(self, checks, settable, keywords, admitted):
        self.checks = tuple([<Check?>check for check in checks])
        self.settable, self.keywords, self.admitted = tuple(settable), dict(keywords), admitted
        if not set(range(len(self.checks))).issuperset([*self.settable, *self.keywords.values()]):
            raise ValueError("each position needs a check")

    def fill(self, Storage instance not None, tuple values not None, dict attributes not None):
        """Returns False, having looked at no value, if the arguments do not name one attribute each."""
        cdef Py_ssize_t at, count = len(values), size = len(self.checks)
        if instance._population is not None or count > len(self.settable):
            return False
        cdef list stored = [None] * size
        for at in range(count):
            stored[<Py_ssize_t>self.settable[at]] = True
        for name in attributes:
            position = self.keywords.get(name)
            if position is None or stored[<Py_ssize_t>position] is not None:
                return False
            stored[<Py_ssize_t>position] = True
        for at in range(count):
            self.put(instance, stored, self.settable[at], values[at])
        for name, value in attributes.items():
            self.put(instance, stored, self.keywords[name], value)
        for value in stored:
            if isinstance(value, list) and isinstance(value, aggregate_class):
                value._owner = instance
        instance._stored = tuple(stored)
        return True

    cdef inline int put(self, Storage instance, list stored, Py_ssize_t position, value) except -1:
        taken = None
        if value is not None:
            taken = (<Check>self.checks[position]).take(value, 0)
            if taken is None:
                taken = self.admitted(instance, position, value)
        stored[position] = taken
        return 0


cdef inline void set_slot(holder, Py_ssize_t offset, value) noexcept:
    cdef PyObject** slot = <PyObject**>(<char*><PyObject*>holder + offset)
    cdef PyObject* earlier = slot[0]
    Py_INCREF(value)
    slot[0] = <PyObject*>value
    Py_XDECREF(earlier)
