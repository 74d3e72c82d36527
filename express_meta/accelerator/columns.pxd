# A column of the index holds 32-bit numbers, until one comes that needs 64.

from cpython cimport array


cdef struct Column:  # Good for as long as its array lives and keeps its size.
    void* numbers
    Py_ssize_t size
    bint is_narrow


cdef inline Column column_of(array.array numbers) noexcept:
    cdef Column column
    column.numbers, column.size = numbers.data.as_voidptr, len(numbers)
    column.is_narrow = numbers.ob_descr.itemsize == 4
    return column


cdef inline long long entry(Column column, Py_ssize_t at) noexcept:
    return (<unsigned int*>column.numbers)[at] if column.is_narrow else (<long long*>column.numbers)[at]


cdef inline Py_ssize_t row_in(Column rows, long long id) noexcept:
    # The row of an id, or -1, where `Index.rows` is an array.
    return (<int*>rows.numbers)[id] if 0 <= id < rows.size else -1
