/* Quicksort with Lomuto's partition. Input is a count, then the numbers. */
#include "io.h"

static long long cells[1 << 22], pending[1 << 22];

static void swap(long long i, long long j) {
    long long cell = cells[i];
    cells[i] = cells[j];
    cells[j] = cell;
}

int main(void) {
    long long n = get_number(), *top = pending;
    for (long long i = n; i--;) cells[i] = get_number();
    *top++ = n - 1, *top++ = 0;
    while (top > pending) {
        long long low = *--top, high = *--top;
        if (low >= high) continue;
        long long pivot = cells[high], split = low;
        for (long long i = low; i < high; i++)
            if (cells[i] < pivot) swap(split++, i);
        swap(split, high);
        *top++ = high, *top++ = split + 1, *top++ = split - 1, *top++ = low;
    }
    for (long long i = 0; i < n; i++) put_number(cells[i], '\n');
    return flush();
}
