/* Counts the right triangles with whole sides, whose legs are at most n. */
#include <stdio.h>

int main(void) {
    long long n, count = 0;
    if (scanf("%lld", &n) != 1) return 1;
    for (long long a = n; a; a--)
        for (long long b = a, c = 2 * a; b; b--) {
            long long sum = a * a + b * b;
            while (sum < c * c) c--;
            count += sum == c * c;
        }
    printf("%lld\n", count);
    return 0;
}
