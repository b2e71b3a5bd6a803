/* A whole number up to TRU_WHOLE_MAX, which may be a float but not -0.0. Such floats give the same
 * results as integers, so exact division need not leave the integer unit. */
typedef struct {
    tru_word word;
    int is_real;
} tru_whole;

static TRU_INLINE tru_whole tru_whole_of(tru_word word, int is_real)
{
    tru_whole whole;
    whole.word = word;
    whole.is_real = is_real;
    return whole;
}

static TRU_INLINE int tru_whole_result(tru_whole *result, tru_word word, int is_real)
{
    *result = tru_whole_of(word, is_real);
    return TRU_FITS_FLOAT(word);
}

/* The word of a cell that holds a whole float, or TRU_NO_ROOM. */
static tru_word tru_whole_word(tru_cell cell)
{
    double real = tru_reals[cell];
    unsigned char bytes[8];
    if (real < -TRU_WHOLE_MAX || real > TRU_WHOLE_MAX || real != (double)(tru_word)real) return TRU_NO_ROOM;
    if (real != 0) return (tru_word)real;
    tru_reorder(bytes, &real);
    return bytes[0] ? TRU_NO_ROOM : 0;
}

static TRU_INLINE int tru_whole_load(tru_whole *result, tru_cell cell)
{
    int is_real = tru_words[cell] == TRU_REAL;
    return tru_whole_result(result, is_real ? tru_whole_word(cell) : tru_words[cell], is_real);
}

static TRU_INLINE void tru_whole_store(tru_cell cell, tru_whole a)
{
    tru_words[cell] = a.is_real ? TRU_REAL : a.word;
    if (a.is_real) tru_reals[cell] = (double)a.word;
}

#define tru_whole_is_zero(a) ((a).word == 0)

static TRU_INLINE int tru_whole_add(tru_whole *result, tru_whole a, tru_whole b)
{
    return tru_whole_result(result, a.word + b.word, a.is_real | b.is_real);
}

static TRU_INLINE int tru_whole_subtract(tru_whole *result, tru_whole a, tru_whole b)
{
    return tru_whole_result(result, a.word - b.word, a.is_real | b.is_real);
}

static TRU_INLINE int tru_whole_negate(tru_whole *result, tru_whole a)
{
    *result = tru_whole_of(-a.word, a.is_real);
    return a.word || !a.is_real;
}

static TRU_INLINE int tru_whole_multiply(tru_whole *result, tru_whole a, tru_whole b)
{
    tru_word product = tru_small_product(a.word, b.word);
    /* The result is -0.0 if the factors' signs call for one that the product lacks. */
    if (TRU_RARELY(((a.word ^ b.word) & ~product) < 0) && (a.is_real | b.is_real)) return 0;
    return tru_whole_result(result, product, a.is_real | b.is_real);
}

static TRU_INLINE int tru_whole_divide(tru_whole *result, tru_whole a, tru_whole b)
{
    if (TRU_RARELY(!b.word)) return 0;
    if (TRU_RARELY((a.word | b.word) < 0)) {
        *result = tru_whole_of(a.word / b.word, 1);
        return a.word && a.word % b.word == 0;
    }
    *result = tru_whole_of((tru_word)((tru_uword)a.word / (tru_uword)b.word), 1);
    return (tru_uword)a.word % (tru_uword)b.word == 0;
}

static TRU_INLINE int tru_whole_modulo(tru_whole *result, tru_whole a, tru_whole b)
{
    result->is_real = a.is_real | b.is_real;
    return tru_small_modulo(&result->word, a.word, b.word) && (b.word > 0 || result->word || !result->is_real);
}

static TRU_INLINE int tru_whole_power(tru_whole *result, tru_whole a, tru_whole b)
{
    return b.word >= 0 && tru_whole_result(result, tru_small_raised(a.word, b.word), a.is_real | b.is_real);
}

static TRU_INLINE int tru_whole_multiply_modulo(tru_whole *result, tru_whole a, tru_whole b, tru_whole c, tru_whole m)
{
    if (a.is_real | b.is_real | c.is_real | m.is_real)
        return tru_whole_multiply(&a, a, b) && tru_whole_add(&a, a, c) && tru_whole_modulo(result, a, m);
    result->is_real = 0;
    return tru_small_multiply_modulo(&result->word, a.word, b.word, c.word, m.word);
}

static int tru_whole_print_number(tru_whole a)
{
    return tru_put_word(a.word) && (!a.is_real || tru_put_text(".0", 2));
}

#define tru_whole_print_character(a) tru_put_character((a).word)
