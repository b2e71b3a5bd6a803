static TRU_NOINLINE int tru_put_number(tru_word number)
{
    tru_magnitude x;
    size_t i;
    if (!TRU_IS_BIG(number)) return tru_put_word(number);
    tru_measure(&x, number);
    if (number < 0 && !tru_put_slowly(45)) return 0;
    for (i = x.length; i--;)
        if (!tru_put_digits(x.limbs[i], i + 1 < x.length ? TRU_LIMB_DIGITS : 1)) return 0;
    return 1;
}

/* Makes a number of reserved limbs that were filled as digits came: `full` of them from the highest
 * down, then one of fewer digits, which is below the power of ten `scale`. */
static tru_word tru_commit_digits(size_t full, tru_uword scale, int negative)
{
    tru_uword *limbs = tru_heap + tru_heap_used + TRU_HEADER, split = TRU_BASE / scale, carry;
    size_t i;
    for (i = 0; i < full - i; i++) {
        carry = limbs[i];
        limbs[i] = limbs[full - i];
        limbs[full - i] = carry;
    }
    for (i = 0; i < full; i++) {
        limbs[i] += limbs[i + 1] % split * scale;
        limbs[i + 1] /= split;
    }
    return tru_commit(full + 1, negative);
}
