# What the scanner and the decoder both know of Part 21's characters.
#
# The text is a bytes object, so a NUL follows its end. That stops every loop over the characters of one
# token; only loops that take NUL as content need to know where the end is.

ctypedef unsigned char* text_t

cdef extern from *:
    """
    /* Each function passes a run of like characters: sixteen at a time where it can, and then singly. */
    #if defined(__SSE2__) && defined(__GNUC__)
    #include <emmintrin.h>
    #define EM_IS(c) _mm_cmpeq_epi8(block, _mm_set1_epi8(c))
    #define EM_IN(low, high) _mm_and_si128( \\
        _mm_cmpgt_epi8(block, _mm_set1_epi8((low) - 1)), _mm_cmplt_epi8(block, _mm_set1_epi8((high) + 1)))
    #define EM_PASS_BLOCKS(wanted) \\
        for (; end - p >= 16; p += 16) { \\
            __m128i block = _mm_loadu_si128((const __m128i *)p); \\
            int others = _mm_movemask_epi8(wanted) ^ 0xFFFF; \\
            if (others) return p + __builtin_ctz(others); \\
        }
    #else
    #define EM_PASS_BLOCKS(wanted) (void)end;
    #endif

    static CYTHON_INLINE unsigned char *em_past_digits(unsigned char *p, unsigned char *end) {
        EM_PASS_BLOCKS(EM_IN('0', '9'))
        while (*p >= '0' && *p <= '9') p++;
        return p;
    }

    static CYTHON_INLINE unsigned char *em_past_name(unsigned char *p, unsigned char *end) {
        EM_PASS_BLOCKS(_mm_or_si128(_mm_or_si128(EM_IN('A', 'Z'), EM_IN('0', '9')), EM_IS('_')))
        while ((*p >= 'A' && *p <= 'Z') || (*p >= '0' && *p <= '9') || *p == '_') p++;
        return p;
    }

    /* Printable ASCII, but for the apostrophe (39) and the backslash (92). */
    static CYTHON_INLINE unsigned char *em_past_plain(unsigned char *p, unsigned char *end) {
        EM_PASS_BLOCKS(_mm_andnot_si128(_mm_or_si128(EM_IS(39), EM_IS(92)), EM_IN(32, 126)))
        while (*p >= 32 && *p <= 126 && *p != 39 && *p != 92) p++;
        return p;
    }

    /* Takes up to eight digits as one word, and gives how many. It gives 0, to have them taken singly, if the
       text is about to end or the machine is of another kind. */
    static CYTHON_INLINE int em_some_digits(unsigned char *p, unsigned char *end, long long *number) {
    #if defined(__GNUC__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
        unsigned long long word, others;
        int count;
        if (end - p < 8) return 0;
        memcpy(&word, p, 8);
        word ^= 0x3030303030303030ULL;
        others = (word | (word + 0x7676767676767676ULL)) & 0x8080808080808080ULL;
        count = others ? __builtin_ctzll(others) >> 3 : 8;
        if (!count) return 0;
        word <<= 64 - 8 * count;
        word = (word * 2561 >> 8) & 0x00FF00FF00FF00FFULL;  /* Pairs of digits, then fours, then all. */
        word = (word * 6553601 >> 16) & 0x0000FFFF0000FFFFULL;
        *number = (long long)(word * 42949672960001ULL >> 32);
        return count;
    #else
        return 0;
    #endif
    }
    """
    int some_digits "em_some_digits" (text_t p, text_t end, long long* number) noexcept nogil
    text_t past_digits "em_past_digits" (text_t p, text_t end) noexcept nogil
    text_t past_name "em_past_name" (text_t p, text_t end) noexcept nogil
    text_t past_plain "em_past_plain" (text_t p, text_t end) noexcept nogil


cdef inline bint is_digit(unsigned char c) noexcept nogil:
    return c'0' <= c <= c'9'


cdef inline bint is_letter(unsigned char c) noexcept nogil:
    return c'A' <= c <= c'Z' or c == c'_'


cdef inline text_t past_gap(text_t p, text_t end) noexcept nogil:
    # Spaces, line ends and comments. It stops in front of a comment that is never closed.
    if p[0] > 32 and p[0] != c'/':
        return p
    if p[0] == 32 and p[1] > 32 and p[1] != c'/':
        return p + 1
    return past_long_gap(p, end)


cdef inline text_t past_long_gap(text_t p, text_t end) noexcept nogil:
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


cdef inline text_t past_comment(text_t p, text_t end) noexcept nogil:
    while p < end:
        p += 1
        if p[-1] == c'*':
            while p < end and (p[0] < 32 or p[0] == 127):
                p += 1
            if p[0] == c'/':
                return p + 1
    return NULL
