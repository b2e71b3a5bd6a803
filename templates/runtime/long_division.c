{#- Burnikel and Ziegler's recursive division, whose work is all in products. -#}
/* A quotient of up to this many limbs is found from the divisor's top limbs by the simple method. */
#define TRU_FEW_LIMBS 4

/* From this length of the divisor, the recursion is faster, and needs no more room. */
#define TRU_RECURSIVE_LIMBS 12

#ifdef TRU_HAS_LONG_METHODS
/* Divides the `count + v->length` limbs at `u` by `v`, for a quotient that fits `count` limbs.
 * The remainder replaces the lowest `v->length` of them, and the others are then rubbish. */
static TRU_NOINLINE void tru_divide_long(tru_uword *quotient, size_t count, tru_uword *u, const tru_magnitude *v, tru_uword *scratch)
{
    static const tru_uword one = 1;
    size_t n = v->length, i;
    tru_magnitude a, b;
    if (n > count + 1) {
        /* The top limbs alone give the quotient, or 1 more. */
        size_t low = n - count - 1;
        int is_negative;
        a.limbs = u + low + count;
        a.length = count + 1;
        if (tru_order(&a, tru_slice(&b, v, low, n)) < 0) {
            tru_divide_long(quotient, count, u + low, &b, scratch);
            u[n] = 0;
        } else {
            for (i = 0; i < count; i++) quotient[i] = TRU_BASE - 1;
            u[n - 1] = u[n] = 0;
            tru_accumulate(u + low, count + 2, b.limbs, b.length, 0);
        }
        a.limbs = quotient;
        a.length = count;
        tru_multiply_long(scratch, &a, tru_slice(&b, v, 0, low), scratch + n);
        for (is_negative = tru_accumulate(u, n + 1, scratch, n - 1, 1); is_negative;) {
            tru_accumulate(quotient, count, &one, 1, 1);
            is_negative = !tru_accumulate(u, n + 1, v->limbs, n, 0);
        }
    } else if (count > TRU_FEW_LIMBS) {
        tru_divide_long(quotient + count / 2, count - count / 2, u + count / 2, v, scratch);
        tru_divide_long(quotient, count / 2, u, v, scratch);
    } else {
        a.limbs = u;
        a.length = count + n;
        i = tru_divide_halves(scratch, &a, v);
        tru_join(u, n, scratch, i);
        tru_join(quotient, count, scratch + i, 2 * count);
    }
}
#endif
