/* The square root of TRU_BASE. The product of two half limbs fits a word. */
#define TRU_HALF ((tru_uword){% if wide %}1000000000UL{% else %}10000{% endif %})

/* A binary digit fills half a word. Two of them hold a limb, with bits to spare. */
#define TRU_DIGIT_BITS {% if wide %}32{% else %}16{% endif %}

#define TRU_DIGIT_MASK (((tru_uword)1 << TRU_DIGIT_BITS) - 1)

/* `a * b` for small numbers, or some word that is not small if the product is not. */
static TRU_INLINE tru_word tru_small_product(tru_word a, tru_word b)
{
#if defined(__GNUC__) && (__GNUC__ >= 5 || defined(__clang__)) && defined(__LP64__)
    tru_word product;
    return __builtin_mul_overflow(a, b, &product) ? TRU_NO_ROOM : product;
#else
    tru_word x = a < 0 ? -a : a, y = b < 0 ? -b : b;
    return (x | y) >> {% if wide %}31{% else %}15{% endif %} && y && x > TRU_SMALL / y ? TRU_NO_ROOM : a * b;
#endif
}

{% if wide -%}
/* Dividing a double word calls the compiler's own library, which freestanding code may lack. */
#if defined(__GNUC__) && defined(__SIZEOF_INT128__) && defined(__LP64__) && __STDC_HOSTED__
#define TRU_HAS_DOUBLE_WORD
#endif

#ifdef TRU_HAS_DOUBLE_WORD
__extension__ typedef unsigned __int128 tru_double_word;
#endif

/* Multiplying by this stands in for the call that would divide a double word by TRU_BASE. */
#define TRU_RECIPROCAL ((tru_uword)(((tru_double_word)1 << 123) / TRU_BASE))

#ifdef TRU_HAS_DOUBLE_WORD
/* Gives `both / TRU_BASE`, which must fit a word, and writes the remainder. */
static TRU_INLINE tru_uword tru_split(tru_double_word both, tru_uword *limb)
{
    tru_uword guess = (tru_uword)((tru_double_word)(tru_uword)(both >> 60) * TRU_RECIPROCAL >> 63);
    tru_uword rest = (tru_uword)both - guess * TRU_BASE;
    *limb = rest % TRU_BASE;
    return guess + rest / TRU_BASE;
}
#endif
{%- endif %}

/* Adds `x * factor` to the limbs at `row`, and sets the limb after them. */
static void tru_add_multiple(tru_uword *row, const tru_magnitude *x, tru_uword factor)
{
    const tru_uword *limbs = x->limbs;
    size_t i, length = x->length;
    tru_uword carry = 0;
{%- if wide %}
#ifdef TRU_HAS_DOUBLE_WORD
    /* Shoup's method: with this ratio, one product gives the high limb, or one less. */
    tru_double_word ratio = (tru_uword)((tru_double_word)factor * TRU_RECIPROCAL >> 59);
    for (i = 0; i < length; i++) {
        tru_uword high = (tru_uword)(ratio * limbs[i] >> 64);
        tru_uword limb = limbs[i] * factor - high * TRU_BASE + row[i] + carry;
        carry = high + limb / TRU_BASE;
        row[i] = limb % TRU_BASE;
    }
#else
{%- endif %}
    tru_uword high = factor / TRU_HALF, low = factor % TRU_HALF;
    for (i = 0; i < length; i++) {
        tru_uword x_high = limbs[i] / TRU_HALF, x_low = limbs[i] % TRU_HALF;
        tru_uword middle = x_high * low + x_low * high;
        tru_uword limb = x_low * low + middle % TRU_HALF * TRU_HALF + row[i] + carry;
        carry = x_high * high + middle / TRU_HALF + limb / TRU_BASE;
        row[i] = limb % TRU_BASE;
    }
{%- if wide %}
#endif
{%- endif %}
    row[i] = carry;
}

/* Writes all `x->length + y->length` limbs of a product. It is faster if `x` is the longer. */
static void tru_multiply_limbs(tru_uword *limbs, const tru_magnitude *x, const tru_magnitude *y)
{
    size_t i;
{%- if wide %}
#ifdef TRU_HAS_DOUBLE_WORD
    /* A column at a time, with one division for all its products. Two words can sum 256 of them. */
    if (y->length >= 8) {
        tru_double_word sum = 0, carry;
        size_t column, end, stop;
        for (column = 0; column < x->length + y->length; column++, sum = carry) {
            i = column < x->length ? 0 : column - x->length + 1;
            end = column < y->length ? column + 1 : y->length;
            carry = 0;
            do {
                tru_uword top;
                stop = end - i > 256 ? i + 256 : end;
                for (; i < stop; i++) sum += (tru_double_word)y->limbs[i] * x->limbs[column - i];
                top = (tru_uword)(sum >> 64) / TRU_BASE;
                sum -= (tru_double_word)(top * TRU_BASE) << 64;
                carry += (tru_double_word)top << 64 | tru_split(sum, limbs + column);
                sum = limbs[column];
            } while (i < end);
        }
        return;
    }
#endif
{%- endif %}
    for (i = 0; i < x->length; i++) limbs[i] = 0;
    for (i = 0; i < y->length; i++) tru_add_multiple(limbs + i, x, y->limbs[i]);
}

{% include "transform.c" %}

{% include "long_product.c" %}

/* Writes all the limbs of a product, with the heap from `scratch` on to work in. */
static TRU_INLINE void tru_multiply(tru_uword *limbs, const tru_magnitude *x, const tru_magnitude *y, tru_uword *scratch)
{
#ifdef TRU_HAS_LONG_METHODS
    if (TRU_RARELY(y->length >= TRU_KARATSUBA_LIMBS)) {
        tru_multiply_long(limbs, x, y, scratch);
        return;
    }
#endif
    (void)scratch;
    tru_multiply_limbs(limbs, x, y);
}

/* `a * b` for any numbers, or TRU_NO_ROOM. */
static TRU_NOINLINE tru_word tru_product(tru_word a, tru_word b)
{
    tru_magnitude x, y;
    tru_uword *limbs;
    if (!a || !b) return 0;
    if (b == 2) return tru_sum(a, a);
    if (!TRU_IS_BIG(a) && !TRU_IS_BIG(b) && !TRU_IS_BIG(tru_small_product(a, b))) return a * b;
    tru_measure(&x, a);
    tru_measure(&y, b);
    limbs = tru_reserve(x.length + y.length);
    if (!limbs) return TRU_NO_ROOM;
    tru_multiply(limbs, x.length < y.length ? &y : &x, x.length < y.length ? &x : &y, limbs + x.length + y.length);
    return tru_commit(x.length + y.length, (a < 0) != (b < 0));
}
