/* Counts each ASCII character of standard input in an array, and prints the counts. */
#include "io.h"

int main(void) {
    static long long counts[128];
    for (int c; (c = get()) != EOF;) counts[c & 127]++;
    for (int c = 0; c < 128; c++) printf("%lld\n", counts[c]);
    return 0;
}
