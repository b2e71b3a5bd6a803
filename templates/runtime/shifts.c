/* The bits in the magnitude of a small number. */
#define TRU_SMALL_BITS {% if wide %}62{% else %}30{% endif %}

/* 2 to this power is the last below TRU_BASE. */
#define TRU_LIMB_BITS {% if wide %}59{% else %}26{% endif %}

/* `a` times 2 to the `count`, or TRU_NO_ROOM if that is not small. `count` is not negative. */
static TRU_INLINE tru_word tru_small_shift_left(tru_word a, tru_word count)
{
    if (count >= TRU_SMALL_BITS) return a ? TRU_NO_ROOM : 0;
    return (a < 0 ? -a : a) > TRU_SMALL >> (int)count ? TRU_NO_ROOM : a * ((tru_word)1 << (int)count);
}

/* A small `a` over 2 to the `count`, rounded down. C leaves the shift of a negative number open. */
static TRU_INLINE tru_word tru_small_shift_right(tru_word a, tru_word count)
{
    int bits = count < TRU_SMALL_BITS ? (int)count : TRU_SMALL_BITS;
    return a < 0 ? ~(~a >> bits) : a >> bits;
}

#ifdef TRU_HAS_LONG_METHODS
/* A shift by a product or a quotient, which a long count repays. */
static TRU_NOINLINE tru_word tru_shift_long(tru_word a, tru_word count, int is_left)
{
    size_t threshold = tru_defer_collection();
    tru_word result = tru_power(2, count);
    if (result != TRU_NO_ROOM) result = is_left ? tru_product(a, result) : tru_divide(a, result, TRU_FLOOR);
    tru_heap_threshold = threshold;
    return result;
}
#endif

/* Keeps a C compiler from warning of what only that function calls, where it is left out.
 * cc65 drops a function that nothing calls, and then fails on its name. */
#ifdef __CC65__
#define TRU_NO_LONG_SHIFT() ((void)0)
#else
#define TRU_NO_LONG_SHIFT() ((void)tru_defer_collection, (void)tru_power, (void)tru_product, (void)tru_divide)
#endif

/* The count from which that is faster than passes over the limbs. */
#ifndef TRU_LONG_SHIFT
#define TRU_LONG_SHIFT 2048
#endif

static TRU_NOINLINE tru_word tru_big_shift_left(tru_word a, tru_word count)
{
    tru_magnitude x;
    tru_uword *limbs;
    size_t added, i;
    if (!a || !count) return a;
    if (TRU_IS_BIG(count) || (tru_uword)count / TRU_LIMB_BITS > TRU_HEAP_WORDS) return TRU_NO_ROOM;
    tru_measure(&x, a);
    added = (size_t)(count / TRU_LIMB_BITS) + 1;
#ifdef TRU_HAS_LONG_METHODS
    if (count >= TRU_LONG_SHIFT) return tru_reserve(x.length + 2 * added) ? tru_shift_long(a, count, 1) : TRU_NO_ROOM;
#else
    TRU_NO_LONG_SHIFT();
#endif
    limbs = tru_reserve(x.length + added);
    if (!limbs) return TRU_NO_ROOM;
    for (i = 0; i < x.length; i++) limbs[i] = x.limbs[i];
    for (x.limbs = limbs; count > 0; count -= TRU_LIMB_BITS) {
        tru_add_multiple(limbs, &x, ((tru_uword)1 << (count < TRU_LIMB_BITS ? (int)count : TRU_LIMB_BITS)) - 1);
        if (limbs[x.length]) x.length++;
    }
    return tru_commit(x.length, a < 0);
}

static TRU_NOINLINE tru_word tru_big_shift_right(tru_word a, tru_word count)
{
    tru_magnitude x;
    tru_uword *limbs, lost = 0;
    size_t i;
    if (!count) return a;
    tru_measure(&x, a);
    if (TRU_IS_BIG(count) || (tru_uword)count / (TRU_LIMB_BITS + 1) >= x.length) return a < 0 ? -1 : 0;
#ifdef TRU_HAS_LONG_METHODS
    if (count >= TRU_LONG_SHIFT) return tru_shift_long(a, count, 0);
#else
    TRU_NO_LONG_SHIFT();
#endif
    limbs = tru_reserve(x.length);
    if (!limbs) return TRU_NO_ROOM;
    /* 2 divides TRU_BASE once for each digit, so that many bits go in one pass, with no carries. */
    for (; count > 0; count -= TRU_LIMB_DIGITS) {
        int bits = count < TRU_LIMB_DIGITS ? (int)count : TRU_LIMB_DIGITS;
        tru_uword mask = ((tru_uword)1 << bits) - 1, scale = TRU_BASE >> bits;
        lost |= x.limbs[0] & mask;
        for (i = 0; i + 1 < x.length; i++) limbs[i] = (x.limbs[i] >> bits) + (x.limbs[i + 1] & mask) * scale;
        limbs[i] = x.limbs[i] >> bits;
        x.limbs = limbs;
        if (i && !limbs[i] && limbs[i - 1] < TRU_BASE - 1) x.length--;
    }
    if (a < 0 && lost) tru_increment(limbs);
    return tru_commit(x.length, a < 0);
}

/* `a` times 2 to the `count` for any numbers, or TRU_NO_ROOM. `count` is not negative. */
static TRU_INLINE tru_word tru_shift_left(tru_word a, tru_word count)
{
    tru_word shifted = tru_small_shift_left(a, count);
    return TRU_RARELY(shifted == TRU_NO_ROOM) ? tru_big_shift_left(a, count) : shifted;
}

/* `a` over 2 to the `count` for any numbers, rounded down, or TRU_NO_ROOM. `count` is not negative. */
static TRU_INLINE tru_word tru_shift_right(tru_word a, tru_word count)
{
    return TRU_RARELY(TRU_IS_BIG(a)) ? tru_big_shift_right(a, count) : tru_small_shift_right(a, count);
}
