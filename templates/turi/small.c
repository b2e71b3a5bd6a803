{#- Compiled code comes in versions for small, whole, mixed and any values. Each has the same
    operations under its own prefix, and an operation gives 0 if it cannot give the exact result. -#}
static TRU_INLINE int tru_small_result(tru_word *result, tru_word word)
{
    *result = word;
    return !TRU_IS_BIG(word);
}

#define tru_small_load(result, cell) tru_small_result(result, tru_words[cell])

static TRU_INLINE void tru_small_store(tru_cell cell, tru_word word)
{
    tru_words[cell] = word;
}

#define tru_small_is_zero(a) ((a) == 0)

static TRU_INLINE int tru_small_add(tru_word *result, tru_word a, tru_word b)
{
    return tru_small_result(result, a + b);
}

static TRU_INLINE int tru_small_subtract(tru_word *result, tru_word a, tru_word b)
{
    return tru_small_result(result, a - b);
}

static TRU_INLINE int tru_small_negate(tru_word *result, tru_word a)
{
    *result = -a;
    return 1;
}

#define tru_small_multiply(result, a, b) tru_small_result(result, tru_small_product(a, b))

static TRU_INLINE int tru_small_modulo(tru_word *result, tru_word a, tru_word b)
{
    *result = b ? tru_small_floored(a, b) : 0;
    return b != 0;
}

static TRU_INLINE int tru_small_power(tru_word *result, tru_word a, tru_word b)
{
    return tru_small_result(result, b < 0 ? TRU_NO_ROOM : tru_small_raised(a, b));
}

/* `(a * b + c) mod m`. Where C has a double word, the product need not be small. */
static TRU_INLINE int tru_small_multiply_modulo(tru_word *result, tru_word a, tru_word b, tru_word c, tru_word m)
{
    tru_word sum = tru_small_product(a, b);
    if (!TRU_RARELY(TRU_IS_BIG(sum) || TRU_IS_BIG(sum + c))) return tru_small_modulo(result, sum + c, m);
{%- if wide %}
#ifdef TRU_HAS_DOUBLE_WORD
    if (m) {
        tru_word rest = __extension__ (tru_word)(((__int128)a * b + c) % m);
        *result = rest && (rest < 0) != (m < 0) ? rest + m : rest;
        return 1;
    }
#endif
{%- endif %}
    return tru_small_result(result, TRU_NO_ROOM);
}

#define tru_small_print_number tru_put_word

#define tru_small_print_character tru_put_character
