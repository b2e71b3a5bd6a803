/* Divides one repeated square by another, and prints a remainder of the quotient. */
#include "squared.h"

int main(void) {
    mpz_t x, y;
    squared(x, 3);
    squared(y, 7);
    mpz_tdiv_q(x, x, y);
    printf("%lu\n", mpz_fdiv_ui(x, 1000000007));
    return 0;
}
