# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False, cdivision=True
"""Decodes the records that fit their schema, straight from text to values. Any other goes to Python.

It reads only records that the scanner took, so their syntax needs no second look.
"""

cimport cython
from cpython cimport array
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.conversion cimport PyOS_string_to_double
from cpython.list cimport PyList_Append, PyList_GET_ITEM, PyList_GET_SIZE
from cpython.object cimport PyObject, PyTypeObject
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from cpython.unicode cimport PyUnicode_DecodeASCII

from express_meta.accelerator.columns cimport entry
from express_meta.accelerator.instances cimport Storage, Supplier
from express_meta.accelerator.lexing cimport is_digit, is_letter, past_gap, past_name, text_t
from express_meta.accelerator.reals cimport nearest

import array
from itertools import accumulate

cdef extern from *:
    """
    #include <structmember.h>
    #define SLOT_OFFSET(descriptor) (((PyMemberDescrObject *)(descriptor))->d_member->offset)
    #define ALLOCATE(cls) (((PyTypeObject *)(cls))->tp_alloc((PyTypeObject *)(cls), 0))
    #define NEW(cls, arguments) (((PyTypeObject *)(cls))->tp_new((PyTypeObject *)(cls), (arguments), NULL))
    #define CONSTRUCT(cls, arguments) (PyType_Type.tp_call((cls), (arguments), NULL))
    """
    Py_ssize_t SLOT_OFFSET(object descriptor)
    object ALLOCATE(object cls)
    object NEW(object cls, tuple arguments)
    object CONSTRUCT(object cls, tuple arguments)
    Py_ssize_t Py_REFCNT(PyObject* value)
    bint PyList_Check(PyObject* value)
    int PyGC_Enable()
    int PyGC_Disable()

cdef enum:
    OTHER, DERIVED, INTEGER, REAL, NUMBER, STRING, ITEM, CHOICE, AGGREGATE

cdef enum:
    LOANS = 16

KINDS = ("other", "derived", "integer", "real", "number", "string", "item", "choice", "aggregate")

cdef object MISFIT = object()


@cython.final
cdef class Plan:
    """How to decode the values of one domain.

    `table` holds an "item" plan's values by their names, or the plans of a "choice" plan's typed values, which
    `branch` adds as they are met. `cls` is an aggregate's class, or the class that wraps a simple value.
    """

    cdef int kind
    cdef object domain, cls, branch, latest
    cdef dict table
    cdef set sure
    cdef Plan element
    cdef bint sparse

    def __init__(self, kind, domain=None, *, cls=None, table=None, branch=None, element=None, sparse=False):
        self.kind, self.domain, self.cls, self.branch = KINDS.index(kind), domain, cls, branch
        self.table, self.element, self.sparse = table or {}, element, sparse
        self.sure = None if domain is None else domain.sure


@cython.final
cdef class Form:
    """How to decode the records of one kind. `parts` has, for each, the position and plan of each value."""

    cdef tuple plans
    cdef array.array positions, ends
    cdef Py_ssize_t size

    def __init__(self, list parts):
        self.plans = tuple([<Plan?>plan for part in parts for _, plan in part])
        self.positions = array.array("i", [position for part in parts for position, _ in part])
        self.ends = array.array("i", accumulate(map(len, parts)))
        self.size = len(self.plans)
        if sorted(self.positions) != list(range(self.size)):
            raise ValueError("the parts must fill each position once")


