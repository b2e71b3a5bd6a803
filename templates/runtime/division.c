/* A half limb, counted from the lowest. Past the top they are 0. */
static tru_uword tru_half_limb(const tru_magnitude *x, size_t index)
{
    tru_uword limb = index / 2 < x->length ? x->limbs[index / 2] : 0;
    return index % 2 ? limb / TRU_HALF : limb % TRU_HALF;
}

/* Writes `x * scale` as `count` half limbs. */
static void tru_halve(tru_uword *halves, size_t count, const tru_magnitude *x, tru_uword scale)
{
    tru_uword carry = 0;
    size_t i;
    for (i = 0; i < count; i++) {
        carry += tru_half_limb(x, i) * scale;
        halves[i] = carry % TRU_HALF;
        carry /= TRU_HALF;
    }
}

/* One step of Knuth's algorithm D: divides the `n + 1` half limbs of `u` by the `n` of `v`. */
static tru_uword tru_divide_step(tru_uword *u, const tru_uword *v, size_t n)
{
    tru_uword digit = (u[n] * TRU_HALF + u[n - 1]) / v[n - 1], carry = 0;
    size_t i;
    if (digit >= TRU_HALF) digit = TRU_HALF - 1;
    for (i = 0; i < n; i++) {
        tru_uword taken = v[i] * digit + carry, low = taken % TRU_HALF;
        carry = taken / TRU_HALF + (u[i] < low);
        u[i] = u[i] < low ? u[i] + TRU_HALF - low : u[i] - low;
    }
    /* The guess is too high by two at most. */
    for (; u[n] < carry; digit--) {
        tru_uword over = 0;
        for (i = 0; i < n; i++) {
            u[i] += v[i] + over;
            over = u[i] >= TRU_HALF;
            if (over) u[i] -= TRU_HALF;
        }
        u[n] += over;
    }
    return digit;
}

/* Writes the remainder of `x / y` and then the quotient, as `2 * x->length + 1` half limbs in all.
 * Gives how many are the remainder's. `2 * y->length` more words are scratch. */
static TRU_NOINLINE size_t tru_divide_halves(tru_uword *u, const tru_magnitude *x, const tru_magnitude *y)
{
    tru_uword top = y->limbs[y->length - 1], rest = 0;
    tru_uword scale = TRU_HALF / ((top < TRU_HALF ? top : top / TRU_HALF) + 1);
    size_t m = 2 * x->length, n = 2 * y->length - (top < TRU_HALF), i;
    tru_uword *v = u + m + 1;
    tru_halve(u, m + 1, x, scale);
    tru_halve(v, n, y, scale);
    /* Each digit of the quotient takes the place that its step cleared. */
    for (i = m - n + 1; i--;) u[i + n] = tru_divide_step(u + i, v, n);
    for (i = n; i--;) {
        rest = rest * TRU_HALF + u[i];
        u[i] = rest / scale;
        rest %= scale;
    }
    return n;
}

/* Makes `length` limbs of `count` half limbs, of which the last limb may lack one. */
static TRU_NOINLINE void tru_join(tru_uword *limbs, size_t length, const tru_uword *halves, size_t count)
{
    size_t i;
    for (i = 0; i < length; i++) limbs[i] = halves[2 * i] + (2 * i + 1 < count ? halves[2 * i + 1] * TRU_HALF : 0);
}

{% include "long_division.c" %}

/* What a division gives: the quotient rounded towards zero, its remainder, or the quotient rounded down. */
enum { TRU_QUOTIENT, TRU_REMAINDER, TRU_FLOOR };

