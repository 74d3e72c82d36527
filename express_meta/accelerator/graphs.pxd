from cpython cimport array


cdef struct Link:
    int role
    int node


cdef class Links:
    cdef array.array fences, entries
    cdef Py_ssize_t count

    cdef inline Link* first(self, Py_ssize_t node) noexcept:
        # The links of a node end where those of the next begin.
        return <Link*>self.entries.data.as_ints + self.fences.data.as_longlongs[node]
