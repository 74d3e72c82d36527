# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False, cdivision=True
"""Turns the faultless instances of a JSON export into Part 21 records. Any other goes to Python.

A method that reads takes the position of a value, and returns the position after it, or DECLINED.
A NUL follows the end of a string object, and stops every loop.
"""

cimport cython
from cpython.conversion cimport PyOS_string_to_double
from cpython.mem cimport PyMem_Free
from cpython.unicode cimport PyUnicode_DecodeASCII, PyUnicode_Substring
from libc.math cimport isfinite
from libc.string cimport memchr

from express_meta.accelerator.buffers cimport Buffer, add, add_bytes, add_real, add_word, reserve
from express_meta.accelerator.reals cimport nearest

cdef extern from "Python.h":
    int PyUnicode_KIND(object text)
    void* PyUnicode_DATA(object text)
    unsigned int PyUnicode_READ(int kind, void* data, Py_ssize_t at)

cdef enum:
    DECLINED = -1
    DEEPEST = 32
    LONGEST_NUMBER = 60
    ID_DIGITS = 18


cdef enum Strings:
    ANY
    PLAIN  # Those that have the same characters in Part 21.


cdef struct Span:
    Py_ssize_t start, end


cdef inline bint is_digit(unsigned int c) noexcept:
    return c'0' <= c <= c'9'


