/* The sum of i * j / 7, rounded down, for j up to i and i up to n. */
#include <stdio.h>

int main(void) {
    unsigned long long n, total = 0;
    if (scanf("%llu", &n) != 1) return 1;
    for (unsigned long long i = n; i; i--)
        for (unsigned long long j = i; j; j--) total += i * j / 7;
    printf("%llu\n", total);
    return 0;
}
