/* A float, or an integer up to TRU_WHOLE_MAX. Both are held as doubles, so arithmetic need not ask
 * which it has. An integer is never -0.0. */
typedef struct {
    double real;
    int is_real;
} tru_mixed;

static TRU_INLINE tru_mixed tru_mixed_of(double real, int is_real)
{
    tru_mixed mixed;
    mixed.real = real;
    mixed.is_real = is_real;
    return mixed;
}

/* Whether `x` is too large for an integer here, or is not finite. */
static TRU_INLINE int tru_is_large(double x)
{
{%- if wide %}
#if defined(__GNUC__) && defined(__x86_64__)
    /* The floating-point unit is the busier one. */
    tru_uword bits;
    __builtin_memcpy(&bits, &x, sizeof bits);
    return (bits >> 52 & 2047) >= 1023 + 52;
#else
{%- endif %}
    return !(x * x < (double)TRU_WHOLE_MAX * TRU_WHOLE_MAX);
{%- if wide %}
#endif
{%- endif %}
}

static TRU_INLINE int tru_mixed_result(tru_mixed *result, double real, int is_real)
{
    real = tru_rounded(real);
    *result = tru_mixed_of(real, is_real);
    return !TRU_RARELY(tru_is_large(real)) || (is_real && TRU_IS_FINITE(real));
}

static TRU_INLINE int tru_mix(tru_mixed *result, tru_value a)
{
    *result = tru_mixed_of(TRU_IS_REAL(a) ? a.real : (double)a.word, TRU_IS_REAL(a));
    return TRU_IS_REAL(a) || TRU_FITS_FLOAT(a.word);
}

static TRU_INLINE tru_value tru_unmix(tru_mixed a)
{
    return a.is_real ? tru_real(a.real) : tru_integer((tru_word)a.real);
}

#define tru_mixed_load(result, cell) tru_mix(result, tru_value_in(cell))

#define tru_mixed_store(cell, a) tru_any_store(cell, tru_unmix(a))

#define tru_mixed_is_zero(a) ((a).real == 0)

static TRU_INLINE int tru_mixed_add(tru_mixed *result, tru_mixed a, tru_mixed b)
{
    return tru_mixed_result(result, a.real + b.real, a.is_real | b.is_real);
}

static TRU_INLINE int tru_mixed_subtract(tru_mixed *result, tru_mixed a, tru_mixed b)
{
    return tru_mixed_result(result, a.real - b.real, a.is_real | b.is_real);
}

static TRU_INLINE int tru_mixed_negate(tru_mixed *result, tru_mixed a)
{
    *result = tru_mixed_of(a.is_real || a.real != 0 ? -a.real : 0, a.is_real);
    return 1;
}

static TRU_INLINE int tru_mixed_multiply(tru_mixed *result, tru_mixed a, tru_mixed b)
{
    /* Adding 0 turns -0.0 into 0. */
    if (!(a.is_real | b.is_real)) return tru_mixed_result(result, a.real * b.real + 0.0, 0);
    return tru_mixed_result(result, a.real * b.real, 1);
}

static TRU_INLINE int tru_mixed_divide(tru_mixed *result, tru_mixed a, tru_mixed b)
{
    return !TRU_RARELY(b.real == 0) && tru_mixed_result(result, a.real / b.real, 1);
}

static TRU_INLINE int tru_mixed_modulo(tru_mixed *result, tru_mixed a, tru_mixed b)
{
    if (TRU_RARELY(b.real == 0)) return 0;
    if (a.is_real | b.is_real) *result = tru_mixed_of(tru_real_modulo(a.real, b.real), 1);
    else *result = tru_mixed_of((double)tru_small_floored((tru_word)a.real, (tru_word)b.real), 0);
    return 1;
}

static TRU_INLINE int tru_mixed_power(tru_mixed *result, tru_mixed a, tru_mixed b)
{
    tru_value power;
    if (b.real == 2 && !b.is_real) return tru_mixed_multiply(result, a, a);
    return tru_any_power(&power, tru_unmix(a), tru_unmix(b)) && tru_mix(result, power);
}

static TRU_INLINE int tru_mixed_multiply_modulo(tru_mixed *result, tru_mixed a, tru_mixed b, tru_mixed c, tru_mixed m)
{
    tru_word word;
    if (a.is_real | b.is_real | c.is_real | m.is_real)
        return tru_mixed_multiply(&a, a, b) && tru_mixed_add(&a, a, c) && tru_mixed_modulo(result, a, m);
    return tru_small_multiply_modulo(&word, (tru_word)a.real, (tru_word)b.real, (tru_word)c.real, (tru_word)m.real)
        && tru_mix(result, tru_integer(word));
}

#define tru_mixed_print_number(a) tru_any_print_number(tru_unmix(a))

#define tru_mixed_print_character(a) tru_any_print_character(tru_unmix(a))
