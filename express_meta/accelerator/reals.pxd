# Decimal digits to the nearest double, for the cases that need no long arithmetic.

cdef extern from *:
    """
    #include <math.h>

    /* digits / 10**places, for digits > 0; or -1 if this cannot tell. 5**27 is the last power below 2**63. */
    static inline double em_quotient(unsigned long long digits, long long places) {
    #if defined(__SIZEOF_INT128__) && defined(__GNUC__) && !defined(_WIN32)
        unsigned long long fives = 1, quotient;
        unsigned __int128 dividend;
        int up, down, at;
        if (places < 0 || places > 27) return -1;
        for (at = 0; at < places; at++) fives *= 5;
        up = __builtin_clzll(digits);
        down = __builtin_clzll(fives);
        dividend = (unsigned __int128)(digits << up) << 62;
        fives <<= down;
        /* The quotient has 62 or 63 bits. A remainder sets its last, so the conversion rounds it rightly. */
        quotient = (unsigned long long)(dividend / fives);
        quotient |= (unsigned __int128)quotient * fives != dividend;
        return ldexp((double)(long long)quotient, down - up - 62 - (int)places);
    #else
        return -1;
    #endif
    }
    """
    double em_quotient(unsigned long long digits, long long places) noexcept


cdef inline double nearest(unsigned long long digits, long long scale) noexcept:
    # digits * 10**scale, or -1. Up to 2**53 and 10**22 both are exact, so one operation rounds correctly.
    cdef double power = 1
    cdef int at
    if digits == 0:
        return 0
    if digits > 1ULL << 53 or not -22 <= scale <= 22:
        return em_quotient(digits, -scale)
    for at in range(scale if scale > 0 else -scale):
        power *= 10
    return digits * power if scale > 0 else digits / power
