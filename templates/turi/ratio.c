/* A factor of up to 1,076 bits, in half limbs. */
typedef struct {
    tru_uword halves[{% if wide %}37{% else %}82{% endif %}];
    size_t length;
} tru_factor;

/* Appends `count` bits, which are 0 but for the lowest eight, `bits`. */
static void tru_shift_factor(tru_factor *factor, int count, tru_uword bits)
{
    while (count > 0) {
        int step = count < 13 ? count : 13;
        tru_uword carry = count == step ? bits : 0;
        size_t i;
        for (i = 0; i < factor->length; i++) {
            carry += factor->halves[i] << step;
            factor->halves[i] = carry % TRU_HALF;
            carry /= TRU_HALF;
        }
        if (carry) factor->halves[factor->length++] = carry;
        count -= step;
    }
}

/* One half limb of `x * factor`, given the carry from those below it. */
static tru_uword tru_column_of(const tru_magnitude *x, const tru_factor *factor, size_t column, tru_uword *carry)
{
    tru_uword low = *carry, high = 0;
    size_t i;
    for (i = 0; i < factor->length && i <= column; i++) {
        low += factor->halves[i] * tru_half_limb(x, column - i);
        high += low / TRU_HALF;
        low %= TRU_HALF;
    }
    *carry = high;
    return low;
}

/* Whether `x / y` rounds to more than the double of these bytes. The ratio is compared with the
 * midpoint after that double by cross-multiplying, a column at a time, so no heap is needed. */
static int tru_rounds_above(const tru_magnitude *x, const tru_magnitude *y, const unsigned char *bytes)
{
    static tru_factor left, right;
    int exponent = TRU_EXPONENT(bytes), shift = (exponent ? exponent : 1) - 1076, i;
    int above = bytes[7] & 1;
    tru_uword left_carry = 0, right_carry = 0;
    size_t column, columns;
    left.length = right.length = 0;
    tru_shift_factor(&left, 1, 1);
    tru_shift_factor(&left, -shift, 0);
    tru_shift_factor(&right, 5, (tru_uword)((exponent ? 16 : 0) | (bytes[1] & 15)));
    for (i = 2; i < 8; i++) tru_shift_factor(&right, 8, bytes[i]);
    tru_shift_factor(&right, 1, 1);
    tru_shift_factor(&right, shift, 0);
    columns = 2 * x->length + left.length;
    if (columns < 2 * y->length + right.length) columns = 2 * y->length + right.length;
    for (column = 0; column < columns; column++) {
        tru_uword a = tru_column_of(x, &left, column, &left_carry);
        tru_uword b = tru_column_of(y, &right, column, &right_carry);
        if (a != b) above = a > b;
    }
    return above;
}

/* Moves to the next double up (1) or down (-1). */
static void tru_step_double(unsigned char *bytes, int step)
{
    int i = 7;
    do bytes[i] = (unsigned char)(bytes[i] + step);
    while (bytes[i] == (step > 0 ? 0 : 255) && i--);
}

/* Roughly `x`, in units of its top limb. */
static double tru_leading(const tru_magnitude *x)
{
    double sum = 0;
    size_t i;
    for (i = x->length > 4 ? x->length - 4 : 0; i < x->length; i++) sum = sum / (double)TRU_BASE + (double)x->limbs[i];
    return sum;
}

/* The double nearest to `a / b` for any integers, which may be infinite. `b` is not 0. */
static TRU_NOINLINE double tru_ratio(tru_word a, tru_word b)
{
    tru_magnitude x, y;
    unsigned char bytes[8];
    double guess;
    size_t i;
    tru_measure(&x, a);
    tru_measure(&y, b);
    guess = tru_leading(&x) / tru_leading(&y);
    for (i = y.length; i < x.length && TRU_IS_FINITE(guess); i++) guess = tru_rounded(guess * (double)TRU_BASE);
    for (i = x.length; i < y.length && guess != 0; i++) guess /= (double)TRU_BASE;
    /* The guess is a few steps off at most: go down past the answer, then up to it. */
    for (tru_reorder(bytes, &guess); guess != 0; tru_reorder(&guess, bytes)) {
        tru_step_double(bytes, -1);
        if (tru_rounds_above(&x, &y, bytes)) break;
    }
    while (TRU_EXPONENT(bytes) < 2047 && tru_rounds_above(&x, &y, bytes)) tru_step_double(bytes, 1);
    tru_reorder(&guess, bytes);
    return (a < 0) != (b < 0) ? -guess : guess;
}
