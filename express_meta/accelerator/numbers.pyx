# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False, cdivision=True
"""Reads one nested list of numbers from a record's text into a flat buffer, making no Python number.

It checks the list's syntax itself, and declines whatever is not a full grid of one kind of number.
"""

from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_FromStringAndSize, PyByteArray_Resize
from cpython.conversion cimport PyOS_string_to_double
from libc.math cimport isfinite

from express_meta.accelerator.lexing cimport is_digit, past_gap, text_t
from express_meta.accelerator.reals cimport nearest, past_fraction

cdef enum:
    DEEPEST = 16
    DIGITS = 18  # As many as always fit a signed 64-bit integer.


cdef struct Grid:
    text_t end
    void* numbers
    Py_ssize_t count, room
    Py_ssize_t shape[DEEPEST]
    int depth
    bint integers


def read_numbers(
    bytes data not None, Py_ssize_t start, Py_ssize_t end, bint external, Py_ssize_t part, Py_ssize_t index,
    int depth, bint integers,
):
    """The shape and the numbers of one parameter of the record `data[start:end]`, or None.

    `part` and `index` count from 0, and `depth` is the number of nested lists. The numbers are 64-bit
    integers or doubles, in the machine's byte order.
    """
    cdef Grid grid
    cdef Py_ssize_t at
    if not 0 <= start <= end <= len(data) or not 0 < depth <= DEEPEST:
        return None
    grid.end, grid.depth, grid.integers = <text_t>data + end, depth, integers
    cdef text_t p = parameter(<text_t>data + start, grid.end, 1 + external, part, index)
    if p == NULL:
        return None
    grid.count, grid.room = 0, 1 + commas_in(p, grid.end)
    for at in range(depth):
        grid.shape[at] = 0
    numbers = PyByteArray_FromStringAndSize(NULL, 8 * grid.room)
    grid.numbers = PyByteArray_AS_STRING(numbers)
    if past_list(&grid, p, 0) == NULL:
        return None
    PyByteArray_Resize(numbers, 8 * grid.count)
    return tuple([grid.shape[at] for at in range(depth)]), numbers


cdef Py_ssize_t commas_in(text_t p, text_t end) noexcept:
    """Blocks of a fixed size, counted in one byte, are what compilers turn into vector instructions."""
    cdef Py_ssize_t total = 0
    cdef unsigned char block
    cdef int at
    while end - p >= 128:
        block = 0
        for at in range(128):
            block += p[at] == c','
        total += block
        p += 128
    while p < end:
        total += p[0] == c','
        p += 1
    return total


cdef text_t parameter(text_t p, text_t end, int level, Py_ssize_t part, Py_ssize_t index) noexcept:
    """Where a parameter starts. `level` is the number of brackets round it."""
    cdef Py_ssize_t depth = 0, parts = -1, commas = 0
    cdef unsigned char c
    while True:
        p = past_gap(p, end)
        if p >= end:
            return NULL
        if parts == part and depth == level and commas == index:
            return p
        c = p[0]
        p += 1
        if c == c"'":  # A doubled apostrophe ends one string and starts the next.
            while p < end and p[0] != c"'":
                p += 1
            p += p < end
        elif c == c'(':
            depth += 1
            if depth == level:
                parts, commas = parts + 1, 0
        elif c == c')':
            depth -= 1
        elif c == c',' and depth == level:
            commas += 1


cdef text_t past_list(Grid* grid, text_t p, int level) except? NULL:
    """Read a list that is not empty, and as long as the others of its level."""
    cdef Py_ssize_t length = 0
    if p[0] != c'(':
        return NULL
    while True:
        p = past_gap(p + 1, grid.end)
        if p >= grid.end or grid.count == grid.room:
            return NULL
        if level + 1 < grid.depth:
            p = past_list(grid, p, level + 1)
        else:
            if grid.integers:
                p = past_integer(p, <long long*>grid.numbers + grid.count)
            else:
                p = past_real(p, grid.end, <double*>grid.numbers + grid.count)
            grid.count += 1
        if p == NULL:
            return NULL
        length += 1
        p = past_gap(p, grid.end)
        if p >= grid.end or p[0] != c',':
            break
    if p >= grid.end or p[0] != c')' or (grid.shape[level] and grid.shape[level] != length):
        return NULL
    grid.shape[level] = length
    return p + 1


cdef inline text_t past_digits(text_t p, unsigned long long* digits) noexcept:
    """A sign and from 1 to 18 digits."""
    cdef unsigned long long number = 0
    p += p[0] == c'-' or p[0] == c'+'
    cdef text_t first = p
    while is_digit(p[0]):
        number = 10 * number + (p[0] - c'0')
        p += 1
    digits[0] = number
    return p if 0 < p - first <= DIGITS else NULL


cdef inline text_t past_integer(text_t first, long long* number) noexcept:
    cdef unsigned long long digits
    cdef text_t p = past_digits(first, &digits)
    if p != NULL:
        number[0] = -<long long>digits if first[0] == c'-' else <long long>digits
    return p


cdef inline text_t past_real(text_t first, text_t end, double* number) except? NULL:
    cdef unsigned long long digits
    cdef long long scale = 0, exponent = 0
    cdef bint exact = True
    cdef char* stop
    cdef text_t p = past_digits(first, &digits)
    if p == NULL or p[0] != c'.':
        return NULL
    p = past_fraction(p + 1, end, &digits, &scale, &exact)
    if p[0] == c'E':
        p = past_integer(p + 1, &exponent)
        if p == NULL:
            return NULL
    cdef double real = nearest(digits, scale + exponent) if exact else -1
    if real >= 0:
        number[0] = -real if first[0] == c'-' else real
        return p
    number[0] = PyOS_string_to_double(<const char*>first, &stop, NULL)
    return p if isfinite(number[0]) else NULL
