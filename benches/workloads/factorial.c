/* The factorial of n, exactly. */
#include <stdio.h>

int main(void) {
    long long n;
    if (scanf("%lld", &n) != 1) return 1;
    static unsigned limbs[1 << 20] = {1};
    long size = 1;
    for (; n; n--) {
        unsigned long long carry = 0;
        for (long i = 0; i < size || carry; i++) {
            carry += limbs[i] * (unsigned long long)n;
            limbs[i] = carry % 1000000000;
            carry /= 1000000000;
            if (i == size) size++;
        }
    }
    printf("%u", limbs[--size]);
    while (size) printf("%09u", limbs[--size]);
    putchar('\n');
    return 0;
}
