# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False
"""Spells the plain values of an instance as Part 21 parameters. Any other value goes to Python."""

from cpython.bytes cimport PyBytes_AS_STRING
from cpython.conversion cimport PyOS_double_to_string
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from cpython.unicode cimport PyUnicode_DecodeASCII
from libc.math cimport isfinite
from libc.string cimport memcpy, strchr, strlen

from express_meta.accelerator.instances cimport Storage


cdef class _Text:
    cdef char* data
    cdef Py_ssize_t size, capacity
    cdef frozenset aggregates

    def __dealloc__(self):
        PyMem_Free(self.data)

    cdef int add(self, const char* piece, Py_ssize_t length) except -1:
        cdef char* larger
        if self.size + length > self.capacity:
            larger = <char*>PyMem_Realloc(self.data, 2 * (self.size + length) + 256)
            if larger == NULL:
                raise MemoryError
            self.data, self.capacity = larger, 2 * (self.size + length) + 256
        if length:
            memcpy(self.data + self.size, piece, length)
        self.size += length
        return 0

    cdef int add_integer(self, long long number) except -1:
        cdef char[24] digits
        cdef int at = 24
        cdef unsigned long long rest = -<unsigned long long>number if number < 0 else number
        while rest or at == 24:
            at -= 1
            digits[at] = c'0' + rest % 10
            rest //= 10
        if number < 0:
            self.add(b"-", 1)
        return self.add(digits + at, 24 - at)

    cdef int add_real(self, double number) except -1:
        cdef char* text = PyOS_double_to_string(number, c'r', 0, 0, NULL)
        cdef char* power = strchr(text, c'e')
        try:
            self.add(text, strlen(text) if power == NULL else power - text)
            if strchr(text, c'.') == NULL:
                self.add(b".", 1)
            if power != NULL:
                self.add(b"E-", 1 + (power[1] == c'-'))
                power += 2 + (power[2] == c'0')
                self.add(power, strlen(power))
        finally:
            PyMem_Free(text)
        return 0

    cdef int add_string(self, str text) except -1:
        for character in text:
            if not " " <= character <= "~" or character in "'\\":
                return False
        self.add(b"'", 1)
        self.add(text.encode("ascii"), len(text))
        self.add(b"'", 1)
        return True

    cdef int add_value(self, value, bint integers) except -1:
        """Whether it was plain. If not, what was added is the caller's to take back."""
        cdef int overflow = 0
        cdef long long number
        if isinstance(value, Storage) and (<Storage>value)._population is not None:
            self.add(b"#", 1)
            self.add_integer((<Storage>value)._id)
        elif type(value) is float and isfinite(<double>value):
            self.add_real(value)
        elif type(value) is str:
            return self.add_string(value)
        elif type(value) is bool:
            self.add(b".T." if value else b".F.", 3)
        elif type(value) is int and integers:
            number = PyLong_AsLongLongAndOverflow(value, &overflow)
            self.add_integer(number)
        elif value is None:
            self.add(b"$", 1)
        elif type(value) in self.aggregates:
            self.add(b"(", 1)
            for element in <list>value:
                if not self.add_value(element, integers):
                    return False
                self.add(b",", 1)
            self.size -= len(value) > 0
            self.add(b")", 1)
        else:
            return False
        return not overflow


def spell_values(tuple values not None, bytes modes not None, frozenset aggregates not None, careful):
    """The bracketed parameters. A slot's mode is `*` if derived, `i` if its integers are written as such.

    `careful(position, value)` spells what is not plain. `aggregates` are the classes that wrap no value.
    """
    cdef _Text text = _Text.__new__(_Text)
    cdef Py_ssize_t position, mark
    cdef bytes spelled
    text.aggregates = aggregates
    text.add(b"(", 1)
    for position in range(min(len(values), len(modes))):
        text.add(b",", position > 0)
        mark, value = text.size, values[position]
        if value is None and modes[position] == c'*':
            text.add(b"*", 1)
        elif not text.add_value(value, modes[position] == c'i'):
            spelled = careful(position, value).encode("ascii")
            text.size = mark
            text.add(PyBytes_AS_STRING(spelled), len(spelled))
    text.add(b")", 1)
    return PyUnicode_DecodeASCII(text.data, text.size, NULL)
