# cython: language_level=3, auto_pickle=False
"""The compiled equivalent of `binding.storage`."""

from cpython.object cimport PyObject, PyTypeObject
from cpython.ref cimport Py_XDECREF

from express_meta.accelerator.holding cimport free_emptied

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


cdef extern from *:
    """
    #define SET_CALL_AND_FREE(cls, call, free) ( \\
        ((PyTypeObject *)(cls))->tp_vectorcall = (vectorcallfunc)(call), ((PyTypeObject *)(cls))->tp_dealloc = (free))

    static PyObject *NEW_VIEW(PyObject *cls, PyObject *instance) {
        PyObject *view = PyObject_GC_New(PyObject, (PyTypeObject *)cls);
        if (view != NULL) {
            *(PyObject **)(view + 1) = Py_NewRef(instance);
            PyObject_GC_Track(view);
        }
        return view;
    }
    """
    void SET_CALL_AND_FREE(object cls, object (*call)(object, PyObject**, size_t, PyObject*), void (*free)(PyObject*) noexcept)
    object NEW_VIEW(object cls, PyObject* instance)
    Py_ssize_t PyVectorcall_NARGS(size_t flags)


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


def make_quick(type cls not None):
    """Let a subclass of `View` that adds only methods be called and freed without Python's general steps."""
    if not issubclass(cls, View) or cls.__basicsize__ != sizeof(PyObject) + sizeof(PyObject*) or cls.__dictoffset__:
        raise TypeError(cls)
    SET_CALL_AND_FREE(cls, new_view, free_view)


cdef object new_view(cls, PyObject** arguments, size_t flags, PyObject* names):
    cdef Py_ssize_t count = PyVectorcall_NARGS(flags), at
    if count == 1 and names == NULL and has_base(<object>arguments[0], <PyTypeObject*>Storage):
        return NEW_VIEW(cls, arguments[0])
    named = {} if names == NULL else {name: <object>arguments[count + at] for at, name in enumerate(<object>names)}
    return type.__call__(cls, *[<object>arguments[at] for at in range(count)], **named)


cdef void free_view(PyObject* view) noexcept:
    cdef PyObject* instance = <PyObject*>(<View>view)._instance
    free_emptied(view)
    Py_XDECREF(instance)
