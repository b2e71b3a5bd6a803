/* Scrambles a stream a bit at a time, by dividing it by the polynomial of CRC-32. */
#include "io.h"

int main(void)
{
    unsigned long remainder = 0;
    int byte;
    while ((byte = get()) != EOF) {
        int place, quotient = 0;
        for (place = 7; place >= 0; place--) {
            unsigned long top = remainder >> 31 & 1;
            remainder = (remainder << 1 | (byte >> place & 1)) ^ (-top & 0x04C11DB7);
            quotient = quotient << 1 | (int)top;
        }
        put(quotient);
    }
    return flush();
}
