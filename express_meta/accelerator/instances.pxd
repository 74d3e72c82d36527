cdef class Storage:
    cdef public object _population
    cdef dict __dict__
    cdef public tuple _stored
    cdef public long long _id
    cdef public Py_ssize_t _row
    cdef object __weakref__


cdef class Supplier:
    cdef tuple supply(self, Storage instance, bint on_loan)
