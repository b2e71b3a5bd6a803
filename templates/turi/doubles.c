/* Hides where a result came from, so that no compiler fuses it with the next operation. */
static TRU_INLINE double tru_rounded(double x)
{
#if defined(__GNUC__) && defined(__SSE2_MATH__)
    __asm__("" : "+x"(x));
    return x;
#elif defined(__GNUC__) && defined(__aarch64__)
    __asm__("" : "+w"(x));
    return x;
#else
    volatile double stored = x;
    return stored;
#endif
}

#define TRU_IS_FINITE(x) ((x) - (x) == 0)

/* Any integer up to this magnitude is both small and a float, and so is the sum of two. */
#define TRU_WHOLE_MAX {% if wide %}0x10000000000000LL{% else %}TRU_SMALL{% endif %}

#define TRU_FITS_FLOAT(word) ((tru_uword)(word) + TRU_WHOLE_MAX <= (tru_uword)TRU_WHOLE_MAX * 2)

/* Copies a double to or from its big-endian bytes. */
static void tru_reorder(void *to, const void *from)
{
    static const double one = 1;
    int i, flip = *(const unsigned char *)&one ? 0 : 7;
    for (i = 0; i < 8; i++) ((unsigned char *)to)[i] = ((const unsigned char *)from)[i ^ flip];
}

/* Of a double that is not negative, with its bias. */
#define TRU_EXPONENT(bytes) ((bytes)[0] << 4 | (bytes)[1] >> 4)

static int tru_put_real(double x)
{
    unsigned char bytes[8];
    tru_reorder(bytes, &x);
    return tru_put_float(bytes, 8, 1);
}

/* `a` modulo `b`, with the sign of `b`, by long division in which every step is exact. */
static TRU_NOINLINE double tru_long_modulo(double a, double b)
{
    double rest = a < 0 ? -a : a, size = b < 0 ? -b : b, part = size;
    while (rest - part >= part) part += part;
    for (; part >= size; part = tru_rounded(part / 2))
        if (rest >= part) rest -= part;
    if (rest == 0) return b * 0;
    if (a < 0) rest = -rest;
    return (a < 0) != (b < 0) ? rest + b : rest;
}

/* Both are finite, and `b` is not 0. */
static TRU_INLINE double tru_real_modulo(double a, double b)
{
    if (a >= 0 && a <= TRU_WHOLE_MAX && b >= 1 && b <= TRU_WHOLE_MAX && b == (double)(tru_word)b) {
        tru_word whole = (tru_word)a;
        return (double)tru_small_floored(whole, (tru_word)b) + (a - (double)whole);
    }
    return tru_long_modulo(a, b);
}
