{#- Bits are two's complement of unlimited width. Limbs are decimal, but 2 divides their base once for
    each digit, so the low bits of a number depend only on its low limbs. -#}
enum { TRU_AND, TRU_OR, TRU_XOR };

#define TRU_BITWISE(operation, a, b) ((operation) == TRU_AND ? (a) & (b) : (operation) == TRU_OR ? (a) | (b) : (a) ^ (b))

/* Any number, modulo 2 to the width of a word. */
static tru_uword tru_wrapped(tru_word a)
{
    tru_magnitude x;
    tru_uword low = 0;
    size_t i;
    if (!TRU_IS_BIG(a)) return (tru_uword)a;
    tru_measure(&x, a);
    for (i = x.length < 4 ? x.length : 4; i--;) low = low * TRU_BASE + x.limbs[i];
    return a < 0 ? 0 - low : low;
}

/* The number that an unsigned word holds, or TRU_NO_ROOM. */
static tru_word tru_unwrapped(tru_uword bits)
{
    tru_uword *limbs;
    if (bits <= (tru_uword)TRU_SMALL) return (tru_word)bits;
    limbs = tru_reserve(2);
    if (!limbs) return TRU_NO_ROOM;
    limbs[0] = bits % TRU_BASE;
    limbs[1] = bits / TRU_BASE;
    return tru_commit(2, 0);
}

{% if wide -%}
#ifdef TRU_HAS_DOUBLE_WORD
static tru_double_word tru_wrapped_double(const tru_magnitude *x, int negative)
{
    tru_double_word low = 0;
    size_t i;
    for (i = x->length < 8 ? x->length : 8; i--;) low = low * TRU_BASE + x->limbs[i];
    return negative ? 0 - low : low;
}
#endif

#ifdef TRU_HAS_DOUBLE_WORD
/* The number that a signed double word holds, or TRU_NO_ROOM. It has 123 bits at most. */
static tru_word tru_unwrapped_double(tru_double_word bits)
{
    int negative = (int)(bits >> 127);
    tru_uword *limbs, high;
    if (negative) bits = 0 - bits;
    if (bits <= TRU_SMALL) return negative ? -(tru_word)bits : (tru_word)bits;
    limbs = tru_reserve(3);
    if (!limbs) return TRU_NO_ROOM;
    high = tru_split(bits, limbs);
    limbs[1] = high % TRU_BASE;
    limbs[2] = high / TRU_BASE;
    return tru_commit(3, negative);
}
#endif
{%- endif %}

static void tru_negate_digits(tru_uword *digits, size_t count)
{
    tru_uword carry = 1;
    for (; count--; carry >>= TRU_DIGIT_BITS) {
        carry += *digits ^ TRU_DIGIT_MASK;
        *digits++ = carry & TRU_DIGIT_MASK;
    }
}

/* Writes the lowest `count` binary digits of a number. */
static void tru_to_binary(tru_uword *digits, size_t count, const tru_magnitude *x, int negative)
{
    size_t half = 2 * (x->length / 2 < count ? x->length : 2 * count), used = 0, i;
    while (half--) {
        tru_uword carry = tru_half_limb(x, half);
        for (i = 0; i < used; i++, carry >>= TRU_DIGIT_BITS) {
            carry += digits[i] * TRU_HALF;
            digits[i] = carry & TRU_DIGIT_MASK;
        }
        if (carry && used < count) digits[used++] = carry;
    }
    while (used < count) digits[used++] = 0;
    if (negative) tru_negate_digits(digits, count);
}

/* Makes a number of `count` signed binary digits, which it uses up, in the reserved `limbs`. */
static tru_word tru_commit_binary(tru_uword *limbs, tru_uword *digits, size_t count)
{
    int negative = digits[count - 1] > TRU_DIGIT_MASK / 2;
    size_t half, i;
    if (negative) tru_negate_digits(digits, count);
    for (half = 0;; half++) {
        tru_uword rest = 0;
        while (count && !digits[count - 1]) count--;
        if (!count) return tru_commit((half + 1) / 2, negative);
        for (i = count; i--; rest %= TRU_HALF) {
            rest = rest << TRU_DIGIT_BITS | digits[i];
            digits[i] = rest / TRU_HALF;
        }
        limbs[half / 2] = half % 2 ? limbs[half / 2] + rest * TRU_HALF : rest;
    }
}

/* A bitwise operation on any numbers, or TRU_NO_ROOM. Past the end of the shorter one, the longer
 * one's bits are dropped, kept or inverted. So the result is 0, 1 or -1 times the longer one, plus
 * a change that only the low bits decide. */
static TRU_NOINLINE tru_word tru_bitwise(int operation, tru_word a, tru_word b)
{
    tru_magnitude x, y;
    tru_uword *limbs, *digits, carry;
    size_t count, i, threshold;
    int sign = b < 0 ? -1 : 0, times = TRU_BITWISE(operation, 0, sign) - TRU_BITWISE(operation, -1, sign);
    if (!b) return times ? a : 0;
    tru_measure(&x, a);
    tru_measure(&y, b);
    if (x.length < y.length) return tru_bitwise(operation, b, a);
{%- if wide %}
#ifdef TRU_HAS_DOUBLE_WORD
    if ((times ? x.length : y.length) <= 2) {
        tru_double_word left = tru_wrapped_double(&x, a < 0), right = tru_wrapped_double(&y, b < 0);
        return tru_unwrapped_double(TRU_BITWISE(operation, left, right));
    }
#endif
{%- endif %}
    count = 2 * y.length;
    limbs = tru_reserve(2 * count);
    if (!limbs) return TRU_NO_ROOM;
    digits = limbs + count;
    tru_to_binary(digits, count, &x, a < 0);
    tru_to_binary(limbs, count, &y, b < 0);
    for (carry = times > 0, i = 0; i < count; i++, carry >>= TRU_DIGIT_BITS) {
        carry += TRU_BITWISE(operation, digits[i], limbs[i]);
        if (times) carry += times > 0 ? digits[i] ^ TRU_DIGIT_MASK : digits[i];
        digits[i] = carry & TRU_DIGIT_MASK;
    }
    threshold = tru_defer_collection();
    b = tru_commit_binary(limbs, digits, count);
    if (times) b = tru_sum(times > 0 ? a : -a, b);
    tru_heap_threshold = threshold;
    return b;
}

{% for (name, symbol) in [("and", "&"), ("or", "|"), ("xor", "^")] -%}
static TRU_INLINE tru_word tru_bit_{{ name }}(tru_word a, tru_word b)
{
    tru_word bits = a {{ symbol }} b;
    return TRU_RARELY(TRU_IS_BIG(a) || TRU_IS_BIG(b) || TRU_IS_BIG(bits)) ? tru_bitwise(TRU_{{ name|upper }}, a, b) : bits;
}

{% endfor -%}
