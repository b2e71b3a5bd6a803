{#- Operations on any values. Only the case of small integers is inline, to keep builds quick. A
    slow operation fails with the word TRU_NO_ROOM, and needs a collection if it left no message. -#}
static const char tru_by_zero[] = "cannot divide by zero";

static TRU_INLINE int tru_any_result(tru_value *result, tru_value value)
{
    *result = value;
    return TRU_WORD(value) != TRU_NO_ROOM;
}

static tru_value tru_refuse(const char *message)
{
    tru_fail(message);
    return tru_integer(TRU_NO_ROOM);
}

{% if floats -%}
static const char tru_not_finite[] = "the result is not a finite real number";

static tru_value tru_finite(double real)
{
    return TRU_IS_FINITE(real) ? tru_real(real) : tru_refuse(tru_not_finite);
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

static TRU_INLINE int tru_any_negate(tru_value *result, tru_value a)
{
    *result = {% if floats %}TRU_IS_REAL(a) ? tru_real(-a.real) : {% endif %}tru_integer(-TRU_WORD(a));
    return 1;
}

static TRU_NOINLINE tru_value tru_slow_add(tru_value a, tru_value b)
{
{%- if floats %}
    if (TRU_EITHER_REAL(a, b)) return tru_finite(tru_double(a) + tru_double(b));
{%- endif %}
    return tru_integer(tru_sum(TRU_WORD(a), TRU_WORD(b)));
}

static TRU_NOINLINE tru_value tru_slow_subtract(tru_value a, tru_value b)
{
{%- if floats %}
    if (TRU_EITHER_REAL(a, b)) return tru_finite(tru_double(a) - tru_double(b));
{%- endif %}
    return tru_integer(tru_sum(TRU_WORD(a), -TRU_WORD(b)));
}

static TRU_NOINLINE tru_value tru_slow_multiply(tru_value a, tru_value b)
{
{%- if floats %}
    if (TRU_EITHER_REAL(a, b)) return tru_finite(tru_double(a) * tru_double(b));
{%- endif %}
    return tru_integer(tru_product(TRU_WORD(a), TRU_WORD(b)));
}

{% if floats -%}
static TRU_NOINLINE tru_value tru_slow_divide(tru_value a, tru_value b)
{
    double divisor;
    if (tru_any_is_zero(b)) return tru_refuse(tru_by_zero);
    if (!TRU_EITHER_REAL(a, b) && !(TRU_FITS_FLOAT(a.word) && TRU_FITS_FLOAT(b.word)))
        return tru_finite(tru_ratio(a.word, b.word));
    divisor = tru_double(b);
    return tru_finite(TRU_IS_FINITE(divisor) ? tru_double(a) / divisor : divisor);
}

#define tru_any_divide(result, a, b) tru_any_result(result, tru_slow_divide(a, b))
{%- endif %}

static TRU_NOINLINE tru_value tru_slow_modulo(tru_value a, tru_value b)
{
    if (tru_any_is_zero(b)) return tru_refuse(tru_by_zero);
{%- if floats %}
    if (TRU_EITHER_REAL(a, b)) {
        double x = tru_double(a), y = tru_double(b);
        return TRU_IS_FINITE(x) && TRU_IS_FINITE(y) ? tru_real(tru_real_modulo(x, y)) : tru_refuse(tru_not_finite);
    }
{%- endif %}
    return tru_integer(tru_modulo(TRU_WORD(a), TRU_WORD(b)));
}

static TRU_NOINLINE tru_value tru_slow_power(tru_value a, tru_value b)
{
{%- if floats %}
    double x, y, parity, size;
    if (!TRU_EITHER_REAL(a, b) && b.word >= 0) return tru_integer(tru_power(a.word, b.word));
    x = tru_double(a);
    y = tru_double(b);
    /* An integer exponent keeps its parity, however it rounds. */
    parity = x > 0 ? 0 : TRU_IS_REAL(b) ? tru_real_modulo(y < 0 ? -y : y, 2) : tru_is_odd(b.word);
    if (x == 0) return y < 0 ? tru_refuse(tru_by_zero) : tru_real(y == 0 ? 1 : parity == 1 ? x : 0);
    if ((parity != 0 && parity != 1) || (!TRU_IS_FINITE(x) && TRU_IS_REAL(b))) return tru_refuse(tru_not_finite);
    if (!TRU_IS_REAL(a) && b.word == -1) return tru_real(tru_ratio(1, a.word));
    size = TRU_IS_FINITE(x) ? tru_real_power(x < 0 ? -x : x, y) : 0;
    return tru_finite(parity == 1 ? -size : size);
{%- else %}
    /* Only 0 ever has a negative exponent in this program. */
    return b < 0 ? tru_refuse(tru_by_zero) : tru_power(a, b);
{%- endif %}
}

#define TRU_BOTH_SMALL(a, b) (!TRU_IS_BIG(TRU_WORD(a)) && !TRU_IS_BIG(TRU_WORD(b)))

{% for name in ["add", "subtract", "multiply", "modulo", "power"] -%}
static TRU_INLINE int tru_any_{{ name }}(tru_value *result, tru_value a, tru_value b)
{
    tru_word word;
    if (TRU_RARELY(!TRU_BOTH_SMALL(a, b) || !tru_small_{{ name }}(&word, TRU_WORD(a), TRU_WORD(b))))
        return tru_any_result(result, tru_slow_{{ name }}(a, b));
    *result = tru_integer(word);
    return 1;
}

{% endfor -%}

static TRU_NOINLINE tru_value tru_slow_multiply_modulo(tru_value a, tru_value b, tru_value c, tru_value m)
{
    a = tru_slow_multiply(a, b);
    if (TRU_WORD(a) != TRU_NO_ROOM && TRU_WORD(c)) a = tru_slow_add(a, c);
    return TRU_WORD(a) == TRU_NO_ROOM ? a : tru_slow_modulo(a, m);
}

static TRU_INLINE int tru_any_multiply_modulo(tru_value *result, tru_value a, tru_value b, tru_value c, tru_value m)
{
    tru_word word;
    if (TRU_RARELY(!TRU_BOTH_SMALL(a, b) || !TRU_BOTH_SMALL(c, m)
            || !tru_small_multiply_modulo(&word, TRU_WORD(a), TRU_WORD(b), TRU_WORD(c), TRU_WORD(m))))
        return tru_any_result(result, tru_slow_multiply_modulo(a, b, c, m));
    *result = tru_integer(word);
    return 1;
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
