{#- Products by a number-theoretic transform. The limbs are convolved modulo three primes, which
    Garner's method then joins. Each prime is below TRU_BASE, so a residue is a limb. -#}
#ifdef TRU_HAS_LONG_METHODS
static TRU_INLINE tru_uword tru_high_product(tru_uword a, tru_uword b)
{
{%- if wide %}
#ifdef TRU_HAS_DOUBLE_WORD
    return (tru_uword)((tru_double_word)a * b >> 64);
{%- else %}
#if defined(__GNUC__) && __STDC_HOSTED__
    __extension__ unsigned long long product = a;
    return (tru_uword)(product * b >> 32);
{%- endif %}
#else
    tru_uword a_high = a >> TRU_DIGIT_BITS, a_low = a & TRU_DIGIT_MASK;
    tru_uword b_high = b >> TRU_DIGIT_BITS, b_low = b & TRU_DIGIT_MASK;
    tru_uword middle = a_high * b_low + (a_low * b_low >> TRU_DIGIT_BITS);
    return a_high * b_high + (middle >> TRU_DIGIT_BITS) + ((a_low * b_high + (middle & TRU_DIGIT_MASK)) >> TRU_DIGIT_BITS);
#endif
}
#endif

#ifdef TRU_HAS_LONG_METHODS
/* Montgomery's product: `a * b / R` modulo `p`, where R is 2 to the width of a word. Factors below
 * `4 * p` give less than `2 * p`. The low half of `p` is 1, so its inverse modulo R is `2 - p`. */
static TRU_INLINE tru_uword tru_montgomery(tru_uword a, tru_uword b, tru_uword p)
{
    return tru_high_product(a, b) + p - tru_high_product(a * (b * (2 - p)), p);
}
#endif

#ifdef TRU_HAS_LONG_METHODS
static TRU_INLINE tru_uword tru_reduced(tru_uword a, tru_uword bound)
{
    return a - bound < a ? a - bound : a;
}
#endif

#ifdef TRU_HAS_LONG_METHODS
/* `a` to the `exponent` modulo `p`, times R. */
static TRU_NOINLINE tru_uword tru_modular_power(tru_uword a, tru_uword exponent, tru_uword p)
{
    tru_uword power = (0 - p) % p;
    int bits;
    for (bits = 0; bits < 8 * TRU_WORD_BYTES; bits++) a = tru_reduced(2 * a, p);
    for (; exponent; exponent >>= 1, a = tru_montgomery(a, a, p))
        if (exponent & 1) power = tru_montgomery(power, a, p);
    return power;
}
#endif

#ifdef TRU_HAS_LONG_METHODS
/* Writes the powers of a root of unity of order `size`, times R, in bit-reversed order. */
static TRU_NOINLINE void tru_list_roots(tru_uword *roots, size_t size, tru_uword non_square, tru_uword p)
{
    tru_uword root = tru_modular_power(non_square, (p - 1) / (tru_uword)size, p);
    size_t first, i;
    for (first = size / 4; first; first /= 2, root = tru_montgomery(root, root, p)) roots[first] = root;
    roots[0] = (0 - p) % p;
    for (first = 2; first < size / 2; first *= 2)
        for (i = 1; i < first; i++) roots[first + i] = tru_montgomery(roots[i], roots[first], p);
}
#endif

#ifdef TRU_HAS_LONG_METHODS
/* Evaluates the limbs of `x` at the roots of unity, in bit-reversed order. */
static TRU_NOINLINE void tru_transform(tru_uword *values, size_t size, const tru_magnitude *x, const tru_uword *roots, tru_uword p)
{
    size_t half, i;
    for (i = 0; i < size; i++) values[i] = i < x->length ? x->limbs[i] : 0;
    for (half = size / 2; half; half /= 2) {
        const tru_uword *next = roots;
        tru_uword *low;
        for (low = values; low < values + size; low += half) {
            tru_uword root = *next++, *end = low + half;
            do {
                tru_uword a = tru_reduced(*low, 2 * p), b = tru_montgomery(low[half], root, p);
                low[half] = a - b + 2 * p;
                *low = a + b;
            } while (++low < end);
        }
    }
}
#endif

#ifdef TRU_HAS_LONG_METHODS
/* The same steps transposed, which undo it but for a factor of `size` and negated indices. */
static TRU_NOINLINE void tru_transform_back(tru_uword *values, size_t size, const tru_uword *roots, tru_uword p)
{
    size_t half;
    for (half = 1; half < size; half *= 2) {
        const tru_uword *next = roots;
        tru_uword *low;
        for (low = values; low < values + size; low += half) {
            tru_uword root = *next++, *end = low + half;
            do {
                tru_uword a = *low, b = low[half];
                low[half] = tru_montgomery(a - b + 2 * p, root, p);
                *low = tru_reduced(a + b, 2 * p);
            } while (++low < end);
        }
    }
}
#endif

/* Whether a power of two divides each prime less 1. Two shifts suit a `size_t` of 32 bits too. */
#define TRU_HAS_TRANSFORM(size) ((size) >> 20 >> {% if wide %}21{% else %}2{% endif %} == 0)

#ifdef TRU_HAS_LONG_METHODS
/* `size` is a power of two, and at least the product's length. Takes `4 * size` words of scratch. */
static TRU_NOINLINE void tru_multiply_by_transform(
    tru_uword *limbs, const tru_magnitude *x, const tru_magnitude *y, size_t size, tru_uword *scratch)
{
{%- if wide %}
    static const tru_uword primes[] = {999964044020416513ULL, 999975039136694273ULL, 999987133764599809ULL};
    static const tru_uword non_squares[] = {5, 3, 7};
{%- else %}
    static const tru_uword primes[] = {23068673UL, 69206017UL, 81788929UL};
    static const tru_uword non_squares[] = {3, 5, 7};
{%- endif %}
    tru_uword *left = scratch, *right = left + size, *roots = right + 2 * size, *digits[3];
    const tru_uword *other = x->limbs == y->limbs && x->length == y->length ? left : right;
    size_t count = x->length + y->length - 1, i;
    tru_magnitude row;
    int prime, earlier;
    /* Each column's sum is to be `digits[0] + primes[0] * (digits[1] + primes[1] * digits[2])`. */
    digits[0] = limbs;
    digits[1] = right + size;
    digits[2] = right;
    for (prime = 0; prime < 3; prime++) {
        tru_uword p = primes[prime], *digit = digits[prime], factor;
        tru_list_roots(roots, size, non_squares[prime], p);
        tru_transform(left, size, x, roots, p);
        if (other == right) tru_transform(right, size, y, roots, p);
        for (i = 0; i < size; i++) left[i] = tru_montgomery(left[i], other[i], p);
        tru_transform_back(left, size, roots, p);
        /* R * R / size, since the products above lost an R, and so will these. */
        factor = tru_modular_power(2, 8 * TRU_WORD_BYTES, p);
        factor = tru_montgomery(factor, tru_modular_power(p - (p - 1) / (tru_uword)size, 1, p), p);
        for (i = 0; i < count; i++) digit[i] = tru_reduced(tru_montgomery(left[(size - i) & (size - 1)], factor, p), p);
        for (earlier = 0; earlier < prime; earlier++) {
            factor = tru_modular_power(primes[earlier], p - 2, p);
            for (i = 0; i < count; i++) digit[i] = tru_reduced(tru_montgomery(digit[i] + p - digits[earlier][i], factor, p), p);
        }
    }
    row.length = count;
    for (prime = 2; prime--;) {
        row.limbs = digits[prime + 1];
        tru_add_multiple(digits[prime], &row, primes[prime]);
    }
    limbs[count] += digits[1][count] * primes[0];
}
#endif
