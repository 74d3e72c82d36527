# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False, cdivision=True
"""Decodes the records that fit their schema, straight from text to values. Any other goes to Python.

It reads only records that the scanner took, so their syntax needs no second look.
"""

cimport cython
from cpython cimport array
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.list cimport PyList_Append, PyList_GET_ITEM, PyList_SET_ITEM
from cpython.object cimport PyObject, PyTypeObject
from cpython.ref cimport Py_DECREF, Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from libc.string cimport memcmp

from express_meta.accelerator.columns cimport Column, column_of, entry, row_in
from express_meta.accelerator.holding cimport (
    discard_aggregates, free_emptied, has_own_state, is_unobserved, is_unshared, prefetch,
)
from express_meta.accelerator.instances cimport Storage, Supplier
from express_meta.accelerator.lexing cimport is_digit, is_letter, past_digits, past_gap, past_name, past_plain, text_t
from express_meta.accelerator.literals cimport ascii_string, escaped_string, number
from express_meta.accelerator.tokens cimport past_id
from express_meta.accelerator.tracking cimport track, untrack_record

import array
from itertools import accumulate

cdef extern from *:
    """
    #include <structmember.h>
    #define SLOT_OFFSET(descriptor) (((PyMemberDescrObject *)(descriptor))->d_member->offset)
    #define ALLOCATE(cls) (((PyTypeObject *)(cls))->tp_alloc((PyTypeObject *)(cls), 0))
    #define FILL(o, population) ((o)->_population = Py_NewRef(population), (o)->_stored = Py_NewRef(Py_None))
    #define CONSTRUCT(cls, arguments) (PyType_Type.tp_call((cls), (arguments), NULL))
    """
    Py_ssize_t SLOT_OFFSET(object descriptor)
    object ALLOCATE(object cls)
    void FILL(Storage allocated, object population)  # Cython's constructor would also make a dictionary.
    object CONSTRUCT(object cls, tuple arguments)
    void PyObject_GC_UnTrack(void* value)
    int PyGC_Enable()
    int PyGC_Disable()

cdef enum:
    OTHER, DERIVED, INTEGER, REAL, NUMBER, STRING, ITEM, CHOICE, AGGREGATE

cdef enum:
    LOANS = 16
    AHEAD = 24  # How many rows ahead a sweep asks for an instance's memory.

cdef enum:  # The marks of a row.
    DECODED = 1
    LENT = 2
    UNTRACKED = 4

KINDS = ("other", "derived", "integer", "real", "number", "string", "item", "choice", "aggregate")

cdef object MISFIT = object()


@cython.final
cdef class Plan:
    """How to decode the values of one domain.

    `table` holds an "item" plan's values by their names, or the plans of a "choice" plan's typed values, which
    `branch` adds as they are met. `cls` is an aggregate's class, or the class that wraps a simple value.
    """

    cdef int kind
    cdef object domain, cls, branch, latest, last_found
    cdef bytes last_name
    cdef dict table
    cdef set sure
    cdef Plan element
    cdef bint sparse

    def __init__(self, kind, domain=None, *, cls=None, table=None, branch=None, element=None, sparse=False):
        self.kind, self.domain, self.cls, self.branch = KINDS.index(kind), domain, cls, branch
        self.table, self.element, self.sparse = table or {}, element, sparse
        self.sure = None if domain is None else domain.sure

    cdef object look_up(self, text_t name, Py_ssize_t length):
        """The entry of `table`, or MISFIT. It is often the one that was found last."""
        if self.last_name is None or len(self.last_name) != length or memcmp(<char*>self.last_name, name, length):
            key = PyBytes_FromStringAndSize(<const char*>name, length)
            found = self.table.get(key, MISFIT)
            if found is MISFIT:
                return MISFIT
            self.last_name, self.last_found = key, found
        return self.last_found


