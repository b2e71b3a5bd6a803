/* Finds the edges in a signal of decimal digits: each becomes the character 32 + the square of its
 * difference from the one before. */
#include "io.h"

int main(void)
{
    int previous = 0, byte;
    while ((byte = get()) > 0) {
        int sample = byte - '0';
        put(32 + (sample - previous) * (sample - previous));
        previous = sample;
    }
    return flush();
}
