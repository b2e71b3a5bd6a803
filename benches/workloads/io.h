/* Input and output for the twins that do much of either, so that stdio does not take their time. */
#include <stdio.h>

static unsigned char in[1 << 16], out[1 << 16];
static size_t in_next, in_end, out_used;

static inline int get(void) {
    if (in_next == in_end) {
        in_next = 0;
        if (!(in_end = fread(in, 1, sizeof in, stdin))) return EOF;
    }
    return in[in_next++];
}

/* The next natural number, or 0 at the end of input. */
static inline long long get_number(void) {
    long long number = 0;
    int c = get();
    while (c == ' ' || c == '\n') c = get();
    for (; c >= '0' && c <= '9'; c = get()) number = number * 10 + (c - '0');
    return number;
}

/* Gives the status to exit with. */
static inline int flush(void) {
    size_t used = out_used;
    out_used = 0;
    return fwrite(out, 1, used, stdout) != used;
}

static inline void put(int c) {
    if (out_used == sizeof out) flush();
    out[out_used++] = (unsigned char)c;
}

/* Prints a natural number, and the character after it. */
static inline void put_number(unsigned long long number, int after) {
    unsigned char digits[20], *next;
    int count = 0;
    if (out_used > sizeof out - 21) flush();
    do digits[count++] = (unsigned char)('0' + number % 10);
    while (number /= 10);
    for (next = out + out_used; count;) *next++ = digits[--count];
    *next++ = (unsigned char)after;
    out_used = (size_t)(next - out);
}