@cython.final
cdef class Document:
    cdef str text
    cdef void* data
    cdef int kind
    cdef Buffer values, spans, out
    cdef dict forms
    cdef object string

    def __init__(self, str text not None):
        self.text, self.data, self.kind = text, PyUnicode_DATA(text), PyUnicode_KIND(text)

    def __dealloc__(self):
        PyMem_Free(self.values.data)
        PyMem_Free(self.spans.data)
        PyMem_Free(self.out.data)

    def pass_elements(self, Py_ssize_t p, list starts not None):
        """Note where each valid element that a comma follows starts. Returns where the first other one does."""
        cdef Py_ssize_t after
        while 0 <= p < len(self.text):
            after = self.past_mark(self.past_value(p, 0), c',')
            if after == DECLINED:
                break
            starts.append(p)
            p = after
        return p

    def expect(self, dict forms not None, string):
        """`forms` has, by entity, the names of its attributes, and the text before each value and after the last.

        `string(position)` spells the JSON string that starts there.
        """
        self.forms, self.string = forms, string

    def record(self, Py_ssize_t p):
        """The line of Part 21 for the instance at `p`, or None."""
        cdef Span id = Span(0, 0)
        cdef Py_ssize_t attributes = DECLINED, after, at
        cdef tuple form = None
        cdef bint is_read = False
        p = self.past_mark(p, c'{') if 0 <= p < len(self.text) else DECLINED
        while p != DECLINED:
            if not id.end and (after := self.past_key(p, '"id"')) != DECLINED:
                p = self.past_digits(after)
                id = Span(after, p)
                if p == DECLINED or p - after > ID_DIGITS:
                    return None
            elif form is None and (after := self.past_key(p, '"entity"')) != DECLINED:
                p = self.past_string(after, PLAIN)
                if p == DECLINED or (form := self.forms.get(PyUnicode_Substring(self.text, after + 1, p - 1))) is None:
                    return None
            elif attributes == DECLINED and (attributes := self.past_key(p, '"attributes"')) != DECLINED:
                is_read = form is not None
                p = self.read_attributes(attributes, form[0]) if is_read else self.past_value(attributes, 0)
            else:
                return None
            if self.past_mark(p, c'}') != DECLINED:
                break
            p = self.past_mark(p, c',')
        if p == DECLINED or not id.end or form is None or attributes == DECLINED:
            return None
        if not is_read and self.read_attributes(attributes, form[0]) == DECLINED:
            return None
        cdef tuple between = form[1]
        cdef Span* spans = <Span*>self.spans.data
        self.out.size = 0
        add_word(&self.out, "#")
        self.copy(&self.out, id.start, id.end)
        for at in range(len(<tuple>form[0])):
            add_bytes(&self.out, between[at])
            if spans[at].end:
                add(&self.out, self.values.data + spans[at].start, spans[at].end - spans[at].start)
            else:
                add_word(&self.out, "$")
        add_bytes(&self.out, between[len(between) - 1])
        return PyUnicode_DecodeASCII(self.out.data, self.out.size, NULL)

    cdef Py_ssize_t read_attributes(self, Py_ssize_t p, tuple names) except -2:
        """Spell each value, and note where its text is. The name after the last one found is tried first."""
        cdef Py_ssize_t count = len(names), at, slot = 0, after = DECLINED
        reserve(&self.spans, count * sizeof(Span))
        cdef Span* spans = <Span*>self.spans.data
        for at in range(count):
            spans[at].end = 0
        self.values.size = 0
        p = self.past_mark(p, c'{')
        while p != DECLINED and self.at(p) != c'}':
            after = DECLINED
            for at in range(count):
                after = self.past_key(p, <bytes>names[slot])
                if after != DECLINED:
                    break
                slot = (slot + 1) % count
            if after == DECLINED or spans[slot].end:
                return DECLINED
            spans[slot].start = self.values.size
            p = self.past_comma(self.read_value(after, 0), c'}')
            spans[slot].end = self.values.size
            slot = slot + 1 if slot + 1 < count else 0
        return self.past_mark(p, c'}')

    cdef Py_ssize_t read_value(self, Py_ssize_t p, int depth) except -2:
        cdef Buffer* out = &self.values
        cdef unsigned int c = self.at(p)
        cdef Py_ssize_t after
        if depth > DEEPEST:
            return DECLINED
        if c == c'{':
            return self.past_mark(self.read_tagged(self.past_space(p + 1), depth), c'}')
        if c == c'[':
            add_word(out, "(")
            p = self.past_space(p + 1)
            while p != DECLINED and self.at(p) != c']':
                p = self.past_comma(self.read_value(p, depth + 1), c']')
                if p != DECLINED and self.at(p) != c']':
                    add_word(out, ",")
            add_word(out, ")")
            return self.past_mark(p, c']')
        if c == c'"':
            after = self.past_string(p, PLAIN)
            if after != DECLINED:
                add_word(out, "'")
                self.copy(out, p + 1, after - 1)
                add_word(out, "'")
            elif (after := self.past_string(p, ANY)) != DECLINED:
                add_bytes(out, self.string(p))
            return after
        if c == c'n' or c == c't' or c == c'f':
            add_word(out, "$" if c == c'n' else ".T." if c == c't' else ".F.")
            return self.past_value(p, 0)
        return self.read_number(p)

    cdef Py_ssize_t read_tagged(self, Py_ssize_t p, int depth) except -2:
        """The members of an object that stands for a value."""
        cdef Buffer* out = &self.values
        cdef Py_ssize_t after
        if (after := self.past_key(p, '"ref"')) != DECLINED:
            p = self.past_digits(after)
            add_word(out, "#")
            self.copy(out, after, p)
        elif (after := self.past_key(p, '"enum"')) != DECLINED:
            add_word(out, ".")
            p = self.read_name(after)
            add_word(out, ".")
        elif (after := self.past_key(p, '"type"')) != DECLINED:
            p = self.past_key(self.past_mark(self.read_name(after), c','), '"value"')
            add_word(out, "(")
            p = p if p == DECLINED else self.read_value(p, depth + 1)
            add_word(out, ")")
        elif (after := self.past_key(p, '"derived"')) != DECLINED:
            p = self.past_word(after, "true")
            add_word(out, "*")
        else:
            p = self.past_word(self.past_key(p, '"logical"'), '"unknown"')
            add_word(out, ".U.")
        return p

    cdef Py_ssize_t read_name(self, Py_ssize_t p) except -2:
        cdef Py_ssize_t after = p + 1
        if self.at(p) != c'"' or is_digit(self.at(after)):
            return DECLINED
        while c'A' <= self.at(after) <= c'Z' or self.at(after) == c'_' or is_digit(self.at(after)):
            after += 1
        self.copy(&self.values, p + 1, after)
        return after + 1 if after > p + 1 and self.at(after) == c'"' else DECLINED

    cdef Py_ssize_t read_number(self, Py_ssize_t p) except -2:
        cdef Buffer* out = &self.values
        cdef Py_ssize_t end = self.past_number(p), mark = out.size, at, places = 0
        cdef unsigned long long digits = 0
        cdef bint negative = self.at(p) == c'-', is_plain = end - p <= 19
        cdef double real = -1
        if end == DECLINED:
            return DECLINED
        if self.past_digits(p + negative) == end:
            self.copy(out, p + (negative and self.at(p + 1) == c'0'), end)
            return end
        for at in range(p + negative, end):
            if is_digit(self.at(at)):
                digits = 10 * digits + (self.at(at) - c'0')
            elif self.at(at) == c'.':
                places = end - at - 1
            else:
                is_plain = False
        if is_plain:
            real = nearest(digits, -places)
        if real < 0:
            self.copy(out, p, end)
            add(out, "\0", 1)
            real, out.size = PyOS_string_to_double(out.data + mark, NULL, NULL), mark
        elif negative:
            real = -real
        if not isfinite(real):
            return DECLINED
        if add_real(out, real):
            add_word(out, ".")
        elif memchr(out.data + mark, c'e', out.size - mark) != NULL:
            mantissa, _, exponent = out.data[mark : out.size].partition(b"e")
            out.size = mark
            add_bytes(out, b"%b%bE%d" % (mantissa, b"" if b"." in mantissa else b".", int(exponent)))
        return end

    cdef inline int copy(self, Buffer* out, Py_ssize_t start, Py_ssize_t end) except -1:
        """Characters that are known to be ASCII."""
        cdef Py_ssize_t at
        if end > start:
            reserve(out, end - start)
            for at in range(end - start):
                out.data[out.size + at] = <char>self.at(start + at)
            out.size += end - start
        return 0

    cdef inline unsigned int at(self, Py_ssize_t p) noexcept:
        return PyUnicode_READ(self.kind, self.data, p)

    cdef Py_ssize_t past_value(self, Py_ssize_t p, int depth) noexcept:
        cdef unsigned int c = self.at(p), closing = c + 2  # Either closing bracket is two after its opening one.
        if c == c'"':
            return self.past_string(p, ANY)
        if c == c'n' or c == c't' or c == c'f':
            return self.past_word(p, "null" if c == c'n' else "true" if c == c't' else "false")
        if c != c'{' and c != c'[':
            return self.past_number(p)
        p = self.past_space(p + 1) if depth < DEEPEST else DECLINED
        while p != DECLINED and self.at(p) != closing:
            if c == c'{':
                p = self.past_mark(self.past_string(p, ANY), c':')
            if p != DECLINED:
                p = self.past_comma(self.past_value(p, depth + 1), closing)
        return p if p == DECLINED else p + 1

    cdef inline Py_ssize_t past_string(self, Py_ssize_t p, Strings wanted) noexcept:
        cdef unsigned int c
        cdef int at
        if self.at(p) != c'"':
            return DECLINED
        while True:
            p += 1
            c = self.at(p)
            if c == c'"':
                return p + 1
            if c < 32 or (wanted == PLAIN and (c >= 127 or c == c'\\' or c == c"'")):
                return DECLINED
            if c == c'\\':
                p += 1
                c = self.at(p)
                if c == c'u':
                    for at in range(4):
                        p += 1
                        if not (is_digit(self.at(p)) or c'a' <= self.at(p) | 32 <= c'f'):
                            return DECLINED
                elif c > 127 or memchr(b'"\\/bfnrt', c, 8) == NULL:
                    return DECLINED

    cdef inline Py_ssize_t past_number(self, Py_ssize_t start) noexcept:
        cdef Py_ssize_t p = self.past_digits(start + (self.at(start) == c'-'))
        if p != DECLINED and self.at(p) == c'.':
            p = self.past_run(p + 1)
        if p != DECLINED and self.at(p) | 32 == c'e':
            p = self.past_run(p + 1 + (self.at(p + 1) == c'-' or self.at(p + 1) == c'+'))
        return p if p - start <= LONGEST_NUMBER else DECLINED

    cdef inline Py_ssize_t past_digits(self, Py_ssize_t p) noexcept:
        """A whole number, which has no zero in front."""
        return p + 1 if self.at(p) == c'0' else self.past_run(p)

    cdef inline Py_ssize_t past_run(self, Py_ssize_t start) noexcept:
        cdef Py_ssize_t p = start
        while is_digit(self.at(p)):
            p += 1
        return p if p > start else DECLINED

    # The methods below pass DECLINED on.

    cdef inline Py_ssize_t past_space(self, Py_ssize_t p) noexcept:
        while p != DECLINED and self.at(p) in (c' ', c'\n', c'\t', c'\r'):
            p += 1
        return p

    cdef inline Py_ssize_t past_mark(self, Py_ssize_t p, unsigned int mark) noexcept:
        p = self.past_space(p)
        return self.past_space(p + 1) if p != DECLINED and self.at(p) == mark else DECLINED

    cdef inline Py_ssize_t past_comma(self, Py_ssize_t p, unsigned int closing) noexcept:
        """To the next element, or to the closing bracket."""
        p = self.past_space(p)
        if p == DECLINED or self.at(p) == closing:
            return p
        p = self.past_mark(p, c',')
        return DECLINED if p == DECLINED or self.at(p) == closing else p

    cdef inline Py_ssize_t past_word(self, Py_ssize_t p, const char* word) noexcept:
        while p != DECLINED and word[0]:
            p = p + 1 if self.at(p) == <unsigned char>word[0] else DECLINED
            word += 1
        return p

    cdef inline Py_ssize_t past_key(self, Py_ssize_t p, const char* key) noexcept:
        return self.past_mark(self.past_word(p, key), c':')
