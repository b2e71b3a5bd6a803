/* The sum of the decimal digits of 1 to n. */
#include <stdio.h>

int main(void) {
    long long n;
    if (scanf("%lld", &n) != 1) return 1;
    long long total = 0;
    for (; n > 0; n--)
        for (unsigned long long rest = n; rest; rest /= 10) total += rest % 10;
    printf("%lld\n", total);
    return 0;
}
