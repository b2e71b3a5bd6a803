/* Finds the edges in a signal of decimal digits: each becomes the character 32 + the square of its
 * difference from the one before. */
#include <stdio.h>

int main(void)
{
    int previous = 0, byte;
    while ((byte = getchar()) > 0) {
        int sample = byte - '0';
        putchar(32 + (sample - previous) * (sample - previous));
        previous = sample;
    }
    return 0;
}
