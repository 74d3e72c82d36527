# The tokens that the scanner takes. Each function gives where one ends, or NULL to leave it to the parser.

from express_meta.accelerator.lexing cimport is_digit, past_digits, past_plain, some_digits, text_t

cdef enum:
    ID_DIGITS = 18


cdef inline bint is_hex(unsigned char c) noexcept nogil:
    return is_digit(c) or c'A' <= c <= c'F'


cdef inline text_t past_escape(text_t p) noexcept nogil:
    # `p` is just after the backslash.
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


cdef inline text_t past_string(text_t p, text_t end) noexcept nogil:
    while p != NULL:
        p = past_plain(p, end)
        if p >= end:
            break
        p += 1
        if p[-1] == c"'":
            if p[0] != c"'":
                return p
            p += 1
        elif p[-1] == c'\\':
            p = past_escape(p)
    return NULL


cdef inline text_t past_number(text_t p, text_t end) noexcept nogil:
    # One that is sure to be finite.
    p += p[0] == c'+' or p[0] == c'-'
    cdef text_t first = p
    while is_digit(p[0]):
        p += 1
    if p == first or p - first > 18:
        return NULL
    if p[0] != c'.':
        return p
    p = past_digits(p + 1, end)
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


cdef inline text_t past_binary(text_t p) noexcept nogil:
    cdef text_t first = p
    if not c'0' <= p[0] <= c'3':
        return NULL
    while is_hex(p[0]):
        p += 1
    return p + 1 if p[0] == c'"' and (p - first > 1 or first[0] == c'0') else NULL


cdef inline text_t past_id(text_t p, text_t end, long long* id) noexcept nogil:
    cdef text_t first = p
    cdef int count = some_digits(p, end, id)
    if 0 < count < 8:
        return NULL if p[0] == c'0' else p + count
    cdef long long number = 0
    while is_digit(p[0]) and p - first < ID_DIGITS:
        number = 10 * number + (p[0] - c'0')
        p += 1
    id[0] = number
    return NULL if p == first or first[0] == c'0' or is_digit(p[0]) else p