/* One result of `a / b`, or TRU_NO_ROOM. `b` is not 0. */
static TRU_NOINLINE tru_word tru_divide(tru_word a, tru_word b, int wanted)
{
    tru_magnitude x, y;
    tru_uword *u, top, rest = 0;
    size_t i, count;
    int want_remainder = wanted == TRU_REMAINDER, negative = want_remainder ? a < 0 : (a < 0) != (b < 0);
    int rounds_up = negative && wanted == TRU_FLOOR;
    if (a >= 0 && b > 0 && (a | b) <= TRU_SMALL) return want_remainder ? a % b : a / b;
    tru_measure(&x, a);
    tru_measure(&y, b);
    if (tru_order(&x, &y) < 0) return want_remainder ? a : a && rounds_up ? -1 : 0;
    top = y.limbs[y.length - 1];
{%- if wide %}
#ifdef TRU_HAS_DOUBLE_WORD
    /* Up to 68 bits, the divisor times TRU_BASE fits a double word. */
    if (y.length == 1 || (y.length == 2 && top < 340)) {
        tru_double_word divisor = y.length == 1 ? top : (tru_double_word)top * TRU_BASE + y.limbs[0], left = 0;
        u = want_remainder && !TRU_IS_BIG(b) ? tru_heap : tru_reserve(want_remainder ? 2 : x.length + 1);
        if (!u) return TRU_NO_ROOM;
        for (i = x.length; i--;) {
            left = left * TRU_BASE + x.limbs[i];
            rest = left < divisor ? 0 : (tru_uword)(left / divisor);
            left -= rest * divisor;
            if (!want_remainder) u[i] = rest;
        }
        if (want_remainder) {
            if (left <= TRU_SMALL) return negative ? -(tru_word)left : (tru_word)left;
            u[1] = tru_split(left, u);
            return tru_commit(2, negative);
        }
        u[x.length] = 0;
        if (rounds_up && left) tru_increment(u);
        return tru_commit(x.length + 1, negative);
    }
#endif
{%- endif %}
    if (want_remainder && y.length == 1 && top < TRU_HALF) {
        for (i = 2 * x.length; i--;) rest = (rest * TRU_HALF + tru_half_limb(&x, i)) % top;
        return negative ? -(tru_word)rest : (tru_word)rest;
    }
    u = tru_reserve(2 * (x.length + y.length) + 1);
    if (!u) return TRU_NO_ROOM;
    count = x.length - y.length + 1;
#ifdef TRU_HAS_LONG_METHODS
    if (y.length >= TRU_RECURSIVE_LIMBS) {
        tru_uword *quotient = u + x.length + 1;
        for (i = 0; i < x.length; i++) u[i] = x.limbs[i];
        u[i] = 0;
        tru_divide_long(quotient, count, u, &y, quotient + count);
        for (i = 0; i < y.length; i++) rest |= u[i];
        for (i = 0; i < count && !want_remainder; i++) u[i] = quotient[i];
    } else
#endif
    {
        size_t n = tru_divide_halves(u, &x, &y);
        for (i = 0; i < n; i++) rest |= u[i];
        if (want_remainder) tru_join(u, y.length, u, n);
        else tru_join(u, count, u + n, 2 * x.length + 1 - n);
    }
    if (want_remainder) return tru_commit(y.length, negative);
    u[count] = 0;
    if (rounds_up && rest) tru_increment(u);
    return tru_commit(count + 1, negative);
}

/* `a` modulo `b` for small numbers, with the sign of `b`, which is not 0. */
static TRU_INLINE tru_word tru_small_floored(tru_word a, tru_word b)
{
    tru_word size, rest;
    if (!TRU_RARELY((a | b) < 0)) return (tru_word)((tru_uword)a % (tru_uword)b);
    /* C89 leaves the rounding of a negative quotient open. */
    size = b < 0 ? -b : b;
    rest = a < 0 ? -(-a % size) : a % size;
    return rest && (rest < 0) != (b < 0) ? rest + b : rest;
}

/* `a / b` for small numbers, rounded down. `b` is not 0. */
static TRU_INLINE tru_word tru_small_floor(tru_word a, tru_word b)
{
    if (!TRU_RARELY((a | b) < 0)) return (tru_word)((tru_uword)a / (tru_uword)b);
    if (b < 0) a = -a, b = -b;
    return a < 0 ? -1 - (-1 - a) / b : a / b;
}

/* `a` modulo `b` for any numbers, with the sign of `b`, or TRU_NO_ROOM. `b` is not 0. */
static TRU_NOINLINE tru_word tru_modulo(tru_word a, tru_word b)
{
    size_t threshold;
    tru_word rest;
    if (!TRU_IS_BIG(a) && !TRU_IS_BIG(b)) return tru_small_floored(a, b);
    threshold = tru_defer_collection();
    rest = tru_divide(a, b, TRU_REMAINDER);
    if (rest != TRU_NO_ROOM && rest && (rest < 0) != (b < 0)) rest = tru_sum(rest, b);
    tru_heap_threshold = threshold;
    return rest;
}

static TRU_INLINE tru_word tru_floor_quotient(tru_word a, tru_word b)
{
    return TRU_RARELY(TRU_IS_BIG(a) || TRU_IS_BIG(b)) ? tru_divide(a, b, TRU_FLOOR) : tru_small_floor(a, b);
}

static TRU_INLINE tru_word tru_floor_remainder(tru_word a, tru_word b)
{
    return TRU_RARELY(TRU_IS_BIG(a) || TRU_IS_BIG(b)) ? tru_modulo(a, b) : tru_small_floored(a, b);
}

static TRU_NOINLINE tru_word tru_big_product_modulo(tru_word a, tru_word b, tru_word m)
{
    size_t threshold = tru_defer_collection();
    a = tru_product(a, b);
    if (a != TRU_NO_ROOM) a = tru_modulo(a, m);
    tru_heap_threshold = threshold;
    return a;
}

/* `a * b` modulo `m` for any numbers, with the sign of `m`, or TRU_NO_ROOM. `m` is not 0. */
static TRU_INLINE tru_word tru_product_modulo(tru_word a, tru_word b, tru_word m)
{
    if (!TRU_RARELY(((tru_uword)a | (tru_uword)b | (tru_uword)m) > (tru_uword)TRU_SMALL)) {
        tru_word product = tru_small_product(a, b);
        if (!TRU_IS_BIG(product)) return (tru_word)((tru_uword)product % (tru_uword)m);
{%- if wide %}
#ifdef TRU_HAS_DOUBLE_WORD
        return (tru_word)((tru_double_word)(tru_uword)a * (tru_uword)b % (tru_uword)m);
#endif
{%- endif %}
    }
    return tru_big_product_modulo(a, b, m);
}
