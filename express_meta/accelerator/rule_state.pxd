from cpython.dict cimport PyDict_GetItemWithError
from cpython.object cimport PyObject


# The traits of a class, as `rules.runtime.accelerated.traits_of` numbers them.
cdef enum:
    NO_VALUE = 1
    INSTANCE = 2
    DEFINED = 4
    INITIALIZER = 8
    LIST = 16
    BAG = 32
    SET = 64
    ARRAY = 128
    AGGREGATE = INITIALIZER | LIST | BAG | SET | ARRAY


cdef class Table(dict):
    cdef public object compute


cdef class RunState:
    cdef public Py_ssize_t steps, granted, depth, made
    cdef public bint sweeping
    cdef public object memo
    cdef public set reads, asked


cdef class Elements(list):
    cdef public object lower_bound, upper_bound
    cdef public set keys
    cdef public bint private


cdef class Constructed:
    cdef public object _values


cdef int traits(value) except -1


cdef inline looked_up(table, key):
    """`table[key]` for a subclass of `dict`, whose `__missing__` is then the only Python code that runs."""
    cdef PyObject *found = PyDict_GetItemWithError(table, key) if isinstance(table, dict) else NULL
    return table[key] if found == NULL else <object>found


cdef inline dict table_of(RunState run, key):
    table = looked_up(run.memo, key)
    if not isinstance(table, dict):
        raise TypeError("expected a table of results")
    return <dict>table


cdef extern from *:
    """
    static PyObject *new_of_class(PyObject *cls, PyObject *nothing) {
        if (!PyType_Check(cls) || ((PyTypeObject *)cls)->tp_new == NULL)
            return PyErr_Format(PyExc_TypeError, "expected a class");
        return ((PyTypeObject *)cls)->tp_new((PyTypeObject *)cls, nothing, NULL);
    }
    """
    object new_of_class(cls, tuple nothing)


cdef inline new(cls):
    """`cls.__new__(cls)`, at a third of the cost."""
    return new_of_class(cls, ())


cdef inline Elements empty(cls):
    return new(cls)


cdef inline int spend(RunState run, Py_ssize_t steps) except -1:
    run.steps -= steps
    if run.steps < 0:
        run.refuel()
    return 0
