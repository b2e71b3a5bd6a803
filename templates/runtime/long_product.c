{#- Products of long numbers, in less than quadratic time. Scratch runs to the end of the heap, and
    each method is used only as far as that has room. -#}
/* The length of the shorter factor from which each method is the fastest. */
#ifndef TRU_KARATSUBA_LIMBS
{%- if wide %}
#ifdef TRU_HAS_DOUBLE_WORD
#define TRU_KARATSUBA_LIMBS 64
#else
#define TRU_KARATSUBA_LIMBS 14
#endif
{%- else %}
#define TRU_KARATSUBA_LIMBS 14
{%- endif %}
#endif

#ifndef TRU_TRANSFORM_LIMBS
#define TRU_TRANSFORM_LIMBS {% if wide %}800{% else %}180{% endif %}
#endif

#ifdef TRU_HAS_LONG_METHODS
/* Up to `most` limbs of `x`, starting `from` one of them. */
static TRU_INLINE const tru_magnitude *tru_slice(tru_magnitude *slice, const tru_magnitude *x, size_t from, size_t most)
{
    slice->limbs = x->limbs + from;
    slice->length = x->length - from < most ? x->length - from : most;
    return slice;
}
#endif

#ifdef TRU_HAS_LONG_METHODS
/* Adds `count` limbs to `length` limbs, or subtracts them. Gives whether that wrapped round. */
static TRU_NOINLINE int tru_accumulate(tru_uword *limbs, size_t length, const tru_uword *terms, size_t count, int subtract)
{
    tru_uword carry = (tru_uword)subtract, flip = 0 - carry;
    size_t i;
    for (i = 0; i < length && (i < count || carry != (tru_uword)subtract); i++) {
        tru_uword limb = limbs[i] + ((i < count ? terms[i] : 0) ^ flip) + (TRU_BASE & flip) + carry;
        carry = limb >= TRU_BASE;
        limbs[i] = limb - (TRU_BASE & (0 - carry));
    }
    return carry != (tru_uword)subtract;
}
#endif

#ifdef TRU_HAS_LONG_METHODS
/* Writes the sum of the limbs of `x` below `half` and those above, and makes `sum` stand for it. */
static TRU_NOINLINE void tru_fold(tru_magnitude *sum, tru_uword *limbs, const tru_magnitude *x, size_t half)
{
    tru_magnitude low, high;
    tru_add_limbs(limbs, tru_slice(&low, x, 0, half), tru_slice(&high, x, half, half));
    sum->limbs = limbs;
    sum->length = half + 1;
}
#endif

#ifdef TRU_HAS_LONG_METHODS
/* Writes all `x->length + y->length` limbs of a product. */
static TRU_NOINLINE void tru_multiply_long(tru_uword *limbs, const tru_magnitude *x, const tru_magnitude *y, tru_uword *scratch)
{
    size_t room = (size_t)(tru_heap + TRU_HEAP_WORDS - scratch), length = x->length + y->length;
    size_t half = (x->length + 1) / 2, size = 4, i, j;
    tru_magnitude a, b;
    if (x->length < y->length) {
        tru_multiply_long(limbs, y, x, scratch);
        return;
    }
    if (y->length < TRU_KARATSUBA_LIMBS || room < 8 * TRU_KARATSUBA_LIMBS) {
        tru_multiply_limbs(limbs, x, y);
        return;
    }
    while (size < length) size *= 2;
    if (y->length >= TRU_TRANSFORM_LIMBS) {
        if (x->length <= 4 * y->length && size <= room / 4 && TRU_HAS_TRANSFORM(size)) {
            tru_multiply_by_transform(limbs, x, y, size, scratch);
            return;
        }
    } else if (y->length > half && length + 4 <= room / 2) {
        /* Karatsuba's method: the product of the halves' sums, less the outer products, is the middle. */
        tru_fold(&a, limbs, x, half);
        tru_fold(&b, limbs + half + 1, y, half);
        size = 2 * half + 2;
        tru_multiply_long(scratch, &a, &b, scratch + size);
        for (i = 0; i <= half; i += half) {
            tru_multiply_long(limbs + 2 * i, tru_slice(&a, x, i, half), tru_slice(&b, y, i, half), scratch + size);
            tru_accumulate(scratch, size, limbs + 2 * i, a.length + b.length, 1);
        }
        tru_accumulate(limbs + half, length - half, scratch, size, 0);
        return;
    }
    /* The factors are too unlike, or too long for the room. Pairs of their blocks are neither. */
    while (size >= 4 * y->length || size > room / 5 || !TRU_HAS_TRANSFORM(size)) size /= 2;
    for (i = 0; i < length; i++) limbs[i] = 0;
    for (j = 0; j < y->length; j += b.length) {
        tru_slice(&b, y, j, size / 2);
        for (i = 0; i < x->length; i += a.length) {
            tru_slice(&a, x, i, y->length < TRU_TRANSFORM_LIMBS ? b.length : size - b.length);
            tru_multiply_long(scratch, &a, &b, scratch + size);
            tru_accumulate(limbs + i + j, length - i - j, scratch, a.length + b.length, 0);
        }
    }
}
#endif
