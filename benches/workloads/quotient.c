/* Divides one repeated square by another, and prints a remainder of the quotient. */
#include <stdio.h>
#include <gmp.h>

static void squared(mpz_t x, unsigned long start) {
    int times = 0;
    mpz_init_set_ui(x, start);
    if (scanf("%d", &times) == 1)
        while (times--) mpz_mul(x, x, x);
}

int main(void) {
    mpz_t x, y;
    squared(x, 3);
    squared(y, 7);
    mpz_tdiv_q(x, x, y);
    printf("%lu\n", mpz_fdiv_ui(x, 1000000007));
    return 0;
}
