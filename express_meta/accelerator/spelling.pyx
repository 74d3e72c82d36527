# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False
"""Spells the plain values of instances as Part 21 parameters. Any other value goes to Python."""

cimport cython
from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.mem cimport PyMem_Free
from cpython.unicode cimport PyUnicode_DecodeASCII
from libc.math cimport isfinite, signbit
from libc.string cimport memchr

from express_meta.accelerator.buffers cimport Buffer, add, add_bytes, add_integer, add_quoted, add_real
from express_meta.accelerator.instances cimport Storage

cdef enum:
    DEEPEST = 64


@cython.final
cdef class Slot:
    """How the values of one attribute are spelled.

    `depth` is the number of aggregates round its innermost values, and `integers` whether those are written as
    integers. `keywords(value)` is asked once for each class of named values there. It gives the text before and
    after a value; or True if the class has few values, each of which `word(value)` spells; or None.
    """

    cdef bint derived, integers
    cdef int depth
    cdef object careful, keywords, word
    cdef dict known

    def __init__(self, bint derived, bint integers, int depth, careful, keywords, word):
        self.derived, self.integers, self.depth = derived, integers, depth
        self.careful, self.keywords, self.word, self.known = careful, keywords, word, {}


@cython.final
cdef class Form:
    """How the instances of one class are spelled. `aggregates` are the classes that wrap no value."""

    cdef bytes keyword
    cdef tuple slots
    cdef frozenset aggregates

    def __init__(self, str keyword not None, slots, frozenset aggregates not None):
        self.keyword, self.aggregates = keyword.encode("ascii"), aggregates
        self.slots = tuple([<Slot?>slot for slot in slots])

    def body(self, tuple values not None):
        """The keyword and the bracketed parameters."""
        cdef Buffer out = Buffer(NULL, 0, 0)
        try:
            self.add_body(&out, values)
            return PyUnicode_DecodeASCII(out.data, out.size, NULL)
        finally:
            PyMem_Free(out.data)

    cdef int add_body(self, Buffer* out, tuple values) except -1:
        cdef Py_ssize_t position, mark
        cdef Slot slot
        add_bytes(out, self.keyword)
        add(out, b"(", 1)
        for position in range(min(len(values), len(self.slots))):
            add(out, b",", position > 0)
            mark, value, slot = out.size, values[position], <Slot>self.slots[position]
            if value is None and slot.derived:
                add(out, b"*", 1)
            elif not self.add_value(out, value, slot, 0):
                out.size = mark
                add_bytes(out, slot.careful(value).encode("ascii"))
        return add(out, b")", 1)

    cdef int add_value(self, Buffer* out, value, Slot slot, int depth) except -1:
        """Whether it was plain. If not, what was added is the caller's to take back."""
        if value is None:
            add(out, b"$", 1)
        elif type(value) is float or type(value) is str or (type(value) is int and slot.integers):
            return add_simple(out, value)
        elif type(value) is bool:
            add(out, b".T." if value else b".F.", 3)
        elif isinstance(value, list):
            if depth > DEEPEST or type(value) not in self.aggregates:
                return False
            add(out, b"(", 1)
            for element in <list>value:
                if not self.add_value(out, element, slot, depth + 1):
                    return False
                add(out, b",", 1)
            out.size -= out.data[out.size - 1] == c','
            add(out, b")", 1)
        elif isinstance(value, Storage):
            if (<Storage>value)._population is None:
                return False
            add(out, b"#", 1)
            add_integer(out, (<Storage>value)._id)
        else:
            return depth == slot.depth and add_named(out, value, slot)
        return True


cdef int add_named(Buffer* out, value, Slot slot) except -1:
    how = slot.known.get(type(value), slot)
    if how is slot:
        how = slot.keywords(value)
        how = slot.known[type(value)] = {} if how is True else how
    if how is None:
        return False
    if type(how) is dict:
        word = (<dict>how).get(value)
        if word is None:
            word = how[value] = slot.word(value).encode("ascii")
        add_bytes(out, word)
        return True
    before, after = how
    add_bytes(out, before)
    if not add_simple(out, value):
        return False
    add_bytes(out, after)
    return True


