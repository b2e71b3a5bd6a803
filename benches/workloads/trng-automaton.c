/* Runs the cellular automaton Rule 90 on a row of the characters 0 and 1. The two characters before
 * the row, multiplied together and by 25, give the number of generations. */
#include <stdio.h>

static unsigned char cells[6000];

int main(void)
{
    int first = getchar(), generations = first * getchar() * 25, length = 0, byte;
    while ((byte = getchar()) > 0) cells[length++] = byte - '0';
    while (generations--) {
        int left = 0;
        for (int i = 0; i < length; i++) {
            int old = cells[i];
            cells[i] = left ^ cells[i + 1];
            left = old;
        }
    }
    for (int i = 0; i < length; i++) putchar('0' + cells[i]);
    return 0;
}
