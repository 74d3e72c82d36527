# What holds the decoder's objects, and how those that nothing else holds are freed.

from cpython.object cimport PyObject, PyTypeObject
from cpython.ref cimport Py_INCREF

cdef extern from *:
    """
    #define EM_WEAK_REFERENCES(o) (*(PyObject **)((char *)(o) + Py_TYPE(o)->tp_weaklistoffset))
    #define EM_DICT(o) (*(PyObject **)((char *)(o) + Py_TYPE(o)->tp_dictoffset))
    #define EM_ADDS_SLOTS(o, base) (Py_TYPE(o)->tp_basicsize != (base)->tp_basicsize)
    #define EM_HAS_FINALIZER(o) (Py_TYPE(o)->tp_finalize != NULL)
    #define EM_IS_BARE(o, size) (Py_TYPE(o)->tp_basicsize == (size) && !Py_TYPE(o)->tp_dictoffset \\
        && !Py_TYPE(o)->tp_weaklistoffset && !EM_HAS_FINALIZER(o))
    #define EM_FREE_LIST(o) (Py_SET_REFCNT(o, 0), PyList_Type.tp_dealloc(o))
    #ifdef __GNUC__
    #define EM_PREFETCH(o) (__builtin_prefetch((char *)(o) - 16, 1), __builtin_prefetch((char *)(o) + 48, 1))
    #else
    #define EM_PREFETCH(o) ((void)(o))
    #endif
    """
    ctypedef struct PyListObject:
        pass
    void prefetch "EM_PREFETCH" (PyObject* instance)
    PyObject* EM_WEAK_REFERENCES(PyObject* instance)
    PyObject* EM_DICT(PyObject* instance)
    bint EM_ADDS_SLOTS(PyObject* instance, PyTypeObject* base)
    bint EM_HAS_FINALIZER(PyObject* instance)
    bint EM_IS_BARE(PyObject* value, Py_ssize_t size)
    void Py_XDECREF(PyObject* value)
    void PyObject_GC_Del(void* value)
    void EM_FREE_LIST(PyObject* value)
    Py_ssize_t Py_REFCNT(PyObject* value)
    Py_ssize_t Py_SIZE(PyObject* value)
    PyObject** PySequence_Fast_ITEMS(PyObject* value)
    bint PyList_Check(PyObject* value)
    void PyObject_GC_UnTrack(void* value)

cdef enum:
    SLOTS = 3  # Those of `Aggregate`.


cdef inline bint is_unshared(PyObject* values, bint is_record) noexcept:
    # Whether only its holder refers to a record's tuple, and so for each aggregate in it. An aggregate's
    # elements that are aggregates refer to it too.
    cdef Py_ssize_t holders = Py_REFCNT(values) - 1, at
    cdef PyObject** elements = PySequence_Fast_ITEMS(values)
    if is_record and holders:
        return False
    for at in range(Py_SIZE(values)):
        if PyList_Check(elements[at]):
            holders -= not is_record
            if not is_unshared(elements[at], False):
                return False
    return holders == 0


cdef inline bint is_unobserved(PyObject* instance) noexcept:
    # Whether nothing would notice if its one holder let it go.
    return Py_REFCNT(instance) == 1 and EM_WEAK_REFERENCES(instance) == NULL and not EM_HAS_FINALIZER(instance)


cdef inline bint has_own_state(PyObject* instance, PyTypeObject* base) noexcept:
    # Whether it may hold more than `base` does: notes, or the attributes and slots of a user's class.
    return EM_DICT(instance) != NULL or EM_ADDS_SLOTS(instance, base)


cdef inline void free_emptied(PyObject* value) noexcept:
    # Free an object of a Python class that holds nothing any more. Python's own way first asks each base class
    # for slots, finalizers and weak references, which takes longer than making the object did.
    cdef PyObject* cls = <PyObject*>value.ob_type
    PyObject_GC_UnTrack(value)
    PyObject_GC_Del(value)
    Py_XDECREF(cls)


cdef inline int discard_aggregates(PyObject* values) except -1:
    # Free the aggregates among unshared `values`, at any depth, and leave None. Nested ones hold one another.
    cdef PyObject** elements = PySequence_Fast_ITEMS(values)
    cdef PyObject* each
    cdef Py_ssize_t at
    for at in range(Py_SIZE(values)):
        each = elements[at]
        if PyList_Check(each):
            if Py_SIZE(each) and PyList_Check(PySequence_Fast_ITEMS(each)[0]):
                discard_aggregates(each)
            Py_INCREF(None)
            elements[at] = <PyObject*>None
            discard(each)
    return 0


cdef inline void discard(PyObject* aggregate) noexcept:
    cdef PyObject** slots = <PyObject**>(<char*>aggregate + sizeof(PyListObject))
    cdef PyObject* cls = <PyObject*>aggregate.ob_type
    cdef int at
    if Py_REFCNT(aggregate) != 1 or not EM_IS_BARE(aggregate, sizeof(PyListObject) + SLOTS * sizeof(PyObject*)):
        Py_XDECREF(aggregate)
        return
    PyObject_GC_UnTrack(aggregate)
    for at in range(SLOTS):
        Py_XDECREF(slots[at])
    EM_FREE_LIST(aggregate)
    Py_XDECREF(cls)
