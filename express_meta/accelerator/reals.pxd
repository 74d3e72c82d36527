# Decimal digits to the nearest double, for the cases that need no long arithmetic.

from express_meta.accelerator.lexing cimport is_digit, some_digits, text_t

cdef extern from *:
    """
    #include <string.h>

    static const double em_tens[] = {
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
        1e19, 1e20, 1e21, 1e22};

    /* digits / 10**places, for digits > 0; or -1 if this cannot tell. 5**27 is the last power below 2**63. */
    static inline double em_quotient(unsigned long long digits, long long places) {
    #if defined(__SIZEOF_INT128__) && defined(__GNUC__) && !defined(_WIN32)
        #define EM_FOUR(first) first, 5 * first, 25 * first, 125 * first
        static const unsigned long long em_fives[] = {
            EM_FOUR(1ULL), EM_FOUR(625ULL), EM_FOUR(390625ULL), EM_FOUR(244140625ULL), EM_FOUR(152587890625ULL),
            EM_FOUR(95367431640625ULL), EM_FOUR(59604644775390625ULL)};
        unsigned long long fives, quotient, power;
        double factor;
        unsigned __int128 dividend;
        int up, down;
        if (places < 0 || places > 27) return -1;
        fives = em_fives[places];
        up = __builtin_clzll(digits);
        down = __builtin_clzll(fives);
        dividend = (unsigned __int128)(digits << up) << 62;
        fives <<= down;
        /* The quotient has 62 or 63 bits. A remainder sets its last, so the conversion rounds it rightly. */
        quotient = (unsigned long long)(dividend / fives);
        quotient |= (unsigned __int128)quotient * fives != dividend;
        power = (unsigned long long)(1023 + down - up - 62 - (int)places) << 52;  /* A power of two, as a double. */
        memcpy(&factor, &power, 8);
        return (double)(long long)quotient * factor;
    #else
        return -1;
    #endif
    }
    """
    const double* em_tens
    double em_quotient(unsigned long long digits, long long places) noexcept


cdef inline text_t past_fraction(
    text_t p, text_t end, unsigned long long* digits, long long* scale, bint* exact
) noexcept:
    # Add the digits after the point to `digits`, and count them in `scale`. Those that do not fit are dropped.
    cdef unsigned long long number = digits[0]
    cdef long long some = 0
    cdef int count = 8
    while count == 8 and number < 10000000000ULL:
        count = some_digits(p, end, &some)
        if count:
            number, p = number * <long long>em_tens[count] + some, p + count
            scale[0] -= count
    while is_digit(p[0]):
        if number < 1000000000000000000ULL:
            number = 10 * number + (p[0] - c'0')
            scale[0] -= 1
        elif p[0] != c'0':
            exact[0] = False
        p += 1
    digits[0] = number
    return p


cdef inline double nearest(unsigned long long digits, long long scale) noexcept:
    # digits * 10**scale, or -1. Up to 2**53 and 10**22 both are exact, so one operation rounds correctly.
    if digits == 0:
        return 0
    if digits > 1ULL << 53 or not -22 <= scale <= 22:
        return em_quotient(digits, -scale)
    return <long long>digits * em_tens[scale] if scale > 0 else <long long>digits / em_tens[-scale]
