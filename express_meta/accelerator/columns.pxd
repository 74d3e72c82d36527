# The index's columns are filled with 64-bit numbers, and narrowed to 32 bits afterwards if all of them fit.

from cpython cimport array


cdef inline long long entry(array.array column, Py_ssize_t at) noexcept:
    return column.data.as_uints[at] if column.ob_descr.itemsize == 4 else column.data.as_longlongs[at]