@cython.final
cdef class Form:
    """How to decode the records of one kind. `parts` has, for each, the position and plan of each value."""

    cdef tuple plans
    cdef array.array numbers
    cdef int* positions
    cdef int* ends
    cdef Py_ssize_t size, part_count

    def __init__(self, list parts):
        self.plans = tuple([<Plan?>plan for part in parts for _, plan in part])
        self.size, self.part_count = len(self.plans), len(parts)
        positions = [position for part in parts for position, _ in part]
        if sorted(positions) != list(range(self.size)):
            raise ValueError("the parts must fill each position once")
        self.numbers = array.array("i", [*positions, *accumulate(map(len, parts))])
        self.positions = self.numbers.data.as_ints
        self.ends = self.positions + self.size


@cython.final
cdef class Decoder(Supplier):
    """`fallback` is the Python decoder, whose instances and forms it shares. `plan_of` gives the `Form` of one
    of those, or None if no record of it can fit.
    """

    cdef object population, fallback, plan_of, string, rows
    cdef bytes data
    cdef text_t first, p, end
    cdef tuple arrays
    cdef Column ids, starts, kinds, dense_rows
    cdef set irregular
    cdef dict stamps
    cdef bytearray mark_store
    cdef char* marks
    cdef Py_ssize_t first_untracked, last_untracked
    cdef list made, classes, plans, loans, untracked
    cdef int next_loan, passes
    cdef Py_ssize_t keys_offset, owner_offset, shape_offset
    cdef bint busy
    cdef readonly bint was_asked
    """Whether it has made an instance."""

    def __init__(self, population, fallback, plan_of, aggregate):
        index = population.index
        self.population, self.fallback, self.plan_of, self.string = population, fallback, plan_of, population.exchange.page.string
        self.data = population.exchange.data
        self.first = self.data
        self.end = self.first + len(self.data)
        self.rows, self.arrays = index.rows, (index.ids, index.starts, index.kinds)  # The columns point into these.
        self.ids, self.starts, self.kinds = column_of(index.ids), column_of(index.starts), column_of(index.kinds)
        if type(self.rows) is not dict:
            self.dense_rows = column_of(self.rows)
        self.irregular, self.made = index.irregular, fallback.made
        self.classes, self.plans = [None] * len(fallback.forms), [MISFIT] * len(fallback.forms)
        self.loans, self.stamps, self.untracked = [None] * LOANS, population.stamps, []
        self.mark_store, self.first_untracked, self.last_untracked = bytearray(self.ids.size), self.ids.size, -1
        self.marks = self.mark_store
        self.keys_offset, self.owner_offset = SLOT_OFFSET(aggregate._keys), SLOT_OFFSET(aggregate._owner)
        self.shape_offset = SLOT_OFFSET(aggregate._shape)

    def instance(self, Py_ssize_t row):
        return self.of_row(row)

    cdef inline Storage of_row(self, Py_ssize_t row):
        if not 0 <= row < self.ids.size:
            raise IndexError(row)
        if PyList_GET_ITEM(self.made, row) == <PyObject*>None:
            self.make(row)
        return <Storage>PyList_GET_ITEM(self.made, row)

    cdef int make(self, Py_ssize_t row) except -1:
        cdef Py_ssize_t kind = entry(self.kinds, row)
        if self.classes[kind] is None:
            cls = self.fallback.forms[kind].cls
            if not issubclass(cls, Storage):
                raise TypeError(cls)
            self.classes[kind] = cls
        cdef Storage instance = <Storage>ALLOCATE(self.classes[kind])
        FILL(instance, self.population)
        instance._id, instance._row, self.was_asked = entry(self.ids, row), row, True
        if self.made[row] is None:  # Another thread may have been quicker.
            self.made[row] = instance
            if self.passes:
                PyObject_GC_UnTrack(<PyObject*>instance)
                self.marks[row] |= UNTRACKED
                self.first_untracked = min(row, self.first_untracked)
                self.last_untracked = max(row, self.last_untracked)
        return 0

    def instances(self, rows):
        """None of them is garbage, so the collector is paused meanwhile."""
        cdef int was_enabled = PyGC_Disable()
        cdef Py_ssize_t row
        try:
            if type(rows) is range and rows.step == 1:
                return [self.of_row(row) for row in range(<Py_ssize_t>rows.start, <Py_ssize_t>rows.stop)]
            return [self.of_row(row) for row in rows]
        finally:
            if was_enabled:
                PyGC_Enable()

    def one_by_one(self, rows):
        return Pass(self, rows)

    cpdef track_all(self):
        """Hand the collector what the passes so far have kept from it."""
        cdef Py_ssize_t row
        for row in range(self.first_untracked, self.last_untracked + 1):
            prefetch(PyList_GET_ITEM(self.made, min(row + AHEAD, self.last_untracked)))
            if self.marks[row] & UNTRACKED:
                self.marks[row] &= ~UNTRACKED
                track(PyList_GET_ITEM(self.made, row))
        self.first_untracked, self.last_untracked = self.ids.size, -1
        track(<PyObject*>self.made)
        if self.untracked:
            untracked, self.untracked = self.untracked, []
            for row in range(len(untracked)):
                track(PyList_GET_ITEM(untracked, row))

    def let_go(self):
        """Free the instances and values that nothing else holds. Any that is asked for is made again."""
        cdef Py_ssize_t row
        cdef PyObject* each
        self.track_all()
        for row in reversed(range(self.ids.size)):  # Most references lead back, so one round frees most.
            prefetch(PyList_GET_ITEM(self.made, max(row - AHEAD, 0)))
            each = PyList_GET_ITEM(self.made, row)
            if self.marks[row] & DECODED and each != <PyObject*>None and (<Storage>each)._stored is not None:
                self.call_in(<Storage>each)
            if each != <PyObject*>None and is_unobserved(each) and (<Storage>each)._population is self.population:
                if (<Storage>each)._stored is None and not has_own_state(each, <PyTypeObject*>Storage):
                    Py_INCREF(None)
                    PyList_SET_ITEM(self.made, row, None)
                    Py_DECREF((<Storage>each)._stored)
                    Py_DECREF(self.population)
                    free_emptied(each)

    def check_all(self):
        cdef Storage instance
        for instance in self.instances(range(len(self.made))):
            if instance._stored is None and self.record(instance) is None:
                self.fallback.decode(instance)

    def as_read(self, Storage instance not None):
        """The values that an instance's record has, whatever it holds now. None unless they all fit."""
        return self.record(instance) if instance._population is self.population and instance._row >= 0 else None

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
        self.marks[instance._row] |= DECODED
        if on_loan and not self.marks[instance._row] & LENT:
            self.marks[instance._row] |= LENT
            self.next_loan = (self.next_loan + 1) % LOANS
            earlier, self.loans[self.next_loan] = self.loans[self.next_loan], instance
            if earlier is not None:
                self.call_in(<Storage>earlier)
        return values

    cdef int call_in(self, Storage instance) except -1:
        if instance._population is not self.population or (self.stamps and instance in self.stamps):
            return 0
        if instance._stored is None or instance._row < 0:  # One that was removed and added again has no record.
            return 0
        if is_unshared(<PyObject*>instance._stored, 1):
            values, instance._stored = instance._stored, None
            discard_aggregates(<PyObject*>values)
        elif self.passes:
            untrack_record(instance._stored, self.untracked)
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
        cdef Py_ssize_t kind = entry(self.kinds, row)
        cdef Plan plan
        cdef Form form
        if self.plans[kind] is MISFIT:
            form = self.plan_of(self.fallback.forms[kind])
            self.plans[kind] = form
        if self.plans[kind] is None or (self.irregular and start in self.irregular):
            return None
        form = <Form>self.plans[kind]
        cdef tuple values = PyTuple_New(form.size)
        self.p = past_gap(past_digits(self.first + start + 1, self.end), self.end)
        self.step()
        if self.p[0] == c'(':
            self.step()
        for part in range(form.part_count):
            self.p = past_gap(past_name(self.p, self.end), self.end)
            if at == form.ends[part]:
                self.step()
            while at < form.ends[part]:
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
                PyTuple_SET_ITEM(values, form.positions[at], value)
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
            value = number(&self.p, self.end, plan.kind != REAL, plan.kind != INTEGER)
            if value is None:
                return MISFIT
        elif plan.kind == STRING and c == c"'":
            value = self.text()
        elif plan.kind == ITEM and c == c'.':
            self.p = past_name(first, self.end) + 1
            value = plan.look_up(first, self.p - first - 1)
        else:
            return MISFIT
        self.p = past_gap(self.p, self.end)
        return value if plan.cls is None or value is MISFIT else CONSTRUCT(plan.cls, (value,))

    cdef object reference(self, Plan plan):
        cdef long long id = 0
        cdef Py_ssize_t row
        self.p = past_gap(past_id(self.p + 1, self.end, &id), self.end)
        row = (<dict>self.rows).get(id, -1) if type(self.rows) is dict else row_in(self.dense_rows, id)
        if row < 0:
            return MISFIT
        instance = self.of_row(row)
        if type(instance) is not plan.latest:
            if type(instance) not in plan.sure and not plan.domain.holds(instance):
                return MISFIT
            plan.latest = type(instance)
        return instance

    cdef object typed(self, Plan plan, owner):
        cdef text_t after = past_name(self.p, self.end)
        branch = plan.look_up(self.p, after - self.p)
        if branch is MISFIT:
            keyword = PyBytes_FromStringAndSize(<const char*>self.p, after - self.p)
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

    cdef object text(self):
        cdef text_t first = self.p + 1, p = past_plain(first, self.end)
        if p[0] == c"'" and p[1] != c"'":
            self.p = p + 1
            return ascii_string(first, p - first)
        while p[0] != c"'" or p[1] == c"'":
            p += 1 + (p[0] == c"'")
        self.p = p + 1
        text = escaped_string(first, p)
        return self.string(PyBytes_FromStringAndSize(<const char*>first, p - first)) if text is None else text


