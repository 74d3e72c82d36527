# cython: language_level=3, boundscheck=False, auto_pickle=False
"""Indexes faultless records, and answers the questions that take a pass over the whole index."""

from cpython cimport array
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.string cimport memcmp, memset

from express_meta.accelerator.columns cimport entry
from express_meta.accelerator.lexing cimport is_digit, is_letter, past_gap, past_name, text_t

import array

cdef enum:
    DEEPEST = 32  # Deeper records are left to the parser.
    ID_DIGITS = 18
    KNOWN = 4096  # Keywords that are remembered; a power of two.


cdef struct Keyword:
    text_t text
    Py_ssize_t length
    int kind


cdef inline bint is_hex(unsigned char c) noexcept:
    return is_digit(c) or c'A' <= c <= c'F'


cdef text_t past_escape(text_t p) noexcept:
    """`p` is just after the backslash."""
    if p[0] == c'\\':
        return NULL if p[1] == c'X' and (p[2] == c'2' or p[2] == c'4') else p + 1
    if p[0] == c'S' and p[1] == c'\\':
        return p + 3 if 32 <= p[2] < 127 and p[2] != c"'" else NULL
    if p[0] != c'X':
        return NULL
    if p[1] == c'\\':
        return p + 4 if is_hex(p[2]) and is_hex(p[3]) else NULL
    if p[1] != c'2' or p[2] != c'\\' or p[3] == c'\\':
        return NULL
    p += 3
    while is_hex(p[0]) and is_hex(p[1]) and is_hex(p[2]) and is_hex(p[3]):
        if p[0] == c'D' and p[1] >= c'8':
            return NULL
        p += 4
    return p + 4 if p[0] == c'\\' and p[1] == c'X' and p[2] == c'0' and p[3] == c'\\' else NULL


cdef text_t past_string(text_t p, text_t end) noexcept:
    while p != NULL and p < end:
        p += 1
        if p[-1] == c"'":
            if p[0] != c"'":
                return p
            p += 1
        elif p[-1] == c'\\':
            p = past_escape(p)
    return NULL


cdef text_t past_number(text_t p) noexcept:
    """One that is sure to be finite."""
    p += p[0] == c'+' or p[0] == c'-'
    cdef text_t first = p
    while is_digit(p[0]):
        p += 1
    if p == first or p - first > 18:
        return NULL
    if p[0] != c'.':
        return p
    p += 1
    while is_digit(p[0]):
        p += 1
    if p[0] != c'E':
        return p
    cdef bint negative = p[1] == c'-'
    p += 1 + (negative or p[1] == c'+')
    if not is_digit(p[0]):
        return NULL
    while p[0] == c'0':
        p += 1
    first = p
    while is_digit(p[0]):
        p += 1
    return p if negative or p - first <= 2 else NULL


cdef text_t past_binary(text_t p) noexcept:
    cdef text_t first = p
    if not c'0' <= p[0] <= c'3':
        return NULL
    while is_hex(p[0]):
        p += 1
    return p + 1 if p[0] == c'"' and (p - first > 1 or first[0] == c'0') else NULL


cdef inline text_t past_id(text_t p, long long* id) noexcept:
    cdef text_t first = p
    cdef long long number = 0
    while is_digit(p[0]) and p - first < ID_DIGITS:
        number = 10 * number + (p[0] - c'0')
        p += 1
    id[0] = number
    return NULL if p == first or first[0] == c'0' or is_digit(p[0]) else p


cdef inline int push(array.array column, long long number) except -1:
    cdef Py_ssize_t size = len(column)
    array.resize_smart(column, size + 1)
    column.data.as_longlongs[size] = number
    return 0


