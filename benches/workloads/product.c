/* Squares 3 again and again, and prints a remainder of the result. */
#include <stdio.h>
#include <gmp.h>

static void squared(mpz_t x, unsigned long start) {
    int times = 0;
    mpz_init_set_ui(x, start);
    if (scanf("%d", &times) == 1)
        while (times--) mpz_mul(x, x, x);
}

int main(void) {
    mpz_t x;
    squared(x, 3);
    printf("%lu\n", mpz_fdiv_ui(x, 1000000007));
    return 0;
}
