# What the scanner and the decoder both know of Part 21's characters.
#
# The text is a bytes object, so a NUL follows its end. That stops every loop over the characters of one
# token; only loops that take NUL as content need to know where the end is.

ctypedef unsigned char* text_t


cdef inline bint is_digit(unsigned char c) noexcept:
    return c'0' <= c <= c'9'


cdef inline bint is_letter(unsigned char c) noexcept:
    return c'A' <= c <= c'Z' or c == c'_'


cdef inline text_t past_name(text_t p) noexcept:
    while is_letter(p[0]) or is_digit(p[0]):
        p += 1
    return p


cdef inline text_t past_gap(text_t p, text_t end) noexcept:
    # Spaces, line ends and comments. It stops in front of a comment that is never closed.
    cdef text_t q
    while p < end:
        if p[0] > 32:
            if p[0] != c'/' or p[1] != c'*':
                break
            q = past_comment(p + 2, end)
            if q == NULL:
                break
            p = q
        else:
            p += 1
    return p


cdef inline text_t past_comment(text_t p, text_t end) noexcept:
    while p < end:
        p += 1
        if p[-1] == c'*':
            while p < end and (p[0] < 32 or p[0] == 127):
                p += 1
            if p[0] == c'/':
                return p + 1
    return NULL
