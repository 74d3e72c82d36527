# cython: language_level=3, auto_pickle=False
"""The compiled equivalent of `binding.storage`."""

from cpython.object cimport PyObject, PyTypeObject

cdef extern from *:
    """
    /* As PyObject_TypeCheck, but from the far end of the class's bases, which is where `Storage` is. */
    static int em_has_base(PyObject *value, PyTypeObject *base) {
        PyObject *bases = Py_TYPE(value)->tp_mro;
        Py_ssize_t at = bases == NULL ? 0 : PyTuple_GET_SIZE(bases);
        while (at-- > 0) if (PyTuple_GET_ITEM(bases, at) == (PyObject *)base) return 1;
        return 0;
    }
    """
    bint has_base "em_has_base" (object value, PyTypeObject* base)

# The population that was last asked for values, and its decoder, which keeps it alive. Neither is owned here.
cdef PyObject* last_population = NULL
cdef PyObject* last_supplier = NULL


cdef extern from *:
    """
    #define DROP_DICT(o) Py_CLEAR(*(PyObject **)((char *)(o) + Py_TYPE(o)->tp_dictoffset))
    """
    void DROP_DICT(object)


cdef class Supplier:
    """The base of the compiled decoder: gives the values of an instance that has none stored."""

    def __dealloc__(self):
        global last_population, last_supplier
        if last_supplier == <PyObject*>self:
            last_population = last_supplier = NULL

    cdef tuple supply(self, Storage instance, bint on_loan):
        raise NotImplementedError


cdef inline tuple values_of(Storage instance, bint on_loan):
    global last_population, last_supplier
    cdef Supplier supplier
    if instance._stored is not None:
        return instance._stored
    if last_population == <PyObject*>instance._population:
        supplier = <Supplier>last_supplier
    else:
        population = instance._population
        supplier = <Supplier?>population.decoder
        last_population, last_supplier = <PyObject*>population, <PyObject*>supplier
    return supplier.supply(instance, on_loan)


cdef class Storage:
    _notes = None  # The few instances with notes have them in `__dict__`, which so costs no memory.

    def __cinit__(self):
        self._row = -1
        DROP_DICT(self)  # Cython makes one for every instance. Python makes it again when it is needed.

    @property
    def _values(self):
        return values_of(self, False)


def blank(cls):
    return Storage.__new__(cls)


def place(Storage instance not None, population, long long id, Py_ssize_t row):
    instance._population, instance._id, instance._row = population, id, row


def store(Storage instance not None, tuple values):
    instance._stored = values


cdef class Accessor:
    cdef readonly Py_ssize_t position
    cdef object assign
    cdef dict __dict__

    def __init__(self, Py_ssize_t position, assign, doc):
        self.position, self.assign, self.__doc__ = position, assign, doc

    def __get__(self, instance, owner):
        if instance is None:
            return self
        if has_base(instance, <PyTypeObject*>Storage):
            return values_of(<Storage>instance, False)[self.position]
        return values_of(<Storage?>instance, False)[self.position]

    def __set__(self, instance, value):
        self.assign(instance, self.position, value)

    def __delete__(self, instance):
        self.assign(instance, self.position, None)


cdef class View:
    cdef readonly Storage _instance

    def __cinit__(self, instance):
        if has_base(instance, <PyTypeObject*>Storage):
            self._instance = <Storage>instance
        else:
            self._refuse(instance)
            self._instance = instance

    @property
    def id(self):
        """Its id in its model, or None if it is in no model."""
        return None if self._instance._population is None else self._instance._id

    @property
    def values(self):
        """The explicit values in Part 21 order, with None for `$` and `*`."""
        return values_of(self._instance, True)