cdef class Scanner:
    cdef bytes data
    cdef text_t first, end
    cdef object index
    cdef array.array references
    cdef Py_ssize_t longest
    cdef int deepest
    cdef Keyword known[KNOWN]

    def __init__(self, bytes data not None, index, limits):
        self.data, self.index = data, index
        self.first = data
        self.end = self.first + len(data)
        self.longest, self.deepest = min(limits.token_length, len(data)), min(limits.nesting, <int>DEEPEST)

    def run(self, Py_ssize_t position):
        """Index the faultless records from `position` on, and return where they end."""
        index = self.index
        cdef array.array ids = index.ids, starts = index.starts, ends = index.ends
        cdef array.array kinds = index.kinds, fences = index.fences
        cdef text_t start, body, p
        cdef long long id = 0
        cdef Py_ssize_t row
        cdef int kind
        self.references = index.references
        while 0 <= position < len(self.data):
            start = past_gap(self.first + position, self.end)
            body = self.past_name_of_instance(start, &id)
            p = self.past_body(body) if body != NULL else NULL
            row = len(ids)
            if p == NULL or p - start > self.longest:
                array.resize_smart(self.references, fences.data.as_longlongs[row])
                break
            kind = self.complex_kind(body) if body[0] == c'(' else self.simple_kind(body)
            position = p - self.first
            push(ids, id)
            push(starts, start - self.first)
            push(ends, position)
            push(fences, len(self.references))
            array.resize_smart(kinds, row + 1)
            kinds.data.as_ints[row] = kind
        return position

    cdef text_t past_name_of_instance(self, text_t p, long long* id) noexcept:
        p = past_id(p + 1, id) if p[0] == c'#' else NULL
        if p == NULL:
            return NULL
        p = past_gap(p, self.end)
        return past_gap(p + 1, self.end) if p[0] == c'=' else NULL

    cdef text_t past_body(self, text_t p) except? NULL:
        if p[0] != c'(':
            p = self.past_part(p, 1, False)
        else:
            p = self.past_part(past_gap(p + 1, self.end), 1, False)
            while p != NULL and p[0] != c')':
                p = self.past_part(p, 1, False)
            p = past_gap(p + 1, self.end) if p != NULL else NULL
        return p + 1 if p != NULL and p[0] == c';' else NULL

    cdef text_t past_part(self, text_t p, int depth, bint single) except? NULL:
        """A keyword, its parameters and the gap after them."""
        p = past_name(p) if is_letter(p[0]) else NULL
        if p == NULL:
            return NULL
        p = past_gap(p, self.end)
        p = self.past_list(p, depth, single) if p[0] == c'(' else NULL
        return past_gap(p, self.end) if p != NULL else NULL

    cdef text_t past_list(self, text_t p, int depth, bint single) except? NULL:
        cdef unsigned char c
        cdef long long id = 0
        if depth > self.deepest:
            return NULL
        p = past_gap(p + 1, self.end)
        if p[0] == c')':
            return NULL if single else p + 1
        while True:
            c = p[0]
            if c == c'#':
                p = past_id(p + 1, &id)
                push(self.references, id)
            elif c == c'$' or c == c'*':
                p += 1
            elif c == c"'":
                p = past_string(p + 1, self.end)
            elif c == c'(':
                p = self.past_list(p, depth + 1, False)
            elif c == c'.':
                p = past_name(p + 1) if is_letter(p[1]) else NULL
                p = p + 1 if p != NULL and p[0] == c'.' else NULL
            elif is_letter(c):
                p = self.past_part(p, depth + 1, True)
            elif c == c'"':
                p = past_binary(p + 1)
            else:
                p = past_number(p)
            if p == NULL:
                return NULL
            p = past_gap(p, self.end)
            if p[0] == c')':
                return p + 1
            if p[0] != c',' or single:
                return NULL
            p = past_gap(p + 1, self.end)

    cdef int simple_kind(self, text_t p) except -1:
        cdef Py_ssize_t length = past_name(p) - p, at
        cdef unsigned int code = 0
        for at in range(length):
            code = code * 31 + p[at]
        cdef Keyword* word = &self.known[(code ^ (code >> 12)) & (KNOWN - 1)]
        if word.length != length or memcmp(word.text, p, length) != 0:
            word.kind = self.index.kind_number(PyBytes_FromStringAndSize(<const char*>p, length))
            word.text, word.length = p, length
        return word.kind

    cdef int complex_kind(self, text_t p) except -1:
        cdef list words = [b"("]
        cdef Py_ssize_t references = len(self.references)
        p = past_gap(p + 1, self.end)
        while p[0] != c')':
            words.append(PyBytes_FromStringAndSize(<const char*>p, past_name(p) - p))
            p = self.past_part(p, 1, False)
        array.resize_smart(self.references, references)
        return self.index.kind_number(b" ".join(words))


cdef inline Py_ssize_t row_of(long long id, rows) except -2:
    if type(rows) is dict:
        return (<dict>rows).get(id, -1)
    return (<array.array>rows).data.as_ints[id] if 0 <= id < len(<array.array>rows) else -1


def highest(array.array numbers not None):
    cdef long long top = 0
    cdef Py_ssize_t at
    for at in range(len(numbers)):
        top = max(top, entry(numbers, at))
    return top


def narrowed(array.array column not None):
    """The same numbers in half the memory, if they fit."""
    if highest(column) >= 1LL << 32:
        return column
    cdef array.array narrow = array.clone(array.array("I"), len(column), False)
    cdef Py_ssize_t at
    for at in range(len(column)):
        narrow.data.as_uints[at] = entry(column, at)
    return narrow


def fill_rows(array.array ids not None, array.array rows not None):
    """Give each id its first row, and return the rows that repeat an id."""
    cdef list repeats = []
    cdef Py_ssize_t row
    for row in range(len(ids)):
        if rows.data.as_ints[entry(ids, row)] < 0:
            rows.data.as_ints[entry(ids, row)] = row
        else:
            repeats.append(row)
    return repeats


def dangling(array.array references not None, rows):
    cdef Py_ssize_t at
    return [at for at in range(len(references)) if row_of(entry(references, at), rows) < 0]


def rows_of_kinds(array.array kinds not None, bytearray wanted not None):
    cdef Py_ssize_t row
    return [row for row in range(len(kinds)) if wanted[kinds.data.as_ints[row]]]


def invert(array.array references not None, array.array fences not None, rows):
    """For each row, the rows that refer to it, as fences and rows. One pass counts, and a second fills."""
    cdef Py_ssize_t count = len(fences) - 1, row, at, target
    cdef array.array starts = array.clone(array.array("q"), count + 2, True), sources = array.array("i")
    cdef array.array latest = array.clone(sources, count, False)
    cdef long long* cursor = starts.data.as_longlongs + 1
    cdef int filling
    for filling in range(2):
        if count:
            memset(latest.data.as_ints, 0xFF, count * sizeof(int))
        for row in range(count):
            for at in range(entry(fences, row), entry(fences, row + 1)):
                target = row_of(entry(references, at), rows)
                if target >= 0 and latest.data.as_ints[target] != row:
                    latest.data.as_ints[target] = row
                    if filling:
                        sources.data.as_ints[cursor[target]] = row
                        cursor[target] += 1
                    else:
                        cursor[target + 1] += 1
        if not filling:
            for row in range(count):
                cursor[row + 1] += cursor[row]
            sources = array.clone(sources, cursor[count], False)
    return starts, sources
