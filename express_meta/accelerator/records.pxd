# The grammar of faultless records. It touches no Python object, so it can run without the GIL.
#
# Each `past_` function gives where something ends, or NULL to leave the record to the parser. So does one
# that runs out of memory.

from cpython.mem cimport PyMem_RawRealloc
from libc.string cimport memcmp, memcpy, memset

from express_meta.accelerator.lexing cimport is_letter, past_gap, past_name, text_t
from express_meta.accelerator.tokens cimport past_binary, past_id, past_number, past_string

cdef enum:
    DEEPEST = 32  # Deeper records are left to the parser.
    SLOT_BITS = 12
    SLOTS = 4096  # The size of the hash table of keys. A scan ends when it is half full.


cdef struct Buffer:
    char* data
    Py_ssize_t size, capacity  # In bytes.


cdef struct Row:
    long long id, start, end
    long long fence  # How many references the scan has met, this record's included.
    long long key


cdef struct Key:  # What `Index.kind_number` takes, as a place in `Scan.words`.
    Py_ssize_t offset, length


cdef struct Scan:
    text_t first, end
    Py_ssize_t longest
    int deepest
    Buffer rows, references, keys, words
    short slots[SLOTS]  # The number of a key, or -1.


cdef inline Py_ssize_t scan_records(Scan* scan, Py_ssize_t position, Py_ssize_t stop) noexcept nogil:
    cdef text_t start, p
    cdef Row* row
    cdef Py_ssize_t references
    scan.rows.size = scan.references.size = scan.keys.size = scan.words.size = 0
    memset(scan.slots, 0xFF, sizeof(scan.slots))
    while position < stop and <size_t>scan.keys.size < (SLOTS >> 1) * sizeof(Key):
        if not reserve(&scan.rows, sizeof(Row)):
            break
        references, row = scan.references.size, <Row*>(scan.rows.data + scan.rows.size)
        start = past_gap(scan.first + position, scan.end)
        p = past_record(scan, start, row)
        if p == NULL:
            scan.references.size = references
            break
        row.start = start - scan.first
        row.end = position = p - scan.first
        row.fence = <size_t>scan.references.size // sizeof(long long)
        scan.rows.size += sizeof(Row)
    return position


cdef inline text_t past_record(Scan* scan, text_t p, Row* row) noexcept nogil:
    cdef text_t start = p, key, after
    cdef Py_ssize_t mark = scan.words.size, length
    cdef bint is_complex
    p = past_id(p + 1, scan.end, &row.id) if p[0] == c'#' else NULL
    if p == NULL:
        return NULL
    p = past_gap(p, scan.end)
    if p[0] != c'=':
        return NULL
    key = p = past_gap(p + 1, scan.end)
    is_complex = p[0] == c'('
    if is_complex:
        p = past_parts(scan, p)
        length = scan.words.size - mark
    elif is_letter(p[0]):
        after = past_name(p, scan.end)
        p, length = past_parameters(scan, after, 1, False), after - key
    else:
        return NULL
    if p == NULL or p[0] != c';' or p + 1 - start > scan.longest:
        return NULL
    cdef short* slot = slot_of(scan, <text_t>scan.words.data + mark if is_complex else key, length)
    cdef Key new
    if slot[0] >= 0:
        scan.words.size = mark
    else:
        new.offset, new.length = mark, length
        if not (is_complex or append(&scan.words, key, length)) or not append(&scan.keys, &new, sizeof(Key)):
            return NULL
        slot[0] = <short>(<size_t>scan.keys.size // sizeof(Key) - 1)
    row.key = slot[0]
    return p + 1


cdef inline text_t past_parts(Scan* scan, text_t p) noexcept nogil:
    # Those of a complex record, and the gap after them. Its key is added to `words`.
    cdef text_t after
    if not append(&scan.words, p, 1):
        return NULL
    p = past_gap(p + 1, scan.end)
    while is_letter(p[0]):
        after = past_name(p, scan.end)
        if not (append(&scan.words, <const char*>b" ", 1) and append(&scan.words, p, after - p)):
            return NULL
        p = past_parameters(scan, after, 1, False)
        if p == NULL:
            return NULL
        if p[0] == c')':
            return past_gap(p + 1, scan.end)
    return NULL


cdef inline text_t past_parameters(Scan* scan, text_t p, int depth, bint single) noexcept nogil:
    # A list in brackets, and the gaps before and after it.
    cdef unsigned char c
    cdef long long id = 0
    cdef text_t end = scan.end
    p = past_gap(p, end)
    if p[0] != c'(' or depth > scan.deepest:
        return NULL
    p = past_gap(p + 1, end)
    if p[0] == c')':
        return NULL if single else past_gap(p + 1, end)
    while True:
        c = p[0]
        if c == c'#':
            p = past_id(p + 1, end, &id)
            if not append(&scan.references, &id, sizeof(long long)):
                return NULL
        elif c == c'$' or c == c'*':
            p += 1
        elif c == c"'":
            p = past_string(p + 1, end)
        elif c == c'(':
            p = past_parameters(scan, p, depth + 1, False)
        elif c == c'.':
            p = past_name(p + 1, end) if is_letter(p[1]) else NULL
            p = p + 1 if p != NULL and p[0] == c'.' else NULL
        elif is_letter(c):
            p = past_parameters(scan, past_name(p, end), depth + 1, True)
        elif c == c'"':
            p = past_binary(p + 1)
        else:
            p = past_number(p, end)
        if p == NULL:
            return NULL
        if p[0] != c',':
            p = past_gap(p, end)
            if p[0] == c')':
                return past_gap(p + 1, end)
        if p[0] != c',' or single:
            return NULL
        p = past_gap(p + 1, end)


cdef inline short* slot_of(Scan* scan, text_t text, Py_ssize_t length) noexcept nogil:
    # The slot that has this key, or else the empty one for it. The hash is of its length and both its ends.
    cdef unsigned long long head = text[0], tail = text[length - 1]
    cdef Key* key
    if length >= 8:
        memcpy(&head, text, 8)
        memcpy(&tail, text + length - 8, 8)
    cdef size_t at = ((head * 31 + tail + length) * 0x9E3779B97F4A7C15ULL) >> (64 - SLOT_BITS)
    while scan.slots[at] >= 0:
        key = <Key*>scan.keys.data + scan.slots[at]
        if key.length == length and is_same(scan.words.data + key.offset, text, length):
            break
        at = (at + 1) & (SLOTS - 1)
    return &scan.slots[at]


cdef inline bint is_same(const char* one, text_t other, Py_ssize_t length) noexcept nogil:
    # Compilers make one comparison of a `memcmp` of eight bytes, and a call of any other.
    cdef Py_ssize_t at = 0
    if length < 8:
        return memcmp(one, other, length) == 0
    while at < length - 8:
        if memcmp(one + at, other + at, 8):
            return False
        at += 8
    return memcmp(one + length - 8, other + length - 8, 8) == 0


cdef inline bint reserve(Buffer* buffer, Py_ssize_t size) noexcept nogil:
    cdef void* larger
    if buffer.capacity - buffer.size < size:
        larger = PyMem_RawRealloc(buffer.data, 2 * <size_t>(buffer.size + size))
        if larger == NULL:
            return False
        buffer.data, buffer.capacity = <char*>larger, 2 * (buffer.size + size)
    return True


cdef inline bint append(Buffer* buffer, const void* item, Py_ssize_t size) noexcept nogil:
    if not reserve(buffer, size):
        return False
    memcpy(buffer.data + buffer.size, item, size)
    buffer.size += size
    return True
