/* Counts the characters up to m, and those after it, modulo 1000. */
#include "io.h"

int main(void) {
    int counts[2] = {0, 0};
    for (int c; (c = get()) != EOF;)
        if (++counts[c > 109] > 999) counts[c > 109] -= 1000;
    printf("%d %d\n", counts[0], counts[1]);
    return 0;
}
