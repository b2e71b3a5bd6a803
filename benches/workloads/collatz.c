/* The total length of the Collatz paths from 1 to n. */
#include <stdio.h>

int main(void) {
    long long n;
    if (scanf("%lld", &n) != 1) return 1;
    long long steps = 0;
    for (; n; n--)
        for (unsigned long long x = n; x != 1; steps++) x = x % 2 ? 3 * x + 1 : x / 2;
    printf("%lld\n", steps);
    return 0;
}
