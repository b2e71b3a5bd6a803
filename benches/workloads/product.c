/* Squares 3 again and again, and prints a remainder of the result. */
#include "squared.h"

int main(void) {
    mpz_t x;
    squared(x, 3);
    printf("%lu\n", mpz_fdiv_ui(x, 1000000007));
    return 0;
}
