/* Prints digits of e, by a spigot. */
#include <stdio.h>
#include <stdlib.h>

int main(void)
{
    long long digits;

    if (scanf("%lld", &digits) != 1) return 1;
    long long n = digits + 10;
    long long *term = malloc((n + 1) * sizeof *term);
    for (long long i = 2; i <= n; i++) term[i] = 1;
    putchar_unlocked('2');
    putchar_unlocked('.');
    while (digits--) {
        long long carry = 0;
        for (long long i = n; i > 1; i--) {
            long long x = term[i] * 10 + carry;
            term[i] = x % i;
            carry = x / i;
        }
        putchar_unlocked('0' + carry);
    }
    putchar_unlocked('\n');
    return 0;
}
