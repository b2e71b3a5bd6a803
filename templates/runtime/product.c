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

{% if wide -%}
#if defined(__GNUC__) && defined(__SIZEOF_INT128__) && defined(__LP64__)
#define TRU_HAS_DOUBLE_WORD
#endif
{%- endif %}

/* Writes all `x->length + y->length` limbs of a product. It is faster if `x` is the longer. */
static void tru_multiply_limbs(tru_uword *limbs, const tru_magnitude *x, const tru_magnitude *y)
{
    size_t i;
{%- if wide %}
#ifdef TRU_HAS_DOUBLE_WORD
    /* A column at a time, dividing only once for each 256 products, which two words can sum. */
    if (y->length >= 8) {
        __extension__ unsigned __int128 sum = 0, carry, part;
        size_t column, end, stop;
        for (column = 0; column < x->length + y->length; column++, sum = carry) {
            i = column < x->length ? 0 : column - x->length + 1;
            end = column < y->length ? column + 1 : y->length;
            carry = 0;
            do {
                stop = end - i > 256 ? i + 256 : end;
                for (; i < stop; i++) sum += (part = y->limbs[i]) * x->limbs[column - i];
                part = sum / TRU_BASE;
                sum -= part * TRU_BASE;
                carry += part;
            } while (i < end);
            limbs[column] = (tru_uword)sum;
        }
        return;
    }
#endif
{%- endif %}
    for (i = 0; i < x->length; i++) limbs[i] = 0;
    for (i = 0; i < y->length; i++) tru_add_multiple(limbs + i, x, y->limbs[i]);
}

/* `a * b` for any numbers, or TRU_NO_ROOM. */
static TRU_NOINLINE tru_word tru_product(tru_word a, tru_word b)
{
    tru_magnitude x, y;
    tru_uword *limbs;
    if (!a || !b) return 0;
    if (!TRU_IS_BIG(a) && !TRU_IS_BIG(b) && !TRU_IS_BIG(tru_small_product(a, b))) return a * b;
    tru_measure(&x, a);
    tru_measure(&y, b);
    limbs = tru_reserve(x.length + y.length);
    if (!limbs) return TRU_NO_ROOM;
    if (x.length < y.length) tru_multiply_limbs(limbs, &y, &x);
    else tru_multiply_limbs(limbs, &x, &y);
    return tru_commit(x.length + y.length, (a < 0) != (b < 0));
}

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

/* One step of Knuth's algorithm D: reduces the `n + 1` half limbs of `u` modulo the `n` of `v`. */
static void tru_divide_step(tru_uword *u, const tru_uword *v, size_t n)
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
    while (u[n] < carry) {
        tru_uword over = 0;
        for (i = 0; i < n; i++) {
            u[i] += v[i] + over;
            over = u[i] >= TRU_HALF;
            if (over) u[i] -= TRU_HALF;
        }
        u[n] += over;
    }
}

/* The remainder of `a / b`, with the sign of `a`, or TRU_NO_ROOM. `b` is not 0. */
static tru_word tru_remainder(tru_word a, tru_word b)
{
    tru_magnitude x, y;
    tru_uword *u, *v, top, scale, rest = 0;
    size_t m, n, i;
    tru_measure(&x, a);
    tru_measure(&y, b);
    if (tru_order(&x, &y) < 0) return a;
    top = y.limbs[y.length - 1];
    m = 2 * x.length;
    n = 2 * y.length - (top < TRU_HALF);
    if (n == 1) {
        for (i = m; i--;) rest = (rest * TRU_HALF + tru_half_limb(&x, i)) % top;
        return a < 0 ? -(tru_word)rest : (tru_word)rest;
    }
    u = tru_reserve(m + 1 + n);
    if (!u) return TRU_NO_ROOM;
    v = u + m + 1;
    scale = TRU_HALF / ((top < TRU_HALF ? top : top / TRU_HALF) + 1);
    tru_halve(u, m + 1, &x, scale);
    tru_halve(v, n, &y, scale);
    for (i = m - n + 1; i--;) tru_divide_step(u + i, v, n);
    for (i = n; i--;) {
        rest = rest * TRU_HALF + u[i];
        u[i] = rest / scale;
        rest %= scale;
    }
    for (i = 0; i < n; i += 2) u[i / 2] = u[i] + (i + 1 < n ? u[i + 1] * TRU_HALF : 0);
    return tru_commit(y.length, a < 0);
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

/* `a` modulo `b` for any numbers, with the sign of `b`, or TRU_NO_ROOM. `b` is not 0. */
static TRU_NOINLINE tru_word tru_modulo(tru_word a, tru_word b)
{
    size_t threshold = tru_heap_threshold;
    tru_word rest;
    if (!TRU_IS_BIG(a) && !TRU_IS_BIG(b)) return tru_small_floored(a, b);
    rest = tru_remainder(a, b);
    if (rest == TRU_NO_ROOM || !rest || (rest < 0) == (b < 0)) return rest;
    /* Asking for a collection now would lose the remainder, on every try. */
    if (rest != a) tru_heap_threshold = TRU_HEAP_WORDS;
    rest = tru_sum(rest, b);
    tru_heap_threshold = threshold;
    return rest;
}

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
    const tru_uword most = TRU_HEAP_WORDS / 2, limb_bits = {% if wide %}59{% else %}26{% endif %};
    tru_uword bits = 0, rest, limbs;
    if (TRU_IS_BIG(a)) {
        tru_magnitude x;
        tru_measure(&x, a);
        limbs = b > most / x.length ? most : b * x.length;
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
        tru_multiply_limbs(next, &power, factor);
        power.length += factor->length;
        power.length -= !next[power.length - 1];
        power.limbs = next;
        if (squaring) bit /= 2;
        squaring = !(squaring && (b & bit));
    }
    for (i = 0; i < power.length; i++) limbs[i] = power.limbs[i];
    return tru_commit(power.length, a < 0 && (b & 1));
}