@cython.final
cdef class Pass:
    """Gives the instances of some rows, each made when its turn comes.

    While it lasts it keeps the model alive, so no instance is garbage, and nor are the values that one keeps.
    The collector would go through them again and again in vain. They are handed to it when the last pass ends.
    """

    cdef Decoder decoder
    cdef object rows
    cdef Py_ssize_t at, count
    cdef bint is_whole

    def __cinit__(self, Decoder decoder not None, rows):
        self.rows, self.count, self.is_whole = rows, len(rows), rows == range(len(rows))
        self.decoder = decoder
        decoder.passes += 1
        PyObject_GC_UnTrack(<PyObject*>decoder.made)

    def __iter__(self):
        return self

    def __next__(self):
        cdef Decoder decoder = self.decoder
        if self.at >= self.count:
            self.close()
            raise StopIteration
        self.at += 1
        return decoder.of_row(self.at - 1 if self.is_whole else <Py_ssize_t>self.rows[self.at - 1])

    def __length_hint__(self):
        return self.count - self.at

    def __reduce__(self):
        return iter, (self.decoder.instances(self.rows[self.at:]) if self.at < self.count else [],)

    def __del__(self):
        self.close()

    cdef close(self):
        decoder, self.decoder, self.at = self.decoder, None, self.count
        if decoder is not None:
            decoder.passes -= 1
            if not decoder.passes:
                decoder.track_all()


cdef inline void set_slot(holder, Py_ssize_t offset, value) noexcept:
    Py_INCREF(value)
    (<PyObject**>(<char*><PyObject*>holder + offset))[0] = <PyObject*>value
