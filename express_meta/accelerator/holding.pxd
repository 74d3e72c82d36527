# What holds the decoder's objects, and whether the garbage collector knows of them.

from cpython.object cimport PyObject, PyTypeObject

cdef extern from *:
    """
    #define EM_WEAK_REFERENCES(o) (*(PyObject **)((char *)(o) + Py_TYPE(o)->tp_weaklistoffset))
    #define EM_DICT(o) (*(PyObject **)((char *)(o) + Py_TYPE(o)->tp_dictoffset))
    #define EM_ADDS_SLOTS(o, base) (Py_TYPE(o)->tp_basicsize != (base)->tp_basicsize)
    #define EM_HAS_FINALIZER(o) (Py_TYPE(o)->tp_finalize != NULL)
    #ifdef __GNUC__
    #define EM_PREFETCH(o) (__builtin_prefetch((char *)(o) - 16, 1), __builtin_prefetch((char *)(o) + 48, 1))
    #else
    #define EM_PREFETCH(o) ((void)(o))
    #endif
    """
    void prefetch "EM_PREFETCH" (PyObject* instance)
    PyObject* EM_WEAK_REFERENCES(PyObject* instance)
    PyObject* EM_DICT(PyObject* instance)
    bint EM_ADDS_SLOTS(PyObject* instance, PyTypeObject* base)
    bint EM_HAS_FINALIZER(PyObject* instance)
    Py_ssize_t Py_REFCNT(PyObject* value)
    Py_ssize_t Py_SIZE(PyObject* value)
    PyObject** PySequence_Fast_ITEMS(PyObject* value)
    bint PyList_Check(PyObject* value)
    bint PyObject_IS_GC(PyObject* value)
    bint PyObject_GC_IsTracked(PyObject* value)
    void PyObject_GC_Track(void* value)
    void PyObject_GC_UnTrack(void* value)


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


cdef inline int disown_each(values) except -1:
    # Empty the nested aggregates among `values`, whose elements would keep them alive until a collection.
    cdef PyObject** elements = PySequence_Fast_ITEMS(<PyObject*>values)
    cdef PyObject* each
    cdef Py_ssize_t at
    for at in range(Py_SIZE(<PyObject*>values)):
        each = elements[at]
        if PyList_Check(each) and Py_SIZE(each) and PyList_Check(PySequence_Fast_ITEMS(each)[0]):
            disown_each(<object>each)
            list.clear(<object>each)
    return 0


cdef inline int untrack(values, list untracked) except -1:
    # Keep the aggregates among `values`, at any depth, from the collector. The list holds them.
    # Never a tuple: Python would take it for one of plain values, and for good untrack a tuple or dict that has it.
    cdef PyObject** elements = PySequence_Fast_ITEMS(<PyObject*>values)
    cdef Py_ssize_t at
    for at in range(Py_SIZE(<PyObject*>values)):
        if PyList_Check(elements[at]) and PyObject_GC_IsTracked(elements[at]):
            untrack(<object>elements[at], untracked)
            untracked.append(<object>elements[at])
            PyObject_GC_UnTrack(elements[at])
            PyObject_GC_UnTrack(<PyObject*>untracked)  # Or the collector would still look at each.
    return 0


cdef inline void track(PyObject* value) noexcept:
    if PyObject_IS_GC(value) and not PyObject_GC_IsTracked(value):
        PyObject_GC_Track(value)
