/* Counts the lines and words of standard input. */
#include "io.h"

int main(void) {
    long long lines = 0, words = 0;
    for (int c, inside = 0; (c = get()) != EOF; inside = c > 32) {
        lines += c == 10;
        words += c > 32 && !inside;
    }
    printf("%lld %lld\n", lines, words);
    return 0;
}
