/* Runs Rule 110 on a row of cells, and prints the last generation. */
#include <stdio.h>
#include <stdlib.h>

int main(void)
{
    long long width, generations;

    if (scanf("%lld %lld", &width, &generations) != 2) return 1;
    long long *row = calloc(width + 1, sizeof *row);
    row[width - 1] = 1;
    while (generations--) {
        long long left = 0;
        for (long long i = 0; i < width; i++) {
            long long centre = row[i];
            row[i] = 110 >> (left << 2 | centre << 1 | row[i + 1]) & 1;
            left = centre;
        }
    }
    for (long long i = 0; i < width; i++) putchar_unlocked('0' + row[i]);
    putchar_unlocked('\n');
    return 0;
}
