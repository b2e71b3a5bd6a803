/* The square root of TRU_BASE. The product of two half limbs fits a word. */
#define TRU_HALF ((tru_uword){% if wide %}1000000000UL{% else %}10000{% endif %})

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

/* Adds `x * factor` to the limbs at `row`, and sets the limb after them. */
static void tru_add_multiple(tru_uword *row, const tru_magnitude *x, tru_uword factor)
{
    tru_uword high = factor / TRU_HALF, low = factor % TRU_HALF, carry = 0;
    size_t i;
    for (i = 0; i < x->length; i++) {
        tru_uword x_high = x->limbs[i] / TRU_HALF, x_low = x->limbs[i] % TRU_HALF;
        tru_uword middle = x_high * low + x_low * high;
        tru_uword limb = x_low * low + middle % TRU_HALF * TRU_HALF + row[i] + carry;
        carry = x_high * high + middle / TRU_HALF + limb / TRU_BASE;
        row[i] = limb % TRU_BASE;
    }
    row[i] = carry;
}

/* `a * b` for any numbers, or TRU_NO_ROOM. */
static TRU_NOINLINE tru_word tru_product(tru_word a, tru_word b)
{
    tru_magnitude x, y;
    tru_uword *limbs;
    size_t i;
    if (!TRU_IS_BIG(a) && !TRU_IS_BIG(b) && !TRU_IS_BIG(tru_small_product(a, b))) return a * b;
    tru_measure(&x, a);
    tru_measure(&y, b);
    limbs = tru_reserve(x.length + y.length);
    if (!limbs) return TRU_NO_ROOM;
    for (i = 0; i < x.length; i++) limbs[i] = 0;
    for (i = 0; i < y.length; i++) tru_add_multiple(limbs + i, &x, y.limbs[i]);
    return tru_commit(x.length + y.length, (a < 0) != (b < 0));
}

/* Writes `x * scale` as `count` half limbs. */
static void tru_halve(tru_uword *halves, size_t count, const tru_magnitude *x, tru_uword scale)
{
    tru_uword carry = 0;
    size_t i;
    for (i = 0; i < count; i++) {
        tru_uword limb = i / 2 < x->length ? x->limbs[i / 2] : 0;
        carry += (i % 2 ? limb / TRU_HALF : limb % TRU_HALF) * scale;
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

/* The quotient of `a / b` rounded towards zero, or its remainder, or TRU_NO_ROOM. `b` is not 0. */
static TRU_NOINLINE tru_word tru_divide(tru_word a, tru_word b, int want_remainder)
{
    tru_magnitude x, y;
    tru_uword *u, *v, *halves, top, scale, rest = 0;
    size_t m, n, i, count;
    if (!TRU_IS_BIG(a) && !TRU_IS_BIG(b)) {
        tru_word quotient = (a < 0 ? -a : a) / (b < 0 ? -b : b);
        if ((a < 0) != (b < 0)) quotient = -quotient;
        return want_remainder ? a - quotient * b : quotient;
    }
    tru_measure(&x, a);
    tru_measure(&y, b);
    if (tru_order(&x, &y) < 0) return want_remainder ? a : 0;
    top = y.limbs[y.length - 1];
    m = 2 * x.length;
    n = 2 * y.length - (top < TRU_HALF);
    u = tru_reserve(m + 1 + n);
    if (!u) return TRU_NO_ROOM;
    v = u + m + 1;
    scale = TRU_HALF / ((top < TRU_HALF ? top : top / TRU_HALF) + 1);
    tru_halve(u, m + 1, &x, scale);
    tru_halve(v, n, &y, scale);
    /* Each digit of the quotient takes the place that its step cleared. */
    for (i = m - n + 1; i--;) u[i + n] = tru_divide_step(u + i, v, n);
    for (i = n; i--;) {
        rest = rest * TRU_HALF + u[i];
        u[i] = rest / scale;
        rest %= scale;
    }
    halves = want_remainder ? u : u + n;
    count = want_remainder ? n : m - n + 1;
    for (i = 0; i < count; i += 2) u[i / 2] = halves[i] + (i + 1 < count ? halves[i + 1] * TRU_HALF : 0);
    return tru_commit((count + 1) / 2, want_remainder ? a < 0 : (a < 0) != (b < 0));
}
