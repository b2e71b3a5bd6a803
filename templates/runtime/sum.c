/* A small heap holds no number that would repay the code of the methods for long ones. */
#if INT_MAX >= 2147483647L && TRU_HEAP_SIZE >= 1048576L
#define TRU_HAS_LONG_METHODS
#endif

static int tru_order(const tru_magnitude *a, const tru_magnitude *b)
{
    size_t i = a->length;
    if (i != b->length) return i > b->length ? 1 : -1;
    while (i--)
        if (a->limbs[i] != b->limbs[i]) return a->limbs[i] > b->limbs[i] ? 1 : -1;
    return 0;
}

/* The sign of `a - b`, for any numbers. */
static TRU_NOINLINE int tru_compare(tru_word a, tru_word b)
{
    tru_magnitude x, y;
    if (a == b) return 0;
    if (!TRU_IS_BIG(a) || !TRU_IS_BIG(b) || (a < 0) != (b < 0)) return a > b ? 1 : -1;
    tru_measure(&x, a);
    tru_measure(&y, b);
    return a < 0 ? tru_order(&y, &x) : tru_order(&x, &y);
}

/* `a` is the longer. A carry rarely decides the next one, so the loop does not wait for it. */
static void tru_add_limbs(tru_uword *sum, const tru_magnitude *a, const tru_magnitude *b)
{
    const tru_uword *x = a->limbs, *y = b->limbs;
    size_t i, both = b->length, all = a->length;
    tru_uword carry = 0;
    for (i = 0; i < both; i++) {
        tru_uword limb = x[i] + y[i], over = limb >= TRU_BASE;
        limb = limb - (TRU_BASE & (0 - over)) + carry;
        if (TRU_RARELY(limb == TRU_BASE)) break;
        sum[i] = limb;
        carry = over;
    }
    for (; i < all; i++) {
        tru_uword limb = x[i] + (i < both ? y[i] : 0) + carry;
        carry = limb >= TRU_BASE;
        sum[i] = limb - (TRU_BASE & (0 - carry));
    }
    sum[all] = carry;
}

/* `a` is the greater. */
static void tru_subtract_limbs(tru_uword *difference, const tru_magnitude *a, const tru_magnitude *b)
{
    const tru_uword *x = a->limbs, *y = b->limbs;
    size_t i, both = b->length, all = a->length;
    tru_uword borrow = 0;
    for (i = 0; i < all; i++) {
        tru_uword taken = (i < both ? y[i] : 0) + borrow;
        borrow = x[i] < taken;
        difference[i] = x[i] - taken + (TRU_BASE & (0 - borrow));
    }
    difference[all] = 0;
}

static TRU_NOINLINE tru_word tru_big_sum(tru_word a, tru_word b)
{
    tru_magnitude x, y;
    tru_uword *limbs;
    int a_leads;
    tru_measure(&x, a);
    tru_measure(&y, b);
    a_leads = tru_order(&x, &y) >= 0;
    limbs = tru_reserve((a_leads ? x.length : y.length) + 1);
    if (!limbs) return TRU_NO_ROOM;
    if ((a < 0) == (b < 0)) tru_add_limbs(limbs, a_leads ? &x : &y, a_leads ? &y : &x);
    else tru_subtract_limbs(limbs, a_leads ? &x : &y, a_leads ? &y : &x);
    return tru_commit((a_leads ? x.length : y.length) + 1, (a_leads ? a : b) < 0);
}

/* `a + b` for any numbers, or TRU_NO_ROOM. Negating a word negates its number. */
static TRU_INLINE tru_word tru_sum(tru_word a, tru_word b)
{
    if (TRU_RARELY(TRU_IS_BIG(a) || TRU_IS_BIG(b) || TRU_IS_BIG(a + b))) return tru_big_sum(a, b);
    return a + b;
}

/* Adds 1 to limbs that have room for it. */
static void tru_increment(tru_uword *limbs)
{
    while (++*limbs == TRU_BASE) *limbs++ = 0;
}

/* Starts an operation of several steps, which asking for a collection would undo on every try.
 * Gives the threshold to put back at its end. */
static size_t tru_defer_collection(void)
{
    size_t threshold = tru_heap_threshold;
    if (tru_heap_used <= threshold) tru_heap_threshold = TRU_HEAP_WORDS;
    return threshold;
}
