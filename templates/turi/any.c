{#- Operations on any values. One that gives 0 without a message needs a collection. -#}
static const char tru_by_zero[] = "cannot divide by zero";

static TRU_INLINE int tru_any_exact(tru_value *result, tru_word word)
{
    *result = tru_integer(word);
    return word != TRU_NO_ROOM;
}

{% if floats -%}
static const char tru_not_finite[] = "the result is not a finite real number";

static TRU_INLINE int tru_any_real(tru_value *result, double real)
{
    real = tru_rounded(real);
    *result = tru_real(real);
    if (!TRU_RARELY(!TRU_IS_FINITE(real))) return 1;
    tru_fail(tru_not_finite);
    return 0;
}

/* The nearest double, which is infinite for an integer that is too large. */
static TRU_INLINE double tru_double(tru_value a)
{
    if (TRU_IS_REAL(a)) return a.real;
    return TRU_RARELY(TRU_IS_BIG(a.word)) ? tru_ratio(a.word, 1) : (double)a.word;
}

#define TRU_EITHER_REAL(a, b) (TRU_IS_REAL(a) || TRU_IS_REAL(b))
{%- endif %}

static TRU_INLINE int tru_any_load(tru_value *result, tru_cell cell)
{
    *result = tru_value_in(cell);
    return cell != 0;
}

static TRU_INLINE void tru_any_store(tru_cell cell, tru_value a)
{
    tru_words[cell] = TRU_WORD(a);
{%- if floats %}
    if (TRU_IS_REAL(a)) tru_reals[cell] = a.real;
{%- endif %}
}

static TRU_INLINE int tru_any_is_zero(tru_value a)
{
    return {% if floats %}TRU_IS_REAL(a) ? a.real == 0 : {% endif %}TRU_WORD(a) == 0;
}

static TRU_INLINE int tru_any_add(tru_value *result, tru_value a, tru_value b)
{
{%- if floats %}
    if (TRU_EITHER_REAL(a, b)) return tru_any_real(result, tru_double(a) + tru_double(b));
{%- endif %}
    return tru_any_exact(result, tru_sum(TRU_WORD(a), TRU_WORD(b)));
}

static TRU_INLINE int tru_any_subtract(tru_value *result, tru_value a, tru_value b)
{
{%- if floats %}
    if (TRU_EITHER_REAL(a, b)) return tru_any_real(result, tru_double(a) - tru_double(b));
{%- endif %}
    return tru_any_exact(result, tru_sum(TRU_WORD(a), -TRU_WORD(b)));
}

static TRU_INLINE int tru_any_negate(tru_value *result, tru_value a)
{
    *result = {% if floats %}TRU_IS_REAL(a) ? tru_real(-a.real) : {% endif %}tru_integer(-TRU_WORD(a));
    return 1;
}

#define TRU_BOTH_SMALL(a, b) (!TRU_IS_BIG(TRU_WORD(a)) && !TRU_IS_BIG(TRU_WORD(b)))

static TRU_INLINE int tru_any_multiply(tru_value *result, tru_value a, tru_value b)
{
    tru_word word;
{%- if floats %}
    if (TRU_EITHER_REAL(a, b)) return tru_any_real(result, tru_double(a) * tru_double(b));
{%- endif %}
    if (TRU_RARELY(!TRU_BOTH_SMALL(a, b) || !tru_small_multiply(&word, TRU_WORD(a), TRU_WORD(b))))
        word = tru_product(TRU_WORD(a), TRU_WORD(b));
    return tru_any_exact(result, word);
}

/* Fails, in a way that lets the compiler see that `result` is set. */
static TRU_INLINE int tru_any_error(tru_value *result, const char *message)
{
    tru_fail(message);
    return tru_any_exact(result, TRU_NO_ROOM);
}

{% if floats -%}
static TRU_INLINE int tru_any_divide(tru_value *result, tru_value a, tru_value b)
{
    double divisor;
    if (TRU_RARELY(tru_any_is_zero(b))) return tru_any_error(result, tru_by_zero);
    if (TRU_RARELY(!TRU_EITHER_REAL(a, b) && !(TRU_FITS_FLOAT(a.word) && TRU_FITS_FLOAT(b.word))))
        return tru_any_real(result, tru_ratio(a.word, b.word));
    divisor = tru_double(b);
    if (TRU_RARELY(!TRU_IS_FINITE(divisor))) return tru_any_error(result, tru_not_finite);
    return tru_any_real(result, tru_double(a) / divisor);
}
{%- endif %}

static TRU_INLINE int tru_any_modulo(tru_value *result, tru_value a, tru_value b)
{
    if (TRU_RARELY(tru_any_is_zero(b))) return tru_any_error(result, tru_by_zero);
{%- if floats %}
    if (TRU_EITHER_REAL(a, b)) {
        double x = tru_double(a), y = tru_double(b);
        if (TRU_RARELY(!TRU_IS_FINITE(x) || !TRU_IS_FINITE(y))) return tru_any_error(result, tru_not_finite);
        return tru_any_real(result, tru_real_modulo(x, y));
    }
{%- endif %}
    if (TRU_RARELY(!TRU_BOTH_SMALL(a, b))) return tru_any_exact(result, tru_modulo(TRU_WORD(a), TRU_WORD(b)));
    *result = tru_integer(tru_small_floored(TRU_WORD(a), TRU_WORD(b)));
    return 1;
}

static TRU_INLINE int tru_any_multiply_modulo(tru_value *result, tru_value a, tru_value b, tru_value c, tru_value m)
{
    tru_word word;
    if (TRU_BOTH_SMALL(a, b) && TRU_BOTH_SMALL(c, m)
        && tru_small_multiply_modulo(&word, TRU_WORD(a), TRU_WORD(b), TRU_WORD(c), TRU_WORD(m)))
        return tru_any_exact(result, word);
    return tru_any_multiply(&a, a, b) && (!TRU_WORD(c) || tru_any_add(&a, a, c)) && tru_any_modulo(result, a, m);
}

/* The result's word is TRU_NO_ROOM on failure. */
static TRU_NOINLINE tru_value tru_raised(tru_value a, tru_value b)
{
{%- if floats %}
    tru_value result;
    double x, y, parity, size;
    if (!TRU_EITHER_REAL(a, b) && b.word >= 0) return tru_integer(tru_power(a.word, b.word));
    x = tru_double(a);
    y = tru_double(b);
    parity = x > 0 ? 0 : TRU_IS_REAL(b) ? tru_real_modulo(y < 0 ? -y : y, 2) : tru_is_odd(b.word);
    if (x == 0 && y < 0) tru_fail(tru_by_zero);
    else if ((x < 0 && parity != 0 && parity != 1) || (!TRU_IS_FINITE(x) && TRU_IS_REAL(b))) tru_fail(tru_not_finite);
    else {
        if (x == 0) size = y == 0 ? 1 : parity == 1 ? x : 0;
        else if (!TRU_IS_REAL(a) && b.word == -1) size = tru_ratio(1, x < 0 ? -a.word : a.word);
        else size = TRU_IS_FINITE(x) ? tru_real_power(x < 0 ? -x : x, y) : 0;
        if (tru_any_real(&result, x < 0 && parity == 1 ? -size : size)) return result;
    }
{%- else %}
    if (b >= 0) return tru_power(a, b);
    /* With any other base, this would be a float. */
    tru_fail(tru_by_zero);
{%- endif %}
    return tru_integer(TRU_NO_ROOM);
}

static TRU_INLINE int tru_any_power(tru_value *result, tru_value a, tru_value b)
{
    tru_word word;
    if (TRU_BOTH_SMALL(a, b) && tru_small_power(&word, TRU_WORD(a), TRU_WORD(b))) return tru_any_exact(result, word);
{%- if floats %}
    if (TRU_IS_REAL(a) && b.word == 2) return tru_any_real(result, a.real * a.real);
{%- endif %}
    *result = tru_raised(a, b);
    return TRU_WORD(*result) != TRU_NO_ROOM;
}

static int tru_any_print_number(tru_value a)
{
    return {% if floats %}TRU_IS_REAL(a) ? tru_put_real(a.real) : {% endif %}tru_put_number(TRU_WORD(a));
}

static int tru_any_print_character(tru_value a)
{
{%- if floats %}
    if (TRU_IS_REAL(a) && a.real >= 0 && a.real <= 0x10FFFFL && a.real == (double)(tru_word)a.real)
        a.word = (tru_word)a.real;
{%- endif %}
    return tru_put_character(TRU_WORD(a));
}
