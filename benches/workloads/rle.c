/* Prints each run of characters as its length and the character. Input starts with a count. */
#include "io.h"

int main(void) {
    long long n = get_number(), run = 1;
    int last = get();
    while (--n) {
        int c = get();
        if (c == last) run++;
        else put_number(run, last), last = c, run = 1;
    }
    put_number(run, last);
    put('\n');
    return flush();
}
