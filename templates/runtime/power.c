/* `a` to the power `b` for small numbers, or TRU_NO_ROOM if that is not small. `b` is not negative. */
static TRU_INLINE tru_word tru_small_raised(tru_word a, tru_word b)
{
    tru_word power = b & 1 ? a : 1;
    if (!a) return !b;
    while ((b >>= 1) != 0) {
        a = tru_small_product(a, a);
        if (TRU_IS_BIG(a)) return TRU_NO_ROOM;
        if (b & 1) power = tru_small_product(power, a);
        if (TRU_IS_BIG(power)) return TRU_NO_ROOM;
    }
    return power;
}

static int tru_is_odd(tru_word number)
{
    tru_magnitude x;
    tru_measure(&x, number);
    return x.length && x.limbs[0] % 2;
}

/* More limbs than `a` to the power `b` has, or 0 if the heap could not hold them twice. */
static size_t tru_power_limbs(tru_word a, tru_uword b)
{
    const tru_uword most = (tru_uword)(TRU_HEAP_WORDS / 2), limb_bits = {% if wide %}59{% else %}26{% endif %};
    tru_uword bits = 0, rest, limbs;
    if (TRU_IS_BIG(a)) {
        tru_magnitude x;
        tru_measure(&x, a);
        limbs = b > most / x.length ? most : b * (tru_uword)x.length;
    } else {
        for (rest = (tru_uword)(a < 0 ? -a : a) - 1; rest; rest >>= 1) bits++;
        limbs = b / limb_bits * bits + b % limb_bits * bits / limb_bits;
    }
    return limbs + 2 > most ? 0 : (size_t)limbs + 2;
}

/* `a` to the power `b` for any numbers, or TRU_NO_ROOM. `b` is not negative. All the room is
 * reserved first, so a power that is too large fails before any work. */
static TRU_NOINLINE tru_word tru_power(tru_word a, tru_word b)
{
    tru_magnitude base, power;
    tru_uword *limbs, *next;
    tru_word bit = 1, small;
    size_t half, i;
    int squaring = 1;
    if (!b) return 1;
    if (a >= -1 && a <= 1) return tru_is_odd(b) ? a : a * a;
    if (TRU_IS_BIG(b)) return TRU_NO_ROOM;
    small = TRU_IS_BIG(a) ? TRU_NO_ROOM : tru_small_raised(a, b);
    if (small != TRU_NO_ROOM) return small;
    half = tru_power_limbs(a, (tru_uword)b);
    limbs = half ? tru_reserve(2 * half) : NULL;
    if (!limbs) return TRU_NO_ROOM;

    tru_measure(&base, a);
    power.limbs = base.limbs;
    power.length = base.length;
    while (bit <= b / 2) bit *= 2;
    /* Each product goes to the half of the room that its factor is not in. */
    for (next = limbs; bit > 1 || !squaring; next = next == limbs ? limbs + half : limbs) {
        const tru_magnitude *factor = squaring ? &power : &base;
        tru_multiply(next, &power, factor, limbs + 2 * half);
        power.length += factor->length;
        power.length -= !next[power.length - 1];
        power.limbs = next;
        if (squaring) bit /= 2;
        squaring = !(squaring && (b & bit));
    }
    for (i = 0; i < power.length; i++) limbs[i] = power.limbs[i];
    return tru_commit(power.length, a < 0 && (b & 1));
}

{% include "shifts.c" %}

{% include "bits.c" %}