@cython.final
cdef class Decoder(Supplier):
    """`fallback` is the Python decoder, whose instances and forms it shares. `plan_of` gives the `Form` of one
    of those, or None if no record of it can fit.
    """

    cdef object population, fallback, plan_of, string, rows
    cdef bytes data
    cdef text_t p, end
    cdef array.array ids, starts, kinds
    cdef set irregular
    cdef dict stamps
    cdef bytearray lent
    cdef list made, classes, plans, loans
    cdef int next_loan
    cdef Py_ssize_t keys_offset, owner_offset, shape_offset
    cdef bint busy

    def __init__(self, population, fallback, plan_of, aggregate):
        index = population.index
        self.population, self.fallback, self.plan_of, self.string = population, fallback, plan_of, population.exchange.page.string
        self.data = population.exchange.data
        self.end = <text_t>self.data + len(self.data)
        self.ids, self.starts, self.kinds, self.rows = index.ids, index.starts, index.kinds, index.rows
        self.irregular, self.made = index.irregular, fallback.made
        self.classes, self.plans = [None] * len(fallback.forms), [MISFIT] * len(fallback.forms)
        self.loans, self.lent, self.stamps = [None] * LOANS, bytearray(len(self.made)), population.stamps
        self.keys_offset, self.owner_offset = SLOT_OFFSET(aggregate._keys), SLOT_OFFSET(aggregate._owner)
        self.shape_offset = SLOT_OFFSET(aggregate._shape)

    cpdef Storage instance(self, Py_ssize_t row):
        cdef Storage instance
        if not 0 <= row < len(self.made):
            raise IndexError(row)
        if self.made[row] is None:
            kind = <int>self.kinds.data.as_ints[row]
            if self.classes[kind] is None:
                self.classes[kind] = self.fallback.forms[kind].cls
            instance = NEW(self.classes[kind], ())
            instance._population, instance._id, instance._row = self.population, entry(self.ids, row), row
            if self.made[row] is None:  # Another thread may have been quicker.
                self.made[row] = instance
        return <Storage>self.made[row]

    def instances(self, rows):
        """None of them is garbage, so the collector is paused meanwhile."""
        cdef int was_enabled = PyGC_Disable()
        cdef Py_ssize_t row
        try:
            if type(rows) is range and rows.step == 1:
                return [self.instance(row) for row in range(<Py_ssize_t>rows.start, <Py_ssize_t>rows.stop)]
            return [self.instance(row) for row in rows]
        finally:
            if was_enabled:
                PyGC_Enable()

    def check_all(self):
        cdef Storage instance
        for instance in self.instances(range(len(self.made))):
            if instance._stored is None and self.record(instance) is None:
                self.fallback.decode(instance)

    cdef tuple supply(self, Storage instance, bint on_loan):
        """Values on loan are let go again if, a few records later, nothing has kept or changed any of them.

        That cannot be observed, and a pass over a whole file then fills no memory and wakes no collector.
        A record that is asked for again is kept, so none is decoded more than twice.
        """
        values = self.record(instance)
        if instance._stored is not None:
            return instance._stored
        if values is None:
            return self.fallback.decode(instance)
        instance._stored = values
        if on_loan and not self.lent[instance._row]:
            self.lent[instance._row] = True
            self.next_loan = (self.next_loan + 1) % LOANS
            earlier, self.loans[self.next_loan] = self.loans[self.next_loan], instance
            if earlier is not None:
                self.call_in(<Storage>earlier)
        return values

    cdef int call_in(self, Storage instance) except -1:
        if instance._population is not self.population or (self.stamps and instance in self.stamps):
            return 0
        if Py_REFCNT(<PyObject*>instance._stored) != 1:
            return 0
        cdef Py_ssize_t at
        for at in range(len(instance._stored)):
            if not is_unshared(<PyObject*>instance._stored[at]):
                return 0
        values, instance._stored = instance._stored, None
        for value in values:
            self.disown(value)
        return 0

    cdef int disown(self, value) except -1:
        """Empty a nested aggregate, whose elements would otherwise keep it alive until a collection."""
        if isinstance(value, list) and PyList_GET_SIZE(value) and PyList_Check(PyList_GET_ITEM(value, 0)):
            for element in <list>value:
                self.disown(element)
            list.clear(value)
        return 0

    cdef tuple record(self, Storage instance):
        """Its values, or None. While Python code runs, another thread may come in; that one goes to Python."""
        if self.busy:
            return None
        self.busy = True
        try:
            return self.parts(instance)
        finally:
            self.busy = False

    cdef tuple parts(self, Storage instance):
        cdef Py_ssize_t row = instance._row, part, at = 0
        cdef long long start = entry(self.starts, row)
        cdef int kind = self.kinds.data.as_ints[row]
        cdef Plan plan
        if self.plans[kind] is MISFIT:
            self.plans[kind] = self.plan_of(self.fallback.forms[kind])
        if self.plans[kind] is None or (self.irregular and start in self.irregular):
            return None
        cdef Form form = <Form?>self.plans[kind]
        cdef tuple values = PyTuple_New(form.size)
        self.p = past_gap(past_name(<text_t>self.data + start + 1), self.end)
        self.step()
        if self.p[0] == c'(':
            self.step()
        for part in range(len(form.ends)):
            self.p = past_gap(past_name(self.p), self.end)
            if at == form.ends.data.as_ints[part]:
                self.step()
            while at < form.ends.data.as_ints[part]:
                if self.p[0] == c')':
                    return None
                self.step()
                plan = <Plan>form.plans[at]
                if self.p[0] == (c'*' if plan.kind == DERIVED else c'$'):
                    value = None
                    self.step()
                else:
                    value = self.value(plan, instance)
                    if value is MISFIT:
                        return None
                Py_INCREF(value)
                PyTuple_SET_ITEM(values, form.positions.data.as_ints[at], value)
                at += 1
            if self.p[0] != c')':
                return None
            self.step()
        return values

    cdef inline void step(self) noexcept:
        self.p = past_gap(self.p + 1, self.end)

    cdef object value(self, Plan plan, owner):
        """The value at `p`, or MISFIT. It leaves `p` at the comma or bracket that follows."""
        cdef unsigned char c = self.p[0]
        cdef text_t first = self.p + 1
        if plan.kind == CHOICE:
            if c == c'#':
                return self.reference(plan)
            return self.typed(plan, owner) if is_letter(c) else MISFIT
        if plan.kind == AGGREGATE:
            return self.aggregate(plan, owner) if c == c'(' else MISFIT
        if INTEGER <= plan.kind <= NUMBER and (is_digit(c) or c == c'-' or c == c'+'):
            value = self.number(plan.kind)
        elif plan.kind == STRING and c == c"'":
            value = self.text()
        elif plan.kind == ITEM and c == c'.':
            self.p = past_name(first) + 1
            value = plan.table.get(PyBytes_FromStringAndSize(<const char*>first, self.p - first - 1), MISFIT)
        else:
            return MISFIT
        self.p = past_gap(self.p, self.end)
        return value if plan.cls is None or value is MISFIT else CONSTRUCT(plan.cls, (value,))

    cdef object reference(self, Plan plan):
        cdef long long id = 0
        cdef Py_ssize_t row = -1
        cdef text_t p = self.p + 1
        while is_digit(p[0]):
            id = 10 * id + (p[0] - c'0')
            p += 1
        self.p = past_gap(p, self.end)
        if type(self.rows) is dict:
            row = (<dict>self.rows).get(id, -1)
        elif id < len(<array.array>self.rows):
            row = (<array.array>self.rows).data.as_ints[id]
        if row < 0:
            return MISFIT
        instance = self.instance(row)
        if type(instance) is not plan.latest:
            if type(instance) not in plan.sure and not plan.domain.holds(instance):
                return MISFIT
            plan.latest = type(instance)
        return instance

    cdef object typed(self, Plan plan, owner):
        cdef text_t after = past_name(self.p)
        keyword = PyBytes_FromStringAndSize(<const char*>self.p, after - self.p)
        branch = plan.table.get(keyword)
        if branch is None:
            branch = plan.table[keyword] = plan.branch(keyword.decode())
        self.p = past_gap(after, self.end)
        self.step()
        value = self.value(<Plan?>branch, owner)
        if value is not MISFIT:
            self.step()
        return value

    cdef object aggregate(self, Plan plan, owner):
        aggregate = ALLOCATE(plan.cls)
        set_slot(aggregate, self.keys_offset, None)
        set_slot(aggregate, self.owner_offset, owner)
        set_slot(aggregate, self.shape_offset, plan.domain)
        self.step()
        while self.p[0] != c')':
            if self.p[0] == c',':
                self.step()
            if plan.sparse and self.p[0] == c'$':
                element = None
                self.step()
            else:
                element = self.value(plan.element, aggregate)
                if element is MISFIT:
                    return MISFIT
            PyList_Append(aggregate, element)
        self.step()
        return aggregate

    cdef object number(self, int kind):
        cdef text_t first = self.p, p = first + (not is_digit(first[0]))
        cdef unsigned long long digits = 0
        cdef long long scale = 0, exponent = 0
        cdef bint exact = True, negative
        cdef char* stop
        while is_digit(p[0]):
            digits = 10 * digits + (p[0] - c'0')
            p += 1
        if p[0] != c'.':
            self.p = p
            return MISFIT if kind == REAL else -<long long>digits if first[0] == c'-' else <long long>digits
        if kind == INTEGER:
            return MISFIT
        p += 1
        while is_digit(p[0]):
            if digits < 10 ** 18:
                digits = 10 * digits + (p[0] - c'0')
                scale -= 1
            else:
                exact = False
            p += 1
        if p[0] == c'E':
            negative = p[1] == c'-'
            p += 1 + (not is_digit(p[1]))
            while is_digit(p[0]):
                exponent = min(10 * exponent + (p[0] - c'0'), 1000000000000LL)
                p += 1
            scale += -exponent if negative else exponent
        self.p = p
        cdef double real = nearest(digits, scale) if exact else -1
        if real < 0:
            return PyOS_string_to_double(<const char*>first, &stop, NULL)
        return -real if first[0] == c'-' else real

    cdef object text(self):
        cdef text_t first = self.p + 1, p = first
        cdef bint plain = True
        while p[0] != c"'" or p[1] == c"'":
            if not 32 <= p[0] < 127 or p[0] == c'\\' or p[0] == c"'":
                plain = False
            p += 1 + (p[0] == c"'")
        self.p = p + 1
        if plain:
            return PyUnicode_DecodeASCII(<const char*>first, p - first, NULL)
        return self.string(PyBytes_FromStringAndSize(<const char*>first, p - first))


cdef inline void set_slot(holder, Py_ssize_t offset, value) noexcept:
    Py_INCREF(value)
    (<PyObject**>(<char*><PyObject*>holder + offset))[0] = <PyObject*>value


cdef bint is_unshared(PyObject* value) noexcept:
    """Whether `value` is no aggregate, or one that only its holder and its own elements refer to."""
    if not PyList_Check(value):
        return True
    cdef Py_ssize_t holders = Py_REFCNT(value) - 1, at
    cdef PyObject* element
    for at in range(PyList_GET_SIZE(<object>value)):
        element = PyList_GET_ITEM(<object>value, at)
        if PyList_Check(element):
            holders -= 1
            if not is_unshared(element):
                return False
    return holders == 0
