/* n steps of a Lehmer generator, with its modulus from input. */
#include <stdio.h>

int main(void) {
    long long n, modulus, x = 1;
    if (scanf("%lld %lld", &n, &modulus) != 2) return 1;
    for (; n; n--) x = x * 48271 % modulus;
    printf("%lld\n", x);
    return 0;
}
