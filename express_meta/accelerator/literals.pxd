# Makes Python's numbers and strings of the tokens that the scanner took.

from cpython.conversion cimport PyOS_string_to_double
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.string cimport memcpy

from express_meta.accelerator.lexing cimport is_digit, text_t
from express_meta.accelerator.reals cimport nearest, past_fraction

cdef extern from "Python.h":
    object PyUnicode_New(Py_ssize_t size, unsigned int highest)
    object PyUnicode_FromOrdinal(int code)
    object PyUnicode_FromKindAndData(int kind, const void* characters, Py_ssize_t size)
    void* PyUnicode_DATA(object text)
    int PyUnicode_2BYTE_KIND


cdef inline object number(text_t* place, text_t end, bint takes_integer, bint takes_real):
    # The number at `place`, which moves past it; or None if it is of a kind that is not taken.
    cdef text_t first = place[0], p = first + (not is_digit(first[0]))
    cdef unsigned long long digits = 0
    cdef long long scale = 0, exponent = 0
    cdef bint exact = True, negative
    cdef char* stop
    while is_digit(p[0]):
        digits = 10 * digits + (p[0] - c'0')
        p += 1
    if p[0] != c'.':
        place[0] = p
        if not takes_integer:
            return None
        return -<long long>digits if first[0] == c'-' else <long long>digits
    if not takes_real:
        return None
    p = past_fraction(p + 1, end, &digits, &scale, &exact)
    if p[0] == c'E':
        negative = p[1] == c'-'
        p += 1 + (not is_digit(p[1]))
        while is_digit(p[0]):
            exponent = min(10 * exponent + (p[0] - c'0'), 1000000000000LL)
            p += 1
        scale += -exponent if negative else exponent
    place[0] = p
    cdef double real = nearest(digits, scale) if exact else -1
    if real < 0:
        return PyOS_string_to_double(<const char*>first, &stop, NULL)
    return -real if first[0] == c'-' else real


cdef inline object ascii_string(text_t first, Py_ssize_t length):
    if length == 1:
        return PyUnicode_FromOrdinal(first[0])  # Python shares these.
    text = PyUnicode_New(length, 127)
    if length:
        memcpy(PyUnicode_DATA(text), first, length)
    return text


cdef inline object escaped_string(text_t p, text_t end):
    # The string from `p` to its closing quote at `end`. None if it has a byte that is not printable ASCII,
    # whose meaning depends on the code page. `tokens.past_escape` says which escapes there can be.
    cdef unsigned short* characters = <unsigned short*>PyMem_Malloc(2 * (end - p))
    cdef Py_ssize_t size = 0
    if characters == NULL:
        raise MemoryError()
    try:
        while p < end:
            if not 32 <= p[0] < 127:
                return None
            if p[0] != c'\\' or p[1] == c'\\':
                characters[size] = p[0]
                p += 2 if p[0] == c'\\' or p[0] == c"'" else 1
            elif p[1] == c'S':
                characters[size] = p[3] + 128
                p += 4
            elif p[2] == c'\\':
                characters[size] = hex_pair(p + 3)
                p += 5
            else:
                p += 4
                while p[0] != c'\\':
                    characters[size] = hex_pair(p) << 8 | hex_pair(p + 2)
                    size += 1
                    p += 4
                p += 4
                continue
            size += 1
        return PyUnicode_FromKindAndData(PyUnicode_2BYTE_KIND, characters, size)
    finally:
        PyMem_Free(characters)


cdef inline unsigned short hex_pair(text_t p) noexcept:
    return (p[0] - (48 if is_digit(p[0]) else 55)) << 4 | (p[1] - (48 if is_digit(p[1]) else 55))
