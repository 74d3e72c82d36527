# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False
"""Lays out the cells of the SQLite export for plain values that fit their columns. Any other goes to Python.

The cells of many rows follow each other in one list. NULL is given as NaN, which SQLite stores as NULL, and a
boolean as an integer: `sqlite3` binds those at once, but first seeks an adapter for None, True and False.
"""

cimport cython
from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.math cimport isnan

from express_meta.accelerator.instances cimport Storage

cdef extern from "Python.h":
    bint PyUnicode_IS_ASCII(object text)
    object PyUnicode_FromObject(object text)

cdef object NULL_CELL = float("nan")


@cython.final
cdef class Source:
    """One attribute, which takes `width` cells, or with a `width` of 0 one cell for the number of its elements.

    `careful(value, instance, position)` gives the cells of any value; the first of each class goes there, to
    see whether the class fits. `misfit(instance, position)` notes a value that is no aggregate, and should be.
    """

    cdef object original, careful, misfit, latest
    cdef int width
    cdef Py_ssize_t position
    cdef dict positions, fitting

    def __init__(self, original, int width, careful=None, misfit=None):
        self.original, self.width, self.careful, self.misfit = original, width, careful, misfit
        self.positions, self.fitting = {}, {}

    cdef object value_of(self, Storage instance):
        if type(instance) is not self.latest:
            self.latest = type(instance)
            if self.latest not in self.positions:
                self.positions[self.latest] = instance._layout.positions[self.original]
            self.position = self.positions[self.latest]
        cdef tuple values = instance._stored if instance._stored is not None else instance._values
        with cython.boundscheck(True):
            return values[self.position]

    cdef int add(self, list cells, value, Storage instance) except -1:
        cdef int at
        cdef object cell = None  # Cython 3.1 does not see that the `:=` below sets it.
        if self.width == 0:
            cells.append(len(<list>value) if isinstance(value, list) else NULL_CELL)
        elif value is None:
            for at in range(self.width):
                cells.append(NULL_CELL)
        elif (name := self.fitting.get(type(value))) is None or (cell := plain(value)) is None:
            found = self.careful(value, instance, self.position)
            cells.extend([NULL_CELL if each is None else each for each in found])
            if found[0] is not None or found[len(found) - 1] is not None:
                self.fitting[type(value)] = found[1] if self.width > 1 and found[1] else NULL_CELL
        elif self.width == 1:
            cells.append(cell)
        else:
            cells.append(NULL_CELL if isinstance(value, Storage) else cell)
            cells.append(name)
            cells.append(cell if isinstance(value, Storage) else NULL_CELL)
        return 0

    cdef int add_elements(self, list cells, value, list place, Py_ssize_t depth, Storage instance) except -1:
        cdef Py_ssize_t index = 0, level = len(place)
        if level > depth:
            cells.extend(place)
            self.add(cells, value, instance)
        elif isinstance(value, list) and len(<list>value):
            place.append(None)
            for element in <list>value:
                index += 1
                place[level] = index
                self.add_elements(cells, element, place, depth, instance)
            place.pop()
        else:
            if value is not None and not isinstance(value, list):
                self.misfit(instance, self.position)
            if level > 1:
                cells.extend(place + [NULL_CELL] * (depth + 1 - level + self.width))
        return 0


cdef object plain(value):
    """The cell of a value whose class fits, or None if Python must look at it."""
    cdef int overflow = 0
    cdef long long number
    if isinstance(value, Storage):
        return (<Storage>value)._id
    if isinstance(value, str):
        return PyUnicode_FromObject(value) if PyUnicode_IS_ASCII(value) else None
    if isinstance(value, int):
        number = PyLong_AsLongLongAndOverflow(value, &overflow)
        return None if overflow else <object>number
    if isinstance(value, float) and not isnan(PyFloat_AS_DOUBLE(value)):
        return value if type(value) is float else <object>PyFloat_AS_DOUBLE(value)
    return None


def instance_cells(list instances not None, list sources not None):
    """A row for each instance: its id, and the cells of each attribute."""
    cdef list cells = []
    cdef Storage instance
    cdef Source source
    for instance in instances:
        cells.append(instance._id)
        for source in sources:
            source.add(cells, source.value_of(instance), instance)
    return cells


def element_cells(instances, Source source not None, Py_ssize_t depth, Py_ssize_t enough):
    """A row for each element: the id, its place and its cells. It takes instances until there are `enough` cells."""
    cdef list cells = []
    cdef Storage instance
    for instance in instances:
        source.add_elements(cells, source.value_of(instance), [instance._id], depth, instance)
        if len(cells) >= enough:
            break
    return cells


def listing_cells(list instances not None, dict names not None, set commented not None, comment):
    """A row for each instance: its id, the name of its class, and `comment(instance)` if it may have one."""
    cdef list cells = []
    cdef Storage instance
    for instance in instances:
        cells.append(instance._id)
        cells.append(names[type(instance)])
        cells.append(comment(instance) if instance._notes or (commented and instance._row in commented) else NULL_CELL)
    return cells