cdef int add_simple(Buffer* out, value) except -1:
    cdef int overflow = 0
    if isinstance(value, str):
        return add_quoted(out, value, c"'")
    if isinstance(value, float):
        return isfinite(PyFloat_AS_DOUBLE(value)) and add_part21_real(out, PyFloat_AS_DOUBLE(value))
    add_integer(out, PyLong_AsLongLongAndOverflow(value, &overflow))
    return not overflow


cdef int add_part21_real(Buffer* out, double number) except -1:
    # It always has a point, and its exponent has no plus sign and no leading zero.
    cdef Py_ssize_t start = out.size, at
    cdef long long exponent = 0
    if add_real(out, number):
        add(out, b".", 1)
        return True
    cdef char* power = <char*>memchr(out.data + start, c'e', out.size - start)
    if power != NULL:
        for at in range(power - out.data + 2, out.size):
            exponent = 10 * exponent + (out.data[at] - c'0')
        if power[1] == c'-':
            exponent = -exponent
        out.size = power - out.data
        add(out, b".", memchr(out.data + start, c'.', out.size - start) == NULL)
        add(out, b"E", 1)
        add_integer(out, exponent)
    return True


def spell_records(instances, form_of, careful):
    """A line for each instance.

    `form_of(instance)` gives the form of its class, or None. `careful(instance)` spells one that has no form, or
    that is of the file or has notes, and so may have a comment or surplus values.
    """
    cdef Buffer out = Buffer(NULL, 0, 0)
    cdef dict forms = {}
    cdef Storage instance
    try:
        add(&out, b"", 0)
        for each in instances:
            instance = <Storage?>each
            form = None
            if instance._row < 0 and instance._stored is not None and not instance._notes:
                form = forms.get(type(instance), forms)
                if form is forms:
                    form = forms[type(instance)] = form_of(instance)
            if form is None:
                add_bytes(&out, careful(instance).encode("ascii"))
            else:
                add(&out, b"#", 1)
                add_integer(&out, instance._id)
                add(&out, b"=", 1)
                (<Form?>form).add_body(&out, instance._stored)
                add(&out, b";\n", 2)
        return PyUnicode_DecodeASCII(out.data, out.size, NULL)
    finally:
        PyMem_Free(out.data)


def differences(bytes data not None, Py_ssize_t start, Py_ssize_t end, tuple old not None, tuple new not None):
    """The position and the span of each value that may differ, in a faultless record of one part.

    None if the record has a comment in it.
    """
    cdef const char* text = data
    cdef Py_ssize_t at, first = -1, last = -1, position = 0, depth = 0
    cdef bint quoted = False
    cdef char c
    cdef list found = []
    if not 0 <= start <= end <= len(data) or len(old) != len(new):
        return None
    for at in range(start, end):
        c = text[at]
        if c == c"'":
            quoted = not quoted
        elif not quoted:
            if c == c'/':
                return None
            if 0 <= c <= c' ':
                continue
            if depth == 1 and (c == c',' or c == c')'):
                if first < 0 or position >= len(old):
                    return None
                if not is_same(old[position], new[position], 0):
                    found.append((position, first, last + 1))
                position, first = position + 1, -1
                if c == c')':
                    return found if position == len(old) else None
                continue
            depth += (c == c'(') - (c == c')')
            if depth == 0 or (depth == 1 and c == c'('):
                continue
        last = at
        if first < 0:
            first = at
    return None


cdef bint is_same(old, new, int depth) except -1:
    # Whether the two are sure to be spelled alike. An instance that was removed and added again has a new id.
    if old is new:
        return not isinstance(old, Storage) or (<Storage>old)._row >= 0
    if type(old) is not type(new) or depth > DEEPEST:
        return False
    if isinstance(old, float):
        return (
            PyFloat_AS_DOUBLE(old) == PyFloat_AS_DOUBLE(new)
            and (not signbit(PyFloat_AS_DOUBLE(old))) == (not signbit(PyFloat_AS_DOUBLE(new)))
        )
    if isinstance(old, list):
        if len(<list>old) != len(<list>new):
            return False
        for one, other in zip(old, new):
            if not is_same(one, other, depth + 1):
                return False
        return True
    return isinstance(old, (str, int)) and old == new
