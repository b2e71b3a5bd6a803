/* Follows the runtime's arithmetic, and answers lines of `operation room a b c` with a number, or
 * with `full`. The operation has `room` free words, which hold rubbish and end where the heap does. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define RUBBISH ((tru_uword)-3)

static char text[1 + TRU_HEAP_WORDS * TRU_LIMB_DIGITS];

static tru_word read_number(void)
{
    const char *digits = text;
    size_t count, length, i;
    tru_uword *limbs;
    if (scanf("%s", text) != 1) abort();
    if (*text == '-') digits++;
    count = strlen(digits);
    length = count / TRU_LIMB_DIGITS + 1;
    limbs = tru_reserve(length);
    memset(limbs, 0, length * sizeof *limbs);
    for (i = 0; i < count; i++) {
        tru_uword *limb = limbs + (count - 1 - i) / TRU_LIMB_DIGITS;
        *limb = *limb * 10 + (tru_uword)(digits[i] - '0');
    }
    return tru_commit(length, *text == '-');
}

static void print_number(tru_word number)
{
    tru_magnitude x;
    size_t i;
    tru_measure(&x, number);
    printf("%s", number < 0 ? "-" : number ? "" : "0");
    for (i = x.length; i--;) {
        if (x.limbs[i] >= TRU_BASE) abort();
        if (x.limbs[i] >= TRU_HALF || i + 1 < x.length) {
            printf("%0*lu", i + 1 < x.length ? TRU_LIMB_DIGITS / 2 : 1, (unsigned long)(x.limbs[i] / TRU_HALF));
            printf("%0*lu", TRU_LIMB_DIGITS / 2, (unsigned long)(x.limbs[i] % TRU_HALF));
        } else {
            printf("%lu", (unsigned long)x.limbs[i]);
        }
    }
    puts(TRU_IS_BIG(number) ? " big" : "");
}

static tru_word apply(const char *name, tru_word a, tru_word b, tru_word c)
{
    if (!strcmp(name, "add")) return tru_sum(a, b);
    if (!strcmp(name, "compare")) return tru_compare(a, b);
    if (!strcmp(name, "multiply")) return tru_product(a, b);
    if (!strcmp(name, "square")) return tru_product(a, a);
    if (!strcmp(name, "quotient")) return tru_divide(a, b, TRU_QUOTIENT);
    if (!strcmp(name, "remainder")) return tru_divide(a, b, TRU_REMAINDER);
    if (!strcmp(name, "floor")) return tru_floor_quotient(a, b);
    if (!strcmp(name, "modulo")) return tru_floor_remainder(a, b);
    if (!strcmp(name, "multiply-modulo")) return tru_product_modulo(a, b, c);
    if (!strcmp(name, "power")) return tru_power(a, b);
    if (!strcmp(name, "left")) return tru_shift_left(a, b);
    if (!strcmp(name, "right")) return tru_shift_right(a, b);
    if (!strcmp(name, "and")) return tru_bit_and(a, b);
    if (!strcmp(name, "or")) return tru_bit_or(a, b);
    if (!strcmp(name, "xor")) return tru_bit_xor(a, b);
    if (!strcmp(name, "wrap")) return tru_unwrapped(tru_wrapped(a));
    abort();
}

int main(void)
{
    char name[20];
    unsigned long room;
    while (scanf("%19s %lu", name, &room) == 2) {
        tru_word a, b, c, result;
        size_t start = TRU_HEAP_WORDS - room, i;
        tru_heap_used = 0;
        tru_heap_threshold = TRU_HEAP_WORDS;
        a = read_number();
        b = read_number();
        c = read_number();
        if (tru_heap_used >= start) abort();
        for (i = start - 1; i <= TRU_HEAP_WORDS; i++) tru_heap[i] = RUBBISH;
        /* A collection falls due with the first word that is taken, and must not stop the rest. */
        tru_heap_used = tru_heap_threshold = start;
        result = apply(name, a, b, c);
        if (tru_heap[start - 1] != RUBBISH || tru_heap[TRU_HEAP_WORDS] != RUBBISH) abort();
        if (tru_heap_threshold > start || tru_heap_used > TRU_HEAP_WORDS) abort();
        if (result == TRU_NO_ROOM) puts("full");
        else print_number(result);
    }
    return 0;
}
