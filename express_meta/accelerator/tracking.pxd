# Keeps objects that cannot be garbage yet from Python's collector, and hands them back.

from cpython.object cimport PyObject

cdef extern from *:
    """
    /* Python takes an untracked tuple for one of plain values, and for good untracks a tuple or a dictionary
       that holds it. So a record's tuple must count as tracked. It is made a list of its own, in place of a
       member of the collector's lists. The two links stand before the object, in the versions named here. */
    #if PY_VERSION_HEX < 0x030F0000 && !defined(Py_GIL_DISABLED) && !defined(PYPY_VERSION)
    #define EM_LINKS(o) ((uintptr_t *)(o) - 2)
    static int em_set_aside(PyObject *tuple) {
        PyObject_GC_UnTrack(tuple);
        EM_LINKS(tuple)[0] = (uintptr_t)EM_LINKS(tuple);
        EM_LINKS(tuple)[1] |= (uintptr_t)EM_LINKS(tuple);
        return 1;
    }
    #define EM_IS_ASIDE(o) (EM_LINKS(o)[0] == (uintptr_t)EM_LINKS(o))
    #else
    #define em_set_aside(tuple) 0
    #define EM_IS_ASIDE(o) 0
    #endif
    """
    bint set_aside "em_set_aside" (PyObject* values)
    bint is_aside "EM_IS_ASIDE" (PyObject* value)
    Py_ssize_t Py_SIZE(PyObject* value)
    PyObject** PySequence_Fast_ITEMS(PyObject* value)
    bint PyList_Check(PyObject* value)
    bint PyObject_IS_GC(PyObject* value)
    bint PyObject_GC_IsTracked(PyObject* value)
    void PyObject_GC_Track(void* value)
    void PyObject_GC_UnTrack(void* value)


cdef inline int untrack_record(tuple values, list untracked) except -1:
    # Keep a record's tuple, and the aggregates in it, from the collector. The list holds them.
    untrack_aggregates(values, untracked)
    if PyObject_GC_IsTracked(<PyObject*>values) and set_aside(<PyObject*>values):
        untracked.append(values)
    PyObject_GC_UnTrack(<PyObject*>untracked)  # Or the collector would still look at each.
    return 0


cdef inline int untrack_aggregates(values, list untracked) except -1:
    cdef PyObject** elements = PySequence_Fast_ITEMS(<PyObject*>values)
    cdef Py_ssize_t at
    for at in range(Py_SIZE(<PyObject*>values)):
        if PyList_Check(elements[at]) and PyObject_GC_IsTracked(elements[at]):
            untrack_aggregates(<object>elements[at], untracked)
            untracked.append(<object>elements[at])
            PyObject_GC_UnTrack(elements[at])
    return 0


cdef inline void track(PyObject* value) noexcept:
    if PyObject_IS_GC(value):
        if is_aside(value):
            PyObject_GC_UnTrack(value)
        if not PyObject_GC_IsTracked(value):
            PyObject_GC_Track(value)
