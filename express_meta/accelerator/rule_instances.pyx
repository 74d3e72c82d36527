# cython: language_level=3, auto_pickle=False, binding=False
"""The compiled ways in which rules read instances, make them, and find their users.

Each docstring names the Python twin.
"""

cimport cython
from cpython.list cimport PyList_Append, PyList_GET_ITEM, PyList_GET_SIZE
from cpython.object cimport PyObject_GenericGetAttr as slot, PyObject_GenericSetAttr

from express_meta.accelerator.rule_state cimport *

cdef object Bag, NOBODY, WHOLE, REFERENCES, python_users_in


def connect(usage):
    """Take what this module uses of `rules.runtime.usage`."""
    global Bag, NOBODY, WHOLE, REFERENCES, python_users_in
    Bag, NOBODY, WHOLE, REFERENCES = usage.BagValue, usage.NOBODY, usage.WHOLE, usage.Source.REFERENCES
    python_users_in = usage.users_in


def rows_of(instances):
    """`validation.checks.structure.rows_of`."""
    return [slot(each, "_values") for each in instances]


def samples_of(values):
    """`validation.checks.structure.samples_of`."""
    cdef dict samples = {}
    cdef bint started = False
    last = None
    for value in values:
        if started and type(value) is not type(last):
            samples[type(last)] = last
        last, started = value, True
    if started:
        samples[type(last)] = last
    return samples


def columns_of(list rows not None, Py_ssize_t width):
    """`validation.checks.structure.columns_of`."""
    cdef Py_ssize_t at
    for row in rows:
        if len(row) != width:
            return None
    return [[row[at] for row in rows] for at in range(width)]


def elements_of(aggregates):
    """`validation.checks.structure.elements_of`."""
    cdef list elements = []
    cdef set sizes = set()
    cdef Py_ssize_t at, size = -1
    for each in aggregates:
        if not isinstance(each, list):
            raise TypeError("expected aggregates")
        if PyList_GET_SIZE(each) != size:
            size = PyList_GET_SIZE(each)
            sizes.add(size)
        for at in range(PyList_GET_SIZE(each)):
            PyList_Append(elements, <object>PyList_GET_ITEM(each, at))
    return elements, sizes


def any_repeats(aggregates):
    """`validation.checks.structure.any_repeats`."""
    for each in aggregates:
        if len(each) > 1 and len(set(each)) < len(each):
            return True
    return False


def filled(cls, tuple names not None, tuple values not None):
    """`validation.recorder.filled`."""
    cdef Py_ssize_t at
    made = object.__new__(cls)
    for at in range(len(names)):
        PyObject_GenericSetAttr(made, names[at], values[at])
    return made


@cython.final
cdef class Explicit:
    """The getter of an explicit attribute, in `rules.runtime.attributes`."""

    cdef object source, fits
    cdef Py_ssize_t position

    def __init__(self, source, Py_ssize_t position, fits):
        self.source, self.position, self.fits = source, position, fits

    def get(self, RunState run not None, instance):
        run.reads.add(self.source)
        value = slot(instance, "_values")[self.position]
        return value if looked_up(self.fits, type(value)) else None


@cython.final
cdef class Picker:
    """The constructor that `rules.runtime.instances.picker` makes. A pick of -1 leaves a value unset."""

    cdef object cls
    cdef tuple picks

    def __init__(self, cls, picks):
        self.cls, self.picks = cls, tuple(picks)

    def pick(self, RunState run not None, *given):
        cdef Py_ssize_t at
        cdef Constructed made = new(self.cls)
        run.made += 1
        made._values = [None if at < 0 else given[at] for at in self.picks]
        return made


@cython.final
cdef class Assigner:
    """`rules.runtime.instances.Constructors.assigner`, where the instance is a constructed one."""

    cdef object positions, python

    def __init__(self, positions, python):
        self.positions, self.python = positions, python

    def assign(self, RunState run not None, instance, value):
        position = looked_up(self.positions, type(instance)) if isinstance(instance, Constructed) else None
        if position is None:
            return self.python(run, instance, value)
        cdef Constructed made = new(type(instance))
        run.made += 1
        made._values = list((<Constructed>instance)._values)
        made._values[position] = value
        return made


@cython.final
cdef class Combiner:
    """`rules.runtime.instances.Constructors.combine`, where both instances are constructed ones."""

    cdef object pickers, python

    def __init__(self, pickers, python):
        self.pickers, self.python = pickers, python

    def combine(self, run, left, right):
        if not isinstance(left, Constructed) or not isinstance(right, Constructed):
            return self.python(run, left, right)
        pick = looked_up(self.pickers, (type(left), type(right)))
        return pick(run, *(<Constructed>left)._values, *(<Constructed>right)._values)


def index_users(dict index not None, users, role):
    """`rules.runtime.usage.index_users`."""
    cdef Py_ssize_t position = 0
    cls = None
    for user in users:
        if role is None:
            note_uses(index, user, slot(user, "_values"), 0)
            continue
        if type(user) is not cls:
            cls, position = type(user), user._layout.positions[role.original]
        note_uses(index, user, (slot(user, "_values")[position],), 0)


cdef int note_uses(dict index, user, values, int depth) except -1:
    cdef Elements bag
    for value in values:
        if isinstance(value, list):
            if depth > 200:
                raise RecursionError("aggregates nest too deeply")
            note_uses(index, user, value, depth + 1)
        elif type(value) is not float and traits(value) == INSTANCE:
            known = index.get(value)
            if known is None:
                index[value] = user
            elif isinstance(known, list):
                PyList_Append(known, user)
            else:
                index[value] = bag = empty(Bag)
                PyList_Append(bag, known)
                PyList_Append(bag, user)
    return 0


cpdef users_in(RunState run, instance, role):
    """`rules.runtime.usage.users_in`, once the users of all instances have been indexed."""
    if run is None:
        raise TypeError("expected a run")
    index = table_of(run, WHOLE if role is None else role).get(WHOLE) if run.sweeping else None
    if index is None or slot(instance, "_population") is None:
        return python_users_in(run, instance, role)
    run.reads.add(REFERENCES if role is None else role[1])
    found = (<dict?>index).get(instance, NOBODY)
    if isinstance(found, list):
        return found
    cdef Elements bag = empty(Bag)
    PyList_Append(bag, found)
    return bag


@cython.final
cdef class Usedin:
    """`rules.runtime.usage.Usage.usedin`."""

    cdef object roles, python

    def __init__(self, roles, python):
        self.roles, self.python = roles, python

    def usedin(self, RunState run not None, instance, text):
        if type(text) is not str or traits(instance) != INSTANCE:
            return self.python(run, instance, text)
        if not text:
            return users_in(run, instance, None)
        role = looked_up(self.roles, text)
        return NOBODY if role is None else users_in(run, instance, role)
