# A growing run of bytes, and numbers written to it as Python writes them. Its owner frees `data`.

from cpython.conversion cimport PyOS_double_to_string
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.math cimport fabs, signbit
from libc.string cimport memcpy, strlen

cdef extern from "Python.h":
    bint PyUnicode_IS_ASCII(object text)
    void* PyUnicode_DATA(object text)


cdef struct Buffer:
    char* data
    Py_ssize_t size, capacity


cdef inline int reserve(Buffer* out, Py_ssize_t more) except -1:
    cdef char* larger
    if out.size + more >= out.capacity:
        larger = <char*>PyMem_Realloc(out.data, 2 * (out.size + more) + 256)
        if larger == NULL:
            raise MemoryError
        out.data, out.capacity = larger, 2 * (out.size + more) + 256
    return 0


cdef inline int add(Buffer* out, const char* piece, Py_ssize_t length) except -1:
    if out.size + length >= out.capacity:
        reserve(out, length)
    memcpy(out.data + out.size, piece, length)
    out.size += length
    return 0


cdef inline int add_word(Buffer* out, const char* word) except -1:
    return add(out, word, strlen(word))


cdef inline int add_bytes(Buffer* out, bytes piece) except -1:
    return add(out, piece, len(piece))


cdef inline int add_quoted(Buffer* out, text, char quote) except -1:
    # Only printable ASCII that needs no escape. Returns whether `text`, a string, was that.
    if not PyUnicode_IS_ASCII(text):
        return False
    cdef const char* characters = <const char*>PyUnicode_DATA(text)
    cdef Py_ssize_t length = len(text), at
    for at in range(length):
        if not 32 <= characters[at] < 127 or characters[at] == quote or characters[at] == c'\\':
            return False
    add(out, &quote, 1)
    add(out, characters, length)
    add(out, &quote, 1)
    return True


cdef inline int add_integer(Buffer* out, long long number) except -1:
    if number < 0:
        add_word(out, "-")
    return add_decimal(out, -<unsigned long long>number if number < 0 else <unsigned long long>number, 0)


cdef inline int add_decimal(Buffer* out, unsigned long long digits, int places) except -1:
    # digits / 10**places, for up to 20 places.
    cdef char[48] text
    cdef int at = 48, written = 0
    while digits or written <= places:
        if places and written == places:
            at -= 1
            text[at] = c'.'
        at -= 1
        text[at] = c'0' + digits % 10
        digits //= 10
        written += 1
    return add(out, text + at, 48 - at)


cdef inline int add_real(Buffer* out, double number) except -1:
    # As `repr`, but a whole number gets no ".0". Returns whether it is one of those.
    #
    # No two decimals of 15 digits are the same double. So if one reads back as `number`, it is the shortest
    # once its last zeros are gone. Digits and power are exact as doubles, so dividing them is reading it back.
    cdef double size = fabs(number), power = 1
    cdef unsigned long long digits
    cdef int places = 0
    cdef Py_ssize_t at = out.size
    if size < 1e15 and (size >= 1e-4 or size == 0):
        digits = <unsigned long long>size
        if digits != size:
            while size * power < 1e14:
                power *= 10
                places += 1
            digits = <unsigned long long>(size * power + 0.5)
        if <double>digits / power == size:
            while places and digits % 10 == 0:
                digits //= 10
                places -= 1
            if signbit(number):
                add_word(out, "-")
            add_decimal(out, digits, places)
            return places == 0
    cdef char* text = PyOS_double_to_string(number, c'r', 0, 0, NULL)
    try:
        add_word(out, text)
    finally:
        PyMem_Free(text)
    while at < out.size and (out.data[at] == c'-' or c'0' <= out.data[at] <= c'9'):
        at += 1
    return at == out.size
