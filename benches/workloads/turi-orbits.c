/* The plain C twin of turi-orbits.turi. */
#include <stdio.h>

int main(void)
{
    unsigned long long count, seed = 1, sum = 0;
    if (scanf("%llu", &count) != 1) return 1;
    for (; count; count--) {
        unsigned long long n, a, b = 720720;
        seed = seed * 48271 % 2147483647;
        n = a = seed % 100000 + 1;
        while (b) {
            unsigned long long rest = a % b;
            a = b;
            b = rest;
        }
        sum += a;
        for (; n != 1; sum++) n = n % 2 ? 3 * n + 1 : n / 2;
    }
    printf("%llu\n", sum);
    return 0;
}
