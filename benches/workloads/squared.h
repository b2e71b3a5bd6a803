/* For the twins that call GMP: squares a number as many times as the input says. */
#include <stdio.h>
#include <gmp.h>

static void squared(mpz_t x, unsigned long start) {
    int times = 0;
    mpz_init_set_ui(x, start);
    if (scanf("%d", &times) == 1)
        while (times--) mpz_mul(x, x, x);
}
