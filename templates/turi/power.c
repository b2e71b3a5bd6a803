{#- `src/languages/turi/float/power.rs` does the same operations in the same order. -#}
/* C libraries differ in the last bit of `pow`. Powers are worked out here instead, in pairs of
 * doubles whose sum has about 100 bits (Dekker's method), and so are the same everywhere. */
typedef struct {
    double high, low;
} tru_pair;

/* `high` is the greater in magnitude. */
static tru_pair tru_pair_of(double high, double low)
{
    tru_pair pair;
    pair.high = high + low;
    pair.low = low - (pair.high - high);
    return pair;
}

#define TRU_PAIR(x) tru_pair_of(x, 0)

static tru_pair tru_pair_sum(tru_pair a, tru_pair b)
{
    double sum = a.high + b.high, part = sum - a.high;
    return tru_pair_of(sum, ((a.high - (sum - part)) + (b.high - part)) + (a.low + b.low));
}

/* The top 26 bits of `x`. */
static double tru_upper_half(double x)
{
    double spread = tru_rounded(x * 134217729.0);
    return spread - (spread - x);
}

static tru_pair tru_pair_product(tru_pair a, tru_pair b)
{
    double a1 = tru_upper_half(a.high), a0 = a.high - a1, b1 = tru_upper_half(b.high), b0 = b.high - b1;
    double product = tru_rounded(a.high * b.high);
    /* These four products are exact, fused or not. */
    double error = a1 * b1 - product + a1 * b0 + a0 * b1 + a0 * b0;
    return tru_pair_of(product, error + (tru_rounded(a.high * b.low) + tru_rounded(a.low * b.high)));
}

static tru_pair tru_pair_quotient(tru_pair a, tru_pair b)
{
    double first = tru_rounded(a.high / b.high);
    tru_pair rest = tru_pair_sum(a, tru_pair_product(b, TRU_PAIR(-first)));
    return tru_pair_of(first, tru_rounded(rest.high / b.high));
}

/* A normal `x` with another exponent. */
static double tru_with_exponent(double x, int exponent)
{
    unsigned char bytes[8];
    tru_reorder(bytes, &x);
    bytes[0] = (unsigned char)((exponent + 1023) >> 4);
    bytes[1] = (unsigned char)(((exponent + 1023) & 15) << 4 | (bytes[1] & 15));
    tru_reorder(&x, bytes);
    return x;
}

/* Takes the power of two out of a positive `x`, to leave it from 1 up to 2. */
static int tru_normalise(double *x)
{
    unsigned char bytes[8];
    int bias = *x < 1 ? 1023 + 64 : 1023;
    if (*x < 1) *x *= 18446744073709551616.0;
    tru_reorder(bytes, x);
    *x = tru_with_exponent(*x, 0);
    return TRU_EXPONENT(bytes) - bias;
}

/* The double nearest to a positive `pair` times 2 to the `shift`. */
static double tru_pair_scaled(tru_pair pair, long shift)
{
    double unit, result, lost;
    shift += tru_normalise(&pair.high);
    shift = shift > 1100 ? 1100 : shift < -1100 ? -1100 : shift;
    /* All but a power of two that is exact to apply. */
    unit = tru_with_exponent(1, shift < 0 ? -512 : 512);
    pair.high = tru_with_exponent(pair.high, (int)(shift < 0 ? shift + 512 : shift - 512));
    result = tru_rounded(pair.high * unit);
    /* A subnormal result was rounded twice, which errs only if the second time was a tie. */
    lost = pair.high - result / unit;
    if (shift < 0 && lost == tru_with_exponent(1, 512 - 1075) * (pair.low < 0 ? -1 : 1) && pair.low != 0)
        result = (pair.high + lost) * unit;
    return result;
}

/* Whether `a * b` is less than `x`, exactly. */
#define TRU_IS_LESS(a, b, x) (tru_pair_sum(tru_pair_product(TRU_PAIR(a), TRU_PAIR(b)), TRU_PAIR(-(x))).high < 0)

/* The processor's own, or Newton's method and then Tuckerman's test for the nearest double. */
static double tru_square_root(double x)
{
#if defined(__GNUC__) && defined(__SSE2_MATH__)
    __asm__("sqrtsd %0, %0" : "+x"(x));
    return x;
#else
    const double step = 1 / 4503599627370496.0;
    int exponent = tru_normalise(&x), i;
    double root;
    if (exponent % 2) {
        x *= 2;
        exponent--;
    }
    root = (x + 2) / 3;
    for (i = 0; i < 4; i++) root = (root + x / root) / 2;
    while (TRU_IS_LESS(root, root + step, x)) root += step;
    while (!TRU_IS_LESS(root, root - step, x)) root -= step;
    return root * tru_with_exponent(1, exponent / 2);
#endif
}

/* `x` to the power `y`, for a finite and positive `x`. The result may be infinite. */
static double tru_real_power(double x, double y)
{
    static const tru_pair one = {1, 0}, ln2 = {0.6931471805599453, 2.3190468138462996e-17};
    tru_pair sum, term, square;
    int exponent, i;
    long whole;
    if (x == 1) return 1;
    if (y == 2) return x * x;
    if (y == 0.5) return tru_square_root(x);
    exponent = tru_normalise(&x);
    if (x > 1.4) {
        x /= 2;
        exponent++;
    }
    if (y >= -1024 && y <= 1024 && y == (int)y) {
        for (sum = one, term = TRU_PAIR(x), i = (int)(y < 0 ? -y : y); i; i /= 2) {
            if (i % 2) sum = tru_pair_product(sum, term);
            if (i > 1) term = tru_pair_product(term, term);
        }
        return tru_pair_scaled(y < 0 ? tru_pair_quotient(one, sum) : sum, exponent * (long)y);
    }

    /* The logarithm, by the series for atanh. */
    term = tru_pair_quotient(TRU_PAIR(x - 1), tru_pair_sum(TRU_PAIR(x), one));
    square = tru_pair_product(term, term);
    for (sum = TRU_PAIR(0), i = 33; i > 0; i -= 2)
        sum = tru_pair_sum(tru_pair_product(sum, square), tru_pair_quotient(TRU_PAIR(2), TRU_PAIR(i)));
    sum = tru_pair_sum(TRU_PAIR(exponent), tru_pair_quotient(tru_pair_product(sum, term), ln2));
    x = tru_rounded(sum.high * y);
    if (x > 1100 || x < -1100) return tru_pair_scaled(one, x > 0 ? 1100 : -1100);

    /* The exponential of all but a whole power of two, by Taylor's series. */
    whole = (long)(x + 2048.5) - 2048;
    term = tru_pair_sum(tru_pair_product(sum, TRU_PAIR(y)), TRU_PAIR((double)-whole));
    term = tru_pair_product(term, ln2);
    for (sum = one, i = 19; i > 0; i--)
        sum = tru_pair_sum(one, tru_pair_product(sum, tru_pair_quotient(term, TRU_PAIR(i))));
    return tru_pair_scaled(sum, whole);
}
